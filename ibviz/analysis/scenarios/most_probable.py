"""MAP and MPE: the most probable joint states of some nodes or of all, exactly."""

import heapq
import itertools
import math
from collections.abc import Generator, Iterable, Sequence
from dataclasses import replace

import numpy as np

from ibviz.analysis.questions.asking import labels_of, log_probability_of
from ibviz.analysis.scenarios.explaining import checked_limit, conditions_of
from ibviz.analysis.scenarios.scenario import Remarks, Scenario, Scenarios
from ibviz.inference.answers.all_posteriors import MOST_COST
from ibviz.inference.answers.impossible_evidence import explain_impossible
from ibviz.inference.core.bounds import has_joint
from ibviz.inference.core.logspace import log_of
from ibviz.inference.core.options import DEFAULT_MEMORY, Options
from ibviz.inference.core.problem import Problem
from ibviz.inference.core.simplify import simplified
from ibviz.inference.core.subnetwork import Subnetwork
from ibviz.inference.core.work import Work, finish, quietly
from ibviz.inference.exact.elimination import affordable
from ibviz.inference.exact.factors import factors_of
from ibviz.inference.max_product.best_first import BestFirst
from ibviz.inference.max_product.buckets import Buckets
from ibviz.inference.max_product.orders import order_of
from ibviz.model.base import BaseNetwork, parents_first
from ibviz.model.distribution import Factor
from ibviz.model.errors import TooLarge
from ibviz.model.evidence import Evidence, resolve_query
from ibviz.model.finding import observed_states
from ibviz.model.frozen import FrozenDict

Found = tuple[float, dict[str, str]]
"""The log of the probability of some values with the evidence, and those values."""

_LARGEST_TABLE = 2**22
# Where tables had to be split, the search gives up after this much work, which takes seconds.
_MOST_STEPS = 3_000_000
_STEPS_TO_CHECK_A_NODE = 40
_ROUNDING = 1e-9


def most_probable(
    net: BaseNetwork,
    evidence: Evidence | None,
    nodes: str | Iterable[str] | None = None,
    *,
    limit: int = 1,
    memory: float = DEFAULT_MEMORY,
) -> Scenarios:
    """Return the most probable joint states of some nodes (marginal MAP), or of all (MPE).

    The answer is exact. MPE takes time exponential in the treewidth. MAP can take far longer, since
    the other nodes must be summed out first.

    Args:
        net: the network.
        evidence: ``{node: finding}``, with states, sets of states or likelihoods.
        nodes: the nodes to give states to. ``None`` is every node whose state is not observed.
        limit: how many joint states to return. Impossible ones are left out.
        memory: the budget in bytes.

    Returns:
        A tuple of ``Scenario``, the most probable first, each with its probability given the
        evidence.

    Raises:
        ImpossibleEvidence: if the evidence has probability zero.
        TooLarge: where the answer is out of reach.

    Example:
        >>> ibviz.most_probable(ibviz.example("asia"), {"xray": "yes"}, ["lung", "tub"])[0]
        <Scenario 0.484: tub=no, lung=yes>
    """
    problem = Problem.of(net, evidence, None, Options(memory=memory))
    observed = observed_states(problem.evidence)
    asked = [n for n in net if n not in observed] if nodes is None else resolve_query(net, nodes)
    return finish(_most_probable(problem, parents_first(net, asked), checked_limit(limit)))


def _most_probable(problem: Problem, nodes: list[str], limit: int) -> Work[Scenarios]:
    log_evidence = yield from log_probability_of(problem, problem.evidence)
    if log_evidence == -math.inf:
        raise (yield from explain_impossible(problem))
    best = yield from _from_the_joint(problem, nodes, limit)
    if best is None:
        best = yield from _by_max_product(problem, nodes, limit)
    found, log_share = [], 0.0
    for log, values in best:
        log_prior = yield from log_probability_of(problem, conditions_of(problem.net, values, {}))
        # Rounding must not put a tie above the one before it.
        log_share = min(log - log_evidence, log_share)
        scenario = Scenario(FrozenDict(values), FrozenDict(), log_share, math.exp(log_prior))
        found.append(replace(scenario, _remarks=Remarks(gist="No node is left to assign")))
    return Scenarios(found, (), FrozenDict(), labels_of(problem))


