"""Listing from mini-buckets in rounds, each from the top again and with more work behind it."""

from collections.abc import Sequence

from ibviz.inference.max_product.best_first import BestFirst, Solutions
from ibviz.inference.max_product.frontier import Demand

LARGEST_SPARSE_TABLE = 2**19
"""No sparse table has more cells, so that none holds up a click."""

_PASSES_PER_SOLUTION = 8
_SPARSE_CELLS_PER_SOLUTION = 2**15


def in_rounds(
    search: BestFirst, sizes: Sequence[int], memory: float, demands: Sequence[Demand]
) -> Solutions:
    """Yield solutions in order, some of them more than once, for as far as the rounds reach.

    The first takes the mini-buckets as they are, for as long as that is quick. Then come sparse
    tables of some sizes, and of larger ones if there were solutions enough to earn them.
    """
    count = 0
    for solution in search.solutions(memory, demands):
        count += solution is not None
        yield solution
        if search.steps > (count + 2) * _PASSES_PER_SOLUTION * search.places:
            break
    else:
        return
    pending = list(sizes)
    while pending:
        cells, count = pending.pop(0), 0
        yield from search.sharpen(cells, memory)
        for solution in search.solutions(memory, demands):
            count += solution is not None
            yield solution
        if search.reaches_all:
            return
        earned = min(count * _SPARSE_CELLS_PER_SOLUTION, LARGEST_SPARSE_TABLE)
        if not pending and 4 * cells <= earned:
            pending.append(4 * cells)
    if not count:
        # More contexts may tie than any table holds, and a dive gets through those.
        search.drop_sparse_tables()
        yield from search.solutions(memory, demands)
