"""The jobs that give every card its bars, and its prior."""

import math
import time
from collections.abc import Iterable
from contextlib import suppress

from ibviz.inference.answers.all_posteriors import all_marginals
from ibviz.inference.answers.approximate_posteriors import Updates
from ibviz.inference.core.problem import Problem, own_network
from ibviz.inference.results.marginal import Marginal
from ibviz.model.errors import TooLarge
from ibviz.model.finding import observed_states
from ibviz.widgets.state import State
from ibviz.widgets.store import Store
from ibviz.widgets.worker.job import IDLE, SECONDS_WHILE_PAUSED, TURN_SECONDS, Job

HEAD_START = 0.15


class BarsJob(Job):
    """Every card's bars: all at once if that is cheap, else in turn after the query's answer."""

    _seconds_for_the_rest = 30.0

    def __init__(self, store: Store, problem: Problem) -> None:
        super().__init__(store, problem)
        self._found: dict[str, Marginal] = {}
        # With no node wanted, this ends as soon as exact inference proves too dear.
        self._work: Updates | None = all_marginals(problem.net, problem.evidence, tuple)
        self._is_node_by_node = self._is_filling = False
        self._tried: set[str] = set()
        self.seconds = 0.0

    @property
    def goes_first(self) -> bool:
        """Whether the run should wait, as the bars may be about to come."""
        return self._work is not None and self.seconds < HEAD_START

    def turn(self, state: State) -> float:
        """Work on the bars, if any are missing and it is their turn."""
        is_held = state.playback.paused and self.seconds >= SECONDS_WHILE_PAUSED
        if is_held or not (self._work or self._start(state)):
            if self._is_filling:
                self._report(is_filling=False)
            return IDLE
        started = time.monotonic()
        if not self._gather(started + TURN_SECONDS):
            self._work = None
        self.seconds += time.monotonic() - started
        if self._work is None or (self._is_node_by_node and self._is_post_due):
            self._report(is_filling=self._work is not None)
        return 0

    def _report(self, *, is_filling: bool) -> None:
        self._is_filling = is_filling
        self._post(marginals=dict(self._found), is_filling=is_filling)

    def _gather(self, stop: float) -> bool:
        """Take updates until ``stop``, and return whether more will come."""
        # A node that is too large to bound must not cost the query its answer.
        with suppress(TooLarge):
            for update in self._work or ():
                for node, marginal in (update or {}).items():
                    if marginal.doubt <= self._found.get(node, marginal).doubt:
                        self._found[node] = marginal
                if time.monotonic() >= stop:
                    return True
        return False

    def _start(self, state: State) -> bool:
        snapshot, options = state.snapshot, state.problem.options
        is_answered = state.is_settled or (snapshot and snapshot.gap <= options.tolerance)
        if state.playback.paused or not is_answered or self._tried.issuperset(self._missing(state)):
            return False
        self._tried.update(self._missing(state))
        self._is_node_by_node = True
        self.seconds = max(self.seconds, SECONDS_WHILE_PAUSED)
        self._work = all_marginals(
            self.problem.net,
            self.problem.evidence,
            self._wanted,
            timeout=self._seconds_for_the_rest,
            options=options,
        )
        return True

    def _needed(self, state: State) -> Iterable[str]:
        shown = state.drawing.sizes if state.in_view is None else state.in_view
        return (node for node in shown if node not in self.problem.query)

    def _missing(self, state: State) -> list[str]:
        observed = observed_states(self.problem.evidence)
        return [
            node
            for node in self._needed(state)
            if node not in observed
            and (node not in self._found or not self._found[node].is_settled)
        ]

    def _wanted(self) -> list[str]:
        state = self._store.state
        missing = self._missing(state)
        self._tried.update(missing)
        shown = list(enumerate(state.listed[: len(state.points)]))
        ranks = {node: rank for rank, entry in reversed(shown) for node in entry.values}
        return sorted(missing, key=lambda node: ranks.get(node, math.inf))


class PriorsJob(BarsJob):
    """The bars with nothing seen or forced. They last as long as the network does."""

    _seconds_for_the_rest = 3.0

    def __init__(self, store: Store, problem: Problem) -> None:
        super().__init__(store, Problem.of(own_network(problem), None, None))

    def is_current(self, state: State) -> bool:
        return state.net is self.problem.net

    def _report(self, *, is_filling: bool) -> None:
        self._post(priors=dict(self._found))

    def _needed(self, state: State) -> Iterable[str]:
        return state.problem.query
