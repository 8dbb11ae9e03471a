"""What the panels share: views go to the page as traits, and commands come back as messages."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, ClassVar

import anywidget
import traitlets

from ibviz.widgets import bundle
from ibviz.widgets.state import State
from ibviz.widgets.store import Store, View, message_of

Json = dict[str, Any]


def synced() -> Any:
    """Return a trait that carries a view to the page."""
    return traitlets.Any(None).tag(sync=True)


class Panel(anywidget.AnyWidget):
    """A part of an Explorer.

    A subclass names its script and styles, a function for each of its view traits, and an action
    for each command. Commands are messages and not traits, so fast clicks are never merged.
    """

    _name: ClassVar[str]
    _styles: ClassVar[tuple[str, ...]]
    _quick_views: ClassVar[Mapping[str, Callable[..., Any]]] = {}
    _slow_views: ClassVar[Mapping[str, Callable[..., Any]]] = {}
    _actions: ClassVar[Mapping[str, Callable[..., State]]] = {}

    _view = synced()

    def __init__(self, store: Store) -> None:
        self._store = store
        self._esm = bundle.script(self._name)
        self._css = bundle.styles(*self._styles)
        super().__init__(**self._first_traits(store.state))
        for views, is_slow in ((self._quick_views, False), (self._slow_views, True)):
            for trait, describe in views.items():
                store.views.append(View(describe, partial(setattr, self, trait), is_slow=is_slow))
        self.on_msg(self._receive)

    def _first_traits(self, state: State) -> Json:
        """Return what the page needs from the start, to be sent as the widget opens."""
        return {}

    def _receive(self, _: object, message: Json, buffers: list[memoryview]) -> None:
        try:
            self._obey(message["command"], message["arguments"], buffers)
        except Exception as error:
            self._store.post(notice=message_of(error))

    def _obey(self, command: str, arguments: list[Any], buffers: list[memoryview]) -> None:
        if command == "catch_up":
            # A page that is still loading can miss an update.
            with self._store.changed:
                self.send_state([*self._quick_views, *self._slow_views])
        else:
            self._store.apply(self._actions[command], *arguments)
