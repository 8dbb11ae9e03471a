"""The one kind of widget: views go to the page as traits, and commands come back as messages."""

import json
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import anywidget
import traitlets

from ibviz.widgets.page import bundle
from ibviz.widgets.page.panel import Json, Request
from ibviz.widgets.page.registry import OWN_VIEWS
from ibviz.widgets.panels import REGISTRY, STANDALONE
from ibviz.widgets.state import State
from ibviz.widgets.store import Screen, Store, View, behind, message_of
from ibviz.widgets.worker.runner import Runner

# As one text, a view is spared the widget library's slow walk through every list in it.
_TRAITS = {
    f"_{name}": traitlets.Any(None).tag(sync=True, to_json=lambda view, _: json.dumps(view))
    for name in (*OWN_VIEWS, *REGISTRY.views)
} | {name: traitlets.Unicode().tag(sync=True) for name in ("_script", "_seen")}
_WithViews: Any = type("_WithViews", (anywidget.AnyWidget,), _TRAITS)
# By then the kernel is idle, which is when some hosts drop what a thread sends.
_SECONDS_TO_THE_PROBE = 0.3
_SECONDS_WITH_A_CLICK = 0.03


def _question_of(state: State) -> object:
    about = state.problem, state.lead, state.aim, state.outcome
    return about, state.side, state.is_next_forced, state.case_question


def _is_full(state: State) -> bool:
    """A list without an end never comes to rest, and is not waited for once it has begun."""
    is_told = state.account is not None or state.asked is None
    return state.playback.limit is None and bool(state.folds) and is_told


class PageWidget(_WithViews):  # type: ignore[misc]
    """A whole Explorer or, for a layout of one's own, the ``part`` of one that is named.

    Commands are messages and not traits, so fast clicks are never merged.
    """

    _probe: threading.Timer | None = None

    def __init__(self, store: Store, runner: Runner, part: str | None = None) -> None:
        self._store, self._runner = store, runner
        self._esm, self._css = bundle.loader(), bundle.styles()
        panels = [REGISTRY.panels[n] for n in (STANDALONE[part] if part else REGISTRY.panels)]

        def views(pick: Callable[[Any], Mapping[str, Any]]) -> dict[str, View]:
            return {
                f"_{name}": View(describe, panel.is_shown if part is None else lambda state: True)
                for panel in panels
                for name, describe in pick(panel).items()
            }

        screen = Screen(views(lambda p: p.quick), views(lambda p: p.slow), self._show)
        with store.changed:
            described = behind(screen.quick, store.state)
            super().__init__(_script=bundle.script(), _part=part, **described)
            self._changed_views: set[str] = set()
            self.on_msg(self._receive)
            store.screens += (screen,)

    def close(self) -> None:
        """Remove the widget from the page."""
        if self._probe is not None:
            self._probe.cancel()
        if getattr(self, "comm", None) is not None:
            # Lab can keep a closed widget's traits, and also their values before the last change.
            self._show({"_script": "", "_css": ""})
            self._show({"_part": "closed"})
            super().close()
            self.layout.close()

    def _show(self, described: Json) -> None:
        self._changed_views.update(described)
        # One message for each state, so that the page never shows a part of one.
        with self.hold_sync():
            for name, view in described.items():
                setattr(self, name, view)

    def _receive(self, _: object, message: Json, buffers: list[memoryview]) -> None:
        try:
            self._obey(message["command"], message["arguments"], buffers)
        except Exception as error:
            self._store.post(notice=message_of(error))

    def _obey(self, command: str, arguments: list[Any], buffers: list[memoryview]) -> None:
        if command == "catch_up":
            self._catch_up()
            self._send_probe()
        elif command == "turn":
            self._runner.tick(*arguments)
        elif command == "unheard":
            self._runner.leave_to_the_page()
            self._catch_up()
        elif command in REGISTRY.requests:
            REGISTRY.requests[command](
                Request(self._store, b"".join(buffers), self.send), *arguments
            )
        else:
            self._act(REGISTRY.actions[command], arguments)

    def _act(self, action: Callable[..., State], arguments: list[Any]) -> None:
        """An answer that is quick goes with its click, so that nothing is blank in between."""
        with self._store.in_one_frame():
            earlier = _question_of(self._store.state)
            if _question_of(self._store.apply(action, *arguments)) == earlier:
                return
            # Only an answer that was quick is worth more of a wait, for what goes with it.
            if self._runner.wait(_SECONDS_WITH_A_CLICK, _is_full).marginals:
                self._runner.wait(2 * _SECONDS_WITH_A_CLICK, _is_full)

    def _catch_up(self) -> None:
        """A page that is still loading can miss an update."""
        with self._store.changed:
            self.send_state(sorted(self._changed_views))
            self._runner.ask_page()

    def _send_probe(self) -> None:
        """Promise the page a word from a thread. If that never comes, it says so."""

        def speak() -> None:
            with suppress(Exception), self._store.changed:
                self.send({"probe": "kept"})

        if self._runner.is_on_trial and self._probe is None:
            self._probe = threading.Timer(_SECONDS_TO_THE_PROBE, speak)
            self._probe.daemon = True
            self.send({"probe": "promised"})
            self._probe.start()
