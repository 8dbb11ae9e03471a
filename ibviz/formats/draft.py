"""What a reader has found, and the one way in which that becomes a network."""

import graphlib
import itertools
import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ibviz.formats.storage import Fault, Oversize
from ibviz.model.errors import Error, TooLarge
from ibviz.model.names import suggestion
from ibviz.model.network import Network, list_nodes_as
from ibviz.model.node import BadRow, check_table_size
from ibviz.model.rules import Floats

MAX_NETWORK_ENTRIES = 2**25
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_POSITION = re.compile(rf"position\s*=\s*\(\s*({_NUMBER})\s*,\s*({_NUMBER})\s*\)", re.IGNORECASE)


@dataclass
class NodeDraft:
    """A node as the file states it. ``table`` is called once the parents' states are known."""

    name: str
    states: Sequence[str]
    line: int | None = None
    position: Any = None
    parents: Sequence[str] = ()
    table: Callable[["NodeDraft"], Any] | None = None
    rules: Any = None
    table_line: int | None = None
    row_lines: Sequence[int] = ()
    parent_states: list[Sequence[str]] = field(default_factory=list)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the table."""
        return (*map(len, self.parent_states), len(self.states))

    def numbers(self, text: str, count: int, what: str = "table") -> Floats:
        """Parse exactly ``count`` numbers, with any commas and brackets between them."""
        words = split_words(text, count)
        if len(words) != count:
            found = f"more than {count:,}" if len(words) > count else f"{len(words):,}"
            raise Error(
                f"The {what} of node {self.name!r} has {found} numbers, but needs {count:,}."
            )
        try:
            return np.array(words, dtype=np.float64)
        except ValueError:
            word = next(word for word in words if not _is_number(word))
            message = f"The {what} of node {self.name!r} has {word[:40]!r}, which is not a number."
            raise Error(message) from None

    def flat_table(self, text: str) -> Floats:
        """Parse a table in which the child runs fastest, and then the last parent."""
        return self.numbers(text, math.prod(self.shape)).reshape(self.shape)

    def function_table(self, results: Sequence[str]) -> Floats:
        """Return the table of a node that takes the given state in each row."""
        rows = math.prod(self.shape[:-1])
        if len(results) != rows:
            raise Error(f"Node {self.name!r} has {len(results):,} results, but needs {rows:,}.")
        index = {state: d for d, state in enumerate(self.states)}
        for result in results:
            if result not in index:
                raise Error(
                    f"Node {self.name!r} has the result {result!r}, which is no state of it."
                )
        table = np.zeros((rows, len(self.states)))
        table[np.arange(rows), [index[result] for result in results]] = 1
        return table.reshape(self.shape)


class Draft:
    """The nodes of a file, in its order."""

    def __init__(self, name: str = "") -> None:
        self.name = name
        self.nodes: dict[str, NodeDraft] = {}

    def declare(self, node: NodeDraft) -> NodeDraft:
        """Add a node, refusing a repeated name."""
        if node.name in self.nodes:
            raise Fault(f"The node name {node.name!r} is repeated.", node.line)
        if not node.states:
            raise Fault(f"Node {node.name!r} has no states.", node.line)
        self.nodes[node.name] = node
        return node

    def define(
        self, name: str, parents: Sequence[str], table: Callable[[NodeDraft], Any], line: int | None
    ) -> None:
        """Give a declared node its parents and its table."""
        if name not in self.nodes:
            hint = suggestion(name, self.nodes)
            raise Fault(f"There is a table for {name!r}, which is not a declared node.{hint}", line)
        node = self.nodes[name]
        if node.table is not None:
            raise Fault(f"The table of node {name!r} is repeated.", line)
        node.parents, node.table, node.table_line = parents, table, line

    def build(self) -> Network:
        """Check the structure and the sizes, and only then build the tables."""
        net = Network(self.name)
        entries = 0
        node = None
        try:
            for node in self.nodes.values():
                entries += self._link(node)
                if entries > MAX_NETWORK_ENTRIES:
                    raise TooLarge(
                        f"With node {node.name!r} the tables pass the limit of "
                        f"{MAX_NETWORK_ENTRIES:,} entries in all."
                    )
            for node in self._parents_first():
                table = None if node.table is None else node.table(node)
                details = {"table": table, "rules": node.rules, "position": node.position}
                net.add(node.name, node.states, node.parents, **details)
        except Fault:
            raise
        except Error as error:
            assert node is not None
            line = node.table_line or node.line
            if isinstance(error, BadRow) and node.row_lines:
                line = node.row_lines[error.row]
            raise (Oversize if isinstance(error, TooLarge) else Fault)(str(error), line) from None
        list_nodes_as(net, self.nodes)
        return net

    def _link(self, node: NodeDraft) -> int:
        if node.table is None and node.rules is None:
            raise Error(f"Node {node.name!r} has no table. Is the file cut short?")
        if len(set(node.states)) < len(node.states):
            repeated = next(a for a, b in itertools.pairwise(sorted(node.states)) if a == b)
            raise Fault(f"Node {node.name!r} has the repeated state {repeated!r}.", node.line)
        for parent in node.parents:
            if parent not in self.nodes:
                hint = suggestion(parent, self.nodes)
                raise Error(f"Node {node.name!r} has the unknown parent {parent!r}.{hint}")
        node.parent_states = [self.nodes[parent].states for parent in node.parents]
        if node.table is None:
            return 0
        check_table_size(node.name, node.shape)
        return math.prod(node.shape)

    def _parents_first(self) -> list[NodeDraft]:
        place = {name: number for number, name in enumerate(self.nodes)}
        nodes = self.nodes.values()
        if all(place[parent] < place[node.name] for node in nodes for parent in node.parents):
            return list(nodes)
        try:
            sorter = graphlib.TopologicalSorter({node.name: node.parents for node in nodes})
            return [self.nodes[name] for name in sorter.static_order()]
        except graphlib.CycleError as error:
            cycle = error.args[1]
            path = " → ".join(map(repr, cycle[:20])) + " → …" * (len(cycle) > 20)
            first = self.nodes[cycle[0]]
            raise Fault(f"The arcs form a cycle: {path}.", first.table_line or first.line) from None


def split_words(text: str, most: int = -1) -> list[str]:
    """Split at spaces, commas and round brackets. Past ``most`` words the rest stays whole."""
    return text.replace(",", " ").replace("(", " ").replace(")", " ").split(None, most)


def position_in(properties: Iterable[str]) -> tuple[float, float] | None:
    """Find JavaBayes's ``position = (x, y)`` among the properties of a BIF or XMLBIF node."""
    found = next(filter(None, map(_POSITION.search, properties)), None)
    return None if found is None else (float(found[1]), float(found[2]))


def centre_of(text: str) -> tuple[float, float] | None:
    """Return the point in ``x y``, or the centre of ``left top right bottom``."""
    words = split_words(text, 4)
    if len(words) not in (2, 4) or not all(map(_is_number, words)):
        return None
    numbers = list(map(float, words))
    return (numbers[0] + numbers[-2]) / 2, (numbers[1] + numbers[-1]) / 2


def unsupported(name: str, kind: str, line: int | None) -> Fault:
    """Return the refusal of a node that is not a discrete chance node."""
    message = f"Node {name!r} is of the kind {kind!r}. ibviz reads discrete chance nodes only"
    return Fault(f"{message}, and no {kind} nodes.", line)


def _is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True
