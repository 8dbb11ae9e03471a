"""Drawing a state for each sample from its own row of a table."""

import numpy as np

from ibviz.model.distribution import Floats, Indices


def thresholds_of(rows: Floats) -> Floats:
    """Return, for each state but the first, the chance at which it starts in each row."""
    ends = rows.cumsum(axis=1)
    return np.ascontiguousarray((ends / np.maximum(ends[:, -1:], 1e-300)).T[:-1])


def states_at(thresholds: Floats, chosen: Indices, chances: Floats) -> Indices:
    """Return the state that each sample's chance falls on in its chosen row."""
    states = np.zeros(len(chances), np.min_scalar_type(len(thresholds) + 1))
    for threshold in thresholds:
        states += chances >= threshold.take(chosen)
    return states
