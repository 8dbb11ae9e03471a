"""Exact answers for many cases in one elimination, with the cases on an axis of their own.

A node whose state every case gives is looked up in its tables. Any other finding is a factor over
its node and the cases. Planning is done once, and the arithmetic grows with the number of cases.
"""

import itertools
import math
import time
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ibviz.inference.core.bounds import has_joint
from ibviz.inference.core.options import Options
from ibviz.inference.core.subnetwork import Subnetwork
from ibviz.inference.core.work import finish, quietly
from ibviz.inference.exact.elimination import Elimination
from ibviz.inference.exact.plan import Plan
from ibviz.inference.exact.planner import Planner
from ibviz.inference.results.snapshot import Snapshot, with_labels
from ibviz.model.base import BaseNetwork
from ibviz.model.distribution import Factor, Floats, Indices
from ibviz.model.errors import TooLarge
from ibviz.model.finding import Findings
from ibviz.model.forcing import forced_network, seen_and_forced
from ibviz.model.frozen import FrozenDict
from ibviz.model.labels import KeptLabels

# No node is called this, since names are not empty.
CASES = ""
_FEWEST_TOGETHER = 4
_FEWEST_FOR_A_PLAN_OF_THEIR_OWN = 128
_MOST_AT_ONCE = 512
# Past this, a case gains more from having its own zeros propagated than from company.
MOST_COST_OF_A_CASE = 2**19


def answered_together(
    net: BaseNetwork, cases: Sequence[Findings], query: tuple[str, ...], options: Options
) -> Iterator[tuple[int, Snapshot]]:
    """Yield the index and answer of those cases that gain by it. Impossible ones are left out."""
    is_plain = options.engines.eliminates and options.limit == 0 and not options.prune
    if not (is_plain and has_joint([len(net.states(node)) for node in query])):
        return
    by_force: dict[Mapping[str, str], dict[int, Findings]] = {}
    for index, case in enumerate(cases):
        seen, forced = seen_and_forced(case)
        by_force.setdefault(FrozenDict(forced), {})[index] = seen
    for states, some in by_force.items():
        if len(some) >= _FEWEST_TOGETHER:
            yield from _in_one_network(forced_network(net, states), some, query, options)


def _in_one_network(
    net: BaseNetwork, cases: Mapping[int, Findings], query: tuple[str, ...], options: Options
) -> Iterator[tuple[int, Snapshot]]:
    alike: dict[frozenset[str], list[int]] = {}
    for index, case in cases.items():
        alike.setdefault(frozenset(case), []).append(index)
    groups = [group for group in alike.values() if len(group) >= _FEWEST_FOR_A_PLAN_OF_THEIR_OWN]
    small = [group for group in alike.values() if len(group) < _FEWEST_FOR_A_PLAN_OF_THEIR_OWN]
    groups.append(mixed := [index for group in small for index in group])
    for group in groups:
        if len(group) >= _FEWEST_TOGETHER:
            own = _Group(net, [cases[index] for index in group], query)
            if planned := own.planned(options.memory):
                yield from ((group[place], found) for place, found in own.answers(*planned))
            elif group is mixed and len(small) > 1:
                groups += small


