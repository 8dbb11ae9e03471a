"""Arithmetic on logarithms of probabilities, where minus infinity is zero."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ibviz.model.distribution import Floats

Interval = tuple[float, float]


def log_of(array: ArrayLike) -> Floats:
    """Return the natural logs, without a warning for zeros."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(array))


def log_sum(logs: Floats, axes: tuple[int, ...] | None = None) -> Floats:
    """Return the log of the sum over some axes, or over all."""
    peak = np.max(logs, axis=axes, keepdims=True, initial=-np.inf)
    peak = np.where(peak > -np.inf, peak, 0)
    total = np.exp(logs - peak).sum(axis=axes)
    return np.asarray(log_of(total) + peak.reshape(np.shape(total)))


def log_divide(logs: Floats, divisors: Floats) -> Floats:
    """Return the logs of quotients. Where a divisor is zero, nothing is divided."""
    return logs - np.where(divisors > -np.inf, divisors, 0)


def log_add(first: float, second: float) -> float:
    """Return the log of a sum."""
    low, high = (first, second) if first < second else (second, first)
    return high + math.log1p(math.exp(low - high)) if low > -math.inf else high


def log_subtract(larger: float, smaller: float) -> float:
    """Return the log of a difference, or of zero if it is not positive."""
    return larger + math.log(-math.expm1(smaller - larger)) if smaller < larger else -math.inf


def share(part: float, whole: float) -> float:
    """Return a ratio of two logs' probabilities, at most 1."""
    return math.exp(min(part - whole, 0)) if part > -math.inf else 0.0
