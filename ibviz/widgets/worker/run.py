"""The job that makes the list and the answer."""

import time
from functools import cached_property
from typing import Any

from ibviz.inference.core.problem import Problem
from ibviz.inference.results.snapshot import Snapshot
from ibviz.inference.run.run import Run
from ibviz.widgets.state import Playback, State
from ibviz.widgets.store import Store
from ibviz.widgets.worker.job import IDLE, SECONDS_WHILE_PAUSED, TURN_SECONDS, Job
from ibviz.widgets.worker.ranks import Ranks

_MOST_RANKS_SHOWN = 500
_RANKS_SHOWN_WITHOUT_A_LIMIT = 100


class RunJob(Job):
    """The list and the answer."""

    def __init__(self, store: Store, problem: Problem) -> None:
        super().__init__(store, problem)
        self._run = Run(problem.net, problem.evidence, problem.query, problem.options)
        self._has_list = problem.options.has_list
        self._playback: Playback | None = None
        self._count = self._target = 0
        self._allowance = SECONDS_WHILE_PAUSED
        self._next_entry = 0.0
        self.is_answered = False

    @cached_property
    def _shown(self) -> Ranks:
        return Ranks(self.problem, self._store.state)

    @property
    def seconds(self) -> float:
        """The time that the run has had."""
        return self._run.elapsed

    def turn(self, state: State) -> float:
        """Advance the run as far as its playback allows."""
        playback = state.playback
        if state.is_settled:
            return IDLE
        if playback is not self._playback:
            self._take(playback)
        entries = self._entries(playback)
        is_short = self._has_list and (entries is None or self._count < entries)
        seconds = TURN_SECONDS if is_short or not playback.paused or self._allowance > 0 else 0
        before = self._run.elapsed
        snapshot = self._run.advance(seconds, entries=entries)
        self._has_list &= not snapshot.why_no_list
        self.is_answered = snapshot.gap <= self.problem.options.tolerance
        spent = self._run.elapsed - before
        self._allowance -= spent
        has_grown = len(snapshot.assignments) > self._count
        self._count = len(snapshot.assignments)
        if has_grown and playback.pace:
            self._next_entry = time.monotonic() + 1 / playback.pace

        is_held = not is_short and spent < TURN_SECONDS / 2
        is_resting = playback.paused and not is_short and (is_held or self._allowance <= 0)
        if not self._shown.prepare():
            is_held = False
        elif snapshot.status != "running" or is_resting:
            self._finish(snapshot, playback)
            return IDLE
        if is_held or self._is_post_due:
            self._post(snapshot=snapshot, **self._ranks(snapshot, playback))
        return max(self._next_entry - time.monotonic(), 0) if is_held else 0

    def _take(self, playback: Playback) -> None:
        earlier, self._playback = self._playback, playback
        steps = playback.steps
        if earlier is not None and earlier.paused and steps >= earlier.steps:
            steps -= earlier.steps
        else:
            self._target = self._count
        self._target += steps
        if earlier is not None:
            self._allowance = SECONDS_WHILE_PAUSED if steps else 0
        self._next_entry = 0
        limit = None if playback.limit is None else max(playback.limit, self._target)
        self._run.extend(limit=limit if self._has_list else 0)

    def _entries(self, playback: Playback) -> int | None:
        if playback.paused:
            return self._target
        if playback.pace:
            return self._count + (time.monotonic() >= self._next_entry)
        return None

    def close(self) -> None:
        """Free what the run holds."""
        self._run.close()

    def _ranks(self, snapshot: Snapshot, playback: Playback) -> dict[str, Any]:
        most = _RANKS_SHOWN_WITHOUT_A_LIMIT if playback.limit is None else _MOST_RANKS_SHOWN
        return self._shown.of(snapshot, most)

    def _finish(self, snapshot: Snapshot, playback: Playback) -> None:
        ranks = self._ranks(snapshot, playback)
        with self._store.changed:
            selected = self._store.state.selected
            if snapshot.status != "running" and (selected or 0) >= self._count:
                selected = None
            self._post(snapshot=snapshot, fulfilled=playback, selected=selected, **ranks)
