"""Whether the routes of an account carry its steps, and what it costs."""

import itertools
import random
import statistics
from collections.abc import Iterator, Sequence
from functools import partial

import networkx
import numpy as np

import ibviz
from benchmarks.common import (
    SHARED,
    best_time,
    print_table,
    run_sections,
    shared_network,
)
from ibviz.analysis.account.moves import matters, shift
from ibviz.analysis.account.steps import MOST_TOLD, Chain
from ibviz.inference.answers.all_posteriors import MOST_COST
from ibviz.inference.core.problem import Problem
from ibviz.inference.core.work import finish
from ibviz.model.distribution import Floats


def carried(chain: Chain, place: int, trail: Sequence[str]) -> Floats:
    """Return the answer if one active trail alone carried a step's finding."""
    routes, parents = chain.routes_at(place), chain.problem.net.parents
    belief, at = chain.links[place].beliefs[1][trail[0]], 0
    while at < len(trail) - 1:
        source, target, *rest = trail[at : at + 3]
        family = target if source in parents(target) else source
        if family == target and rest and rest[0] in parents(target):
            target, at = rest[0], at + 1
        belief, at = routes.passed(family, source, target, belief)[0], at + 1
    return belief


def questions(on_roots: bool) -> Iterator[Problem]:
    """Three for each applied network: up to five findings at one end, and a query at the other."""
    for path, seed in itertools.product(sorted((SHARED / "applied").glob("*.json.gz")), range(3)):
        net, rng = ibviz.load(path), random.Random(seed)
        reach = networkx.descendants if on_roots else networkx.ancestors
        ends = [n for n in net if not (net.parents if on_roots else net.children)(n)]
        seen, [case] = rng.sample(ends, min(5, len(ends))), ibviz.sample(net, 1, seed=seed)
        reached = sorted({other for node in seen for other in reach(net.graph, node)})
        far = [n for n in reached if not (net.children if on_roots else net.parents)(n)]
        if far:
            yield Problem.of(net, {node: case[node] for node in seen}, rng.choice(far))


def shares_of(problem: Problem) -> Iterator[tuple[float, float]]:
    """Yield the share of each step that its first route makes, and that the shortest trail does."""
    chain = Chain(problem, MOST_COST)
    finish(chain.build())
    for place, link in enumerate(chain.links[:MOST_TOLD]):
        if any(map(matters, link.before, link.after)):
            x = int(np.abs(shift(link.before, link.after)).argmax())
            known = {each.node: each.finding for each in chain.links[:place]}
            shortest = ibviz.trail(problem.net, link.node, problem.query[0], known)
            first, other = (
                (carried(chain, place, trail)[x] - link.before[x]) / (link.after - link.before)[x]
                if trail
                else 0.0
                for trail in (link.routes and link.routes[0].nodes, shortest)
            )
            yield first, other


def routes() -> None:
    """Print how often one trail alone makes half of a step that matters."""

    def rows() -> Iterator[list[str]]:
        for name, on_roots in (("roots", True), ("sinks", False)):
            found = np.array([pair for each in questions(on_roots) for pair in shares_of(each)])
            shares = *(found >= 0.5).mean(axis=0), *(found > 0).mean(axis=0)
            yield [name, str(len(found)), *(f"{share:.1%}" for share in shares)]

    names = "half or more: first route", "shortest trail", "the right way: first route"
    print_table(["findings on", "steps", *names, "shortest trail"], rows())


def _signs(count: int) -> ibviz.Network:
    rng, net = random.Random(0), ibviz.Network().add("disease", ["yes", "no"], table=[0.1, 0.9])
    for number in range(count):
        rows = [[p, 1 - p] for p in (rng.uniform(0.3, 0.7), rng.uniform(0.3, 0.7))]
        net.add(f"sign{number}", ["yes", "no"], ["disease"], table=rows)
    return net


def cost() -> None:
    """Print the time of ``why``, as a multiple of one ``exact``."""
    nets = {name: shared_network(f"{name}.bif.gz") for name in ("alarm", "hepar2", "win95pts")}
    large = {name: shared_network(f"{name}.bif.gz") for name in ("pigs", "link")}
    large["one disease (generated)"] = _signs(200)

    def row(name: str, net: ibviz.Network, count: int, cases: int) -> list[str]:
        times, ratios, steps = [], [], []
        for seed in range(cases):
            [case], rng = ibviz.sample(net, 1, seed=seed), random.Random(seed)
            sinks_first = sorted(net, key=lambda node: (bool(net.children(node)), rng.random()))
            evidence = {node: case[node] for node in sinks_first[:count]}
            above = {a for node in evidence for a in networkx.ancestors(net.graph, node)}
            query = rng.choice(sorted(above - {*evidence}))
            ours, peer = (
                partial(ibviz.why, net, evidence, query),
                partial(ibviz.exact, net, evidence),
            )
            # Taking turns keeps the machine's moods out of the ratio.
            pairs = [(best_time(ours, 1), best_time(peer, 1)) for _ in range(5)]
            times.append(min(own for own, _ in pairs))
            ratios.append(statistics.median(own / other for own, other in pairs))
            steps.append(len(ours()))
        figures = 1000 * statistics.median(times), 1000 * max(times)
        cells = (
            *(f"{x:.0f}" for x in figures),
            f"{statistics.median(ratios):.1f}",
            f"{max(ratios):.1f}",
        )
        return [name, str(count), f"{statistics.median(steps):.0f}", *cells]

    rows = itertools.chain(
        (row(name, net, 5, 20) for name, net in nets.items()),
        (row(name, net, 200, 3) for name, net in large.items()),
    )
    header = "network", "findings", "steps", "median, ms", "most, ms", "times one `exact`", "most"
    print_table(header, rows)


if __name__ == "__main__":
    run_sections(routes, cost)
