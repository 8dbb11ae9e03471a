"""The trails that carry one finding to the query, the strongest first.

Each family's table is scaled along its axes until it has the nodes' marginals from before the
finding. That is the family as if no other path joined its members. The finding is passed from
member to member through those tables, best first by the size of the change, which can only shrink.
"""

import heapq
import itertools
import math
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ibviz.analysis.account.moves import distance, shift
from ibviz.inference.core.work import Work
from ibviz.model.base import BaseNetwork, node_of, with_ancestors
from ibviz.model.distribution import Factor, Floats
from ibviz.model.finding import Findings

Beliefs = Mapping[str, Floats]

_MOST_CELLS = 2**12
_MOST_SCALINGS = 12
_CLOSE_ENOUGH = 0.02
# Each family may be left by one member this often, which leaves room for a second route.
_MOST_VISITS = 3
_LEAST_SECOND = 0.2
"""A second route is worth a word if it has this share of the first one's strength."""


class Route(NamedTuple):
    """A trail from the finding to the query, and the answer if that trail alone carried it."""

    nodes: tuple[str, ...]
    shares: Floats


class Routes:
    """The routes of one step.

    Args:
        known: the earlier findings.
        before: the marginals given those, of their ancestors, the step's and the query's.
        after: the same with the step's finding.
        priors: marginals without findings, for the parents that a large table leaves out.
    """

    def __init__(
        self,
        net: BaseNetwork,
        query: str,
        known: Findings,
        before: Beliefs,
        after: Beliefs,
        priors: Beliefs,
    ) -> None:
        self._net, self._query = net, query
        self._before, self._after, self._priors = before, after, priors
        self._fixed = {
            n: f.states.index(f.allowed[0]) for n, f in known.items() if not f.allowed[1:]
        }
        self._open_effects = with_ancestors(net, known.keys() - {query})
        self._families: dict[tuple[str, ...], _Family] = {}

    def strongest(self, start: str, *, is_forced: bool = False) -> Work[list[Route]]:
        """Return up to two routes. One that pulls against the first goes before one that helps."""
        before, found = self._before[self._query], list[Route]()
        visits: Counter[tuple[str, str]] = Counter()
        order, least = itertools.count(), -1.0
        # A forced node tells nothing of its parents, as if it had been reached from them.
        pending: list[tuple[float, int, tuple[str, ...], str, Floats]] = [
            (-math.inf, next(order), (start,), start if is_forced else "", self._after[start])
        ]
        while pending and -pending[0][0] > least:
            size, _, nodes, via, belief = heapq.heappop(pending)
            if nodes[-1] == self._query:
                found.append(Route(nodes, belief))
                least = max(least, -size * _LEAST_SECOND)
                continue
            visits[nodes[-1], via] += 1
            if visits[nodes[-1], via] > _MOST_VISITS:
                continue
            for family, onward in self._ways(nodes, via):
                moved, size = self.passed(family, nodes[-1], onward[-1], belief)
                # Parents that act only together pass nothing one by one, and are the last resort.
                if size or self._family(family, nodes[-1]).links(nodes[-1], onward[-1]):
                    heapq.heappush(pending, (-size, next(order), (*nodes, *onward), family, moved))
            yield
        pulls = [float(shift(before, r.shares) @ shift(before, found[0].shares)) for r in found]
        against = [route for route, pull in zip(found, pulls, strict=True) if pull < 0]
        return found[:1] + (against or found[1:])[:1]

    def _ways(self, nodes: tuple[str, ...], via: str) -> Iterator[tuple[str, tuple[str, ...]]]:
        """Yield each family that a trail may go on through, with the nodes that this adds."""
        node = nodes[-1]
        for family in (node, *self._net.children(node)):
            if family == via or family not in self._before or family in nodes[:-1]:
                continue
            for member in self._family(family, node).members:
                if member in nodes:
                    continue
                if family in (node, member):
                    yield family, (member,)
                elif family in self._open_effects and family != self._query:
                    yield family, (family, member)

    def passed(self, family: str, source: str, target: str, belief: Floats) -> tuple[Floats, float]:
        """Return what one member's change makes of another, and how large a change that is."""
        if target not in (kept := self._family(family, source)).members:
            kept = self._family(family, source, target)
        before, table = self._before[target], kept.between(source, target)
        base, moved = self._before[source] @ table, belief @ table
        if not distance(base, moved) or not moved.any():
            return before, 0.0
        # The scaling is not perfect, so only the change is taken from it.
        moved = moved * np.divide(before, base, out=np.ones(len(base)), where=base > 0)
        moved = moved / total if (total := moved.sum()) else before
        return moved, distance(before, moved)

    def _family(self, name: str, *needed: str) -> "_Family":
        """Return a node's family. A large one is cut down to those ``needed``, and some more."""
        node = node_of(self._net, name)
        members = [member for member in node.family if member not in self._fixed]
        is_large = math.prod(len(self._before[member]) for member in members) > _MOST_CELLS
        if (key := (name, *needed * is_large)) not in self._families:
            weights = self._before
            if is_large:
                members = self._most_moved(members, {name, *needed, self._query})
            if is_large and name in self._open_effects:
                # An effect's own findings are in the marginals of its parents, and must count once.
                weights = {**weights, **self._priors}
            table = _summed(node.distribution.factors(node.family, self._fixed), members, weights)
            self._families[key] = _Family(name, members, table, self._before)
        return self._families[key]

    def _most_moved(self, members: list[str], needed: set[str]) -> list[str]:
        """Return those of a large family that a route is likeliest to need, as many as fit."""
        moves = {member: distance(self._before[member], self._after[member]) for member in members}
        ranked = sorted(members, key=lambda m: (m not in needed, -moves[m]))
        sizes = itertools.accumulate((len(self._before[m]) for m in ranked), lambda a, b: a * b)
        return ranked[: max(sum(size <= _MOST_CELLS for size in sizes), len(needed) + 1)]


