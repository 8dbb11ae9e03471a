"""The one place where an Explorer's state changes, and from which the page follows it."""

import inspect
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from ibviz.model.errors import Error
from ibviz.widgets.state import Listing, State


def message_of(error: Exception) -> str:
    """Write an error for the page."""
    return str(error) if isinstance(error, Error) else f"{type(error).__name__}: {error}"


class View:
    """Something on the page, as a function of the state's attributes that its arguments name."""

    def __init__(self, describe: Callable[..., Any], is_shown: Callable[[State], bool]) -> None:
        self._describe, self._is_shown = describe, is_shown
        self._needs = list(inspect.signature(describe).parameters)
        self._inputs: list[object] | None = None

    def take_up(self, state: State) -> bool:
        """Return whether the view is behind this state, and count it as up to date."""
        earlier, self._inputs = self._inputs, None
        if self._is_shown(state):
            self._inputs = [state if n == "state" else getattr(state, n) for n in self._needs]
        if earlier is None or self._inputs is None:
            return earlier is not self._inputs
        return not all(map(_same, earlier, self._inputs))

    def describe(self) -> Any:
        """Return the view of the state that was last taken up: ``None`` while it is not shown."""
        return None if self._inputs is None else self._describe(*self._inputs)


def _same(first: object, second: object) -> bool:
    if isinstance(first, Listing) and isinstance(second, Listing):
        return all(map(_same, first, second))
    return first is second or (isinstance(first, str | int | float) and first == second)


@dataclass(frozen=True, eq=False)
class Screen:
    """The views of one widget. Quick ones follow at once; slow ones are left to the worker."""

    quick: Mapping[str, View]
    slow: Mapping[str, View]
    show: Callable[[dict[str, Any]], None]


class Store:
    """Holds the state. Clicks, Python code and the worker all change it under one lock."""

    def __init__(self, state: State) -> None:
        self.state = state
        self.changed = threading.Condition()
        self.screens: tuple[Screen, ...] = ()
        self.listeners: list[Callable[[], None]] = []
        self.chores: deque[Callable[[], object]] = deque()
        self.is_closed = False
        self._held: dict[Screen, dict[str, Any]] | None = None

    def apply(self, action: Callable[..., State], *arguments: Any, **named: Any) -> State:
        """Carry out what a person asked for. An error leaves the state as it was."""
        with self.changed:
            if self.is_closed:
                raise Error("This Explorer is closed. Make a new one.")
            self._become(state := action(replace(self.state, notice=""), *arguments, **named))
        return state

    def post(self, is_current: Callable[[State], bool] | None = None, **results: Any) -> None:
        """Record results, unless what they were worked out for is no longer current."""
        with self.changed:
            if not self.is_closed and (is_current is None or is_current(self.state)):
                self._become(replace(self.state, **results))

    def defer(self, chore: Callable[[], object]) -> None:
        """Leave something that may take a while to the worker."""
        self.chores.append(chore)
        self.post()

    def show(self, described: dict[str, Any]) -> None:
        """Tell every screen something that is no view of the state."""
        for screen in self.screens:
            screen.show(described)

    def draw_slow_views(self) -> None:
        """Bring the slow views up to date, without holding the lock while they are worked out."""
        for screen in self.screens:
            for name, view in screen.slow.items():
                if view.take_up(self.state):
                    described = view.describe()
                    with self.changed:
                        # If the state has moved on, the next turn draws it again.
                        if not self.is_closed:
                            self._tell(screen, {name: described})

    @contextmanager
    def in_one_frame(self) -> Iterator[None]:
        """Show only the last of the states that come meanwhile, in one message."""
        with self.changed:
            is_outermost, self._held = self._held is None, self._held or {}
        try:
            yield
        finally:
            with self.changed:
                if is_outermost:
                    held, self._held = self._held or {}, None
                    for screen in () if self.is_closed else self.screens:
                        screen.show(held.get(screen, {}) | behind(screen.quick, self.state))
                    self.post()

    @property
    def is_holding_back(self) -> bool:
        """Whether a frame is being gathered, so that no message is on its way."""
        return self._held is not None

    def _tell(self, screen: Screen, described: dict[str, Any]) -> None:
        if self._held is None:
            screen.show(described)
        else:
            self._held.setdefault(screen, {}).update(described)

    def _become(self, state: State) -> None:
        self.state = state
        for screen in self.screens if self._held is None else ():
            screen.show(behind(screen.quick, state))
        self.changed.notify_all()
        for listener in self.listeners:
            listener()


def behind(views: Mapping[str, View], state: State) -> dict[str, Any]:
    """Describe the views that a state has left behind."""
    return {name: view.describe() for name, view in views.items() if view.take_up(state)}
