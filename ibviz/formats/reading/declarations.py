"""What every reader hands over, and the one path from there to a network."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ibviz.formats.reading.faults import fault, on_line
from ibviz.formats.reading.limits import MAX_NETWORK_ENTRIES
from ibviz.formats.reading.reading import Reading
from ibviz.model.base import list_nodes_as, node_of, reporting_drift
from ibviz.model.errors import Error, TooLarge
from ibviz.model.names import suggestion
from ibviz.model.node import checked_states, distinct_names
from ibviz.model.table import check_table_size
from ibviz.model.titles import StateTitles
from ibviz.network import Network

_LONGEST_CYCLE_SHOWN = 12


@dataclass(frozen=True)
class Family:
    """A node with its parents: what a reader must know to lay out the node's table."""

    node: str
    states: Sequence[str]
    parents: Sequence[str]
    parent_states: Sequence[Sequence[str]]

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the table: the parents in order, then the node."""
        return (*map(len, self.parent_states), len(self.states))

    @property
    def rows(self) -> int:
        """The number of rows in the table."""
        return math.prod(map(len, self.parent_states))


@dataclass(frozen=True)
class Variable:
    """A node as a file declares it."""

    name: str
    states: Sequence[str]
    line: int | None = None
    position: Sequence[float] | None = None
    title: str | None = None
    description: str | None = None
    state_titles: StateTitles | None = None


@dataclass(frozen=True)
class Definition:
    """A node's parents and probabilities as a file gives them.

    ``table`` is called only once the sizes are known to lie within the limits. It may fill
    ``row_lines`` with the line of each row, so that an error points at the row itself. In its
    place, ``stated`` gives the arguments of ``Network.add`` for rules or causes.
    """

    node: str
    parents: Sequence[str]
    line: int | None = None
    table: Callable[[Family], Any] | None = None
    stated: Callable[[Family], Mapping[str, Any]] | None = None
    row_lines: Sequence[int] = ()


def even(node: str, parents: Sequence[str], line: int | None) -> Definition:
    """Return a definition in which every state is as probable as any other."""
    return Definition(node, parents, line, lambda f: np.full(f.shape, 1 / len(f.states)))


def numbered_repeats(names: Iterable[str]) -> list[str]:
    """Tell apart the states that a program lets have the same label."""
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} #{seen[name]}")
    return distinct


def build(
    name: str, variables: Sequence[Variable], definitions: Sequence[Definition], reading: Reading
) -> Network:
    """Check the parts of a file, which may come in any order, and make them a network."""
    declared = _declared(variables)
    defined = _defined(definitions, declared)
    families = {
        node: Family(
            node, declared[node].states, d.parents, [declared[p].states for p in d.parents]
        )
        for node, d in defined.items()
    }
    order = list(_parents_first(declared, defined))
    entries = _check_sizes([(families[node], d.line) for node, d in defined.items() if d.table])

    net = Network(name)
    with reporting_drift(net, reading.note_drift):
        for node in order:
            _add(net, declared[node], defined[node], families[node])
            if not defined[node].table:
                entries += node_of(net, node).distribution.rows.size
                _check_total(node, entries)
    list_nodes_as(net, declared)
    return net


def _add(net: Network, variable: Variable, definition: Definition, family: Family) -> None:
    with on_line(definition.line):
        table = definition.table(family) if definition.table else None
        stated = definition.stated(family) if definition.stated else {}
    try:
        net.add(
            family.node,
            variable.states,
            definition.parents,
            table=table,
            **stated,
            position=variable.position,
            title=variable.title,
            description=variable.description,
            state_titles=variable.state_titles,
        )
    except Error as error:
        raise fault(_line_at_fault(definition, table), str(error), type(error)) from None


def _declared(variables: Sequence[Variable]) -> dict[str, Variable]:
    declared: dict[str, Variable] = {}
    for variable in variables:
        with on_line(variable.line):
            if not variable.name:
                raise Error("A node has no name.")
            if variable.name in declared:
                raise Error(f"The node name {variable.name!r} is repeated.")
            checked_states(variable.name, variable.states)
        declared[variable.name] = variable
    return declared


def _defined(
    definitions: Sequence[Definition], declared: dict[str, Variable]
) -> dict[str, Definition]:
    defined: dict[str, Definition] = {}
    for definition in definitions:
        node = definition.node
        with on_line(definition.line):
            if node not in declared:
                hint = suggestion(node, declared)
                raise Error(f"There is a table for the unknown node {node!r}.{hint}")
            if node in defined:
                raise Error(f"The table of node {node!r} is repeated.")
            for parent in distinct_names(node, definition.parents, "parent"):
                if parent not in declared:
                    hint = suggestion(parent, declared)
                    raise Error(f"Node {node!r} has the unknown parent {parent!r}.{hint}")
        defined[node] = definition
    for node, variable in declared.items():
        if node not in defined:
            raise fault(variable.line, f"Node {node!r} has no table. Is the file cut short?")
    return defined


def _parents_first(declared: dict[str, Variable], defined: dict[str, Definition]) -> Iterator[str]:
    """Go depth first without recursion, which keeps an order that is already right."""
    done: set[str] = set()
    for start in declared:
        path = {} if start in done else {start: iter(defined[start].parents)}
        stack = list(path)
        while stack:
            node = stack[-1]
            parent = next((p for p in path[node] if p not in done), None)
            if parent is None:
                del path[stack.pop()]
                done.add(node)
                yield node
            elif parent in path:
                cycle = [repr(n) for n in (parent, *reversed(stack[stack.index(parent) :]))]
                if len(cycle) > _LONGEST_CYCLE_SHOWN:
                    cycle[_LONGEST_CYCLE_SHOWN - 2 : -1] = ["..."]
                raise fault(defined[node].line, f"The arcs make a cycle: {' -> '.join(cycle)}.")
            else:
                path[parent] = iter(defined[parent].parents)
                stack.append(parent)


def _check_sizes(tables: list[tuple[Family, int | None]]) -> int:
    entries = 0
    for family, line in tables:
        with on_line(line):
            check_table_size(family.node, family.shape)
            entries += math.prod(family.shape)
            _check_total(family.node, entries)
    return entries


def _check_total(node: str, entries: int) -> None:
    if entries > MAX_NETWORK_ENTRIES:
        raise TooLarge(
            f"With node {node!r}, the tables together pass the limit of "
            f"{MAX_NETWORK_ENTRIES:,} entries."
        )


def _line_at_fault(definition: Definition, table: Any) -> int | None:
    if not definition.row_lines:
        return definition.line
    rows = table.reshape(len(definition.row_lines), -1)
    invalid = ~((rows >= 0) & (rows <= 2)).all(axis=1)
    worst = invalid.argmax() if invalid.any() else np.abs(rows.sum(axis=1) - 1).argmax()
    return definition.row_lines[int(worst)]