def _summed(factors: Sequence[Factor], kept: Sequence[str], weights: Beliefs) -> Floats:
    """Multiply a family's chain of factors, and average over the members that are not kept."""
    last = {variable: place for place, factor in enumerate(factors) for variable in factor.scope}
    scope: list[Hashable] = list(kept)
    product: Floats = np.ones([len(weights[member]) for member in kept])
    for place, factor in enumerate(factors):
        both = list(dict.fromkeys([*scope, *factor.scope]))
        left = [variable for variable in both if variable in kept or last[variable] > place]
        operands: list[Any] = [product, range(len(scope))]
        operands += factor.array, [*map(both.index, factor.scope)]
        for axis, variable in enumerate(both):
            if isinstance(variable, str) and variable not in left:
                operands += weights[variable], [axis]
        product, scope = np.einsum(*operands, [*map(both.index, left)]), left
    return product


class _Family:
    """A table over some ``members``, with a scale for each that gives them their marginals."""

    def __init__(self, child: str, members: list[str], table: Floats, marginals: Beliefs) -> None:
        self.members, self._table = members, table
        targets = [marginals[member] for member in members]
        self._scales = [
            np.ones(len(target)) if member == child else target
            for member, target in zip(members, targets, strict=True)
        ]
        self._between: dict[tuple[str, str], Floats] = {}
        for _ in range(_MOST_SCALINGS):
            is_fit = True
            for axis in reversed(range(len(members))):
                now = self._onto([axis])
                ratio = np.divide(targets[axis] * now.sum(), now, np.ones(len(now)), where=now > 0)
                if np.abs(ratio - 1).max() > _CLOSE_ENOUGH:
                    scale = self._scales[axis] * ratio
                    self._scales[axis], is_fit = scale / (scale.max() or 1), False
            if is_fit:
                break

    def between(self, source: str, target: str) -> Floats:
        """Return P(target | source), with a row for each state of the source."""
        if (source, target) not in self._between:
            shape = len(self._scales[axis := self.members.index(source)]), -1
            joint = self._onto([axis, self.members.index(target)], unscaled=axis).reshape(shape)
            totals = joint.sum(axis=1, keepdims=True)
            self._between[source, target] = joint / np.where(totals > 0, totals, 1)
        return self._between[source, target]

    def links(self, *members: str) -> bool:
        """Return whether each of some members makes any difference to the table."""
        return all(np.ptp(self._table, self.members.index(member)).any() for member in members)

    def _onto(self, axes: list[int], unscaled: int = -1) -> Floats:
        operands: list[Any] = [self._table, range(len(self.members))]
        for axis, scale in enumerate(self._scales):
            operands += (scale, [axis]) if axis != unscaled else ()
        return np.asarray(np.einsum(*operands, axes))
