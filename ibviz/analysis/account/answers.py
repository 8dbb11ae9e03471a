"""The exact answer given any subset of the findings, many subsets at a time."""

import math
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ibviz.analysis.questions.asking import within_reach
from ibviz.inference.answers.many_cases import CASES, MOST_COST_OF_A_CASE
from ibviz.inference.core.problem import Problem
from ibviz.inference.core.subnetwork import Subnetwork
from ibviz.inference.core.work import Impossible, Work, quietly
from ibviz.inference.exact.elimination import Elimination, affordable
from ibviz.inference.exact.factors import factors_of
from ibviz.inference.exact.peeling import peeled
from ibviz.inference.exact.plan import Plan
from ibviz.inference.exact.planner import Planner
from ibviz.inference.exact.tensors import SMALL_CELLS
from ibviz.model.distribution import Factor, Floats
from ibviz.model.errors import TooLarge

Subset = frozenset[str]

_MOST_AT_ONCE = 256
# Handling a factor takes about as long as this many cells.
_COST_OF_A_FACTOR = 8_000


class Answer(NamedTuple):
    """The query's posterior, which is 0 or 1 only where that is so, and the log of P(subset)."""

    shares: Floats
    log_mass: float

    @classmethod
    def of(cls, logs: Floats) -> "Answer":
        if (peak := float(logs.max())) == -math.inf:
            raise Impossible
        masses, is_possible = np.exp(logs - peak), logs > -math.inf
        total, most = float(masses.sum()), 1 - sys.float_info.epsilon * (is_possible.sum() > 1)
        return cls(
            np.clip(masses / total, sys.float_info.min, most) * is_possible, peak + math.log(total)
        )


class Answers:
    """The subsets go on an axis of their own, as a batch's cases do, unless that is too wide."""

    def __init__(self, problem: Problem, most_cost: float) -> None:
        self._problem, self._most_cost = problem, most_cost
        self._known: dict[Subset, Answer] = {}
        self._subnet = Subnetwork.of(problem.net, {}, problem.query, list(problem.evidence))
        self._tables: list[Factor] = []
        self._plan: Plan | None = None
        self._width = min(max(len(problem.evidence), 2) ** 2, _MOST_AT_ONCE)

    def prepare(self) -> Work[None]:
        """Plan for many subsets at once, if that pays."""
        problem, memory = self._problem, self._problem.options.memory
        try:
            tables = yield from factors_of(self._subnet)
        except TooLarge:
            return
        kept = {*problem.query, *problem.evidence}
        self._tables = yield from peeled(tables, kept, min(SMALL_CELLS, memory / 64))
        outlines = self._factors([frozenset()] * self._width)
        planner = Planner(outlines, (CASES, *problem.query), memory, keeps_all=False)
        yield from planner.thoroughly(most := MOST_COST_OF_A_CASE * self._width)
        if planner.plan and planner.cost <= most and not planner.plan.sliced:
            self._plan = planner.plan

    def cost_of(self, count: int) -> float:
        """Return about how many cells' work so many subsets take."""
        if self._plan is None:
            return count * _COST_OF_A_FACTOR * len(self._subnet.nodes)
        passes = math.ceil(count / self._width)
        handling = _COST_OF_A_FACTOR * (len(self._tables) + len(self._problem.evidence))
        return passes * handling + self._plan.cost * count / self._width

    def to(self, subsets: Iterable[Subset]) -> Work[list[Answer]]:
        """Return the answer to each subset."""
        asked = list(subsets)
        fresh = [subset for subset in dict.fromkeys(asked) if subset not in self._known]
        step = self._width if self._plan else 1
        for start in range(0, len(fresh), step):
            chunk = fresh[start : start + step]
            logs = yield from quietly((yield from self._elimination(chunk)).logs())
            self._known |= zip(chunk, map(Answer.of, logs.reshape(len(chunk), -1)), strict=True)
            yield
        return [self._known[subset] for subset in asked]

    def _elimination(self, subsets: Sequence[Subset]) -> Work[Elimination]:
        problem = self._problem
        if self._plan:
            subnet = replace(self._subnet, query=(CASES, *problem.query))
            return Elimination(subnet, self._factors(subsets), self._plan)
        findings = {node: each for node, each in problem.evidence.items() if node in subsets[0]}
        subnet = Subnetwork.of(problem.net, findings, problem.query)
        return within_reach(
            (yield from affordable(subnet, problem.options.memory, self._most_cost))
        )

    def _factors(self, subsets: Sequence[Subset]) -> list[Factor]:
        factors = [*self._tables, Factor((CASES,), np.ones(len(subsets)))]
        for node, finding in self._problem.evidence.items():
            if node not in self._subnet.fixed:
                is_in = np.array([node in subset for subset in subsets])
                floor = math.log(min(filter(None, finding.weights)))
                factors.append(
                    Factor((CASES, node), np.where(is_in[:, None], finding.weights, 1.0), floor)
                )
        return factors
