"""``scenarios``: what probably happened, in a few lines that share out the evidence."""

import math
from collections.abc import Collection, Iterable, Mapping
from numbers import Integral

from ibviz.analysis.questions.asking import labels_of, log_probability_of
from ibviz.analysis.scenarios.scenario import Remarks, Scenario, Scenarios
from ibviz.analysis.scenarios.surprises import left_to_chance
from ibviz.analysis.scenarios.tree import Leaf, Tree
from ibviz.inference.answers.all_posteriors import MOST_COST
from ibviz.inference.answers.impossible_evidence import explain_impossible
from ibviz.inference.core.bounds import named
from ibviz.inference.core.options import DEFAULT_MEMORY, Options
from ibviz.inference.core.problem import Problem
from ibviz.inference.core.work import Impossible, Work, finish
from ibviz.inference.results.snapshot import Posteriors
from ibviz.model.base import BaseNetwork, parents_first
from ibviz.model.errors import Error
from ibviz.model.evidence import Evidence, Query, resolve_query
from ibviz.model.finding import Finding
from ibviz.model.frozen import FrozenDict

DEFAULT_LIMIT = 12
QUICK_COST = 2**30
"""What scenarios may cost where they come unasked: a few seconds."""


def scenarios(
    net: BaseNetwork,
    evidence: Evidence | None,
    query: Query = None,
    *,
    among: Iterable[str] | None = None,
    limit: int = DEFAULT_LIMIT,
    memory: float = DEFAULT_MEMORY,
) -> Scenarios:
    """Say what probably happened, as a few short scenarios that share out the evidence.

    A scenario names only values that the evidence gives a reason to name, and sums over all else.
    No two can hold together, and their exact probabilities add up to 1. The cost is up to two
    passes of exact inference for each, so a wide network gets fewer.

    Args:
        net: the network.
        evidence: ``{node: finding}``, with states, sets of states or likelihoods.
        query: a node or a list of nodes, whose posterior each scenario then has.
        among: the only nodes that scenarios may name, such as the faults or the diseases.
        limit: the most scenarios to return.
        memory: the budget in bytes.

    Returns:
        A tuple of ``Scenario``, the most probable first. It shows as a table, and has ``to_frame``.

    Raises:
        ImpossibleEvidence: if the evidence has probability zero.
        TooLarge: where exact inference is out of reach.

    Example:
        >>> ibviz.scenarios(ibviz.example("asia"), {"xray": "yes", "dysp": "yes"})[0]
        <Scenario 0.621: lung=yes>
    """
    problem = Problem.of(net, evidence, query, Options(memory=memory))
    nodes = None if among is None else resolve_query(net, among)
    return finish(scenarios_of(problem, nodes, checked_limit(limit)))


def checked_limit(limit: object) -> int:
    """Refuse a limit that is not a whole number from 1 up."""
    if isinstance(limit, bool) or not isinstance(limit, Integral) or int(limit) < 1:
        raise Error(f"limit must be a whole number from 1 up, not {limit!r}.")
    return int(limit)


def scenarios_of(
    problem: Problem,
    among: Collection[str] | None = None,
    limit: int = DEFAULT_LIMIT,
    most_cost: float = MOST_COST,
) -> Work[Scenarios]:
    """Work out ``scenarios``."""
    try:
        tree = Tree(problem, among)
        leaves = yield from tree.grown(limit, most_cost)
    except Impossible:
        raise (yield from explain_impossible(problem)) from None
    net, found = problem.net, []
    for leaf in leaves:
        chosen = dict(leaf.values)
        values = {node: net.states(node)[chosen[node]] for node in parents_first(net, chosen)}
        excluded = {
            node: tuple(state for x, state in enumerate(net.states(node)) if x not in allowed)
            for node, allowed in leaf.allowed.items()
            if node not in values
        }
        conditions = conditions_of(net, values, excluded)
        prior = math.exp((yield from log_probability_of(problem, conditions)))
        remarks = Remarks(tuple(_without(net, *value) for value in leaf.overlapping()))
        if not values:
            by_chance = yield from left_to_chance(problem, conditions, most_cost)
            remarks = Remarks((), by_chance or (), _gist(problem, leaf, by_chance, among))
        answer = _posterior(problem, leaf)
        parts = FrozenDict(values), FrozenDict(excluded)
        found.append(Scenario(*parts, min(leaf.log_share, 0.0), prior, answer, remarks))
    return Scenarios(found, problem.query, _posterior(problem, tree.root), labels_of(problem))


def conditions_of(
    net: BaseNetwork, values: Mapping[str, str], excluded: Mapping[str, Collection[str]]
) -> dict[str, Finding]:
    """Return a scenario as findings."""
    held = {node: Finding.observed(net.states(node), state) for node, state in values.items()}
    return held | {
        node: Finding.one_of(net.states(node), {*net.states(node)} - {*states})
        for node, states in excluded.items()
    }


def _without(net: BaseNetwork, node: str, state: int) -> tuple[str, str, str]:
    states = net.states(node)
    return (node, "=", states[1 - state]) if len(states) == 2 else (node, "≠", states[state])


def _posterior(problem: Problem, leaf: Leaf) -> Posteriors:
    states = {node: problem.net.states(node) for node in problem.query}
    return named(states, (leaf.marginals[node].clip(max=1) for node in states))


def _gist(
    problem: Problem, leaf: Leaf, by_chance: tuple[str, ...] | None, among: Collection[str] | None
) -> str:
    """Return what a scenario without values says."""
    if not problem.evidence:
        return "There are no findings to explain"
    if leaf.best is not None:
        return "Another cause, or none"
    if by_chance == () and not leaf.allowed and among is None:
        if not any(map(problem.net.parents, problem.evidence)):
            return "The findings have no causes in this network"
        return "The findings are as expected"
    return (
        "No special cause"
        if among is None
        else "None of the chosen causes" + " stands out" * (not leaf.allowed)
    )
