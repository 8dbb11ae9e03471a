"""One node's factor, in logs, over parents that may be *free*.

It is the table's entry where the IB condition holds over the free parents, 0 where it does not, and
1 where the node is itself free. The least and the greatest entry along each parent's axis give all
of that at once. Free is the last place along an axis.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ibviz.inference.core.logspace import log_of
from ibviz.inference.core.work import Work
from ibviz.inference.ib.primes import holds
from ibviz.model.distribution import Floats

Mask = NDArray[np.bool_]

_CELLS_OF_A_PIECE = 2**17


class Role(NamedTuple):
    """What a parent is to a child. ``askers`` is 0 if this child never needs it, 1 if it alone."""

    states: tuple[int, ...]
    is_bound: bool
    askers: int


class FreeTable(NamedTuple):
    """The logs, and where the node needs each parent that others may need too.

    An axis that makes no difference has one place.
    """

    logs: Floats
    needs: dict[int, Mask]


class _Slab(NamedTuple):
    """Part of a factor to be filled in, with the least and the greatest entries that go into it."""

    logs: Floats
    fails: Mask
    low: Floats
    high: Floats


def free_table(
    table: Floats,
    roles: Sequence[Role],
    weights: Sequence[float] | None,
    is_bound: bool,
    delta: float,
) -> Work[FreeTable]:
    """Return the factor of a table whose last axis has the states that its node can be given."""
    sizes = (len(role.states) + (not role.is_bound) for role in roles)
    shape = *sizes, table.shape[-1] + (not is_bound)
    log_weights = 0 if weights is None else np.log(weights)
    is_plain = is_bound and shape == table.shape and all(role.is_bound for role in roles)
    if is_plain and table.size <= _CELLS_OF_A_PIECE:
        # Nothing can be free, as in most tables of an ordinary network.
        return FreeTable(_squashed(log_of(table) + log_weights), {})
    logs, fails = np.zeros(shape), np.zeros(shape, bool)
    yield from _fill(_Slab(logs, fails, table, table), roles, log_weights, delta)
    # A child needs a parent where the condition would fail with that parent free.
    needs = {
        axis: fails[(*[slice(None)] * axis, slice(-1, None))]
        for axis, role in enumerate(roles)
        if role.askers > 1
    }
    return FreeTable(_squashed(logs), needs)


def _fill(
    slab: _Slab, roles: Sequence[Role], log_weights: Floats | int, delta: float
) -> Work[None]:
    """Fill in a large factor one piece at a time, so that little is held beside it."""
    logs, fails, low, high = slab
    if logs.size <= _CELLS_OF_A_PIECE or not roles:
        _fill_piece(slab, roles, log_weights, delta)
        return
    first, *others = roles
    ends = [(low[state], high[state]) for state in first.states]
    if not first.is_bound:
        ends.append((low.min(axis=0), high.max(axis=0)))
    for place, pair in enumerate(ends):
        yield from _fill(_Slab(logs[place], fails[place], *pair), others, log_weights, delta)
        yield
    if first.askers == 1:
        assigned, is_needed = logs[:-1].reshape(len(logs) - 1, -1), fails[-1].reshape(-1)
        for start in range(0, len(is_needed), _CELLS_OF_A_PIECE):
            piece = slice(start, start + _CELLS_OF_A_PIECE)
            np.copyto(assigned[:, piece], -np.inf, where=~is_needed[piece])
            yield


def _fill_piece(
    slab: _Slab, roles: Sequence[Role], log_weights: Floats | int, delta: float
) -> None:
    logs, fails, low, high = slab
    # The arrays grow, and numpy is quickest along their first axes.
    for axis, (states, is_bound, _) in reversed(list(enumerate(roles))):
        lows, highs = [low], [high]
        if len(states) < low.shape[axis]:
            lows, highs = ([each.take(np.array(states, np.intp), axis)] for each in (low, high))
        if is_bound:
            [low], [high] = lows, highs
        else:
            low = np.concatenate([*lows, low.min(axis, keepdims=True)], axis)
            high = np.concatenate([*highs, high.max(axis, keepdims=True)], axis)
    count = high.shape[-1]
    is_held = holds(low, high, delta)
    fails[..., :count] = ~is_held
    logs[..., :count] = log_of(high * is_held) + log_weights
    for axis, role in enumerate(roles):
        if role.askers == 1:
            before = (slice(None),) * axis
            is_needed = fails[(*before, slice(-1, None))]
            np.copyto(logs[(*before, slice(-1))], -np.inf, where=~is_needed)


def _squashed(logs: Floats) -> Floats:
    for axis, size in enumerate(logs.shape[:-1] if logs.size <= _CELLS_OF_A_PIECE else ()):
        # Most tables differ in their very first entries.
        if size > 1 and logs.item(0) == logs.item(math.prod(logs.shape[axis + 1 :])):
            first = logs[(*[slice(None)] * axis, slice(1))]
            if (logs == first).all():
                logs = first
    return logs
