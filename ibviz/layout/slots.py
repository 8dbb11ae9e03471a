"""The order and the places within each row, chosen so that few arcs cross and most run straight."""

import itertools
import math
import random
from dataclasses import dataclass, field

_MOST_TO_UNTANGLE = 400
_SLOTS_FOR_FRESH_STARTS = 900
_MOST_FRESH_STARTS = 16
_RUN_AS_BAD_AS_A_CROSSING = 220


@dataclass(eq=False)
class Slot:
    """A card in its row, or a lane that the arcs from one parent share."""

    width: float
    x: float
    above: list["Slot"] = field(default_factory=list)
    below: list["Slot"] = field(default_factory=list)


def untangle(rows: list[list[Slot]]) -> None:
    """Keep the best of a few orders, where the drawing is small enough to try several."""
    _order(rows)
    starts = min(_SLOTS_FOR_FRESH_STARTS // sum(map(len, rows)), _MOST_FRESH_STARTS)
    draw = random.Random(0)
    best, least = rows, math.inf
    for attempt in range(starts + 1 if starts else 0):
        if attempt:
            _walk_at_random(list(itertools.chain(*rows)), draw)
            _order(rows)
        pairs = (pair for slots in rows for pair in itertools.combinations(slots, 2))
        tangle = sum(itertools.starmap(_crossings, pairs)) + _sideways(rows)
        if tangle < least:
            best, least = [list(slots) for slots in rows], tangle
    rows[:] = best
    for slots in rows:
        _pack(slots, [0.0] * len(slots))


def _walk_at_random(slots: list[Slot], draw: random.Random) -> None:
    """Place slots in the order of a depth-first walk, which keeps each branch together."""
    pending = draw.sample(slots, len(slots))
    seen: set[Slot] = set()
    while pending:
        if (slot := pending.pop()) not in seen:
            seen.add(slot)
            slot.x = len(seen)
            neighbours = slot.above + slot.below
            pending += draw.sample(neighbours, len(neighbours))


def _sideways(rows: list[list[Slot]]) -> float:
    """An arc that runs far sideways is as hard to follow as one that crosses another."""
    runs = (slot.x - lower.x for slot in itertools.chain(*rows) for lower in slot.below)
    return sum((run / _RUN_AS_BAD_AS_A_CROSSING) ** 2 for run in runs)


def _order(rows: list[list[Slot]]) -> None:
    """Sort each row by where its neighbours are, then swap pairs whose arcs cross less for it."""
    for slots in rows:
        slots.sort(key=lambda slot: slot.x)
        _pack(slots, [0.0] * len(slots))
    is_small = sum(map(len, rows)) <= _MOST_TO_UNTANGLE
    for sweep in range(12 if is_small else 4):
        for slots in rows[::-1] if sweep % 2 else rows:
            slots.sort(key=lambda slot: _pull(slot, slot.below if sweep % 2 else slot.above))
            _pack(slots, [0.0] * len(slots))
    for _ in range(6 if is_small else 0):
        if not sum(map(_swap_neighbours, rows)):
            break


def _swap_neighbours(slots: list[Slot]) -> bool:
    """Return whether any two slots of a row have changed places."""
    before = list(slots)
    for place in [*range(len(slots) - 1), *reversed(range(len(slots) - 1))]:
        left, right = slots[place : place + 2]
        if _crossings(right, left) < _crossings(left, right):
            slots[place : place + 2] = right, left
    _pack(slots, [0.0] * len(slots))
    return slots != before


def _crossings(left: Slot, right: Slot) -> int:
    # Most slots have one neighbour on each side, for which generators cost more than they count.
    count = 0
    for firsts, seconds in ((left.above, right.above), (left.below, right.below)):
        for first in firsts:
            for second in seconds:
                count += first.x > second.x
    return count


def _pull(slot: Slot, neighbours: list[Slot]) -> float:
    return sum(other.x for other in neighbours) / len(neighbours) if neighbours else slot.x


def straighten(rows: list[list[Slot]]) -> None:
    """Move slots towards their neighbours, within little more than the widest row."""
    reach = 0.54 * max(sum(slot.width for slot in slots) for slots in rows)
    for _ in range(20 if sum(map(len, rows)) <= _MOST_TO_UNTANGLE else 3):
        for slots in [*rows, *reversed(rows)]:
            _pack(slots, [_pull(slot, slot.above + slot.below) for slot in slots], reach)


def _pack(slots: list[Slot], wishes: list[float], reach: float = math.inf) -> None:
    """Set slots side by side, as near their wishes as can be, by pooling adjacent violators."""
    ends = list(itertools.accumulate(slot.width for slot in slots))
    offsets = [end - slot.width / 2 for end, slot in zip(ends, slots, strict=True)]
    pools: list[tuple[float, int]] = []
    for wish, offset in zip(wishes, offsets, strict=True):
        total, count = wish - offset, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            earlier = pools.pop()
            total, count = total + earlier[0], count + earlier[1]
        pools.append((total, count))
    shifts = (total / count for total, count in pools for _ in range(count))
    for slot, offset, shift in zip(slots, offsets, shifts, strict=True):
        slot.x = offset + min(max(shift, -reach), reach - ends[-1])
