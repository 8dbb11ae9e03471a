"""Checking the rows of probabilities that people state."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ibviz.model.distribution import Floats, Given, Parents
from ibviz.model.errors import Error
from ibviz.model.labelled import by_labels
from ibviz.model.naming import Naming

ROW_SUM_TOLERANCE = 0.02
# Rows this close to 1 are left alone, so that saving and loading changes no bit.
_ROUNDING = 1e-13


def named_context(parents: Parents, context: Given) -> dict[str, str]:
    """Turn ``{axis: state index}`` into ``{parent: state}``, in the parents' order."""
    pairs = list(parents.items())
    return {pairs[axis][0]: pairs[axis][1][state] for axis, state in sorted(context.items())}


def context_text(parents: Parents, context: Given) -> str:
    """Write parent states for a message."""
    return ", ".join(f"{parent}={x}" for parent, x in named_context(parents, context).items())


def as_numbers(values: ArrayLike, shape: tuple[int, ...], owner: str) -> Floats:
    """Return a fresh array of this shape, or say what is wrong with ``owner``."""
    try:
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise Error(f"{owner} must be numbers in rows of equal length, of shape {shape}.") from None
    if array.shape != shape:
        raise Error(f"{owner} has shape {array.shape}, but its states call for {shape}.")
    return array


def as_row(values: ArrayLike, node: Naming, owner: str) -> Floats:
    """Return one distribution of a node as a fresh array."""
    return as_numbers(by_labels(values, node, (), owner), (len(node.states),), owner)


def rescale(rows: Floats, row_name: Callable[[int], str]) -> float:
    """Make each row sum to 1, in place, and return the largest correction."""
    if not (rows.min() >= 0 and rows.max() <= 2):
        row, column = np.argwhere(~((rows >= 0) & (rows <= 2)))[0]
        entry = rows[row, column]
        fault = "NaN" if np.isnan(entry) else "negative" if entry < 0 else "above 1"
        fault = "infinite" if np.isinf(entry) else fault
        raise Error(f"{row_name(int(row))} has an entry that is {fault}: {entry:g}.")
    sums = rows.sum(axis=1)
    drift = np.abs(sums - 1)
    worst = int(drift.argmax())
    if drift[worst] > ROW_SUM_TOLERANCE + _ROUNDING:
        raise Error(f"{row_name(worst)} sums to {sums[worst]:.6g}, not 1.")
    if drift[worst] > _ROUNDING:
        rows /= np.where(drift > _ROUNDING, sums, 1)[:, None]
    return float(drift[worst])
