"""The evidence, and the answers of the query nodes, the likeliest first."""

import heapq
import math
from dataclasses import replace

from ibviz.inference.core.problem import forced_in
from ibviz.inference.results.display import from_log, percent
from ibviz.inference.results.snapshot import Snapshot
from ibviz.model.base import saved_findings
from ibviz.model.errors import ImpossibleEvidence
from ibviz.widgets import actions, wording
from ibviz.widgets.page.panel import Json, Panel
from ibviz.widgets.panels.posterior.answer import answer_of
from ibviz.widgets.state import State
from ibviz.widgets.store import message_of

_MOST_JOINT_ROWS = 8


def _posterior(state: State) -> Json:
    problem, snapshot, error = state.problem, state.snapshot, state.error
    saved = saved_findings(problem.net)
    conflict = error.conflict if isinstance(error, ImpossibleEvidence) else None
    return {
        "findings": [
            [node, state.labels.finding(node, finding), node in (conflict or ())]
            for node, finding in problem.evidence.items()
        ],
        "forced": list(wording.interventions(state.labels, forced_in(problem)).items()),
        "queries": [answer_of(state, node) for node in state.differential],
        "asked": state.asked,
        "opened": state.lead,
        "joint": _joint(state, snapshot) if snapshot and _has_joint(state) else [],
        "jointLabel": ", ".join(state.labels.nodes[node] for node in problem.query),
        "evidence": _evidence(state, snapshot) if snapshot and problem.evidence else "",
        "error": "" if error is None else message_of(error),
        "saved": wording.count(len(saved), "finding") if saved and not problem.evidence else "",
        "outcome": state.outcome,
        "isEditing": state.mode == "edit",
        "isImpossible": conflict is not None,
    }


def _has_joint(state: State) -> bool:
    query, answers = state.problem.query, state.answers
    return len(query) > 1 and all(node in answers and answers[node].shown for node in query)


def _joint(state: State, snapshot: Snapshot) -> list[list[str]]:
    top = heapq.nlargest(_MOST_JOINT_ROWS, (snapshot.joint or {}).items(), key=lambda row: row[1])
    labels = [state.labels.states(node) for node in state.problem.query]
    return [
        [
            ", ".join(own[x] for own, x in zip(labels, states, strict=True)),
            "≈" * (snapshot.gap > 0) + percent(p),
        ]
        for states, p in top
    ]


def _evidence(state: State, snapshot: Snapshot) -> str:
    if snapshot.log_evidence == (-math.inf, 0):
        return ""
    low, high = (from_log(end) for end in snapshot.log_evidence)
    name = "P(evidence kept)" if state.problem.options.prune else "P(evidence)"
    if low != high:
        return f"{name}: {low} to {high}"
    return f"{name} {'=' if len(set(snapshot.log_evidence)) == 1 else '≈'} {low}"


def _lead(state: State, node: str) -> State:
    """Open a line of the differential, or close it. The tabs follow the one that is open."""
    led = replace(state, lead=None if node == state.lead else node)
    if led.asked == state.asked:
        return led
    return replace(led, insight=None, account=None, chosen_entry=None, target=None)


PANEL = Panel(
    quick={"answer": _posterior},
    actions={
        "lead": _lead,
        "unquery": actions.toggle_query,
        "undo_conflict": actions.undo_conflict,
        "enter_saved": lambda state: actions.set_evidence(state, saved_findings(state.net)),
    },
)
