"""The open subproblems of branch and bound, best bound first."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ibviz.inference.ranking.departures import Departure
from ibviz.model.distribution import Floats

_TIE_DIGITS = 10
_BYTES_PER_SUBPROBLEM = 700


class Basis(NamedTuple):
    """Where an LP ended. HiGHS's ``statuses`` take a byte for each row and column."""

    statuses: object
    rows: int
    columns: int


@dataclass(slots=True)
class Subproblem:
    """A node of the tree. ``clamp`` is ``(node, state, whether it is set or ruled out)``.

    A part of a partition has no ``clamp``. It keeps the values of the ``departures`` before its
    ``span``, and lacks one of those in it. Where that is more than one, it is a group of parts.
    """

    serial: int
    parent: int | None
    clamp: tuple[int, int, bool] | None
    bound: float
    narrowed: dict[int, int]
    basis: Basis | None = None
    is_reduced: bool = False
    solution: Floats | None = None
    cuts_seen: int = 0
    departures: Sequence[Departure] = ()
    span: range = range(0)

    @property
    def is_group(self) -> bool:
        """Whether its LP is only a bound on several parts."""
        return len(self.span) > 1

    @property
    def own_departures(self) -> Sequence[Departure]:
        """Those in its span."""
        return self.departures[self.span.start : self.span.stop]

    @property
    def bytes_used(self) -> int:
        """About its size. Until it is reduced, it shares its parent's domains and basis."""
        solution = 0 if self.solution is None else self.solution.nbytes
        basis = 0 if self.basis is None else self.basis.rows + self.basis.columns
        own = (64 * len(self.narrowed) + basis) * self.is_reduced
        return _BYTES_PER_SUBPROBLEM * max(len(self.span), 1) + own + solution


class Tree:
    """Among equal bounds the newest goes first, which dives through ties to a whole solution."""

    def __init__(self) -> None:
        self._open: list[tuple[float, int, Subproblem]] = []
        self._made = 0
        self.bytes_used = 0

    def __bool__(self) -> bool:
        return bool(self._open)

    @property
    def floor(self) -> float:
        """The best bound."""
        return self._open[0][0]

    def new(
        self, parent: Subproblem | None, clamp: tuple[int, int, bool] | None = None
    ) -> Subproblem:
        """Return a subproblem that is not yet among the open ones."""
        self._made += 1
        if parent is None:
            return Subproblem(self._made, None, None, 0.0, {})
        return Subproblem(
            self._made, parent.serial, clamp, parent.bound, parent.narrowed, parent.basis
        )

    def push(self, subproblem: Subproblem) -> None:
        """Open a subproblem."""
        key = round(subproblem.bound, _TIE_DIGITS), -subproblem.serial
        heapq.heappush(self._open, (*key, subproblem))
        self.bytes_used += subproblem.bytes_used

    def pop(self) -> Subproblem:
        """Take the best subproblem."""
        subproblem = heapq.heappop(self._open)[2]
        self.bytes_used -= subproblem.bytes_used
        return subproblem

    def puts_back(self, subproblem: Subproblem) -> bool:
        """Open a subproblem again if another now has a better bound, and say so."""
        if self._open and subproblem.bound > self.floor + 10.0**-_TIE_DIGITS:
            self.push(subproblem)
            return True
        return False

    def clear(self) -> None:
        """Close every subproblem."""
        self._open.clear()
        self.bytes_used = 0
