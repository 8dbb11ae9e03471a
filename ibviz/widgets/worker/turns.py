"""Which job works next. It is the same whether a thread or the page drives it."""

from ibviz.inference.core.problem import Problem, forced_in
from ibviz.model.errors import ImpossibleEvidence
from ibviz.model.evidence import with_interventions_named
from ibviz.widgets.geometry.drawing import Drawing
from ibviz.widgets.panels import REGISTRY
from ibviz.widgets.state import State, StepLog, Trace
from ibviz.widgets.stepping import Move
from ibviz.widgets.store import Store, message_of
from ibviz.widgets.worker.backing_up import BackupJob
from ibviz.widgets.worker.bars import HEAD_START, BarsJob, PriorsJob
from ibviz.widgets.worker.job import IDLE
from ibviz.widgets.worker.narrowed import NarrowedJob
from ibviz.widgets.worker.question import QuestionJob, ask_of_cases, ask_why
from ibviz.widgets.worker.race import RaceJob
from ibviz.widgets.worker.run import RunJob
from ibviz.widgets.worker.trace import TraceJob

# The answer has this long to itself, before any question about it.
_SECONDS_FOR_THE_ANSWER = 0.4


def _question_of_the_tab(state: State) -> object:
    about = state.problem, state.asked, state.aimed, state.is_mean
    return (
        about,
        state.side,
        state.outcome,
        state.explain_by,
        state.observable,
        state.is_next_forced,
    )


class Turns:
    """Gives the jobs their turns, and starts new ones when the state calls for them."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._run: RunJob | None = None
        self._bars: BarsJob | None = None
        self._priors: PriorsJob | None = None
        self._start_questions()
        self._narrowed: NarrowedJob | None = None
        self._trace: TraceJob | None = None
        self._race: RaceJob | None = None
        self._focused_on: Problem | None = None
        self._backup = BackupJob()
        self._cases = QuestionJob(store, "compared", lambda state: state.case_question)

    def drop(self) -> None:
        """Forget every job, so that a later turn starts each afresh."""
        self._drop_run()
        self._priors = self._trace = self._focused_on = None
        self._store.post(step_log=StepLog())

    def _drop_run(self) -> None:
        for job in (self._run, self._narrowed):
            if job is not None:
                job.close()
        self._run = self._bars = self._narrowed = self._race = None
        self._start_questions()

    def _start_questions(self) -> None:
        self._why = QuestionJob(
            self._store, "account", lambda s: (s.problem, s.asked, s.aimed, s.labels)
        )
        self._tab = QuestionJob(self._store, "insight", _question_of_the_tab)

    def take(self, state: State) -> float:
        """Give each job a turn, and return the seconds until one has more to do."""
        store, delay = self._store, IDLE
        try:
            if state.error is None:
                delay = self._infer(state)
        except Exception as error:
            self._drop_run()
            self._priors = None
            failure = error
            if isinstance(error, ImpossibleEvidence):
                forced = forced_in(state.problem)
                failure = with_interventions_named(error, state.problem.net, forced)
            store.post(
                lambda now: now.problem is state.problem,
                error=failure,
                snapshot=None,
                points=(),
                folds=(),
                marginals={},
                is_filling=False,
            )
        try:
            delay = min(delay, self._step_trace(state))
            has_cases = state.cases and state.problem.query
            delay = min(delay, self._cases.turn(state, ask_of_cases if has_cases else None))
            self._lay_out(state)
            store.draw_slow_views()
            # Writing to the disk can wait until a click has had its answer.
            if not store.is_holding_back:
                self._backup.turn(store.state)
            if store.chores:
                store.chores.popleft()()
        except Exception as error:
            store.post(notice=message_of(error))
            # What failed is not tried again, but what came after it is still to do.
            return 0
        return delay

    def _infer(self, state: State) -> float:
        if self._run is None or self._bars is None or self._run.problem is not state.problem:
            self._drop_run()
            self._run = RunJob(self._store, state.problem)
            self._bars = BarsJob(self._store, state.problem)
        if self._priors is None or not self._priors.is_current(state):
            self._priors = PriorsJob(self._store, state.problem)
        run, bars, priors = self._run, self._bars, self._priors
        if first := next((job for job in (bars, priors) if job.goes_first), None):
            first.turn(state)
            return 0
        delay = run.turn(state)
        if delay or run.is_answered or run.seconds > _SECONDS_FOR_THE_ANSWER:
            delay = min(
                delay, self._ask(self._store.state), self._narrow(state), self._run_race(state)
            )
        # While the run is busy, no other job gets more time than it has had.
        others = (job for job in (bars, priors) if delay or job.seconds <= run.seconds + HEAD_START)
        return min([delay, *(job.turn(state) for job in others)])

    def _ask(self, state: State) -> float:
        tab = REGISTRY.tab("side", state.side)
        question = tab.question if state.asked or not tab.needs_query else None
        why = ask_why if state.asked else None
        return min(self._tab.turn(state, question), self._why.turn(state, why))

    def _narrow(self, state: State) -> float:
        if self._narrowed is not None and not self._narrowed.is_current(state):
            self._narrowed.close()
            self._narrowed = None
        if state.narrowed is None:
            return IDLE
        self._narrowed = self._narrowed or NarrowedJob(self._store, state, state.narrowed)
        return self._narrowed.turn(state.narrowed)

    def _run_race(self, state: State) -> float:
        if not state.is_racing:
            self._race = None
            return IDLE
        self._race = self._race or RaceJob(self._store, state.problem)
        return self._race.turn()

    def _step_trace(self, state: State) -> float:
        if state.trace is None and state.drawer == "steps" and state.algorithm == "elimination":
            # Its first tables are shown before any move, so that there is something to choose by.
            start = {"trace": Trace(state.problem, "elimination"), "moves": (Move("start"),)}
            self._store.post(lambda now: now is state, **start)
            return 0
        if state.trace is None:
            self._trace = None
            return IDLE
        if self._trace is None or self._trace.trace is not state.trace:
            self._trace = TraceJob(self._store, state.trace)
        return self._trace.turn(state)

    def _lay_out(self, state: State) -> None:
        """Lay the graph out for a pane of another shape, or the part that matters if asked."""
        whole, shape = state.whole, state.pane_shape
        if whole.shape != shape and not whole.is_placed:
            fresh = Drawing.of(state.net, shape=shape)
            self._store.post(lambda now: now.whole is whole, whole=fresh)
        problem = state.problem if state.is_focused else None
        if problem is self._focused_on:
            return
        self._focused_on = problem
        nodes = set() if problem is None else {*problem.subnet.nodes, *problem.evidence}
        if nodes != set(state.part.sizes if state.part else ()):
            part = Drawing.of(state.net, nodes, shape) if nodes else None
            self._store.post(lambda now: now.net is state.net, part=part)
