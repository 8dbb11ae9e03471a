"""A network as inference reads it. ``ibviz.Network`` adds the edits, which can need inference."""

import functools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from ibviz.model.causes import CauseMap, StatedCauses, warn_of_off
from ibviz.model.distribution import Floats
from ibviz.model.errors import Error, warn
from ibviz.model.frozen import FrozenDict
from ibviz.model.names import Titled, find_name, suggestion
from ibviz.model.naming import Naming
from ibviz.model.node import Node, checked_states, distinct_names, make_node
from ibviz.model.optional import import_optional
from ibviz.model.rules import RuleList
from ibviz.model.table import check_table_size
from ibviz.model.titles import StateTitles, Titles

if TYPE_CHECKING:
    import pandas
    from networkx import DiGraph

Position = tuple[float, float]

_WARN_ABOVE = 0.001 + 1e-12


class BaseNetwork:
    """The nodes and arcs of a ``Network``, with their probabilities."""

    # What only a file gives a network, and a pickle of the first release lacks.
    _saved_findings: Mapping[str, object] = FrozenDict()
    _on_drift: Callable[[str, float], None] | None = None

    def __init__(self, name: str = "") -> None:
        self.name = name
        self._nodes: dict[str, Node] = {}
        self._children: dict[str, list[str]] = {}
        # Each node's place in the order of adding, which has parents before children.
        self._depth_rank: dict[str, int] = {}
        self._positions: dict[str, Position] = {}
        self._warned = False

    def add(
        self,
        name: str,
        states: Iterable[object],
        parents: Iterable[str] = (),
        *,
        table: ArrayLike | None = None,
        rules: RuleList | None = None,
        causes: CauseMap | None = None,
        leak: ArrayLike | None = None,
        off: str | None = None,
        position: Sequence[float] | None = None,
        title: str | None = None,
        description: str | None = None,
        state_titles: StateTitles | None = None,
    ) -> Self:
        """Add a node, with one of ``table``, ``rules`` and ``causes``.

        A row that sums to within 0.02 of 1 is rescaled. With causes, the node takes the state
        farthest from ``off`` that any cause or the leak gives.

        Args:
            name: the node's name.
            states: the names of its states.
            parents: nodes that have been added already.
            table: the conditional probability table (CPT). Its axes are the parents in order, and
                then the node. A pandas frame or series is read by its labels.
            rules: in its place, pairs of ``({parent: state}, probabilities)``. The first match
                wins.
            causes: or a noisy OR or MAX, as ``{parent: {state: probabilities}}``: the node's
                distribution if that cause acted alone.
            leak: with causes, the distribution when none acts.
            off: with causes, the state that means no effect: the first by default, or the last.
            position: the card's ``(x, y)`` in pixels, with y downwards.
            title: a name for people to read.
            description: a longer text about the node.
            state_titles: a title for each state, as a list or ``{state: title}``.

        Returns:
            This network, so that calls chain.

        Raises:
            Error: for a repeated name, an unknown parent or a faulty row. The network is then as it
                was.

        Example:
            >>> net = ibviz.Network().add("rain", ["yes", "no"], table=[0.2, 0.8])
            >>> net.add("wet", ["yes", "no"], ["rain"], table=[[0.9, 0.1], [0.1, 0.9]])
            <Network: 2 nodes, 1 arcs>
        """
        name = self._free_name(name)
        parent_names = distinct_names(name, parents, "parent")
        for parent in parent_names:
            if parent == name:
                raise Error(f"Node {name!r} is its own parent, which makes a cycle.")
            if parent not in self._nodes:
                hint = suggestion(parent, self._nodes)
                raise Error(f"Node {name!r} has the unknown parent {parent!r}.{hint}")
        place = None if position is None else checked_position(name, position)
        above = [self._nodes[parent] for parent in parent_names]
        states = checked_states(name, states)
        naming = Naming(
            name, states, Titles.checked(name, states, title, description, state_titles)
        )
        node, drift = make_node(
            naming, above, table=table, rules=rules, causes=causes, leak=leak, off=off
        )
        self._warn_once(name, drift)
        warn_of_off(name, node.states, causes, off)

        vars(self).pop("graph", None)
        self._nodes[name] = node
        self._depth_rank[name] = len(self._depth_rank)
        self._children[name] = []
        for parent in parent_names:
            self._children[parent].append(name)
        if place is not None:
            self._positions[name] = place
        return self

    @property
    def nodes(self) -> tuple[str, ...]:
        """The node names, in the order of adding or of the file."""
        return tuple(self._nodes)

    def states(self, node: str) -> tuple[str, ...]:
        """Return the states of a node.

        Args:
            node: a node's name or title.

        Returns:
            A tuple of names.

        Raises:
            Error: if there is no such node.

        Example:
            >>> ibviz.example("asia").states("lung")
            ('yes', 'no')
        """
        return node_of(self, node).states

    def parents(self, node: str) -> tuple[str, ...]:
        """Return the parents of a node, in the order of its table's axes.

        Args:
            node: a node's name or title.

        Returns:
            A tuple of names.

        Raises:
            Error: if there is no such node.

        Example:
            >>> ibviz.example("asia").parents("either")
            ('lung', 'tub')
        """
        return node_of(self, node).parents

    def children(self, node: str) -> tuple[str, ...]:
        """Return the children of a node.

        Args:
            node: a node's name or title.

        Returns:
            A tuple of names.

        Raises:
            Error: if there is no such node.

        Example:
            >>> ibviz.example("asia").children("smoke")
            ('lung', 'bronc')
        """
        return tuple(self._children[node_of(self, node).name])

    def markov_blanket(self, node: str) -> tuple[str, ...]:
        """Return a node's parents, its children and its children's other parents.

        Args:
            node: a node's name or title.

        Returns:
            A tuple of names. Once those nodes are known, no other can move this one.

        Raises:
            Error: if there is no such node.

        Example:
            >>> ibviz.example("asia").markov_blanket("lung")
            ('tub', 'smoke', 'either')
        """
        name = node_of(self, node).name
        members = {*self.parents(name), *self._children[name]}
        members.update(parent for child in self._children[name] for parent in self.parents(child))
        return tuple(each for each in self._nodes if each in members and each != name)

    def title(self, node: str) -> str:
        """Return a node's title, or its name if it has none.

        Args:
            node: a node's name or title.

        Returns:
            The text.

        Raises:
            Error: if there is no such node.

        Example:
            >>> ibviz.example("asia").title("dysp")
            'Short of breath'
        """
        found = node_of(self, node)
        return found.titles.title or found.name

    def description(self, node: str) -> str:
        """Return a node's description, which may be empty.

        Args:
            node: a node's name or title.

        Returns:
            The text.

        Raises:
            Error: if there is no such node.

        Example:
            >>> net = ibviz.example("asia").with_titles("lung", description="A tumour")
            >>> net.description("lung")
            'A tumour'
        """
        return node_of(self, node).titles.description

    def state_values(self, node: str) -> tuple[float, ...] | None:
        """Return a number for each state of a node: the state's own, or the middle of its range.

        Args:
            node: a node's name or title.

        Returns:
            A tuple of numbers, or ``None`` if a state is neither, or a range has an open end.

        Raises:
            Error: if there is no such node.

        Example:
            >>> net = ibviz.Network().add("depth", ["0 to 5", "5 to 20"], table=[0.5, 0.5])
            >>> net.state_values("depth")
            (2.5, 12.5)
        """
        return node_of(self, node).naming.values

    def state_titles(self, node: str) -> tuple[str, ...]:
        """Return a title for each state of a node: the state itself, where it has none.

        Args:
            node: a node's name or title.

        Returns:
            A tuple of texts.

        Raises:
            Error: if there is no such node.

        Example:
            >>> ibviz.example("asia").state_titles("lung")
            ('yes', 'no')
        """
        found = node_of(self, node)
        return found.titles.states or found.states

    def table(self, node: str) -> Floats:
        """Return a node's conditional probability table (CPT).

        Args:
            node: a node's name or title.

        Returns:
            A read-only array whose axes are the parents in order, then the node.

        Raises:
            TooLarge: if rules or causes stand for over 2²⁴ entries. Their table is built by this
                call.

        Example:
            >>> ibviz.example("asia").table("lung").tolist()
            [[0.1, 0.9], [0.01, 0.99]]
        """
        found = node_of(self, node)
        check_table_size(found.name, (*found.distribution.parent_sizes, len(found.states)))
        table = found.distribution.expand()
        table.flags.writeable = False
        return table.view()

    def table_frame(self, node: str) -> "pandas.DataFrame":
        """Return a node's table as a pandas frame, which ``table=`` takes in any order.

        Args:
            node: a node's name or title.

        Returns:
            A frame whose columns are the node's states, and whose index has a level for each
            parent.

        Raises:
            Error: if pandas is not installed.

        Example:
            >>> float(ibviz.example("asia").table_frame("lung").loc["no", "yes"])
            0.01
        """
        pandas, found = import_optional("pandas"), node_of(self, node)
        rows = self.table(node).reshape(-1, len(found.states))
        index = None
        if found.parents:
            index = pandas.MultiIndex.from_product(found.parent_states, names=found.parents)
            index = index if found.parents[1:] else index.get_level_values(0)
        return pandas.DataFrame(rows, index, pandas.Index(found.states, name=found.name), copy=True)

    def rules(self, node: str) -> list[tuple[dict[str, str], tuple[float, ...]]] | None:
        """Return a node's rules in the form that ``add`` takes, or ``None`` if it has none.

        Args:
            node: a node's name or title.

        Returns:
            Pairs of ``({parent: state}, probabilities)``, or ``None``.

        Raises:
            Error: if there is no such node.

        Example:
            >>> ibviz.example("overlap").rules("wet")[-1]
            ({}, (0.9, 0.1))
        """
        return node_of(self, node).stated().get("rules")

    def causes(self, node: str) -> StatedCauses | None:
        """Return a node's causes, with ``.leak`` and ``.off``, or ``None`` if it has none.

        Args:
            node: a node's name or title.

        Returns:
            ``{parent: {state: probabilities}}``, or ``None``.

        Raises:
            Error: if there is no such node.

        Example:
            >>> net = ibviz.example("overlap")
            >>> net = net.with_distribution("wet", causes={"rain": {"yes": [0.9, 0.1]}}, off="no")
            >>> net.causes("wet"), net.causes("wet").leak
            ({'rain': {'yes': (0.9, 0.1)}}, (0.0, 1.0))
        """
        return node_of(self, node).stated().get("causes")

    def position(self, node: str) -> Position | None:
        """Return where a node's card stands, or ``None`` if the layout is to place it.

        Args:
            node: a node's name or title.

        Returns:
            ``(x, y)`` in pixels with y downwards, or ``None``.

        Raises:
            Error: if there is no such node.

        Example:
            >>> ibviz.example("asia").position("lung") is None
            True
        """
        return self._positions.get(node_of(self, node).name)

    @functools.cached_property
    def graph(self) -> "DiGraph":
        """The nodes and arcs, as a frozen ``networkx.DiGraph``."""
        networkx = import_optional("networkx")
        graph = networkx.DiGraph()
        graph.add_nodes_from(self._nodes)
        graph.add_edges_from((p, node.name) for node in self._nodes.values() for p in node.parents)
        return networkx.freeze(graph)

    def _free_name(self, name: object) -> str:
        if not isinstance(name, str) or not name:
            raise Error(f"A node's name must be text that is not empty, not {name!r}.")
        if name in self._nodes:
            raise Error(f"The node name {name!r} is repeated.")
        return str(name)

    def _warn_once(self, node: str, drift: float) -> None:
        if drift > _WARN_ABOVE and self._on_drift is not None:
            self._on_drift(node, drift)
        elif drift > _WARN_ABOVE and not self._warned:
            message = f"A row of node {node!r} misses a sum of 1 by {drift:.2g}."
            warn(f"{message} Such rows are rescaled.")
            self._warned = True

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "graph"}

    def __len__(self) -> int:
        return len(self._nodes)

    def __iter__(self) -> Iterator[str]:
        return iter(self._nodes)

    def __contains__(self, node: object) -> bool:
        return node in self._nodes

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BaseNetwork):
            return NotImplemented
        return self._nodes.keys() == other._nodes.keys() and all(
            (node.states, node.parents) == (other.states(name), other.parents(name))
            and _same_distribution(self, other, name)
            for name, node in self._nodes.items()
        )

    def __repr__(self) -> str:
        arcs = sum(map(len, self._children.values()))
        title = f" {self.name!r}" if self.name else ""
        return f"<Network{title}: {len(self):,} nodes, {arcs:,} arcs>"


