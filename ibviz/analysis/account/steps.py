"""The findings one at a time, each time the one that moves the answer most."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ibviz.analysis.account.answers import Answer, Answers, Subset
from ibviz.analysis.account.moves import distance, matters
from ibviz.analysis.account.routes import Beliefs, Route, Routes
from ibviz.analysis.questions.asking import exact_posterior
from ibviz.inference.answers.all_posteriors import exact_marginals
from ibviz.inference.core.problem import Problem, forced_in, given_in, own_network
from ibviz.inference.core.relevance import separated_findings
from ibviz.inference.core.work import Work
from ibviz.model.base import BaseNetwork, parents_first, with_ancestors
from ibviz.model.distribution import Floats
from ibviz.model.finding import Finding, Findings, sharpened
from ibviz.model.forcing import forced_network

MOST_TOLD = 6
"""So many steps get routes and sentences of their own."""
# Choosing stops after about this many cells, a third of a second. The rest keep their last order.
_COST_OF_CHOOSING = 6e7


@dataclass(eq=False)
class Link:
    """A step as it is worked out. The arrays are the query's posteriors."""

    node: str
    finding: Finding
    is_forced: bool
    before: Floats
    after: Floats
    alone: Floats
    routes: Sequence[Route] = ()
    beliefs: tuple[Beliefs, Beliefs] = ({}, {})


class Chain:
    """The steps of one problem. Interventions come first: the findings were seen under them."""

    def __init__(self, problem: Problem, most_cost: float) -> None:
        net, [query] = problem.net, problem.query
        self.problem, self._most_cost = problem, most_cost
        self.given = given_in(problem)
        idle = set(separated_findings(net, sharpened(self.given), [query]))
        self._seen = {n: each for n, each in problem.evidence.items() if n not in idle}
        above = with_ancestors(net, [query, *self._seen])
        self._forced = {n: self.given[n] for n in forced_in(problem) if n in above}
        self.irrelevant = [n for n in self.given if n not in self._seen and n not in self._forced]
        self.answers = Answers(replace(problem, evidence=self._seen), most_cost)
        self.links: list[Link] = []
        self.prior: Floats
        self.priors: Beliefs = {}

    def build(self) -> Work[None]:
        """Find the steps, and then the routes of the first few."""
        # This refuses evidence that is impossible, or out of reach, as a whole.
        yield from exact_posterior(self.problem, self._most_cost)
        yield from self.answers.prepare()
        yield from self._add(self._forced, self._under, lambda count: 0.0)
        yield from self._add(self._seen, self.answers.to, self.answers.cost_of)
        for place, link in enumerate(self.links[:MOST_TOLD]):
            has_moved = not place and distance(link.before, link.after)
            if has_moved or any(map(matters, link.before, link.after)):
                yield from self._route(place)

    def _under(self, subsets: Sequence[Subset]) -> Work[list[Answer]]:
        """Return the answer under each set of interventions, with no findings."""
        found = []
        for subset in subsets:
            problem = replace(self.problem, net=self._network(subset), evidence={})
            found += yield from Answers(problem, self._most_cost).to([frozenset()])
        return found

    def _network(self, forced: Subset) -> BaseNetwork:
        states = forced_in(self.problem)
        if forced == states.keys():
            return self.problem.net
        return forced_network(own_network(self.problem), {n: states[n] for n in forced})

    def _add(
        self,
        findings: Findings,
        answers_to: Callable[[list[Subset]], Work[list[Answer]]],
        cost_of: Callable[[int], float],
    ) -> Work[None]:
        """Add a link for each finding, the one that moves the answer most first."""
        if not findings and findings is self._forced:
            return
        order, left, spent = list[str](), list(findings), 0.0
        while left[1:] and (spent < _COST_OF_CHOOSING or not order):
            taken = frozenset(order)
            now, *tried = yield from answers_to([taken, *(taken | {node} for node in left)])
            moves = {n: distance(now.shares, a.shares) for n, a in zip(left, tried, strict=True)}
            # Findings that tie keep the order in which they were given.
            left = sorted(
                (n for n in findings if n in moves), key=lambda n: -float(f"{moves[n]:.9e}")
            )
            order.append(left.pop(0))
            spent += cost_of(len(tried))
        order += left
        so_far = itertools.accumulate(order, lambda taken, n: taken | {n}, initial=frozenset[str]())
        chain = yield from answers_to(list(so_far))
        alone = yield from answers_to([frozenset([node]) for node in order])
        if not self.links:
            self.prior = chain[0].shares
        for node, before, after, only in zip(order, chain, chain[1:], alone, strict=False):
            shares = before.shares, after.shares, only.shares
            self.links.append(Link(node, findings[node], node in self._forced, *shares))

    def _route(self, place: int) -> Work[None]:
        link = self.links[place]
        before = self.links[place - 1].beliefs[1] if place else {}
        before = before or (yield from self._beliefs(place))
        if before and (after := (yield from self._beliefs(place + 1))):
            self.priors = self.priors or before
            link.beliefs = before, after
            routes = self.routes_at(place)
            link.routes = yield from routes.strongest(link.node, is_forced=link.is_forced)

    def routes_at(self, place: int) -> Routes:
        """Return the routes of a link that has its beliefs."""
        before, after = self.links[place].beliefs
        known = {link.node: link.finding for link in self.links[:place]}
        net = self._problem_after(place).net
        return Routes(net, self.problem.query[0], known, before, {**before, **after}, self.priors)

    def _problem_after(self, count: int) -> Problem:
        taken = self.links[:count]
        net = self._network(frozenset(link.node for link in taken if link.is_forced))
        evidence = {link.node: link.finding for link in taken if not link.is_forced}
        return replace(self.problem, net=net, evidence=evidence)

    def _beliefs(self, count: int) -> Work[Beliefs]:
        """Return the marginals after so many steps, of all that they and the next one touch."""
        problem = self._problem_after(count)
        ends = [*problem.query, *(link.node for link in self.links[: count + 1])]
        nodes = parents_first(problem.net, with_ancestors(problem.net, ends))
        found = (yield from exact_marginals(problem, self._most_cost, nodes)) or {}
        return {node: np.array(list(shares.values())) for node, shares in found.items()}
