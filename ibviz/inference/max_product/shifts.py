"""Moving logs from one table to another, so that their sum stays as it is."""

import functools
import itertools
from collections.abc import Collection, Sequence

import numpy as np

from ibviz.inference.core.logspace import log_divide
from ibviz.inference.core.work import Work
from ibviz.inference.max_product.buckets import Table
from ibviz.model.distribution import Floats


def peaks_over(kept: Collection[int], table: Table) -> Floats:
    """Return the maximum over all places but some. The other axes stay, with one cell each."""
    peaks = table.logs
    # Whole slices, from the first axis on, are far quicker than numpy's own short inner loops.
    for axis, place in enumerate(table.places):
        if place not in kept:
            before = (slice(None),) * axis
            slices = (peaks[(*before, slice(at, at + 1))] for at in range(peaks.shape[axis]))
            peaks = functools.reduce(np.maximum, slices)
    return peaks


def matched(products: list[Table]) -> Work[list[Table]]:
    """Shift mini-buckets to agree on their best values, which tightens the bound.

    All agree on their variable, and then each pair on all that it shares (Ihler et al., 2012).
    """
    products, members = products.copy(), range(len(products))
    groups: list[Sequence[int]] = [members] * (len(products) > 2)
    for group in itertools.chain(groups, itertools.combinations(members, 2)):
        shared = set.intersection(*(set(products[member].places) for member in group))
        if len(shared) == 1 and len(group) < len(products):
            continue
        peaks = []
        for member in group:
            peaks.append(peaks_over(shared, products[member]))
            yield
        mean = sum(each.ravel() for each in peaks) / np.float64(len(peaks))
        for member, own in zip(group, peaks, strict=True):
            places, logs = products[member]
            products[member] = Table(places, logs + log_divide(np.reshape(mean, own.shape), own))
            yield
    return products
