"""The controls of the run, the history, cases and files."""

from dataclasses import replace

from ibviz.cases.case import Case
from ibviz.inference.core.methods import METHODS
from ibviz.inference.core.options import HEURISTICS
from ibviz.model.base import node_of
from ibviz.model.errors import Error
from ibviz.model.finding import plain_findings
from ibviz.network import Network, with_counted_tables
from ibviz.widgets import actions, editing, files, wording
from ibviz.widgets.page.panel import Json, Panel, Request
from ibviz.widgets.state import State, forced_in


def _controls(state: State) -> Json:
    options = state.problem.options
    return {
        "main": _main_command(state),
        "isPaused": state.playback.paused,
        "pace": state.playback.pace,
        "methods": list(METHODS),
        "methodHint": " ".join(f"{name} {method.hint}." for name, method in METHODS.items()),
        "method": options.method,
        "heuristics": HEURISTICS,
        "heuristic": options.heuristic,
        "prune": bool(options.prune),
        "delta": float(options.delta),
        "canUndo": bool(state.past),
        "canRedo": bool(state.future),
        "hasEvidence": bool(state.problem.evidence or forced_in(state.problem)),
        "cases": _case_text(state),
        "caseCount": wording.count(len(state.cases), "case"),
        "isSaved": state.is_saved,
        "backedUp": state.shelf and not state.shelf.has_failed and state.shelf.where,
    }


def _main_command(state: State) -> str:
    if state.playback.paused or state.status == "timeout":
        return "run"
    return "pause" if state.status == "running" or state.is_filling else "restart"


def _case_text(state: State) -> str:
    if not state.cases:
        return ""
    if state.case_index is None:
        return f"Cases: {len(state.cases):,}"
    name, evidence, _ = state.cases[state.case_index]
    number = state.case_index + 1
    notes = [name] * (name != str(number)) + ["changed"] * (evidence != state.problem.evidence)
    return f"Case {number:,} of {len(state.cases):,}" + f" ({', '.join(notes)})" * bool(notes)


def _turn_case(state: State, offset: int) -> State:
    index = min(offset, 0) if state.case_index is None else state.case_index + offset
    return actions.show_case(state, index)


def _download(request: Request, kind: str, asker: str) -> None:
    state = request.store.state

    def send() -> None:
        name, text = files.download(state, kind)
        request.reply({"asker": asker, "name": name, "kind": kind}, [text.encode()])
        if kind == "network":
            request.store.post(saved=(state.net,))
            if state.shelf is not None:
                state.shelf.remove(state.lineage)

    request.store.defer(send)


def _fit(request: Request) -> None:
    store, asked = request.store, request.store.state

    def take(state: State, net: Network, remark: str) -> State:
        if state.net is not asked.net:
            raise Error("The network changed while its tables were counted. Try again.")
        counted = [name for name in net if node_of(net, name) is not node_of(state.net, name)]
        if not counted:
            raise Error("No case observes a node and all its parents, so nothing was counted.")
        for name in counted:
            editing.check_growth(net, name, 1)
        done = f"Counted {wording.count(len(counted), 'table')}. Undo takes that back. {remark}"
        return replace(editing.restructure(state, net), notice=done.strip())

    cases = (Case(plain_findings(each), name, weight) for name, each, weight in asked.cases)
    store.defer(lambda: store.apply(take, *with_counted_tables(asked.net, cases)))


PANEL = Panel(
    quick={"tools": _controls},
    actions={
        "run": actions.run,
        "pause": actions.pause,
        "step": actions.step,
        "step_from_start": actions.step_from_start,
        "restart": actions.restart,
        "pace": actions.set_pace,
        "option": actions.set_option,
        "undo": actions.undo,
        "redo": actions.redo,
        "clear": actions.clear,
        "turn_case": _turn_case,
    },
    requests={"download": _download, "fit": _fit},
)
