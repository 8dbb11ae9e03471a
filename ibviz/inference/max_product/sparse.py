"""Exact regrets for split buckets, in only those contexts that a good solution can reach.

A bucket's *context* is the states of the later variables that its branch of the tree depends on.
Going down the tree, the mini-buckets say what each context has lost at least, and those that have
lost as much as a *ceiling* are dropped. Coming back up, the rest are eliminated exactly. This is
AND/OR search (Marinescu and Dechter, 2009), with all of a bucket's contexts in one array.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ibviz.inference.core.work import OutOfMemory, Work
from ibviz.inference.max_product.frontier import States
from ibviz.inference.max_product.join_graph import JoinGraph
from ibviz.inference.max_product.paths import TIE
from ibviz.model.distribution import Floats, Indices

MOST_CONTEXTS = 2**62
"""A context is known by its number among all that its bucket could have."""

_BYTES_PER_MOVE = 32
_BYTES_PER_CELL_IN_HAND = 80


@dataclass(slots=True)
class _Moves:
    """A bucket's pairs of state and context: the states of their places, and their loss so far."""

    states: dict[int, NDArray[Any]]
    before: Floats


@dataclass(slots=True)
class _Visit:
    """A bucket that waits for its children.

    ``cells`` says where each move stands in a table of states by contexts, and ``leads_to`` which
    context of the present child it has, with -1 for none.
    """

    place: int
    numbers: NDArray[np.int64]
    cells: Indices
    regrets: Floats
    children: list[int]
    moves: _Moves | None
    leads_to: Indices | None = None


class SparseTables:
    """The regrets of every solution that loses less than the ``ceiling``.

    Attributes:
        contexts: the places on which each place's regrets depend.
        least_loss: what the best solution loses against the graph's bound, or infinity if
            none is under the ceiling.
    """

    def __init__(self, graph: JoinGraph) -> None:
        self._graph, self._sizes, self.contexts = graph, graph.sizes, graph.contexts
        self._dtype = np.min_scalar_type(max(graph.sizes))
        self.ceiling = self.least_loss = math.inf
        self.bytes_kept = 0
        self._tables: dict[int, tuple[NDArray[np.int64], Floats]] = {}

    def fill(self, most_cells: int, memory: float) -> Work[None]:
        """Lower the ceiling as far as it takes to keep each table within so many cells."""
        root = self._graph.root
        path = [(yield from self._open(root, np.zeros(1, np.int64), _Moves({}, np.zeros(1))))]
        in_hand = most_cells * (_BYTES_PER_CELL_IN_HAND + 3 * max(map(len, self.contexts)))
        while path:
            visit = path[-1]
            if visit.children:
                path.append((yield from self._descend(visit, most_cells)))
                if self.bytes_kept + in_hand + sum(map(_bytes_of, path)) > memory:
                    raise OutOfMemory("max-product engine", memory)
            else:
                least = self._close(path.pop())
                if path:
                    path[-1].regrets += np.append(least, np.inf)[path[-1].leads_to]
            yield
        self.least_loss = least.item()

    def regrets(self, place: int, states: States) -> list[float] | None:
        """Return what each of a place's states loses, unless its whole bucket says that."""
        if place not in self._tables:
            return None
        numbers, regrets = self._tables[place]
        number = 0
        for at in self.contexts[place]:
            number = number * self._sizes[at] + states[at]
        return list(regrets[:, numbers.searchsorted(number)].tolist())

    def _descend(self, visit: _Visit, most_cells: int) -> Work[_Visit]:
        """Merge the moves that give the next child one context, and keep the best of those."""
        child, moves = visit.children.pop(), visit.moves
        assert moves is not None
        if not visit.children:
            visit.moves = None
        numbers = np.zeros(len(visit.cells), np.int64)
        for at in self.contexts[child]:
            numbers *= self._sizes[at]
            numbers += moves.states[at]
        yield
        order = numbers.argsort()
        yield
        is_first = np.diff(numbers[order], prepend=-1) > 0
        starts = np.flatnonzero(is_first)
        losses = np.minimum.reduceat((moves.before + visit.regrets)[order], starts)
        if len(losses) > (most := max(most_cells // self._sizes[child], 1)):
            self.ceiling = min(self.ceiling, float(np.partition(losses, most)[most]))
        is_kept = losses < self.ceiling
        visit.leads_to = np.empty_like(order)
        visit.leads_to[order] = np.where(is_kept, is_kept.cumsum() - 1, -1)[is_first.cumsum() - 1]
        yield
        kept = order[starts[is_kept]]
        states = {at: moves.states[at].take(kept) for at in self.contexts[child]}
        return (yield from self._open(child, numbers[kept], _Moves(states, losses[is_kept])))

    def _open(self, place: int, numbers: NDArray[np.int64], given: _Moves) -> Work[_Visit]:
        """Return a bucket's moves from some contexts that stay under the ceiling."""
        regrets = np.zeros((self._sizes[place], len(numbers)))
        for places, logs in self._graph.tables.get(place, ()):
            index: Any = (slice(None), *[given.states[at] for at in places[1:]])
            regrets -= logs[index] if places[1:] else logs[:, None]
            yield
        cells = np.flatnonzero(regrets + given.before < self.ceiling)
        state, context = np.divmod(cells, len(numbers))
        states = {at: each.take(context) for at, each in given.states.items()}
        moves = _Moves(states | {place: state.astype(self._dtype)}, given.before[context])
        children = self._graph.children[place].copy() if len(cells) else []
        return _Visit(place, numbers, cells, regrets.take(cells), children, moves)

    def _close(self, visit: _Visit) -> Floats:
        """Keep a bucket's regrets, and return the least that it loses in each context."""
        regrets = np.full((self._sizes[visit.place], len(visit.numbers)), np.inf)
        regrets.put(visit.cells, visit.regrets)
        least: Floats = regrets.min(axis=0)
        is_open = least < np.inf
        regrets = regrets[:, is_open] - least[is_open]
        # The search dives through ties, so rounding must not part them.
        regrets[regrets < TIE] = 0
        table = visit.numbers[is_open], regrets
        self._tables[visit.place] = table
        self.bytes_kept += sum(each.nbytes for each in table)
        return least


def _bytes_of(visit: _Visit) -> int:
    states = 0 if visit.moves is None else 8 + len(visit.moves.states)
    return len(visit.cells) * (_BYTES_PER_MOVE + states)
