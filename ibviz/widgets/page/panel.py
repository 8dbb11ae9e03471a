"""A panel's half in Python: its views of the state, and its commands."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ibviz.inference.core.problem import Problem
from ibviz.inference.core.work import Work
from ibviz.widgets.state import State
from ibviz.widgets.store import Store

Json = dict[str, Any]
Question = Callable[[Problem, State], Work[object]]


@dataclass(frozen=True)
class Request:
    """A command that needs more than the state. ``reply`` sends a message with some bytes."""

    store: Store
    content: bytes
    reply: Callable[[Json, list[bytes]], None]


@dataclass(frozen=True)
class Tab:
    """A tab beside the graph or in the drawer. It shows what ``NAME/NAME.js`` exports by default.

    ``question`` works out the state's ``insight`` while a tab at the side is open. Its problem has
    the ``asked`` query node alone, and it waits for one if it ``needs_query``.
    """

    place: Literal["side", "drawer"]
    name: str
    label: str
    hint: str
    question: Question | None = None
    needs_query: bool = True


@dataclass(frozen=True)
class Panel:
    """Views and commands go by name, and no two panels may use the same one.

    Attributes:
        quick: views that follow a click at once.
        slow: views that may take over a few milliseconds, which the worker draws.
        actions: a function from state to state for each command.
        requests: a function of a ``Request`` for each other command.
        tab: its tab, if it has one. In a drawer that is shut, its views cost nothing.
    """

    quick: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    slow: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    actions: Mapping[str, Callable[..., State]] = field(default_factory=dict)
    requests: Mapping[str, Callable[..., None]] = field(default_factory=dict)
    tab: Tab | None = None

    def is_shown(self, state: State) -> bool:
        """Return whether an Explorer needs its views now."""
        return self.tab is None or self.tab.place == "side" or state.drawer == self.tab.name
