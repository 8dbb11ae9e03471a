"""The posterior of every node: exactly where that is affordable, else with intervals."""

import math
import time
from collections.abc import Callable, Generator, Iterable, Mapping
from dataclasses import dataclass

from ibviz.inference.answer import CHEAP_CELLS, answers
from ibviz.inference.conflict import explain_impossible
from ibviz.inference.elimination import Elimination, affordable
from ibviz.inference.knowledge import Knowledge
from ibviz.inference.options import DEFAULT_MEMORY, check_amount
from ibviz.inference.problem import Problem, Question
from ibviz.inference.results import Interval
from ibviz.inference.work import Impossible, OutOfMemory, Work, finish
from ibviz.model.errors import TooLarge
from ibviz.model.evidence import Evidence
from ibviz.model.network import Network, parents_first

_FIRST_SECONDS_PER_NODE = 0.1


@dataclass(frozen=True)
class Marginal:
    """One node's best answer so far, and bounds that hold the truth."""

    posterior: Mapping[str, float]
    bounds: Mapping[str, Interval]

    @property
    def exact(self) -> bool:
        """Whether the bounds have closed."""
        return all(low == high for low, high in self.bounds.values())


Updates = Generator[dict[str, Marginal] | None, None, None]


def exact(
    net: Network, evidence: Evidence | None = None, *, memory: float = DEFAULT_MEMORY
) -> dict[str, dict[str, float]]:
    """Return ``{node: {state: p}}`` for every node, by variable elimination.

    The cost is exponential in the width of the graph. Where the tables would pass ``memory``
    bytes, ``TooLarge`` is raised before any is allocated; ``posterior`` still bounds a query.
    """
    check_amount("memory", memory)
    question = Question.of(net, evidence, None, prune=False)
    eliminations = finish(_covering(question, memory, math.inf))
    if eliminations is None:
        raise TooLarge(
            f"The network is too wide for exact inference within {memory / 2**20:,.4g} MiB. "
            "ibviz.posterior() gives guaranteed bounds for a query instead."
        )
    try:
        return finish(_exact_marginals(question, eliminations))
    except Impossible:
        raise finish(explain_impossible(question, memory)) from None


def all_marginals(
    net: Network,
    evidence: Evidence | None,
    wanted: Callable[[], Iterable[str]],
    *,
    tolerance: float = 0.01,
    timeout: float = 30,
    memory: float = DEFAULT_MEMORY,
) -> Updates:
    """Yield ``{node: Marginal}`` updates, and ``None`` often in between.

    Where exact inference is cheap, one update has every node. Otherwise the nodes that
    ``wanted`` returns, most urgent first, take turns that grow longer, until their intervals
    are within ``tolerance`` or the work has taken ``timeout`` seconds.
    """
    question = Question.of(net, evidence, None, prune=False)
    try:
        eliminations = yield from _covering(question, memory, CHEAP_CELLS / 4)
        if eliminations is None:
            yield from _node_by_node(question, wanted, tolerance, timeout, memory)
        else:
            found = yield from _exact_marginals(question, eliminations)
            yield {n: Marginal(p, {x: (p[x], p[x]) for x in p}) for n, p in found.items()}
    except Impossible:
        raise (yield from explain_impossible(question, memory)) from None


def _covering(question: Question, memory: float, cells: float) -> Work[list[Elimination] | None]:
    """Plan one elimination for all nodes or, failing that, one for each sink's ancestors."""
    net, findings = question.net, question.findings
    whole = yield from affordable(Problem.of(net, findings, also=net.nodes), memory, cells)
    if whole is not None:
        return [whole]
    eliminations = []
    covered: set[str] = set()
    for name in reversed(parents_first(net, net.nodes)):
        if name not in covered:
            problem = Problem.of(net, findings, also=[name])
            part = yield from affordable(problem, memory, cells)
            if part is None:
                return None
            cells -= part.plan.cells
            eliminations.append(part)
            covered.update(problem.nodes)
            yield
    return eliminations


def _exact_marginals(
    question: Question, eliminations: list[Elimination]
) -> Work[dict[str, dict[str, float]]]:
    found = {}
    for elimination in eliminations:
        found.update((yield from elimination.marginals()))
    marginals = {}
    for name in question.net:
        states = question.net.states(name)
        # A node that was sliced out has one state left: the only one, or the one with weight 1.
        shares = (
            found[name].tolist() if name in found else question.problem.weights.get(name, [1.0])
        )
        marginals[name] = dict(zip(states, shares, strict=True))
    return marginals


def _node_by_node(
    question: Question,
    wanted: Callable[[], Iterable[str]],
    tolerance: float,
    timeout: float,
    memory: float,
) -> Updates:
    known: dict[str, Knowledge] = {}
    turns: dict[str, int] = {}
    settled: set[str] = set()
    while timeout > 0 and (waiting := [name for name in wanted() if name not in settled]):
        name = min(waiting, key=lambda name: turns.get(name, 0))
        turns[name] = turns.get(name, 0) + 1
        seconds = _FIRST_SECONDS_PER_NODE * 4 ** (turns[name] - 1)
        states = question.net.states(name)
        problem = Problem.of(question.net, question.findings, (name,))
        known.setdefault(name, Knowledge.nothing(problem.query_shape))
        started = time.perf_counter()
        try:
            for facts in answers(problem, memory):
                spent = time.perf_counter() - started
                seconds, timeout = seconds - spent, timeout - spent
                if facts is not None:
                    known[name] = known[name].narrowed(facts)
                marginal = None if facts is None else _marginal(states, known[name])
                yield None if marginal is None else {name: marginal}
                started = time.perf_counter()
                if marginal is not None and known[name].gap <= tolerance:
                    settled.add(name)
                if name in settled or min(seconds, timeout) <= 0:
                    break
            else:
                settled.add(name)
        except OutOfMemory:
            settled.add(name)


def _marginal(states: tuple[str, ...], known: Knowledge) -> Marginal | None:
    posteriors = known.posteriors()
    if posteriors is None:
        return None
    [(low, high)] = known.boxes
    ends = zip(low.tolist(), high.tolist(), strict=True)
    posterior = dict(zip(states, posteriors[0].tolist(), strict=True))
    return Marginal(posterior, dict(zip(states, ends, strict=True)))