def _same_distribution(first: BaseNetwork, second: BaseNetwork, node: str) -> bool:
    stated = [node_of(net, node).stated() for net in (first, second)]
    if not any("table" in each for each in stated) and stated[0] == stated[1]:
        return True
    try:
        return bool(np.array_equal(first.table(node), second.table(node)))
    except Error:
        return False


def checked_position(node: str, position: Sequence[float]) -> Position:
    try:
        x, y = position
        if math.isfinite(x) and math.isfinite(y):
            return float(x), float(y)
    except (TypeError, ValueError, OverflowError):
        pass
    raise Error(f"The position of node {node!r} must be two finite numbers, not {position!r}.")


def check_network(net: object) -> BaseNetwork:
    """Return ``net`` if it is a network, so that a wrong argument is named early."""
    if not isinstance(net, BaseNetwork):
        raise Error(f"Expected an ibviz.Network, not {type(net).__name__}. See ibviz.load().")
    return net


def node_of(net: BaseNetwork, typed: object) -> Node:
    """Return the node that ``typed`` means, or raise an error with the closest match."""
    if isinstance(typed, str) and typed in net._nodes:
        return net._nodes[typed]
    titles = node_titles(net)
    return net._nodes[find_name(typed, net._nodes, owner="The network", kind="node", titles=titles)]


