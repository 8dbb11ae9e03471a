"""The mini-buckets that are not exact, as tables whose sum with a bound is the log product.

No entry is above 0, so each says what a state loses at least. Shifting between two tables keeps
the sum, and can lower the bound: this is the join-graph linear program of Ihler et al. (2012).
"""

from collections.abc import Sequence

import numpy as np

from ibviz.inference.core.logspace import log_divide
from ibviz.inference.core.work import Work
from ibviz.inference.max_product.buckets import Eliminated, MiniBucket, Table
from ibviz.inference.max_product.orders import bucket_tree
from ibviz.inference.max_product.shifts import matched, peaks_over

_CELLS_PER_TABLE = 5_000


class JoinGraph:
    """The buckets that are split or have a split one below them, with a root above all the trees.

    Attributes:
        contexts: for each place, the later places on which its branch depends.
        children: for each place, those of these buckets that are right below it.
        tables: the mini-buckets of each of these buckets.
    """

    def __init__(self, sizes: Sequence[int], parts: list[list[Eliminated]]) -> None:
        self.root, self.sizes = len(sizes), [*sizes, 1]
        self.children: list[list[int]] = [[] for _ in self.sizes]
        self.tables: dict[int, list[Table]] = {}
        self._parts = parts
        contexts = [{at for part in own for at in part.message.places} for own in parts]
        for place, above in enumerate(bucket_tree(contexts)):
            if self.children[place] or len(parts[place]) > 1:
                self.children[above].append(place)
                self.tables[place] = []
        self.contexts = [*map(sorted, contexts), []]

    def build(self) -> Work[None]:
        """Make the tables, which from then on stand for their buckets' parts."""
        for place, own in self.tables.items():
            for at, (tables, message) in enumerate(self._parts[place]):
                places = place, *message.places
                shape = tuple(self.sizes[each] for each in places)
                product = yield from MiniBucket(places, shape, tables).product()
                own.append(Table(places, log_divide(product.logs, message.logs)))
                nothing = Table(message.places, np.broadcast_to(0.0, shape[1:]))
                self._parts[place][at] = Eliminated(own[-1:], nothing)
                yield

    @property
    def cost(self) -> int:
        """What tightening takes, in cells."""
        return sum(logs.size + _CELLS_PER_TABLE for own in self.tables.values() for _, logs in own)

    @property
    def bytes_kept(self) -> int:
        """The size of the tables."""
        return sum(logs.nbytes for own in self.tables.values() for _, logs in own)

    def tighten(self) -> Work[float]:
        """Hand what each table knows to those below it, eliminate again, and return the change."""
        tables = [table for own in self.tables.values() for table in own]
        below: dict[int, list[Table]] = {id(table): [] for table in tables}
        for table in tables:
            if (above := self._above(table)) is not None:
                below[id(above)].append(table)
        for table in reversed(tables):
            for done, (places, logs) in enumerate(below[id(table)]):
                share = peaks_over(places, table) / (len(below[id(table)]) - done)
                table.logs[...] = log_divide(table.logs, share)
                logs += share.reshape(logs.shape[1:])
                yield
        change = 0.0
        for own in self.tables.values():
            for table, shifted in zip(own, (yield from matched(own)), strict=True):
                table.logs[...] = shifted.logs
                yield
            for table in own:
                message = table.logs.max(axis=0)
                table.logs[...] = log_divide(table.logs, message)
                if (above := self._above(table)) is None:
                    change += float(message)
                else:
                    shape = [self.sizes[at] if at in table.places else 1 for at in above.places]
                    above.logs[...] += message.reshape(shape)
                yield
        return change

    def _above(self, table: Table) -> Table | None:
        """Return the table that takes another's message."""
        if not (context := table.places[1:]):
            return None
        return next(each for each in self.tables[context[0]] if {*context} <= {*each.places})