class _Group:
    """Cases that share a plan."""

    def __init__(self, net: BaseNetwork, cases: list[Findings], query: tuple[str, ...]) -> None:
        self._net, self._cases, self._query = net, cases, query
        told = dict.fromkeys(itertools.chain.from_iterable(cases))
        self._subnet = Subnetwork.of(net, {}, query, list(told))
        self._states: dict[Hashable, Indices] = {}
        self._weights: dict[str, Floats] = {}
        for name in told:
            if name in self._subnet.fixed:
                continue
            column = [case.get(name) for case in cases]
            numbers = {finding: number for number, finding in enumerate(dict.fromkeys(column))}
            chosen = np.array([numbers[finding] for finding in column])
            rows = np.array(
                [x.weights if x else [1] * len(net.states(name)) for x in numbers], float
            )
            if name not in query and all(finding and finding.state for finding in numbers):
                self._states[name] = rows.argmax(axis=1)[chosen]
            else:
                self._weights[name] = rows[chosen]
        self._labels = KeptLabels(net, query)
        self._tables: list[Factor] = []

    def planned(self, memory: float) -> tuple[Plan, int] | None:
        """Return a plan and how many cases it takes at once, if there is one that pays."""
        subnet = self._subnet
        try:
            for node in subnet.nodes.values():
                self._tables += node.distribution.factors(node.family, subnet.fixed)
        except TooLarge:
            return None
        count = min(len(self._cases), _MOST_AT_ONCE)
        while count >= _FEWEST_TOGETHER:
            outlines = self._factors(slice(count), are_outlines=True)
            planner = Planner(outlines, (CASES, *self._query), memory, keeps_all=False)
            finish(planner.thoroughly(MOST_COST_OF_A_CASE * count))
            if planner.plan is None or planner.cost > MOST_COST_OF_A_CASE * count:
                return None
            held = sum(array.size for scope, array, _ in outlines if CASES in scope)
            if not planner.plan.sliced and 64 * held <= memory:
                return planner.plan, count
            count //= 4
        return None

    def answers(self, plan: Plan, count: int) -> Iterator[tuple[int, Snapshot]]:
        """Yield the place and the answer of each case that is possible."""
        for start in range(0, len(self._cases), count):
            started, chunk = time.perf_counter(), slice(start, start + count)
            subnet = replace(self._subnet, query=(CASES, *self._query))
            logs = finish(quietly(Elimination(subnet, self._factors(chunk), plan).logs()))
            peaks = logs.reshape(len(logs), -1).max(axis=1)
            [places] = np.nonzero(peaks > -np.inf)
            across = (slice(None), *[None] * len(self._query))
            masses = np.exp(logs[places] - peaks[places][across])
            totals = masses.sum(axis=tuple(range(1, masses.ndim)))
            log_evidence = np.minimum(peaks[places] + np.log(totals), 0)
            elapsed = (time.perf_counter() - started) / len(logs)
            numbers = (start + places).tolist()
            found = self._snapshots(numbers, masses / totals[across], log_evidence, elapsed)
            yield from zip(numbers, found, strict=True)

    def _factors(self, chunk: slice, *, are_outlines: bool = False) -> list[Factor]:
        """Return the factors for some cases. Outlines have their shapes, and take no memory."""
        count = len(range(len(self._cases))[chunk])
        factors = [Factor((CASES,), np.ones(count))]
        for name, weights in self._weights.items():
            floor = math.log(weights[chunk].min(where=weights[chunk] > 0, initial=1))
            factors.append(Factor((CASES, name), weights[chunk], floor))
        for scope, array, floor in self._tables:
            if given := [axis for axis, variable in enumerate(scope) if variable in self._states]:
                array = np.moveaxis(array, given, range(len(given)))
                if are_outlines:
                    array = np.broadcast_to(0.0, (count, *array.shape[len(given) :]))
                else:
                    array = array[tuple(self._states[scope[axis]][chunk] for axis in given)]
                scope = (CASES, *(variable for variable in scope if variable not in self._states))
            factors.append(Factor(scope, array, floor))
        return factors

    def _snapshots(
        self, numbers: list[int], joints: Floats, log_evidence: Floats, elapsed: float
    ) -> Iterator[Snapshot]:
        states, axes = self._subnet.query_states, range(1, joints.ndim)
        cells = list(itertools.product(*states.values()))
        sums = (joints.sum(axis=tuple(other for other in axes if other != axis)) for axis in axes)
        by_node = [np.minimum(shares, 1).tolist() for shares in sums]
        flat = joints.reshape(len(joints), len(cells)).tolist()
        for number, log, joint, *own in zip(
            numbers, log_evidence.tolist(), flat, *by_node, strict=True
        ):
            case, posterior, bounds = self._cases[number], {}, {}
            for (node, names), shares in zip(states.items(), own, strict=True):
                posterior[node] = FrozenDict(zip(names, shares, strict=True))
                bounds[node] = FrozenDict({x: (p, p) for x, p in posterior[node].items()})
            snapshot = Snapshot(
                assignments=(),
                log_added=(),
                estimate=None,
                posterior=FrozenDict(posterior),
                bounds=FrozenDict(bounds),
                gap=0.0,
                joint=FrozenDict(zip(cells, joint, strict=True)),
                log_evidence=(log, log) if case else (0.0, 0.0),
                coverage=(0.0, 0.0),
                overlap_exact=True,
                exhausted=False,
                status="done",
                elapsed=elapsed,
                observed=tuple([node for node, found in case.items() if found.kind == "state"]),
            )
            yield with_labels(snapshot, self._labels)
