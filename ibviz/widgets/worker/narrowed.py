"""The job that lists the assignments inside a scenario or an outcome."""

from dataclasses import replace
from functools import cached_property

from ibviz.inference.run.run import Run
from ibviz.model.errors import ImpossibleEvidence
from ibviz.model.finding import observed_states
from ibviz.widgets import actions
from ibviz.widgets.state import Listing, State
from ibviz.widgets.store import Store
from ibviz.widgets.worker.job import IDLE, TURN_SECONDS, Job
from ibviz.widgets.worker.ranks import Ranks

_MOST_RANKS_SHOWN = 500


class NarrowedJob(Job):
    """A run of its own, which leaves the Explorer's snapshot alone."""

    def __init__(self, store: Store, state: State, listing: Listing) -> None:
        super().__init__(store, listing.problem)
        self._run: Run | None = None
        # A scenario's values are no findings, so a headline still names them.
        self._observed = tuple(
            observed_states(actions.explained(state.problem, state.outcome).evidence)
        )
        self._limit: int | None = None
        self._is_done = False

    @cached_property
    def _ranks(self) -> Ranks:
        return Ranks(self.problem, self._store.state)

    def is_current(self, state: State) -> bool:
        return state.narrowed is not None and state.narrowed.problem is self.problem

    def turn(self, listing: Listing) -> float:
        """Work on the list, if it is shorter than was asked."""
        problem = self.problem
        if not problem.options.has_list or (self._is_done and listing.limit == self._limit):
            return IDLE
        if all(each.allowed for each in problem.evidence.values()) and not self._ranks.prepare():
            return 0
        is_new, self._limit = listing.limit != self._limit, listing.limit
        try:
            if self._run is None:
                self._run = Run(problem.net, problem.evidence, problem.query, problem.options)
            if is_new:
                self._run.extend(limit=self._limit)
            snapshot = replace(self._run.advance(TURN_SECONDS), observed=self._observed)
        except ImpossibleEvidence:
            # The line above the list says so.
            self._is_done = True
            return IDLE
        self._is_done = snapshot.status != "running"
        if self._is_done or self._is_post_due:
            ranks = self._ranks.of(snapshot, _MOST_RANKS_SHOWN)
            with self._store.changed:
                if now := self._store.state.narrowed:
                    self._post(narrowed=now._replace(snapshot=snapshot, **ranks))
        return IDLE if self._is_done else 0

    def close(self) -> None:
        """Free what the run holds."""
        if self._run is not None:
            self._run.close()
