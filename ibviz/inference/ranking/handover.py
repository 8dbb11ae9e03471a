"""The ranked list: runs a method's engines, and hands over from each to the next.

An engine stalls by counts and not by time, so that ties come in the same order on every machine.
"""

import itertools
import math
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from ibviz.inference.core.options import Options
from ibviz.inference.core.work import Impossible, OutOfMemory
from ibviz.inference.ranking.held import Ranking
from ibviz.inference.ranking.max_product import EFFORTS, Effort, MaxProduct
from ibviz.inference.ranking.search import Search
from ibviz.inference.ranking.space import AssignmentSpace, Entry
from ibviz.model.errors import Error, TooLarge
from ibviz.model.optional import is_installed

if TYPE_CHECKING:
    from ibviz.inference.ranking.ilp import BranchAndBound

_PUSHES_AT_FIRST = 2_000
_PUSHES_PER_NODE = 2
_PUSHES_PER_ENTRY = 250
_ILP_WORK_AT_FIRST = 200_000
_ILP_WORK_PER_ENTRY = 30_000

Listing = Generator[Entry | None, None, "Listing | bool"]
"""An engine's turn. It returns whether the list is complete, or the turn that it wants next."""


def ranked_entries(space: AssignmentSpace, options: Options) -> Generator[Entry | None, None, None]:
    """Yield the minimal IB assignments in order, and ``None`` often in between."""
    ranking = Ranking(space)
    names = _usable(options)
    turns = deque(LISTERS[name](ranking, options, name == names[-1]) for name in names)
    with suppress(Impossible):
        while (ending := (yield from turns.popleft())) is not True:
            if ending:
                turns.append(ending)
    if not ranking.found:
        for node in space.nodes:
            if node.distribution.may_underflow:
                raise TooLarge(
                    f"The causes of node {node.name!r} multiply to less than a float holds, so "
                    "nothing can be listed. The network's explicit_causes() can list them."
                )
        raise Impossible


def _usable(options: Options) -> tuple[str, ...]:
    """Leave out the ILP where there is no solver, unless it is all that was asked for."""
    names = options.engines.listers
    return tuple(name for name in names if name != "ilp" or is_installed("highspy")) or names


def branch_and_bound(space: AssignmentSpace, domains: list[int], memory: float) -> "BranchAndBound":
    """Return the ILP's engine. Its solver is loaded only now, and a browser may have none."""
    if not is_installed("highspy"):
        raise Error("The integer program needs highspy, which is not installed. Use the search.")
    from ibviz.inference.ranking.ilp import BranchAndBound

    return BranchAndBound(space, domains, memory)


def why_slow(options: Options) -> str:
    """Return what to tell someone whose list does not come, if a missing package is the cause."""
    if options.limit == 0 or _usable(options) == options.engines.listers:
        return ""
    return "Without highspy the list of a wide network can stall."


def _by_max_product(ranking: Ranking, options: Options, is_last: bool) -> Listing:
    """Efforts that cost more than they promise wait until the other engines have stalled."""
    engine = MaxProduct(ranking.space, options.memory)
    if not (yield from engine.plan()):
        return False
    paying = list(itertools.takewhile(engine.pays, EFFORTS[1:]))
    count = len(EFFORTS) if options.engines.lists_only else 1 + len(paying)
    if (yield from _with_efforts(engine, ranking, EFFORTS[:count])):
        return True
    return count < len(EFFORTS) and _with_efforts(engine, ranking, EFFORTS[count:])


def _with_efforts(engine: MaxProduct, ranking: Ranking, efforts: Sequence[Effort]) -> Listing:
    with suppress(OutOfMemory):
        for effort in efforts:
            for found in engine.found(effort):
                if found is None:
                    yield None
                else:
                    yield from ranking.add(found[1])
                    yield from ranking.release(found[0])
            if engine.finished:
                yield from ranking.release(math.inf)
                return True
    return False


def _by_search(ranking: Ranking, options: Options, is_last: bool) -> Listing:
    domains = yield from ranking.domains()
    search = Search(ranking.space, domains, options.memory)
    yield from search.prepare(options.heuristic == "cost-sharing")
    allowance = _PUSHES_AT_FIRST + _PUSHES_PER_NODE * len(domains)

    def has_stalled() -> bool:
        return search.pushed > allowance + _PUSHES_PER_ENTRY * len(ranking.found)

    if is_last:
        return (yield from _steps(search, ranking, has_stalled)) or _steps(search, ranking)
    with suppress(OutOfMemory):
        return (yield from _steps(search, ranking, has_stalled))
    return False


def _by_ilp(ranking: Ranking, options: Options, is_last: bool) -> Listing:
    tree = branch_and_bound(ranking.space, (yield from ranking.domains()), options.memory)
    yield from tree.prepare(ranking.found)

    def has_stalled() -> bool:
        return tree.work >= _ILP_WORK_AT_FIRST + _ILP_WORK_PER_ENTRY * len(ranking.found)

    return (yield from _steps(tree, ranking, has_stalled)) or _steps(tree, ranking)


LISTERS: dict[str, Callable[[Ranking, Options, bool], Listing]] = {
    "max-product": _by_max_product,
    "search": _by_search,
    "ilp": _by_ilp,
}


def _steps(
    engine: "Search | BranchAndBound",
    ranking: Ranking,
    has_stalled: Callable[[], bool] = lambda: False,
) -> Listing:
    while not engine.finished:
        yield from ranking.release(engine.floor)
        if has_stalled():
            return False
        if (values := (yield from engine.step())) is not None:
            yield from ranking.add(values)
        else:
            yield None
    yield from ranking.release(math.inf)
    return True
