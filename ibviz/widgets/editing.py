"""Actions that change the network. Each is one step of Undo, and an error changes nothing."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ibviz.inference.core.problem import given_in
from ibviz.model.base import Position, node_of
from ibviz.model.errors import Error, TooLarge
from ibviz.model.finding import Findings, observed_states
from ibviz.model.frozen import FrozenDict
from ibviz.model.node import Node
from ibviz.model.rows import ROW_SUM_TOLERANCE
from ibviz.network import Network
from ibviz.widgets import actions, wording
from ibviz.widgets.geometry.drawing import Drawing
from ibviz.widgets.pasting import Lines, pasted_rows
from ibviz.widgets.state import Moment, State

MOST_ENTRIES = 2**20
"""Undo keeps every table, so the page makes none larger than this."""

Renames = Mapping[str, str]
_NONE: Mapping[str, Any] = FrozenDict()


def restructure(
    state: State,
    net: Network,
    *,
    nodes: Renames = _NONE,
    states: Mapping[str, Renames] = _NONE,
    whole: Drawing | None = None,
) -> State:
    """Turn to an edited network. ``nodes`` and ``states`` say what has been renamed in it."""

    def carried(findings: Findings) -> Any:
        pairs = ((nodes.get(n, n), found, states.get(n, {})) for n, found in findings.items())
        kept = ((n, found.carried(net.states(n), own)) for n, found, own in pairs if n in net)
        return FrozenDict((name, finding) for name, finding in kept if finding is not None)

    old, evidence = state.problem, carried(state.problem.evidence)
    query = tuple(name for name in (nodes.get(n, n) for n in old.query) if name in net)
    if whole is None:
        seen = state.as_seen(state.whole)
        whole = seen.edited(net, {nodes.get(n, n): at for n, at in seen.centres.items()})
    inspected = nodes.get(state.inspected or "", state.inspected)
    cases = tuple(case._replace(findings=carried(case.findings)) for case in state.cases)
    forced = observed_states(carried(given_in(replace(old, evidence={}))))
    revised = actions.revise(state, forced, net=net, evidence=evidence, query=query)
    explain_by, observable = (
        own and tuple(name for name in (nodes.get(n, n) for n in own) if name in net)
        for own in (state.explain_by, state.observable)
    )
    named = carried(state.draft), inspected if inspected in net else None, cases
    moment = Moment(revised.problem, whole, *named, explain_by, observable)
    lost = [
        state.labels.finding(n, f)
        for n, f in old.evidence.items()
        if nodes.get(n, n) not in evidence
    ]
    notice = f"This took away the finding {wording.listing(lost)}. Undo brings it back." * bool(
        lost
    )
    return replace(actions.redrawn(revised, moment), notice=notice)


def fresh_name(stem: str, taken: Sequence[str] | Network) -> str:
    """Return a numbered name that is not taken."""
    return next(
        name for n in itertools.count(len(taken) + 1) if (name := f"{stem}{n}") not in taken
    )


def add_node(state: State, x: float, y: float) -> State:
    """Add a node with two even states, at the nearest free place."""
    name, wish = fresh_name("node", state.net), (float(round(x)), float(round(y)))
    net = state.net.copy().add(name, ["yes", "no"], table=[0.5, 0.5])
    places: dict[str, Position] = {**state.as_seen(state.whole).centres, name: wish}
    whole = state.whole.edited(net, places).moved(name, wish)
    return actions.inspect(
        actions.open_drawer(restructure(state, net, whole=whole), "editor"), name
    )


def add_arc(state: State, parent: str, child: str) -> State:
    """Add an arc, and show the table that has grown."""
    check_growth(state.net, child, len(state.net.states(parent)))
    return actions.inspect(restructure(state, state.net.with_arc(parent, child)), child)


def check_growth(net: Network, name: str, factor: float, *, as_table: bool = False) -> None:
    """Refuse an edit that would make a node's table too large for the page."""
    own = node_of(net, name).distribution
    entries = math.prod(own.parent_sizes) * own.rows.shape[1]
    if (as_table or own.ready_table is not None) and entries > MOST_ENTRIES / factor:
        raise TooLarge(
            f"The table of {name} would pass {MOST_ENTRIES:,} numbers. Give it as causes instead."
        )


def set_rows(state: State, node: str, first: int, typed: Sequence[Sequence[object]]) -> State:
    """Set some rows in a run. Entries that are ``None`` share what the others leave."""
    return _with_rows(state, node_of(state.net, node), dict(enumerate(typed, start=first)))


def paste(state: State, node: str, row: int, column: int, blocks: Sequence[Lines]) -> State:
    """Set the rows that a pasted text gives, from the ways in which it can be split."""
    found = node_of(state.net, node)
    return _with_rows(state, found, pasted_rows(state.labels, found, row, column, blocks))


def _with_rows(state: State, found: Node, typed: Mapping[int, Sequence[object]]) -> State:
    rows = found.distribution.rows.copy()
    for number, cells in typed.items():
        if number >= len(rows) or len(cells) != rows.shape[1]:
            raise Error(
                f"That does not fit: the table has {len(rows):,} rows of {rows.shape[1]} numbers."
            )
        rows[number] = _completed(rows[number].tolist(), cells)
    if (rows == found.distribution.rows).all():
        return state
    return actions.revise(state, net=state.net.with_distribution(found.name, **found.stated(rows)))


def _completed(old: list[float], cells: Sequence[Any]) -> Any:
    for cell in cells:
        if cell is not None and not (isinstance(cell, int | float) and 0 <= cell <= 1):
            raise Error(f"A probability must be a number from 0 to 1, not {cell!r}.")
    if all(cell in (None, was) for cell, was in zip(cells, old, strict=True)):
        return old
    row, is_open = np.array([cell or 0.0 for cell in cells]), np.array([c is None for c in cells])
    rest = round(1 - row.sum(), 15)
    if is_open.any() and rest >= 0:
        shares = is_open * (np.array(old) if np.array(old)[is_open].any() else 1.0)
        return row + shares / shares.sum() * rest
    if abs(rest) > ROW_SUM_TOLERANCE:
        raise Error(f"A row must add up to 1, and this one adds up to {row.sum():.6g}.")
    return row / row.sum() if rest else row


def set_entry(state: State, node: str, row: int, value: str, probability: object) -> State:
    """Set one entry. The rest of its row keeps its proportions."""
    cells = [probability if x == value else None for x in state.net.states(node)]
    return set_rows(state, node, row, [cells])


def show_explicit_causes(state: State) -> State:
    """Give a node of its own to each cause that bears on the question."""
    net = state.net.explicit_causes(state.problem.subnet.nodes)
    shown = restructure(state, net, whole=Drawing.of(net, net, state.pane_shape))
    saved = (*state.saved, net) if state.is_saved else state.saved
    return replace(shown, saved=saved, is_focused=True)
