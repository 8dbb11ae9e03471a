"""Joint states in order of their product, from the messages of max-product elimination.

Going back through the order, each bucket says what every state of its variable loses against the
best: its *regret*. With whole buckets, following the best states always ends in a solution. With
mini-buckets the regrets are too small, and the search of ``paths`` is A* (Kask and Dechter, 2001).
"""

import math
from collections.abc import Generator, Sequence
from typing import Any

from ibviz.inference.core.logspace import log_sum
from ibviz.inference.core.work import OutOfMemory, Work
from ibviz.inference.max_product.buckets import (
    SMALL_PRODUCT,
    Buckets,
    MiniBucket,
    Table,
    matched,
    products_of,
)
from ibviz.inference.max_product.frontier import Demand, Frontier, States
from ibviz.inference.max_product.paths import Paths
from ibviz.model.distribution import Floats

_STEPS_BETWEEN_YIELDS = 1500
_BYTES_PER_STEP = 160


class BestFirst:
    """Sums out the first ``summed`` variables of some buckets, and lists states of the others.

    ``steps`` counts the work of listing, which does not depend on the machine.
    """

    def __init__(self, buckets: Buckets, summed: int = 0) -> None:
        self.steps = 0
        self._buckets, self._summed = buckets, summed
        self._top = 0.0
        self._bytes_kept = 0
        # For each place: the tables of each mini-bucket, and its message.
        self._parts: list[list[tuple[list[Table], Table]]] = [[] for _ in buckets.sizes]

    def prepare(self, most_cells: float) -> Work[None]:
        """Eliminate every variable, with no product over so many cells."""
        self._top = yield from self._buckets.eliminate(most_cells, self._reduce)

    def _reduce(self, place: int, parts: list[MiniBucket]) -> Work[list[Floats]]:
        if len(parts) == 1 and math.prod(parts[0].shape) > SMALL_PRODUCT and place >= self._summed:
            tables, messages = [parts[0].tables], [(yield from parts[0].peaks())]
        else:
            products = matched((yield from products_of(parts)))
            messages = [logs.max(axis=0) for _, logs in products]
            if place < self._summed:
                return [log_sum(products[0].logs, (0,)), *messages[1:]]
            tables = [[product] for product in products]
            self._bytes_kept += sum(logs.nbytes for _, logs in products)
        for part, own, message in zip(parts, tables, messages, strict=True):
            self._parts[place].append((own, Table(part.places[1:], message)))
            self._bytes_kept += message.nbytes
        return messages

    def solutions(
        self, memory: float, demands: Sequence[Demand] = ()
    ) -> Generator[tuple[float, States] | None, None, None]:
        """Yield each log product with a state for every place, and ``None`` often in between."""
        if self._top == -math.inf:
            return
        sizes = self._buckets.sizes
        contexts = [{at for _, message in own for at in message.places} for own in self._parts]
        paths = Paths(sizes, self._summed, Frontier(sizes, contexts, demands), self._regrets)
        pause = 0
        while paths:
            solution, steps = paths.next()
            self.steps += steps
            if solution is not None:
                yield self._top - solution.loss, solution.states
            if self._bytes_kept + self.steps * _BYTES_PER_STEP > memory:
                raise OutOfMemory("max-product engine", memory)
            if self.steps > pause:
                pause = self.steps + _STEPS_BETWEEN_YIELDS
                yield None

    def _regrets(self, place: int, states: States) -> list[float]:
        regrets: Any = None
        for tables, (context, message) in self._parts[place]:
            # Summing in the order of elimination leaves the best state no regret at all.
            product: Any = None
            for places, logs in tables:
                index: Any = (slice(None), *[states[at] for at in places[1:]])
                product = logs[index] if product is None else product + logs[index]
            own = message.item(*[states[at] for at in context]) - product
            regrets = own if regrets is None else regrets + own
            self.steps += 2 + len(tables)
        return list(regrets.tolist())
