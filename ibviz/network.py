"""The Bayesian network, with its edits. Taking an arc away needs a prior, and so inference."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ibviz.cases.case import ignored_names
from ibviz.cases.counting import counted_tables
from ibviz.inference.anytime import prior_of
from ibviz.model import edits
from ibviz.model.base import BaseNetwork, checked_position, node_of, parents_first, with_ancestors
from ibviz.model.causes import CauseMap, warn_of_off
from ibviz.model.code import source_of
from ibviz.model.errors import Error, warn
from ibviz.model.evidence import Evidence, Query, resolve_query, resolve_states
from ibviz.model.explicit import explicit_nodes
from ibviz.model.node import Node, distinct_names, make_node
from ibviz.model.rules import RuleList
from ibviz.model.titles import StateTitles, Titles

if TYPE_CHECKING:
    import pandas


class Network(BaseNetwork):
    """A Bayesian network of discrete nodes. Build one with ``add``, parents first.

    ``len(net)``, ``node in net`` and iteration go over the node names. Two networks are equal
    when their nodes, states, parents and probabilities are. Their own names, their titles and their
    positions do not count.

    Args:
        name: the network's own name.

    Example:
        >>> net = ibviz.Network("lawn").add("rain", ["yes", "no"], table=[0.2, 0.8])
        >>> len(net), "rain" in net
        (1, True)
    """

    def copy(self) -> "Network":
        """Return a network that can be added to without changing this one.

        Returns:
            A new network.

        Example:
            >>> net = ibviz.example("asia")
            >>> len(net.copy().add("coin", ["heads", "tails"], table=[0.5, 0.5])), len(net)
            (9, 8)
        """
        twin = Network(self.name)
        twin._nodes = dict(self._nodes)
        twin._children = {name: list(children) for name, children in self._children.items()}
        twin._depth_rank = dict(self._depth_rank)
        twin._positions = dict(self._positions)
        twin._warned, twin._saved_findings = self._warned, self._saved_findings
        return twin

    __copy__ = copy

    def with_distribution(
        self,
        node: str,
        *,
        table: ArrayLike | None = None,
        rules: RuleList | None = None,
        causes: CauseMap | None = None,
        leak: ArrayLike | None = None,
        off: str | None = None,
    ) -> "Network":
        """Return a copy in which a node has a new ``table``, ``rules`` or ``causes``.

        Args:
            node: a node's name or title.
            table: the conditional probability table (CPT). Its axes are the parents in order, and
                then the node. A pandas frame or series is read by its labels.
            rules: in its place, pairs of ``({parent: state}, probabilities)``. The first match
                wins.
            causes: or a noisy OR or MAX, as ``{parent: {state: probabilities}}``: the node's
                distribution if that cause acted alone.
            leak: with causes, the distribution when none acts.
            off: with causes, the state that means no effect: the first by default, or the last.

        Returns:
            A new network.

        Raises:
            Error: for a faulty row, or for more than one of the three.

        Example:
            >>> net = ibviz.example("asia").with_distribution("smoke", table=[0.2, 0.8])
            >>> ibviz.exact(net)["smoke"]
            {'yes': 0.2, 'no': 0.8}
        """
        old = node_of(self, node)
        parents = [self._nodes[parent] for parent in old.parents]
        twin = self.copy()
        twin._nodes[old.name], drift = make_node(
            old.naming, parents, table=table, rules=rules, causes=causes, leak=leak, off=off
        )
        twin._warn_once(old.name, drift)
        warn_of_off(old.name, old.states, causes, off)
        return twin

    def fitted(
        self,
        cases: "Iterable[Evidence] | pandas.DataFrame",
        *,
        prior: float = 0,
        nodes: Iterable[str] | None = None,
        ignore: Iterable[str] = (),
    ) -> "Network":
        """Return a copy whose tables are counted from cases.

        A case counts for a node if it observes the node and all its parents. A row with no count
        keeps its old numbers, and one warning names those nodes. Rules and causes become tables.

        Args:
            cases: evidence mappings, or a pandas frame with a row for each.
            prior: is added to every count; 1 is Laplace's smoothing. A node for which no case
                counts stays as it is.
            nodes: the nodes to fit; all by default.
            ignore: columns to leave out.

        Returns:
            A new network.

        Raises:
            Error: for a faulty case, or a column that is not a node, an id or ignored.

        Example:
            >>> cases = [{"smoke": "yes"}, {"smoke": "no"}, {"smoke": False}, {"smoke": False}]
            >>> ibviz.example("asia").fitted(cases, nodes=["smoke"]).table("smoke").tolist()
            [0.25, 0.75]
        """
        twin, remark = with_counted_tables(self, cases, prior, nodes, ignore)
        if remark:
            warn(remark)
        return twin

    def with_positions(self, positions: Mapping[str, Sequence[float]]) -> "Network":
        """Return a copy in which the given nodes stand at new ``(x, y)`` positions.

        Args:
            positions: ``{node: (x, y)}`` in pixels, with y downwards.

        Returns:
            A new network.

        Raises:
            Error: for anything but two finite numbers.

        Example:
            >>> ibviz.example("asia").with_positions({"lung": (40, 20)}).position("lung")
            (40.0, 20.0)
        """
        twin = self.copy()
        for node, position in positions.items():
            twin._positions[node_of(self, node).name] = checked_position(node, position)
        return twin

    def with_titles(
        self,
        node: str,
        *,
        title: str | None = None,
        description: str | None = None,
        state_titles: StateTitles | None = None,
    ) -> "Network":
        """Return a copy in which a node has the words that are given. An empty text removes one.

        Args:
            node: a node's name or title.
            title: a name for people to read.
            description: a longer text about the node.
            state_titles: a title for each state, as a list or ``{state: title}``.

        Returns:
            A new network.

        Raises:
            Error: for anything but text.

        Example:
            >>> ibviz.example("asia").with_titles("dysp", title="Dyspnoea").title("dysp")
            'Dyspnoea'
        """
        old = node_of(self, node)
        titles = Titles.checked(
            old.name,
            old.states,
            old.titles.title if title is None else title,
            old.titles.description if description is None else description,
            (old.titles.states or None) if state_titles is None else state_titles,
        )
        return self._edited({old.name: [replace(old, titles=titles)]})

    def with_arc(self, parent: str, child: str) -> "Network":
        """Return a copy with one more arc. The child's rows are repeated, so no answer changes.

        Args:
            parent: the node at the arc's tail.
            child: the node at its head.

        Returns:
            A new network.

        Raises:
            Error: if the arc is there already, or would make a cycle.

        Example:
            >>> ibviz.example("asia").with_arc("asia", "lung").parents("lung")
            ('smoke', 'asia')
        """
        above, below = node_of(self, parent), node_of(self, child)
        if above.name in below.parents:
            raise Error(f"There is an arc from {above.name!r} to {below.name!r} already.")
        if below.name in with_ancestors(self, [above.name]):
            raise Error(f"An arc from {above.name!r} to {below.name!r} would make a cycle.")
        return self._edited({below.name: [edits.with_parent(below, above)]})

    def without_arc(self, parent: str, child: str) -> "Network":
        """Return a copy without an arc. The child's rows are averaged by the parent's prior.

        Args:
            parent: the node at the arc's tail.
            child: the node at its head.

        Returns:
            A new network.

        Raises:
            Error: if there is no such arc.

        Example:
            >>> ibviz.example("asia").without_arc("smoke", "lung").table("lung").round(3).tolist()
            [0.055, 0.945]
        """
        name, below = node_of(self, parent).name, node_of(self, child)
        if name not in below.parents:
            raise Error(f"There is no arc from {name!r} to {below.name!r}.")
        return self._edited({below.name: [edits.without_parent(below, name, prior_of(self, name))]})

    def without_node(self, node: str) -> "Network":
        """Return a copy without a node. Its children's rows are averaged by its prior.

        Args:
            node: a node's name or title.

        Returns:
            A new network.

        Raises:
            Error: if there is no such node.

        Example:
            >>> len(ibviz.example("asia").without_node("smoke"))
            7
        """
        name = node_of(self, node).name
        prior = prior_of(self, name) if self._children[name] else np.ones(0)
        below = {
            c: [edits.without_parent(self._nodes[c], name, prior)] for c in self._children[name]
        }
        return self._edited({name: [], **below})

    def renamed(self, old: str, new: str) -> "Network":
        """Return a copy in which a node has another name.

        Args:
            old: the node.
            new: its new name.

        Returns:
            A new network.

        Raises:
            Error: if the new name is taken.

        Example:
            >>> ibviz.example("asia").renamed("lung", "cancer").parents("either")
            ('cancer', 'tub')
        """
        old = node_of(self, old).name
        new = old if new == old else self._free_name(new)
        touched = old, *self._children[old]
        twin = self._edited(
            {name: [edits.renamed(self._nodes[name], old, new)] for name in touched}
        )
        return twin.with_positions({new: self._positions[old]} if old in self._positions else {})

    def with_states(
        self, node: str, states: Iterable[object], *, renamed: Mapping[str, str] | None = None
    ) -> "Network":
        """Return a copy in which a node has these states. Those that stay keep their entries.

        A new state has probability 0, and the rest of a row makes up for one that goes.

        Args:
            node: a node's name or title.
            states: its new states, in order.
            renamed: ``{old: new}``, for states that stay under another name.

        Returns:
            A new network.

        Raises:
            Error: for no states, or a repeated one.

        Example:
            >>> net = ibviz.example("asia").with_states("smoke", ["yes", "once", "no"])
            >>> net.table("smoke").tolist()
            [0.5, 0.0, 0.5]
        """
        old = node_of(self, node)
        if not (names := distinct_names(old.name, states, "state")):
            raise Error(f"Node {old.name!r} must keep at least one state.")
        moves = {old.naming.find(state): str(name) for state, name in dict(renamed or {}).items()}
        if len({*moves.values()} & {*names}) < len(moves):
            raise Error(
                f"Each renamed state of node {old.name!r} must be among its new states, once."
            )
        was = {state: x for x, state in enumerate(old.states) if state not in moves}
        was |= {name: old.states.index(state) for state, name in moves.items()}
        sources = [was.get(name) for name in names]
        new = edits.with_states(old, names, sources)
        below = (self._nodes[child] for child in self._children[old.name])
        changed = {child.name: [edits.with_parent_states(child, new, sources)] for child in below}
        return self._edited({old.name: [new], **changed})

    def intervened(self, states: Mapping[str, object]) -> "Network":
        """Return a copy in which some nodes are forced into states: Pearl's *do*.

        Each such node loses its parents. So unlike a finding, it says nothing of its causes.

        Args:
            states: ``{node: state}``.

        Returns:
            A new network.

        Raises:
            Error: for an unknown node, or anything but one of its states.

        Example:
            >>> forced = ibviz.example("asia").intervened({"lung": "yes"})
            >>> ibviz.exact(forced)["smoke"]
            {'yes': 0.5, 'no': 0.5}
        """
        forced = resolve_states(self, states).items()
        return self._edited({node: [edits.forced(self._nodes[node], x)] for node, x in forced})

    def explicit_causes(self, nodes: Iterable[str] | None = None) -> "Network":
        """Return a copy in which each cause and leak, of some nodes or all, has a node of its own.

        The effect is their plain maximum, stated as rules. Posteriors are the same, hypercubes are
        few, and an explanation says which cause fired. A new node is named like ``fever_by_flu``.

        Args:
            nodes: the effects to treat so; all by default.

        Returns:
            A new network.

        Raises:
            Error: if there is no such node.

        Example:
            >>> net = ibviz.example("overlap")
            >>> net = net.with_distribution("wet", causes={"rain": {"yes": [0.9, 0.1]}}, off="no")
            >>> "wet_by_rain" in net.explicit_causes()
            True
        """
        chosen = self if nodes is None else [nodes] if isinstance(nodes, str) else nodes
        changed, taken = {}, set(self._nodes)
        for node in (node_of(self, name) for name in chosen):
            if node.distribution.keyword == "causes" and node.name not in changed:
                changed[node.name] = explicit_nodes(
                    node, [self._nodes[p] for p in node.parents], taken
                )
                taken.update(new.name for new in changed[node.name])
        return self._edited(changed)

    def to_code(self) -> str:
        """Return Python source that rebuilds the network as ``net``.

        Returns:
            The source.

        Example:
            >>> print(ibviz.example("overlap").to_code().splitlines()[2])
            net = ibviz.Network('overlap')
        """
        nodes = (self._nodes[name] for name in parents_first(self, self._nodes))
        return source_of(self.name, nodes, self._positions)

    def _edited(self, changed: Mapping[str, Sequence[Node]]) -> "Network":
        """Return a copy in which some nodes have given their place to others, or to none."""
        twin = Network(self.name)
        twin._nodes = {
            n.name: n for name, old in self._nodes.items() for n in changed.get(name, [old])
        }
        twin._depth_rank = edits.ranks_of(twin._nodes)
        twin._children = {name: [] for name in twin._nodes}
        for name in twin._depth_rank:
            for parent in twin._nodes[name].parents:
                twin._children[parent].append(name)
        twin._positions = {name: place for name, place in self._positions.items() if name in twin}
        twin._warned = self._warned
        return twin


def with_counted_tables(
    net: Network, cases: object, prior: float = 0, nodes: Query = None, ignore: Iterable[str] = ()
) -> tuple[Network, str]:
    """Return ``net.fitted(...)``, and what it would warn of."""
    chosen = net.nodes if nodes is None else resolve_query(net, nodes)
    tables, remark = counted_tables(net, cases, prior, chosen, ignored_names(ignore))
    changed = {
        name: [make_node(old.naming, [node_of(net, p) for p in old.parents], table=table)[0]]
        for name, table in tables.items()
        for old in [node_of(net, name)]
    }
    return net._edited(changed), remark
