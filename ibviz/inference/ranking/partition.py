"""Forbidding a long assignment by partitioning its subproblem (Lawler, 1972).

Part j keeps the first j - 1 values, children first, and lacks the j-th. There are hundreds of parts
for each entry, and most are far off. So a *group* of parts is bounded by one LP, under a cut that
asks for one of their ``departures``, and is split only if its turn comes.
"""

import itertools
from collections.abc import Sequence

from ibviz.inference.ranking.clamping import bit
from ibviz.inference.ranking.departures import Departure, departures
from ibviz.inference.ranking.program import WHOLE, Program
from ibviz.inference.ranking.space import Values
from ibviz.inference.ranking.tree import Subproblem, Tree
from ibviz.model.distribution import Floats

_COSTLY = 1.0
_SMALLEST_GROUP = 3


class Partitions:
    """Opens parts, and groups of them, in a tree."""

    def __init__(self, program: Program, tree: Tree) -> None:
        self._program, self._tree = program, tree

    def split(self, whole: Subproblem, found: Values, *, in_groups: bool) -> None:
        """Open parts that hold all of a subproblem but the assignments that contain ``found``."""
        ways = departures(self._program, whole.narrowed, found)
        # A cut that mostly counts lacking values is too weak to bound a group.
        in_groups &= 2 * sum(len(way.cut.lacked) for way in ways) <= len(ways)
        self._open(whole, ways, [0, len(ways)] if in_groups else range(len(ways) + 1))

    def split_group(self, group: Subproblem, solution: Floats) -> None:
        """Set apart a value that the group's LP lacks, so that the bound on the others rises."""
        program, ways = self._program, group.own_departures
        costs = [
            program.space.cubes(*way.value).costs[0]
            if solution[program.column[way.value]] < 1 - WHOLE
            else 0
            for way in ways
        ]
        if max(costs) > _COSTLY:
            # A costly value explains much, so a solution that lacks it departs in many places.
            at = costs.index(max(costs))
            self._open(group, [ways[at], *ways[:at], *ways[at + 1 :]], [0, 1, len(ways)])
        else:
            at = next((at for at, way in enumerate(ways) if way.cut.met(solution) > WHOLE), 0)
            self._open(group, ways, [0, at, at + 1, len(ways)])

    def narrow(self, part: Subproblem) -> None:
        """State a part's clamps. So many would take longer to carry through than the LP does."""
        kept = {node: bit(state) for (node, state), _ in part.departures[: part.span.start]}
        if not part.is_group:
            node, state = part.departures[part.span.start].value
            kept[node] = part.narrowed.get(node, self._program.root[node]) & ~bit(state)
        part.narrowed = part.narrowed | kept

    def _open(self, whole: Subproblem, ways: Sequence[Departure], ends: Sequence[int]) -> None:
        for start, stop in itertools.pairwise(ends):
            if 1 < stop - start < _SMALLEST_GROUP:
                self._open(whole, ways, range(start, stop + 1))
            elif start < stop:
                part = self._tree.new(whole)
                part.departures, part.span = ways, range(start, stop)
                self._tree.push(part)
