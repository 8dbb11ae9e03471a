"""The form for one node's name, states, parents and probabilities.

Its commands are about the inspected node, so that one which follows a rename finds it.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ibviz.inference.core.problem import Problem, own_network
from ibviz.model.base import node_of
from ibviz.model.errors import Error
from ibviz.model.labels import Labels
from ibviz.model.node import Node
from ibviz.widgets import editing
from ibviz.widgets.page.panel import Json, Panel, Tab
from ibviz.widgets.panels.editor.kinds import causes_like, largest_change
from ibviz.widgets.panels.inspector.table import table_page
from ibviz.widgets.state import Proposal, State

_MOST_TABLES_KEPT = 50


def _form(
    problem: Problem,
    labels: Labels,
    inspected: str | None,
    page: int | None,
    proposal: Proposal | None,
) -> Json:
    choices = sorted(labels.nodes.items(), key=lambda pair: pair[1].casefold())
    if inspected is None:
        return {"choices": choices}
    node = node_of(own_network(problem), inspected)
    return {
        **table_page(labels, node, node.distribution, page or 0, slice(None)),
        "choices": choices,
        "title": node.titles.title,
        "description": node.titles.description,
        "parents": [[parent, labels.nodes[parent]] for parent in node.parents],
        "kind": node.distribution.keyword,
        "off": getattr(own_network(problem).causes(inspected), "off", None),
        "proposal": proposal[1:] if proposal and proposal.node is node else None,
    }


def _rename(state: State, node: Node, name: str) -> State:
    if (name := name.strip()) == node.name:
        return state
    return editing.restructure(state, state.net.renamed(node.name, name), nodes={node.name: name})


def _retitle(state: State, node: Node, key: str, text: str) -> State:
    return editing.restructure(state, state.net.with_titles(node.name, **{key: text.strip()}))


def _rename_state(state: State, node: Node, place: int, name: str) -> State:
    renamed = {node.states[place]: name.strip()}
    net = state.net.with_states(
        node.name, [renamed.get(x, x) for x in node.states], renamed=renamed
    )
    return editing.restructure(state, net, states={node.name: renamed})


def _add_state(state: State, node: Node) -> State:
    for name in (node.name, *state.net.children(node.name)):
        editing.check_growth(state.net, name, 1 + 1 / len(node.states))
    new = editing.fresh_name("state", node.states)
    # Off must stay at an end.
    is_first = (
        len(node.states) > 1
        and getattr(state.net.causes(node.name), "off", None) == node.states[-1]
    )
    states = (new, *node.states) if is_first else (*node.states, new)
    return editing.restructure(state, state.net.with_states(node.name, states))


def _move_state(state: State, node: Node, place: int, to: int | None) -> State:
    """Move a state to another place, or with ``None`` remove it."""
    states = list(node.states)
    moved = states.pop(place)
    if to is not None:
        states.insert(to, moved)
    return editing.restructure(state, state.net.with_states(node.name, states))


def _restate(
    state: State, node: Node, kind: str, off: str | None = None, is_agreed: bool = False
) -> State:
    """Give a node as a table or as causes. If that would change a number, ask first."""
    state = replace(state, proposal=None)
    if kind == node.distribution.keyword and off is None:
        return state
    editing.check_growth(state.net, node.name, 1, as_table=kind == "table")
    # Causes that were made from a table, and not touched since, give that table back.
    source = next(
        (old for new, old in state.restated if new is node.distribution), node.distribution
    )
    origin = replace(node, distribution=source)
    if kind == "table":
        net = state.net.with_distribution(node.name, table=source.expand())
        return editing.restructure(state, net)
    net = state.net.with_distribution(node.name, **causes_like(origin, off))
    made = node_of(net, node.name)
    if not is_agreed and (change := largest_change(state.labels, origin, made)):
        return replace(state, proposal=Proposal(node, change, off))
    restated = (*state.restated[-_MOST_TABLES_KEPT:], (made.distribution, source))
    return replace(editing.restructure(state, net), restated=restated)


def _remove_arc(state: State, parent: str, child: str) -> State:
    return editing.restructure(state, state.net.without_arc(parent, child))


def _on_inspected(action: Callable[..., State]) -> Callable[..., State]:
    def act(state: State, *arguments: Any) -> State:
        if state.inspected is None:
            raise Error("Choose a node to edit first.")
        return action(state, node_of(state.net, state.inspected), *arguments)

    return act


_ON_A_NODE: dict[str, Callable[..., State]] = {
    "rename": _rename,
    "retitle": _retitle,
    "rename_state": _rename_state,
    "add_state": _add_state,
    "move_state": _move_state,
    "restate": _restate,
    "add_parent": lambda state, node, parent: editing.add_arc(state, parent, node.name),
    "remove_parent": lambda state, node, parent: _remove_arc(state, parent, node.name),
    "remove_node": lambda state, node: editing.restructure(
        state, state.net.without_node(node.name)
    ),
}

# Edit opens it, so it has no button of its own.
PANEL = Panel(
    quick={"form": _form},
    actions={
        **{name: _on_inspected(action) for name, action in _ON_A_NODE.items()},
        "add_node": editing.add_node,
        "add_arc": editing.add_arc,
        "remove_arc": _remove_arc,
        "keep_kind": lambda state: replace(state, proposal=None),
    },
    tab=Tab("drawer", "editor", label="", hint=""),
)
