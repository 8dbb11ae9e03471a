"""What drives the turns: a thread that exists only while there is work, or else the page."""

import atexit
import itertools
import math
import threading
import time
import weakref
from collections.abc import Callable
from typing import Literal, get_args

from ibviz.model.errors import Error
from ibviz.model.optional import HAS_THREADS
from ibviz.widgets.hosts import drops_messages_from_threads
from ibviz.widgets.state import State
from ibviz.widgets.store import Store
from ibviz.widgets.worker.job import IDLE
from ibviz.widgets.worker.turns import Turns

Driver = Literal["auto", "thread", "page"]

_SECONDS_FOR_THE_PAGE = 0.05
_SECONDS_TO_BREATHE = 0.001
_SECONDS_TO_STOP = 10
_SECONDS_TO_STOP_AT_EXIT = 1
_RUNNERS: "weakref.WeakSet[Runner]" = weakref.WeakSet()


class Runner:
    """Sees that turns are taken while work remains, and by one thread at a time."""

    def __init__(self, store: Store, driver: Driver) -> None:
        if driver not in get_args(Driver):
            raise Error(f"driver must be 'auto', 'thread' or 'page', not {driver!r}.")
        if driver == "thread" and not HAS_THREADS:
            raise Error("Python in a browser has no threads. Leave out driver='thread'.")
        needs_page = not HAS_THREADS or drops_messages_from_threads()
        self._uses_thread = driver == "thread" or (driver == "auto" and not needs_page)
        self._may_switch = driver == "auto"
        self._store, self._turns = store, Turns(store)
        self._is_working = self._is_ticking = False
        self._thread: threading.Thread | None = None
        self._taker: threading.Thread | None = None
        self._tickets = itertools.count()
        self._asked: tuple[int, float] | None = None
        store.listeners.append(self._wake)
        _RUNNERS.add(self)

    @property
    def is_on_trial(self) -> bool:
        """Whether a thread drives only as long as the page hears from threads."""
        return self._uses_thread and self._may_switch

    def wait(
        self, timeout: float | None, until: Callable[[State], bool] = lambda state: False
    ) -> State:
        """Return the state once it is as wanted, or once there is no more work."""
        store = self._store
        stop = time.monotonic() + (math.inf if timeout is None else timeout)

        def is_ready() -> bool:
            return until(store.state) or not self._is_working or time.monotonic() >= stop

        # An observer that runs inside a turn would wait for itself.
        while self._taker is not threading.current_thread() and not is_ready():
            if delay := self._take_turns(is_ready):
                self._rest(min(delay, _SECONDS_FOR_THE_PAGE, stop - time.monotonic()), is_ready)
        return store.state

    def tick(self, ticket: int) -> None:
        """Work for a moment, as the page asks. Of several views of it, only the first counts."""
        if self._asked is not None and self._asked[0] == ticket:
            stop = time.monotonic() + _SECONDS_FOR_THE_PAGE
            self._asked, self._is_ticking, delay = None, True, 0.0
            try:
                delay = self._take_turns(lambda: time.monotonic() >= stop)
            finally:
                self._is_ticking = False
                self.ask_page(delay)

    def ask_page(self, delay: float = 0) -> None:
        """If the page drives and work remains, have it ask for a turn after some seconds."""
        with self._store.changed:
            if self._is_working and not (self._uses_thread or self._store.is_closed):
                self._asked = next(self._tickets), min(delay, 1)
                self._store.show({"_turn": self._asked})

    def leave_to_the_page(self) -> None:
        """Stop using a thread, whose messages do not arrive."""
        if self.is_on_trial:
            self._uses_thread = False
            self._store.post()

    def stop(self, timeout: float = _SECONDS_TO_STOP) -> None:
        """End all work for good."""
        store, current = self._store, threading.current_thread()
        with store.changed:
            store.is_closed = True
            store.changed.notify_all()
            # Whoever is still inside a turn drops the jobs on leaving it.
            if self._taker is current or not store.changed.wait_for(self._is_free, timeout):
                return
            self._is_working = False
            self._turns.drop()
        if self._thread is not None and self._thread is not current:
            self._thread.join()

    def _is_free(self) -> bool:
        return self._taker is None

    def _wake(self) -> None:
        self._is_working = True
        if self._uses_thread and self._is_free():
            thread = threading.Thread(target=self._work, name="ibviz", daemon=True)
            try:
                thread.start()
                self._taker = self._thread = thread
            except RuntimeError:
                self._uses_thread = False
        # A tick that is being answered asks again when it ends.
        if not self._is_ticking and (self._asked is None or self._asked[1]):
            self.ask_page()

    def _work(self) -> None:
        store = self._store
        while True:
            with store.changed:
                state = store.state
            delay = self._turn(state)
            with store.changed:
                if not (self._goes_on(state, delay) and self._uses_thread):
                    self._leave()
                    return
                is_unchanged = self._is_unchanged(state)
                if is_unchanged and delay:
                    store.changed.wait(delay)
            # The kernel's threads give up the interpreter lock at every socket call, and would wait
            # 5 ms to win it back each time. Sleeping lets a whole message through at once.
            if not store.is_holding_back:
                time.sleep(_SECONDS_TO_BREATHE * (1 if is_unchanged else 4))

    def _take_turns(self, is_enough: Callable[[], bool]) -> float:
        """Work here, unless another thread does. Return the seconds until it is worth more."""
        store = self._store
        with store.changed:
            if self._uses_thread or not self._is_free():
                return _SECONDS_FOR_THE_PAGE
            self._taker = threading.current_thread()
        try:
            while True:
                delay = self._turn(state := store.state)
                with store.changed:
                    delay = delay if self._is_unchanged(state) else 0
                    if not self._goes_on(state, delay) or delay or is_enough():
                        self._leave()
                        return delay if self._is_working else 0
        except BaseException:
            # An interrupt ends the generators that it passes through.
            self._turns.drop()
            with store.changed:
                self._leave()
            raise

    def _turn(self, state: State) -> float:
        return IDLE if self._store.is_closed else self._turns.take(state)

    def _is_unchanged(self, state: State) -> bool:
        return self._store.state is state and not self._store.chores

    def _goes_on(self, state: State, delay: float) -> bool:
        has_more = delay != IDLE or not self._is_unchanged(state)
        self._is_working = has_more and not self._store.is_closed
        return self._is_working

    def _leave(self) -> None:
        if self._store.is_closed:
            self._turns.drop()
        self._taker = None
        self._store.changed.notify_all()

    def _rest(self, seconds: float, is_over: Callable[[], bool]) -> None:
        if not HAS_THREADS:
            time.sleep(max(seconds, 0))
            return
        with self._store.changed:
            self._store.changed.wait_for(is_over, seconds)


@atexit.register
def _stop_all() -> None:
    # A daemon thread that is torn down inside the solver can take the interpreter with it.
    for runner in list(_RUNNERS):
        runner.stop(_SECONDS_TO_STOP_AT_EXIT)
