"""One anytime run: it shares time between the list and the answer."""

import itertools
import math
import time
from collections.abc import Generator
from dataclasses import replace

from ibviz.inference.answers.impossible_evidence import explain_impossible, require_possible
from ibviz.inference.answers.query_posterior import answers, evidence_bounds
from ibviz.inference.core.bounds import has_joint
from ibviz.inference.core.options import Options
from ibviz.inference.core.problem import Problem
from ibviz.inference.core.work import Impossible, OutOfMemory, Work
from ibviz.inference.ranking.handover import ranked_entries
from ibviz.inference.ranking.space import AssignmentSpace
from ibviz.inference.ranking.union import Union
from ibviz.inference.results.marginal import BAR_TOLERANCE, TELLING_GAP
from ibviz.inference.results.snapshot import Snapshot, Status, with_labels
from ibviz.inference.run.large_query import LargeQueryProgress
from ibviz.inference.run.progress import Progress
from ibviz.inference.run.snapshots import snapshot_of
from ibviz.model.base import BaseNetwork
from ibviz.model.errors import TooLarge
from ibviz.model.evidence import Evidence, Query
from ibviz.model.labels import KeptLabels

_BYTES_PER_LISTED_VALUE = 250
_TURN_SECONDS = 0.005
# Most answers come within this many seconds, which they then have to themselves.
_HEAD_START = 0.25
_ROUGH_MARGIN = 0.03
_CLOSING_GAP = 0.5
_SMALL_SHARE, _FAIR_SHARE, _EVEN_SHARE, _LARGE_SHARE, _FIRST_SHARE = 0.05, 0.5, 1, 3, 10
_SECONDS_ALONE = 5
_SECONDS_TO_BE_TRUSTED = 0.3
_TURNS_OF_PROOF_PER_BATCH = 2000


class _Strand:
    """Work that can be resumed. The strand with the least ``seconds`` goes next."""

    def __init__(self, work: Generator[object, None, None] | None, seconds: float = 0) -> None:
        self.work, self.seconds = work, seconds
        self.is_out_of_memory = False


