"""One line on what the run has found, and on anything that went wrong."""

from dataclasses import replace

from ibviz.inference.core.problem import Problem, given_in
from ibviz.inference.ranking.handover import why_slow
from ibviz.inference.results.marginal import USELESS_GAP
from ibviz.inference.results.snapshot import Snapshot
from ibviz.widgets import wording
from ibviz.widgets.page.panel import Json, Panel
from ibviz.widgets.state import State
from ibviz.widgets.store import message_of

_LABELS = {
    "running": "Working",
    "paused": "Paused",
    "done": "Done",
    "limit": "Stopped",
    "timeout": "Out of time",
    "memory": "Out of memory",
    "error": "No answer",
}
_SECONDS_OF_A_SLOW_LIST = 2
_ADVICE = {"limit": "List more to narrow it.", "timeout": "Press Go on to give it more."}


def _status(state: State) -> Json:
    if state.error is not None:
        sentences = [message_of(state.error)]
    elif state.mode == "edit" and not (state.problem.evidence or state.problem.query):
        sentences = ["Drag a card onto another for an arc. Shift-click a name to ask about it."]
    elif not (given_in(state.problem) or state.problem.query):
        sentences = ["Point at a card. Click one of its states to observe it, or its name to ask."]
    else:
        sentences = _findings(state.problem, state.snapshot) if state.snapshot else []
        sentences.append(_ADVICE.get(state.status, ""))
    if state.is_filling:
        sentences.append("Bounding the other nodes in view…")
    return {
        "status": state.status,
        "label": _LABELS[state.status],
        "text": " ".join(filter(None, sentences)),
        "notice": state.notice,
    }


def _findings(problem: Problem, snapshot: Snapshot) -> list[str]:
    sentences = []
    if not snapshot.overlap_exact:
        sentences.append("The list's overlaps are bounded, not summed in full.")
    if snapshot.why_no_list:
        sentences.append("There is an answer but no list.")
    elif snapshot.elapsed > _SECONDS_OF_A_SLOW_LIST and snapshot.status != "done":
        sentences.append(why_slow(problem.options))
    if problem.query and (doubt := _doubt(snapshot)):
        sentences.append(doubt)
    if snapshot.progress is not None:
        sentences.append(f"The exact answer is {snapshot.progress:.0%} done.")
    return sentences


def _doubt(snapshot: Snapshot) -> str:
    if snapshot.margin is not None:
        return f"The answer is sampled, to ± {wording.points(snapshot.margin)}."
    if snapshot.gap == 0:
        return "The answer is exact."
    if snapshot.gap < USELESS_GAP:
        return f"The answer is certain to within {wording.points(snapshot.gap)}."
    return "" if snapshot.progress is not None else "No answer can be trusted yet."


PANEL = Panel(
    quick={"report": _status}, actions={"say": lambda state, text: replace(state, notice=text)}
)
