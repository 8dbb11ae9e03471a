"""The list by max-product elimination over the nodes' ``free_states``. It needs no solver.

Eliminating takes time exponential in the treewidth, and each entry after that takes one pass over
the nodes. So this is the engine for narrow networks. On wider ones it splits its buckets, and puts
them right with sparse tables, which reach only so far down the list.
"""

import math
from collections.abc import Generator, Hashable, Mapping
from typing import NamedTuple

from ibviz.inference.core.work import Work
from ibviz.inference.max_product.best_first import BestFirst, Solutions
from ibviz.inference.max_product.buckets import Buckets, Cost
from ibviz.inference.max_product.frontier import Demand, Witness
from ibviz.inference.max_product.orders import better_order, depth_first, order_of
from ibviz.inference.max_product.rounds import in_rounds
from ibviz.inference.max_product.sparse import MOST_CONTEXTS
from ibviz.inference.ranking.free_states import FreeStates
from ibviz.inference.ranking.space import AssignmentSpace, Values


class Effort(NamedTuple):
    """How far the engine goes. All but ``steps`` are numbers of cells.

    Attributes:
        whole: the most for whole buckets.
        split: the most for split ones.
        sparse: the sizes of sparse tables to try. Entries earn larger ones.
        steps: the most until the first entry.
        widest: mini-buckets say too little of a graph whose whole ones would take more.
    """

    whole: float
    split: float
    sparse: tuple[int, ...]
    steps: float
    widest: float = MOST_CONTEXTS
    tries_orders: bool = True


EFFORTS = (
    Effort(2**24, 2**21, (2**13, 2**15), 30_000, widest=2**40, tries_orders=False),
    Effort(2**27, 2**23, (2**13, 2**15, 2**17), 150_000, widest=2**48),
    Effort(2**30, 2**25, (2**15, 2**17, 2**19), 300_000),
)
LARGEST_TABLE = 2**21
"""No mini-bucket has more cells, so that none holds up a click."""

_MOST_CELLS_OF_FACTORS = 2**23
# Neither that nor `widest` holds beside a table this large, which has too many hypercubes.
_HUGE_TABLE = 2**16
# What a cell of a factor costs the engines that use hypercubes, in cells of a bucket.
_COST_OF_A_CELL_ELSEWHERE = 2**11
# Mini-buckets that are hardly larger than the factors say little too.
_LEAST_ROOM_TO_SPLIT = 8
_LIKELY_GAIN_FROM_ORDERS = 2**6
_MOST_GAIN_FROM_ORDERS = 2**24
_BYTES_PER_CELL = 24
_BYTES_PER_KEPT_CELL = 9
# A large factor's messages add up to about half of it.
_BYTES_PER_FACTOR_CELL = 13
_PASSES_PER_ENTRY = 10


