"""Growing the tree whose leaves are the scenarios, as in explanation trees (Flores et al., 2005).

A leaf is split into ``v = x`` and ``v is not x``, so the leaves always partition the evidence. The
choice of values is a matter of taste, and the constants here hold it. The shares are exact whatever
is chosen. One plan serves every leaf, at one pass of elimination each.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ibviz.analysis.questions.asking import log_probability_of, within_reach
from ibviz.analysis.scenarios.strain import Strains
from ibviz.inference.core.problem import Problem
from ibviz.inference.core.subnetwork import Subnetwork
from ibviz.inference.core.work import Work
from ibviz.inference.exact.elimination import Elimination, affordable
from ibviz.model.base import with_ancestors
from ibviz.model.distribution import Floats
from ibviz.model.finding import Finding
from ibviz.model.focus import matters_of

Value = tuple[str, int]

# A value needs this many bits of strain. One that starts a line needs fewer, if it has doubled.
_LEAST_BITS = 0.3
_LEAST_BITS_TO_START = 0.05
# No word goes to what the parents make likely. A line's first value may be somewhat likelier, if
# it was unlikely beforehand: the rival causes of it then come as that line's branches.
_LIKELY = 0.5
_ROUNDING = 1e-9
_LIKELY_TO_START = 0.75
# A value that starts a second story in a line must be probable there, or have this many bits.
_BITS_OF_A_SECOND_STORY = 1.0
_MOST_OPEN_VALUES = 3
_MOST_VALUES = 5
_LEAST_GAIN = 0.008
_LEAST_SHARE_TO_SPLIT = 0.01
_LEAST_OVERLAP = 0.1
_SURE = 0.999


@dataclass
class Leaf:
    """Some conditions, with their share of the evidence.

    Attributes:
        allowed: the states that are left to each node that was split on.
        values: the values that it names, and ``open_values`` how many were not near certain.
        rivals: each value that it excludes, with the leaf that took it.
        best: the value to split it on, and ``gain`` its share times that value's strain.
    """

    allowed: Mapping[str, Sequence[int]]
    log_share: float
    values: tuple[Value, ...] = ()
    open_values: int = 0
    rivals: tuple[tuple[Value, "Leaf"], ...] = ()
    marginals: Mapping[str, Floats] = field(default_factory=dict)
    best: Value | None = None
    gain: float = 0.0

    def overlapping(self) -> list[Value]:
        """Return the excluded values that would add much to its share if they were allowed."""
        shares: dict[Value, float] = {}
        for value, rival in self.rivals:
            named = dict(self.values)
            if value[0] not in named and named.keys() <= rival.marginals.keys():
                within = math.prod(float(rival.marginals[n][x]) for n, x in self.values)
                shares[value] = within * math.exp(rival.log_share)
        least = _LEAST_OVERLAP * math.exp(self.log_share)
        return sorted((value for value in shares if shares[value] > least), key=shares.__getitem__)[
            ::-1
        ]


class Tree:
    """The leaves for a problem, which may name only the nodes ``among`` some."""

    def __init__(self, problem: Problem, among: Collection[str] | None) -> None:
        self._problem, net = problem, problem.net
        self._subnet = Subnetwork.of(net, problem.evidence, also=problem.query)
        causes = with_ancestors(net, problem.evidence) - self._subnet.fixed.keys()
        usable = causes if among is None else causes.intersection(among)
        self._strains = Strains(self._subnet, [n for n in self._subnet.nodes if n in usable])
        self._cut_off = [n for n in self._strains.names if (causes - usable) & {*net.parents(n)}]
        self._is_root = np.array([not net.parents(name) for name, _ in self._strains.values], float)
        self._priors: dict[Value, float] = {}
        self._is_lifted: Floats | None = None
        self._is_again = False
        self._given: Elimination
        self._beforehand: Elimination | None = None
        self.root = Leaf({}, 0.0)

    def grown(self, limit: int, most_cost: float) -> Work[list[Leaf]]:
        """Return the leaves, the largest first. Where a pass is dear, there are fewer."""
        self._given = yield from self._planned(self._subnet, most_cost)
        limit = min(limit, 2 + int(most_cost / (self._given.plan.cost + 1)))
        leaves = yield from self._grown_from(self.root, limit, most_cost)
        if len(leaves) == 1 < limit and self._strains.names:
            # A cause may be too common to be strained. Or the strain is spread thin over many, and
            # adds up in an effect of them all. So look again, for whatever has clearly risen.
            self._cut_off, self._is_lifted, self._is_again = list(self._strains.names), None, True
            leaves = yield from self._grown_from(leaves[0], limit, most_cost)
        return leaves

    def _grown_from(self, first: Leaf, limit: int, most_cost: float) -> Work[list[Leaf]]:
        if self._cut_off and self._beforehand is None:
            self._beforehand = yield from self._planned(self._above(), most_cost)
        leaves = [first]
        yield from self._look_at(first)
        while splittable := [
            leaf
            for leaf in leaves
            if leaf.gain > _LEAST_GAIN and (len(leaves) < limit or not _rest_of(leaf).any())
        ]:
            leaf = max(splittable, key=lambda leaf: leaf.gain)
            parts = _split(leaf)
            leaves = [other for other in leaves if other is not leaf] + parts
            for part in parts:
                yield from self._look_at(part)
        return sorted(leaves, key=lambda leaf: -leaf.log_share)

    def _planned(self, subnet: Subnetwork, most_cost: float) -> Work[Elimination]:
        memory = self._problem.options.memory
        planned = yield from affordable(subnet, memory, most_cost, for_all=True, drop_arcs=False)
        return within_reach(planned)

    def _above(self) -> Subnetwork:
        """Return the usable nodes with only the findings that none of them can explain."""
        below = set(self._strains.names)
        for name, node in self._subnet.nodes.items():
            if not below.isdisjoint(node.parents):
                below.add(name)
        findings = {n: f for n, f in self._problem.evidence.items() if n not in below}
        return Subnetwork.of(self._problem.net, findings, also=self._strains.names)

    def _look_at(self, leaf: Leaf) -> Work[None]:
        """Give a leaf its marginals, and its best split if it has one."""
        strains = self._strains
        is_large = math.exp(leaf.log_share) >= _LEAST_SHARE_TO_SPLIT
        names = dict.fromkeys([*(strains.names if is_large else ()), *self._problem.query])
        if not names and leaf is not self.root:
            return
        leaf.marginals, row_masses = yield from self._given.given(leaf.allowed).families(names)
        is_full = leaf.open_values == _MOST_OPEN_VALUES or len(leaf.values) == _MOST_VALUES
        if is_full or not (is_large and strains.values):
            return
        shares, is_allowed = strains.flat(leaf.marginals), np.ones(len(strains.values))
        for name, states in leaf.allowed.items():
            own = is_allowed[strains.span(name)]
            own[:] = [state in states for state in range(len(own))]
        bits, expected = strains.of(row_masses, is_allowed)
        if self._beforehand is not None:
            # The strain of a parent that may not be named passes to the nodes that may.
            before = yield from self._beforehand.given(leaf.allowed).families(self._cut_off)
            for name in self._cut_off:
                span = strains.span(name)
                expected[span] = before.marginals[name]
                ratios = np.maximum(shares[span], 1e-300) / np.maximum(expected[span], 1e-300)
                bits[span] = shares[span] * np.log2(ratios)
        if self._is_lifted is None:
            # Ruling out a disease lifts what protects from it, but that explains no finding.
            self._is_lifted = (bits > _ROUNDING).astype(float)
        is_fit = self._fit(leaf, shares, bits, expected) * self._is_lifted
        # Probable values go first, so that the largest line holds the main story.
        scores = is_fit * shares**3 * np.sqrt(np.maximum(bits, 0))
        # A common root, such as smoking, is background. It must not go before the disease.
        scores *= 1 - expected * self._is_root
        for place in np.argsort(-scores.round(12), kind="stable")[: np.count_nonzero(scores)]:
            value = strains.values[place]
            most = _LIKELY + _ROUNDING
            if self._is_again or expected[place] < most or (yield from self._prior(value)) < most:
                leaf.best, leaf.gain = value, math.exp(leaf.log_share) * float(bits[place])
                return

    def _fit(self, leaf: Leaf, shares: Floats, bits: Floats, expected: Floats) -> Floats:
        """Return which values are worth a word in a leaf."""
        if self._is_again and not leaf.open_values:
            return self._has_risen(shares, bits, expected)
        is_strained = bits > _LEAST_BITS
        if not leaf.values:
            has_doubled = (bits > _LEAST_BITS_TO_START) & (shares > 2 * expected)
            return np.asarray((is_strained | has_doubled) & (expected < _LIKELY_TO_START))
        causes = with_ancestors(self._problem.net, [name for name, _ in leaf.values])
        is_cause = np.array([name in causes for name, _ in self._strains.values])
        is_telling = is_cause | (shares > 0.5) | (bits > _BITS_OF_A_SECOND_STORY)
        return np.asarray(is_strained & is_telling & (expected < _LIKELY - _ROUNDING))

    def _has_risen(self, shares: Floats, bits: Floats, expected: Floats) -> Floats:
        """Return the values whose odds have doubled, but for the likely and unremarkable."""
        matters = {n: matters_of(self._subnet.nodes[n].naming) for n in self._strains.names}
        is_news = [self._subnet.nodes[n].states[x] in matters[n] for n, x in self._strains.values]
        has_doubled = shares * (1 - expected) > 2 * expected * (1 - shares)
        return np.asarray(
            has_doubled & (bits > _LEAST_BITS_TO_START) & (is_news | (expected < _LIKELY))
        )

    def _prior(self, value: Value) -> Work[float]:
        if value not in self._priors:
            states = self._problem.net.states(value[0])
            finding = {value[0]: Finding.observed(states, states[value[1]])}
            self._priors[value] = math.exp((yield from log_probability_of(self._problem, finding)))
        return self._priors[value]


def _rest_of(leaf: Leaf) -> Floats:
    """Return the posterior of the node to split on, without the state to split on."""
    assert leaf.best is not None
    return np.delete(leaf.marginals[leaf.best[0]], leaf.best[1])


def _split(leaf: Leaf) -> list[Leaf]:
    assert leaf.best is not None
    name, state = leaf.best
    share, rest = float(leaf.marginals[name][state]), float(_rest_of(leaf).sum())
    held = Leaf(
        {**leaf.allowed, name: [state]},
        leaf.log_share + math.log(share / (share + rest)),
        (*leaf.values, leaf.best),
        leaf.open_values + (share < _SURE),
        leaf.rivals,
    )
    if not rest:
        return [held]
    left = leaf.allowed.get(name, range(len(leaf.marginals[name])))
    other = Leaf(
        {**leaf.allowed, name: [x for x in left if x != state]},
        leaf.log_share + math.log(rest / (share + rest)),
        leaf.values,
        leaf.open_values,
        (*leaf.rivals, (leaf.best, held)),
    )
    return [held, other]
