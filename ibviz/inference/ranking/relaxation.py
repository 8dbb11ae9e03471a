"""The LP relaxation of the program, kept alive in HiGHS."""

from collections.abc import Mapping

import numpy as np

from ibviz.inference.core.work import Work
from ibviz.inference.ranking.clamping import bit, states_in
from ibviz.inference.ranking.highs import STATUS, WholeProgram, new_highs
from ibviz.inference.ranking.program import BYTES_PER_NONZERO, Cut, Program, Rows
from ibviz.inference.ranking.tree import Basis
from ibviz.model.distribution import Floats
from ibviz.model.errors import Error

# Counting work instead of time keeps the order of ties repeatable.
_NONZEROS_TIMES_PIVOTS_PER_CALL = 12_000_000


class Relaxation:
    """One LP whose bounds and cuts change in place, so that each solve starts warm."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._narrowed: Mapping[int, int] = {}
        self.nonzeros = 0
        # Devex pricing and no scaling start faster, and the matrix is all ones anyway.
        self._highs = new_highs(
            presolve="off",
            solver="simplex",
            simplex_dual_edge_weight_strategy=1,
            simplex_scale_strategy=0,
            dual_feasibility_tolerance=1e-10,
        )

    @property
    def bytes_used(self) -> int:
        """About its size."""
        return self.nonzeros * BYTES_PER_NONZERO

    def build(self, memory: float) -> Work[None]:
        """State the columns and rows."""
        rows = yield from self._program.build(memory)
        costs, count = np.array(self._program.costs), len(self._program.costs)
        self._highs.addVars(count, np.zeros(count), np.ones(count))
        self._highs.changeColsCost(count, np.arange(count, dtype=np.int32), costs)
        self._add(rows)
        self.nonzeros = len(rows.columns)
        self._pivots = max(50, _NONZEROS_TIMES_PIVOTS_PER_CALL // (self.nonzeros + 1))

    def cut(self, cut: Cut) -> None:
        """Add a cut for good."""
        self.nonzeros += sum(map(len, cut))
        self._add_cut(cut)

    def basis(self) -> Basis:
        """Return where the last solve ended."""
        highs = self._highs
        return Basis(highs.getBasis(), highs.getNumRow(), highs.getNumCol())

    def start_from(self, basis: Basis) -> None:
        """Have the next solve start where an earlier one ended, unless cuts have come since."""
        if basis.rows == self._highs.getNumRow():
            self._highs.setBasis(basis.statuses)

    def solve_under(
        self, cut: Cut, narrowed: Mapping[int, int]
    ) -> Work[tuple[float, Floats] | None]:
        """Solve with a cut that then goes again."""
        row = self._highs.getNumRow()
        self._add_cut(cut)
        solved = yield from self.solve(narrowed)
        self._highs.deleteRows(1, np.array([row], np.int32))
        return solved

    def solve(self, narrowed: Mapping[int, int]) -> Work[tuple[float, Floats] | None]:
        """Return the least cost and the columns' values within narrowed domains, if any."""
        if not self._program.literals:
            return 0.0, np.zeros(0)
        self._narrow(narrowed)
        highs, pivots, reached, restarted = self._highs, self._pivots, -np.inf, False
        while True:
            highs.setOptionValue("simplex_iteration_limit", pivots)
            highs.run()
            status = highs.getModelStatus()
            if status == STATUS.kOptimal:
                return highs.getObjectiveValue(), np.array(highs.getSolution().col_value)
            if status in (STATUS.kInfeasible, STATUS.kUnboundedOrInfeasible):
                return None
            if status == STATUS.kIterationLimit:
                # Longer slices escape degenerate pivots that each call would only repeat.
                was, reached = reached, highs.getObjectiveValue()
                pivots = self._pivots if reached > was else pivots + pivots // 4
            elif restarted:
                raise Error(f"HiGHS could not solve the LP: {highs.modelStatusToString(status)}.")
            else:
                restarted = True
                highs.clearSolver()
            yield

    def whole_program(self) -> WholeProgram:
        """Return the program itself, with the cuts so far."""
        self._narrow({})
        return WholeProgram(self._highs.getLp())

    def _narrow(self, narrowed: Mapping[int, int]) -> None:
        root, columns, lower, upper = self._program.root, [], [], []
        for node in sorted({node for node, _ in self._narrowed.items() ^ narrowed.items()}):
            domain = narrowed.get(node, root[node])
            if domain != self._narrowed.get(node, root[node]):
                for state in states_in(root[node]):
                    columns.append(self._program.column[node, state])
                    lower.append(float(domain == bit(state)))
                    upper.append(float(domain & bit(state) != 0))
        if columns:
            places = np.array(columns, dtype=np.int32)
            self._highs.changeColsBounds(len(columns), places, np.array(lower), np.array(upper))
        self._narrowed = narrowed

    def _add_cut(self, cut: Cut) -> None:
        rows = Rows()
        rows.add(cut.taken, cut.lacked, 1 - len(cut.lacked), np.inf)
        self._add(rows)

    def _add(self, rows: Rows) -> None:
        self._highs.addRows(
            len(rows.starts),
            np.array(rows.lower, dtype=float),
            np.array(rows.upper, dtype=float),
            len(rows.columns),
            np.array(rows.starts, dtype=np.int32),
            np.array(rows.columns, dtype=np.int32),
            np.array(rows.signs),
        )