def _from_the_joint(problem: Problem, nodes: list[str], limit: int) -> Work[list[Found] | None]:
    """A few nodes have a joint that the exact engine gives, however wide the rest is."""
    states = [problem.net.states(node) for node in nodes]
    if not has_joint([*map(len, states)]):
        return None
    subnet = Subnetwork.of(problem.net, problem.evidence, tuple(nodes))
    if (planned := (yield from affordable(subnet, problem.options.memory, MOST_COST))) is None:
        return None
    logs = yield from quietly(planned.logs())
    best = []
    for cell in np.argsort(-logs, axis=None, kind="stable")[:limit]:
        place = np.unravel_index(cell, logs.shape)
        if logs[place] > -math.inf:
            values = {node: own[x] for node, own, x in zip(nodes, states, place, strict=True)}
            best.append((float(logs[place]), values))
    return best


def _by_max_product(problem: Problem, nodes: list[str], limit: int) -> Work[list[Found]]:
    """Take states in the order of their bounds, and keep each until no later bound beats it."""
    held: list[tuple[float, int, dict[str, str]]] = []
    best: list[Found] = []
    serial = itertools.count()
    for candidate in _candidates(problem, nodes, limit):
        if candidate is not None:
            bound, (log, values) = candidate
            if log > -math.inf:
                heapq.heappush(held, (-log, next(serial), values))
            while held and -held[0][0] >= bound - _ROUNDING and len(best) < limit:
                best.append((-held[0][0], heapq.heappop(held)[2]))
            if len(best) == limit:
                break
        yield
    return best + [(-cost, values) for cost, _, values in sorted(held)[: limit - len(best)]]


def _candidates(
    problem: Problem, nodes: Sequence[str], limit: int
) -> Generator[tuple[float, Found] | None, None, None]:
    net, memory = problem.net, problem.options.memory
    subnet = yield from simplified(Subnetwork.of(net, problem.evidence, also=nodes))
    factors = [Factor(f.scope, log_of(f.array)) for f in (yield from factors_of(subnet))]
    free = [node for node in nodes if node not in subnet.fixed]
    order = yield from order_of(factors, free)
    buckets, summed = Buckets(factors, order), len(order) - len(free)
    most_cells, is_exact = yield from buckets.limit_for(
        min(memory / 32, 16 * _LARGEST_TABLE), _LARGEST_TABLE
    )
    search = BestFirst(buckets, summed)
    yield from search.prepare(most_cells)
    place_of = {variable: place for place, variable in enumerate(order)}
    allowance = _MOST_STEPS + limit * len(subnet.nodes) * 2 * _STEPS_TO_CHECK_A_NODE
    for solution in search.solutions(memory):
        if search.steps > allowance:
            raise TooLarge(
                "The most probable states cannot be found exactly: the network is too wide for "
                "so many nodes. Ask for fewer."
            )
        if solution is None:
            yield None
            continue
        log = bound = solution[0]
        states = dict(subnet.fixed)
        for node in free:
            own = subnet.possible.get(node) or range(len(net.states(node)))
            states[node] = own[solution[1][place_of[node]]]
        values = {node: net.states(node)[states[node]] for node in nodes}
        if summed and not is_exact:
            log = yield from _log_with_evidence(problem, values)
            allowance -= _STEPS_TO_CHECK_A_NODE * len(subnet.nodes)
        yield bound, (log, values)


def _log_with_evidence(problem: Problem, values: dict[str, str]) -> Work[float]:
    findings = problem.evidence
    log = yield from log_probability_of(
        problem, {**findings, **conditions_of(problem.net, values, {})}
    )
    weighed = ((findings[node], state) for node, state in values.items() if node in findings)
    return log + float(log_of([own.weight_of(state) for own, state in weighed]).sum())
