"""What the questions in the tabs beside the graph share."""

from dataclasses import replace

from ibviz.model.base import node_of
from ibviz.model.errors import Error
from ibviz.model.focus import has_a_mean
from ibviz.widgets.page.panel import Json, Panel
from ibviz.widgets.state import State


def _question(state: State) -> Json:
    """Say which tab is open, what it is about, and why it has nothing to show if that is so."""
    view: Json = {"side": state.side, "note": ""}
    if state.side == "scenarios":
        return view
    if (query := state.asked) is None:
        return view | {"note": "Click a card's name to ask about it first."}
    if state.error is not None or isinstance(state.insight, Error):
        return view | {"note": "There is no answer." if state.error else str(state.insight)}
    takes_mean = state.side != "sensitivity" and has_a_mean(node_of(state.net, query).naming)
    return view | {
        "note": "Working…",
        "query": query,
        "label": state.labels.nodes[query],
        "states": [("", "mean")] * takes_mean + list(state.labels.states(query).items()),
        "aimed": "" if takes_mean and state.is_mean else state.aimed,
    }


def _aim(state: State, aim: str) -> State:
    return replace(state, aim=(state.asked or "", aim), insight=None, account=None)


PANEL = Panel(quick={"question": _question}, actions={"aim": _aim})
