"""The one place where an Explorer's state changes, and from which the page follows it."""

import inspect
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ibviz.model.errors import Error
from ibviz.widgets.state import State


def message_of(error: Exception) -> str:
    """Write an error for the page."""
    return str(error) if isinstance(error, Error) else f"{type(error).__name__}: {error}"


class View:
    """Something on the page, as a function of the state's attributes that its arguments name.

    A quick view follows at once. A slow one is left to the worker, so that no click waits for it.
    """

    def __init__(
        self, describe: Callable[..., Any], show: Callable[[Any], None], *, is_slow: bool = False
    ) -> None:
        self.describe, self.show, self.is_slow = describe, show, is_slow
        self._needs = list(inspect.signature(describe).parameters)
        self._shown: list[object] | None = None

    def inputs(self, state: State) -> list[object]:
        """Return the arguments for ``describe``."""
        return [state if name == "state" else getattr(state, name) for name in self._needs]

    def take_up(self, state: State) -> bool:
        """Return whether the view is behind this state, and count it as up to date."""
        shown, self._shown = self._shown, self.inputs(state)
        return shown is None or not all(map(_same, shown, self._shown))


def _same(first: object, second: object) -> bool:
    return first is second or (isinstance(first, str | int | float) and first == second)


class Store:
    """Holds the state. Clicks, Python code and the worker all change it under one lock."""

    def __init__(self, state: State) -> None:
        self.state = state
        self.changed = threading.Condition()
        self.views: list[View] = []
        self.listeners: list[Callable[[], None]] = []
        self.chores: deque[Callable[[], None]] = deque()
        self.is_closed = False

    def apply(self, action: Callable[..., State], *arguments: Any, **named: Any) -> None:
        """Carry out what a person asked for. An error leaves the state as it was."""
        with self.changed:
            if self.is_closed:
                raise Error("This Explorer is closed. Make a new one.")
            self._become(replace(action(self.state, *arguments, **named), notice=""))

    def post(self, is_current: Callable[[State], bool] | None = None, **results: Any) -> None:
        """Record results, unless what they were worked out for is no longer current."""
        with self.changed:
            if not self.is_closed and (is_current is None or is_current(self.state)):
                self._become(replace(self.state, **results))

    def defer(self, chore: Callable[[], None]) -> None:
        """Leave something that may take a while to the worker."""
        self.chores.append(chore)
        self.post()

    def draw_slow_views(self) -> None:
        """Bring the slow views up to date, without holding the lock while they are worked out."""
        for view in self.views:
            state = self.state
            if view.is_slow and view.take_up(state):
                picture = view.describe(*view.inputs(state))
                with self.changed:
                    # If the state has moved on, the next turn draws it again.
                    if not self.is_closed:
                        view.show(picture)

    def _become(self, state: State) -> None:
        self.state = state
        # The status is the last view. It says "done" after the others, and "running" before them.
        for view in self.views if state.is_settled else reversed(self.views):
            if not view.is_slow and view.take_up(state):
                view.show(view.describe(*view.inputs(state)))
        self.changed.notify_all()
        for listener in self.listeners:
            listener()