def node_titles(net: BaseNetwork) -> Titled:
    """Yield each node with its title, which may be empty."""
    return ((name, node.titles.title) for name, node in net._nodes.items())


def parents_first(net: BaseNetwork, names: Iterable[str]) -> list[str]:
    """Sort node names so that each comes after its ancestors."""
    return sorted(names, key=net._depth_rank.__getitem__)


def with_ancestors(net: BaseNetwork, names: Iterable[str]) -> set[str]:
    """Return the given nodes and all their ancestors."""
    found = set(names)
    pending = list(found)
    while pending:
        for parent in net._nodes[pending.pop()].parents:
            if parent not in found:
                found.add(parent)
                pending.append(parent)
    return found


def list_nodes_as(net: BaseNetwork, names: Iterable[str]) -> None:
    """Set the order of ``net.nodes``, for a file that lists children before their parents."""
    net._nodes = {name: net._nodes[name] for name in names}


@contextmanager
def reporting_drift(net: BaseNetwork, report: Callable[[str, float], None]) -> Iterator[None]:
    """Report each node whose rows are rescaled, in the place of the one warning."""
    net._on_drift = report
    try:
        yield
    finally:
        del net._on_drift


def saved_findings(net: BaseNetwork) -> Mapping[str, object]:
    """Return the findings that were saved in the network's file."""
    return net._saved_findings


def keep_findings(net: BaseNetwork, findings: Mapping[str, object]) -> None:
    """Note the findings that were saved in the network's file."""
    net._saved_findings = findings
