"""Best-first search from the last place of an order back to the first.

A dive follows the best states, and leaves each runner-up on a heap.
"""

import heapq
import itertools
import math
from collections.abc import Callable, Sequence

from ibviz.inference.max_product.frontier import Frontier, Move, States
from ibviz.inference.max_product.junctions import START, Junctions, Path

Moves = tuple[Move, ...]
"""The best first."""
Regrets = Callable[[int, States], Sequence[float]]
"""Takes a place and the states after it, and returns what each of its own states loses."""

TIE = 1e-12
"""Losses that differ by less are the same."""

_PLACES_COPIED_PER_STEP = 50


class Paths:
    """The open paths, which go down to the place ``end``."""

    def __init__(
        self, sizes: Sequence[int], end: int, frontier: Frontier, regrets: Regrets
    ) -> None:
        count = len(sizes)
        self._end, self._frontier, self._regrets = end, frontier, regrets
        # The search starts from a place past the last.
        self._may_meet = [*frontier.may_meet, False]
        self._junctions = Junctions(count)
        self._known: list[dict[int, Moves]] = [{} for _ in sizes]
        # Of equal losses the newest goes first, which dives through ties.
        self._serial = itertools.count(0, -1)
        # The garbage collector skips bytes and tuples, so a long heap causes no long pause.
        blank = bytearray(count + 1) if max(sizes, default=0) <= 256 else [0] * (count + 1)
        self._heap: list[tuple[float, int, float, int, Moves, int, int, int, States]] = [
            (0.0, next(self._serial), 0.0, count, ((0.0, 0, 0),), 0, 0, START, blank)
        ]

    @property
    def floor(self) -> float:
        """The least loss of any, which is infinite once there are none."""
        return min(self._heap[0][0] if self._heap else math.inf, self._junctions.floor)

    def next(self) -> tuple[Path | None, int]:
        """Go on with the best path. Return it if that makes it a solution, and the steps taken."""
        junctions = self._junctions
        solution, steps = (
            (junctions.splice(), 1) if junctions.floor <= self.floor + TIE else self._dive()
        )
        if solution is not None:
            steps += junctions.share(solution)
        return solution, steps + len(self._known) // _PLACES_COPIED_PER_STEP

    def _dive(self) -> tuple[Path | None, int]:
        heap, serial, known, arrive = self._heap, self._serial, self._known, self._junctions.arrive
        reads, may_meet = self._frontier.reads, self._may_meet
        loss, _, before, start, moves, rank, key, came_by, states = heapq.heappop(heap)
        place, states = start, states.copy()
        while True:
            if rank + 1 < len(moves):
                later = before + moves[rank + 1][0]
                heapq.heappush(
                    heap,
                    (later, next(serial), before, place, moves, rank + 1, key, came_by, states),
                )
            _, states[place], flipped = moves[rank]
            key ^= flipped
            if place == self._end:
                return Path(loss, states, came_by), start - place + 1
            if may_meet[place]:
                if (junction := arrive(place, key, loss, states, came_by)) is None:
                    break
                came_by = junction
            place -= 1
            context = key & reads[place]
            if context not in known[place]:
                regrets = self._regrets(place, states)
                known[place][context] = self._frontier.moves(place, context, states, regrets)
            moves, rank, before = known[place][context], 0, loss
            if not moves:
                break
            loss += moves[0][0]
            if loss > before and loss > self.floor + TIE:
                heapq.heappush(
                    heap, (loss, next(serial), before, place, moves, 0, key, came_by, states)
                )
                break
        return None, start - place + 1
