"""Next-best enumeration by branch and bound (the paper's section 3).

One best-first tree serves every assignment. A whole solution is reduced to a minimal one and
forbidden, by the paper's cut or, where that is weak, by a partition. Where the tree stalls, HiGHS
finds the next assignment, and a new tree starts from that.

Each subproblem costs one warm LP, whose size follows the number of hypercubes and not the width of
the graph. The tree can grow exponentially, and seldom does.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ibviz.inference.core.work import Impossible, OutOfMemory, Work
from ibviz.inference.ranking.clamping import bit, clamp
from ibviz.inference.ranking.departures import any_of
from ibviz.inference.ranking.partition import Partitions
from ibviz.inference.ranking.program import WHOLE, Cut, Program, Value
from ibviz.inference.ranking.relaxation import Relaxation
from ibviz.inference.ranking.space import AssignmentSpace, Values
from ibviz.inference.ranking.tree import Subproblem, Tree
from ibviz.model.distribution import Floats
from ibviz.model.optional import HAS_THREADS

LONGEST_CUT = 12
"""An assignment with no more open values than this is always cut."""

# Branchings since the last entry. They are counts, so that ties come in a repeatable order.
BRANCHINGS_ON_AN_EASY_PROGRAM = 40
BRANCHINGS_ON_ANY_PROGRAM = 3000
_FRACTIONS_PER_BRANCHING = 8

_WORTH_OF_A_FREE_VALUE = 1.5


@dataclass(slots=True)
class Visit:
    """What became of a subproblem. ``deferred`` means that another now has a better bound."""

    subproblem: Subproblem
    outcome: Literal["infeasible", "deferred", "branched", "whole"]
    solution: Floats | None = None
    children: list[Subproblem] = field(default_factory=list)
    found: Values | None = None


class BranchAndBound:
    """Finds minimal IB assignments in order of falling probability."""

    def __init__(self, space: AssignmentSpace, domains: list[int], memory: float) -> None:
        self._program = program = Program(space, domains)
        self._relaxation = Relaxation(program)
        self.literals = program.literals
        self._space, self._domains, self._memory = space, domains, memory
        self._node_of_column = np.array([node for node, _ in self.literals], np.intp)
        self._least_costs = np.array([space.cubes(*own).costs[0] for own in self.literals])
        arcs = [(parent, child) for child, own in enumerate(space.parents) for parent in own]
        self._arcs = np.array(arcs, np.intp).reshape(-1, 2).T
        self._tree = Tree()
        self._partitions = Partitions(program, self._tree)
        self._cuts: list[Cut] = []
        self._has_cut: dict[frozenset[Value], bool] = {}
        self._branchings = self._branchings_when_found = 0
        self._is_easy: bool | None = None

    def prepare(self, already_found: Iterable[Values] = ()) -> Work[None]:
        """Build the LP, and take note of the assignments that another engine has found."""
        yield from self._relaxation.build(self._memory)
        self._tree.push(self._tree.new(None))
        for values in already_found:
            self._has_cut[frozenset(values.items())] = False
            if not self._is_long(values):
                self._cut(values)
            yield

    @property
    def finished(self) -> bool:
        """Whether every assignment has been found."""
        return not self._tree

    @property
    def floor(self) -> float:
        """A cost that no assignment still to be found is below."""
        return self._tree.floor

    @property
    def work(self) -> int:
        """The branchings so far times the LP's nonzeros, which their time follows."""
        return self._branchings * self._relaxation.nonzeros

    def step(self) -> Work[Values | None]:
        """Take one step by any means, and return the assignment that it gave, if any."""
        if (yield from self._should_ask_highs()):
            return (yield from self._ask_highs())
        return (yield from self.visit(may_partition=True)).found

    def visit(self, *, may_partition: bool = False) -> Work[Visit]:
        """Solve the best open subproblem, and branch on it or forbid its solution."""
        tree = self._tree
        if tree.bytes_used + self._relaxation.bytes_used > self._memory:
            raise OutOfMemory("integer program", self._memory)
        subproblem = tree.pop()
        solution = yield from self._solve(subproblem)
        if solution is None:
            return Visit(subproblem, "infeasible")
        if tree.puts_back(subproblem):
            return Visit(subproblem, "deferred", solution)
        if subproblem.is_group:
            self._partitions.split_group(subproblem, solution)
            return Visit(subproblem, "branched")
        fraction = np.minimum(solution, 1 - solution)
        if fraction.max(initial=0) > WHOLE:
            return Visit(
                subproblem, "branched", solution, self._branch(subproblem, solution, fraction)
            )
        found = self._take(subproblem, solution, may_partition=may_partition)
        return Visit(subproblem, "whole", solution, found=found)

    def _branch(
        self, subproblem: Subproblem, solution: Floats, fraction: Floats
    ) -> list[Subproblem]:
        """Prefer a costly value that many assigned children ask for: clamping it settles most."""
        count, (parents, children) = len(self._domains), self._arcs
        assigned = np.bincount(self._node_of_column, solution, count)
        demand = np.bincount(parents, assigned[children], count)[self._node_of_column]
        is_fractional = fraction > WHOLE
        worth = self._least_costs + _WORTH_OF_A_FREE_VALUE
        promise = fraction * is_fractional * (demand + 0.01) * worth
        node, state = self.literals[int(promise.argmax())]
        branches = [self._tree.new(subproblem, (node, state, is_set)) for is_set in (False, True)]
        for branch in branches:
            self._tree.push(branch)
        self._branchings += 1
        if subproblem.parent is None and not self._has_cut:
            # A root that is fractional all over would need a vast tree.
            self._branchings += int(is_fractional.sum()) // _FRACTIONS_PER_BRANCHING
        return branches

    def _take(
        self, subproblem: Subproblem, solution: Floats, *, may_partition: bool
    ) -> Values | None:
        """Forbid a whole solution, and return its assignment unless that was found before."""
        chosen = np.flatnonzero(solution[: len(self.literals)] > 0.5)
        # Hypercubes of probability 1 cost nothing, so the optimum may hold needless nodes.
        found = self._space.reduced(dict(self.literals[column] for column in chosen))
        key = frozenset(found.items())
        is_new = key not in self._has_cut
        if is_new:
            self._has_cut[key], self._branchings_when_found = False, self._branchings
        if may_partition and self._is_long(found):
            # Groups need an LP that reaches the bound, which it does not where HiGHS was asked.
            self._partitions.split(subproblem, found, in_groups=subproblem.solution is not None)
        else:
            self._tree.push(subproblem)
            self._cut(found)
        return found if is_new else None

    def _is_long(self, values: Values) -> bool:
        return sum(self._domains[v] != bit(d) for v, d in values.items()) > LONGEST_CUT

    def _should_ask_highs(self) -> Work[bool]:
        fruitless = self._branchings - self._branchings_when_found
        # Without a thread to run on, HiGHS's own branch and bound could not be cancelled.
        if fruitless < BRANCHINGS_ON_AN_EASY_PROGRAM or not HAS_THREADS:
            return False
        if self._is_easy is None:
            self._is_easy = yield from self._relaxation.whole_program().is_easy()
        return self._is_easy or fruitless >= BRANCHINGS_ON_ANY_PROGRAM

    def _ask_highs(self) -> Work[Values | None]:
        """Let HiGHS find the next assignment. Its cost bounds all that follow, in a new tree."""
        for key in [key for key, has_cut in self._has_cut.items() if not has_cut]:
            self._cut(dict(key))
        solved = yield from self._relaxation.whole_program().solve()
        self._tree.clear()
        if solved is None:
            return None
        root = self._tree.new(None)
        root.bound = solved[0]
        return self._take(root, solved[1], may_partition=True)

    def _solve(self, subproblem: Subproblem) -> Work[Floats | None]:
        if not subproblem.is_reduced and not self._reduce(subproblem):
            return None
        kept = subproblem.solution
        fresh_cuts = self._cuts[subproblem.cuts_seen :]
        subproblem.cuts_seen = len(self._cuts)
        if kept is None or any(cut.met(kept) < 1 - WHOLE for cut in fresh_cuts):
            return (yield from self._solve_anew(subproblem))
        return kept

    def _solve_anew(self, subproblem: Subproblem) -> Work[Floats | None]:
        relaxation = self._relaxation
        if subproblem.basis is not None:
            relaxation.start_from(subproblem.basis)
        if subproblem.is_group:
            cut = any_of(subproblem.own_departures)
            solved = yield from relaxation.solve_under(cut, subproblem.narrowed)
        else:
            solved = yield from relaxation.solve(subproblem.narrowed)
        if solved is None:
            return None
        subproblem.bound, subproblem.solution = max(solved[0], subproblem.bound), solved[1]
        if not subproblem.is_group:
            subproblem.solution = solved[1][: len(self.literals)].copy()
            subproblem.basis = relaxation.basis()
        return subproblem.solution

    def _reduce(self, subproblem: Subproblem) -> bool:
        """Carry the subproblem's clamp as far as it goes, and say whether anything is left."""
        subproblem.is_reduced = True
        if subproblem.departures:
            self._partitions.narrow(subproblem)
        elif subproblem.clamp is not None:
            node, state, is_set = subproblem.clamp
            domains = list(self._domains)
            for narrowed, domain in subproblem.narrowed.items():
                domains[narrowed] = domain
            domain = domains[node] & (bit(state) if is_set else ~bit(state))
            try:
                subproblem.narrowed = subproblem.narrowed | clamp(
                    self._space, domains, node, domain
                )
            except Impossible:
                return False
        return True

    def _cut(self, values: Values) -> None:
        self._has_cut[frozenset(values.items())] = True
        columns = [
            self._program.column[v, d] for v, d in values.items() if self._domains[v] != bit(d)
        ]
        self._cuts.append(Cut([], columns))
        self._relaxation.cut(self._cuts[-1])
        if not columns:
            # The clamped nodes are IB by themselves, so every other assignment contains them.
            self._tree.clear()