class Run:
    """A resumable computation of one problem. It does nothing between calls of ``advance``."""

    def __init__(
        self, net: BaseNetwork, evidence: Evidence | None, query: Query, options: Options
    ) -> None:
        self._problem = Problem.of(net, evidence, query, options)
        self._subnet = subnet = self._problem.subnet
        self._options, self._labels = options, KeptLabels(net, subnet.query)
        self.elapsed = 0.0
        self._has_drawn, self._seconds_sampled = False, 0.0
        self._deadline = math.inf if options.timeout is None else options.timeout
        self._progress = (Progress if has_joint(subnet.query_shape) else LargeQueryProgress)(
            subnet, options
        )
        self._engines = engines = options.engines
        # Dropped findings can be the impossible ones, so nothing starts until they are cleared.
        self._gate = _Strand(self._prove_possible() if self._problem.dropped else None)
        self._list = _Strand(self._fill_list() if options.has_list else None)
        self._answer = _Strand(self._find_answer() if engines.bounds_apart else None, -_HEAD_START)
        is_sampled = engines.samples_only or (engines.samples and subnet.query)
        self._sampler = _Strand(self._sample() if is_sampled else None)

    def close(self) -> None:
        """Free what the engines hold, at once. The run cannot go on."""
        for strand in (self._gate, self._list, self._answer, self._sampler):
            if strand.work is not None:
                strand.work.close()
                strand.work = None

    def extend(self, *, limit: int | None) -> None:
        """Ask for a longer list, with a fresh timeout."""
        self._options = replace(self._options, limit=limit)
        if self._options.timeout is not None:
            self._deadline = self.elapsed + self._options.timeout

    def advance(self, seconds: float = 0.05, *, entries: int | None = None) -> Snapshot:
        """Work for about ``seconds``. With ``entries``, let the list grow no longer than that."""
        started = now = time.perf_counter()
        stop = started + min(seconds, self._deadline - self.elapsed)
        was_short = entries is not None and len(self._progress.listed) < entries
        while strands := self._strands_wanted(entries):
            strand = min(strands, key=lambda strand: strand.seconds)
            self._take_turn(strand, min(stop, now + _TURN_SECONDS))
            before, now = now, time.perf_counter()
            if strand is self._sampler and self._has_drawn:
                self._seconds_sampled += now - before
            strand.seconds += (now - before) / self._share_of(strand)
            if now >= stop or (was_short and len(self._progress.listed) == entries):
                break
        self.elapsed += time.perf_counter() - started
        return with_labels(snapshot_of(self._progress, self._status(), self.elapsed), self._labels)

    def _share_of(self, strand: _Strand) -> float:
        """Sampling goes first until there is a number to show, unless it has failed."""
        if strand is not self._sampler:
            return 1
        widest = max(self._progress.parts, key=lambda part: part.bounds().gap)
        known, estimate = widest.bounds(), widest.sampled
        is_trusted = estimate is not None and estimate.is_trusted(known)
        is_failing = not is_trusted and self._seconds_sampled > _SECONDS_TO_BE_TRUSTED
        if known.gap <= TELLING_GAP or is_failing:
            return _SMALL_SHARE
        if estimate is None or not is_trusted:
            return _FIRST_SHARE if known.progress is None else _LARGE_SHARE
        if estimate.margin > _ROUGH_MARGIN and known.progress is None:
            return _FIRST_SHARE
        if estimate.margin > BAR_TOLERANCE:
            return _LARGE_SHARE if known.progress is None else _EVEN_SHARE
        is_closing = known.gap < _CLOSING_GAP or known.progress is not None
        return _SMALL_SHARE if is_closing else _FAIR_SHARE

    def _take_turn(self, strand: _Strand, until: float) -> None:
        assert strand.work is not None
        try:
            for news in strand.work:
                if news or time.perf_counter() >= until:
                    return
        except OutOfMemory:
            strand.is_out_of_memory = True
        except Impossible:
            self._gate = _Strand(self._fail())
        strand.work = None

    def _strands_wanted(self, entries: int | None = None) -> list[_Strand]:
        if self._gate.work is not None:
            return [self._gate]
        if self._gate.is_out_of_memory:
            return []
        wanted = []
        if not self._progress.is_answered:
            if self._answer.work is not None:
                wanted.append(self._answer)
            if self._sampler.work is not None and self._wants_samples():
                wanted.append(self._sampler)
        is_held = entries is not None and len(self._progress.listed) >= entries
        if self._list.work is not None and not self._is_listed() and not is_held:
            wanted.append(self._list)
        return wanted

    def _wants_samples(self) -> bool:
        if self._progress.parts[0].sampled and self._progress.is_sampled_enough:
            return False
        # With the certain engines spent, a margin that cannot be reached must not keep a run going.
        is_alone = self._engines.bounds_apart and self._answer.work is None
        return not is_alone or self._sampler.seconds < _SECONDS_ALONE

    def _is_listed(self) -> bool:
        options = self._options
        if self._progress.is_exhausted or self._progress.why_no_list or not options.has_list:
            return True
        if options.limit is not None:
            return len(self._progress.listed) >= options.limit
        if not self._engines.lists_only or not options.tolerance:
            return False
        return self._progress.is_answered

    def _status(self) -> Status:
        if self._strands_wanted():
            return "timeout" if self.elapsed >= self._deadline else "running"
        if self._is_listed() and self._progress.is_answered:
            return "done"
        strands = self._gate, self._list, self._answer
        return "memory" if any(strand.is_out_of_memory for strand in strands) else "limit"

    def _prove_possible(self) -> Work[None]:
        problem = self._problem
        return require_possible(problem.net, problem.evidence, self._options.memory)

    def _fail(self) -> Work[None]:
        raise (yield from explain_impossible(self._problem))

    def _find_answer(self) -> Generator[bool, None, None]:
        options = self._options
        if isinstance(self._progress, LargeQueryProgress):
            yield from self._progress.answers(self._problem)
            return
        for news in answers(self._subnet, options.memory, try_exact=self._engines.eliminates):
            if news is not None:
                self._progress.take_answer(news)
            yield news is not None

    def _sample(self) -> Generator[bool, None, None]:
        from ibviz.inference.sampling.importance import estimates

        options, proof = self._options, self._prove_possible()
        parts = self._progress.parts
        groups = [tuple(part.states) for part in parts]
        for found in estimates(self._subnet, groups, options.seed, options.memory):
            self._has_drawn |= found is not None
            if found:
                for part, estimate in zip(parts, found, strict=True):
                    part.sampled = estimate
            elif found is not None and self._engines.samples_only:
                # No sample fits the evidence, and no other engine is there to say if none can.
                yield from (False for _ in itertools.islice(proof, _TURNS_OF_PROOF_PER_BATCH))
            yield bool(found)

    def _fill_list(self) -> Generator[bool | None, None, None]:
        try:
            yield from self._list_entries()
        except TooLarge as error:
            if self._engines.lists_only or isinstance(error, OutOfMemory):
                raise
            self._progress.why_no_list = str(error)

    def _list_entries(self) -> Generator[bool | None, None, None]:
        options, progress = self._options, self._progress
        if self._engines.lists_only:
            progress.log_evidence_for_list = yield from evidence_bounds(
                self._subnet, options.memory
            )
        space = AssignmentSpace(self._subnet, options.delta)
        union = Union(space)
        used = 0
        for entry in ranked_entries(space, options):
            if entry is not None:
                progress.take_entry(entry.assignment, union.add(entry))
                progress.is_overlap_exact = union.is_exact
                used += _BYTES_PER_LISTED_VALUE * (len(entry.values) + 4)
                if used > options.memory:
                    raise OutOfMemory("list", options.memory)
            yield entry is not None
        progress.is_exhausted = True
