"""Where paths of a search meet, only the first goes on. The others are spliced to its solutions.

A solution is a path that got to the end, with the part before some junction swapped for a later
arrival there, and so on upwards (much as in Eppstein, 1998). So a dead end is explored only once.
"""

import heapq
import itertools
import math
from array import array
from typing import NamedTuple

from ibviz.inference.max_product.frontier import States

START = _NONE = -1


class Path(NamedTuple):
    """Its loss so far, its states, and the last junction at which it was the first to arrive."""

    loss: float
    states: States
    junction: int


class Junctions:
    """Paths must arrive in order of loss. A junction has the number of its first arrival.

    Arrivals are kept in flat arrays, which are quick to free and which the collector skips.
    """

    def __init__(self, places: int) -> None:
        self.floor = math.inf
        self._numbers: list[dict[int, int]] = [{} for _ in range(places)]
        self._losses, self._places, self._came_by = array("d"), array("i"), array("i")
        # The arrivals at one junction are a linked list.
        self._next, self._last = array("i"), array("i")
        self._states: dict[int, States] = {}
        self._waiting: dict[int, list[Path]] = {}
        self._splices: list[tuple[float, int, Path, int, int]] = []
        self._serial = itertools.count(0, -1)

    def arrive(self, place: int, key: int, loss: float, states: States, came_by: int) -> int | None:
        """Return the junction if a path is the first to get there, and else keep the path."""
        arrival = len(self._losses)
        self._losses.append(loss)
        self._places.append(place)
        self._came_by.append(came_by)
        self._next.append(_NONE)
        self._last.append(arrival)
        junction = self._numbers[place].setdefault(key, arrival)
        if junction == arrival:
            return junction
        self._states[arrival] = states
        self._next[self._last[junction]] = arrival
        self._last[junction] = arrival
        for solution in self._waiting.pop(junction, ()):
            self._offer(solution, junction, arrival)
        return None

    def share(self, solution: Path) -> int:
        """Offer a solution's end to the later arrivals along it, and count its junctions."""
        junction, count = solution.junction, 0
        while junction != START:
            self._offer(solution, junction, self._next[junction])
            junction, count = self._came_by[junction], count + 1
        return count

    def splice(self) -> Path:
        """Return the best spliced solution, whose loss is the ``floor``."""
        loss, _, solution, junction, arrival = heapq.heappop(self._splices)
        self.floor = self._splices[0][0] if self._splices else math.inf
        self._offer(solution, junction, self._next[arrival])
        place, states = self._places[junction], self._states[arrival].copy()
        states[:place] = solution.states[:place]
        return Path(loss, states, self._came_by[arrival])

    def _offer(self, solution: Path, junction: int, arrival: int) -> None:
        if arrival == _NONE:
            self._waiting.setdefault(junction, []).append(solution)
        else:
            loss = solution.loss + max(self._losses[arrival] - self._losses[junction], 0)
            heapq.heappush(self._splices, (loss, next(self._serial), solution, junction, arrival))
            self.floor = self._splices[0][0]
