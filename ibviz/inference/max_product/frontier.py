"""All of a search's past that its future depends on, as one whole number: a *key*.

A variable has a field of the key from when it is set until the last bucket that reads it, and so
has a demand until it is met or due. Fields are used again, so a key is as short as the graph is
narrow.
"""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

States = bytearray | list[int]
Move = tuple[float, int, int]
"""A regret, the state that has it, and the bits of the key that this flips."""


class Witness(NamedTuple):
    """The states of some places that meet a demand."""

    places: tuple[int, ...]
    mask: NDArray[np.bool_]


class Demand(NamedTuple):
    """Unless a place has its exempt state, one of some witnesses must hold."""

    place: int
    exempt: int
    witnesses: Sequence[Witness]


class _Turn(NamedTuple):
    """What a place does for a demand, whose bit is set while it is still to be met."""

    bit: int
    exempt: int | None
    witnesses: list[Witness]
    is_due: bool


class Frontier:
    """Lays out the keys of a search that goes from the last place to the first.

    Attributes:
        reads: for each place, the bits on which its moves depend.
        may_meet: for each place, whether it forgets anything, so that two paths can get one key.
    """

    def __init__(
        self, sizes: Sequence[int], contexts: Sequence[Collection[int]], demands: Iterable[Demand]
    ) -> None:
        count, width = len(sizes), max(max(sizes, default=0) - 1, 1).bit_length()
        read = [set(context) for context in contexts]
        opened: list[list[tuple[Demand, dict[int, list[Witness]]]]] = [[] for _ in sizes]
        for demand in demands:
            by_place: dict[int, list[Witness]] = {demand.place: []}
            for witness in demand.witnesses:
                place = min((demand.place, *witness.places))
                by_place.setdefault(place, []).append(witness)
                read[place].update(other for other in witness.places if other != place)
            opened[demand.place].append((demand, by_place))
        last_read = {other: place for place in reversed(range(count)) for other in read[place]}

        self.reads, self._forgets, self._units = [0] * count, [0] * count, [0] * count
        self._turns: list[list[_Turn]] = [[] for _ in sizes]
        field, used = 2**width - 1, 0

        def take_field(until: int) -> int:
            """Return the lowest bit of the first free field."""
            nonlocal used
            unit = ~used & (used + 1)
            used |= unit * field
            self._forgets[until] |= unit * field
            return unit

        for place in reversed(range(count)):
            for other in read[place]:
                self.reads[place] |= self._units[other] * field
            if place in last_read:
                self._units[place] = take_field(last_read[place])
            for demand, by_place in opened[place]:
                due = min(by_place)
                bit = take_field(due)
                for at, witnesses in by_place.items():
                    exempt = demand.exempt if at == place else None
                    self._turns[at].append(_Turn(bit, exempt, witnesses, at == due))
                    self.reads[at] |= bit
            used &= ~self._forgets[place]
        self.may_meet = [bool(self._forgets[at]) or at not in last_read for at in range(count)]

    def moves(
        self, place: int, key: int, states: States, regrets: Sequence[float]
    ) -> tuple[Move, ...]:
        """Return the moves to a place's possible states that fail no demand, the best first."""
        moves = []
        for state, regret in enumerate(regrets):
            if regret < np.inf:
                states[place] = state
                after = self._after_demands(place, key, states) if self._turns[place] else key
                if after is not None:
                    after = after & ~self._forgets[place] | state * self._units[place]
                    moves.append((regret, state, key ^ after))
        # Among ties, the state that opens no demand cannot fail later.
        exempt = [turn.exempt for turn in self._turns[place]]
        return tuple(sorted(moves, key=lambda move: (move[0], move[1] not in exempt)))

    def _after_demands(self, place: int, key: int, states: States) -> int | None:
        for bit, exempt, witnesses, is_due in self._turns[place]:
            if exempt is not None and states[place] != exempt:
                key |= bit
            if key & bit:
                if any(mask[(*[states[at] for at in places],)] for places, mask in witnesses):
                    key ^= bit
                elif is_due:
                    return None
        return key