class MaxProduct:
    """Finds minimal IB assignments in order of falling probability."""

    def __init__(self, space: AssignmentSpace, memory: float) -> None:
        self.finished = False
        self._space, self._memory = space, memory
        tables = (node.distribution.ready_table for node in space.nodes)
        self._has_huge = any(table is not None and table.size > _HUGE_TABLE for table in tables)
        self._has_tried_orders = False
        self._cells_of_factors = 0
        self._graph: FreeStates
        self._order: list[Hashable]
        self._buckets: Buckets
        self._if_whole: Cost

    def plan(self) -> Work[bool]:
        """Make the factors and order them, and say whether they are few enough."""
        yield from self._space.rule_out_states()
        graph = self._graph = FreeStates(self._space)
        limit = math.inf if self._has_huge else _MOST_CELLS_OF_FACTORS
        most_cells = min(self._memory / _BYTES_PER_FACTOR_CELL, limit)
        if not (yield from graph.build(most_cells)):
            return False
        self._cells_of_factors = sum(factor.array.size for factor in graph.factors)
        yield from self._take((yield from order_of(graph.factors)))
        return True

    def pays(self, effort: Effort) -> bool:
        """Return whether an effort is likely to cost less than another engine would."""
        cells = self._if_whole.cells
        is_near = cells <= effort.whole * _LIKELY_GAIN_FROM_ORDERS
        elsewhere = self._cells_of_factors * _COST_OF_A_CELL_ELSEWHERE
        return self._has_huge or (is_near and min(cells, effort.whole) / 4 <= elsewhere)

    def found(self, effort: Effort) -> Generator[tuple[float, Values] | None, None, None]:
        """Yield each assignment and its cost, perhaps again, and ``None`` often in between.

        It ends once it has ``finished``, or has used up its steps or its sparse tables.
        """
        if (search := (yield from self._eliminate(effort))) is None:
            return
        choices = self._graph.choices
        place_of = {node: place for place, node in enumerate(self._order)}
        # A node with one state that cannot be free is no variable.
        sure = {node: own[0] for node, own in choices.items() if node not in place_of}
        opens = [(node, place_of[node], own) for node, own in choices.items() if node in place_of]
        # An engine that has given an entry is likelier to give the next than a fresh one is.
        per_entry = effort.steps / 8 + _PASSES_PER_ENTRY * len(choices)
        allowance, credit = effort.steps + per_entry, 2 * effort.steps
        for solution in self._solutions(search, effort, self._demands(place_of)):
            if solution is not None:
                log, states = solution
                allowance, credit = allowance + per_entry + credit, 0
                values = {v: own[states[at]] for v, at, own in opens if states[at] < len(own)}
                yield -log, sure | values
            elif search.steps > allowance:
                return
            else:
                yield None
        self.finished = search.reaches_all

    def _solutions(self, search: BestFirst, effort: Effort, demands: list[Demand]) -> Solutions:
        memory = self._memory - self._cells_of_factors * _BYTES_PER_KEPT_CELL
        if search.is_split and self._if_whole.cells <= MOST_CONTEXTS:
            return in_rounds(search, effort.sparse, memory, demands)
        return search.solutions(memory, demands)

    def _take(self, order: list[Hashable]) -> Work[None]:
        factors = self._graph.factors
        self._order = depth_first(factors, order)
        yield
        self._buckets = Buckets(factors, self._order)
        self._if_whole = yield from self._buckets.cost(math.inf)

    def _eliminate(self, effort: Effort) -> Work[BestFirst | None]:
        cells, factors = self._if_whole.cells, self._graph.factors
        widest = math.inf if self._has_huge else effort.widest
        may_gain = effort.tries_orders and not self._has_tried_orders
        if may_gain and cells < widest * _MOST_GAIN_FROM_ORDERS:
            self._has_tried_orders = True
            hopeless = widest * _LIKELY_GAIN_FROM_ORDERS
            yield from self._take((yield from better_order(factors, self._order, cells, hopeless)))
        (cells, kept, _), most_cells = self._if_whole, math.inf
        if cells > widest:
            return None
        fits = (kept + self._cells_of_factors) * _BYTES_PER_KEPT_CELL <= self._memory
        if cells > effort.whole or not fits:
            if effort.split < self._cells_of_factors * _LEAST_ROOM_TO_SPLIT:
                return None
            total = min(effort.split, self._memory / _BYTES_PER_CELL)
            most_cells, _ = yield from self._buckets.limit_for(total, LARGEST_TABLE)
        search = BestFirst(self._buckets)
        yield from search.prepare(most_cells)
        return search

    def _demands(self, place_of: Mapping[Hashable, int]) -> list[Demand]:
        """A parent is free, which is its last state, unless some child needs it."""
        return [
            Demand(
                place_of[parent],
                len(self._graph.choices[parent]),
                [Witness(tuple(place_of[node] for node in scope), mask) for scope, mask in needs],
            )
            for parent, needs in self._graph.needs.items()
        ]
