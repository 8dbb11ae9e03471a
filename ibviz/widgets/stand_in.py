"""What a saved notebook shows in an Explorer's place: what was last on the screen.

Lab prefers a widget to every other form of the same output, even when it can only show an error
for it. So the stand-in follows as an output of its own, which a style hides while the widget lives.
"""

import operator
import threading
from pathlib import Path
from typing import Any

from IPython.display import DisplayHandle

from ibviz.model.optional import HAS_THREADS
from ibviz.widgets.geometry.picture import picture
from ibviz.widgets.report import report
from ibviz.widgets.state import State
from ibviz.widgets.store import Store

_STYLE = Path(__file__).with_name("stand_in.css")
_FOOTNOTE = (
    "<p><i>This is a saved picture. Run the cell to explore it, or to restore edits.</i></p>"
)
# Drawing it at once would hold up the answer to a click.
_SECONDS_OF_REST = 0.1
_SHOWN = "problem", "labels", "drawing", "scene", "marginals", "account", "cases", "compared"


class StandIns:
    """An Explorer's stand-ins, one for each time that it was displayed."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._handles: list[Any] = []
        self._timer: threading.Timer | None = None
        self._shown: dict[str, str] = {}
        self._inputs: list[object] = [None] * len(_SHOWN)

    def display(self) -> None:
        """Add one to the output of the cell that is running."""
        self._shown = bundle_of(self._store.state)
        self._handles.append(DisplayHandle())  # type: ignore[no-untyped-call]
        self._handles[-1].display(self._shown, raw=True)

    def follow(self) -> None:
        """Bring them up to date, once the state has come to rest."""
        state = self._store.state
        inputs = [getattr(state, name) for name in _SHOWN]
        if not (self._handles and state.is_settled) or all(map(operator.is_, inputs, self._inputs)):
            return
        self._inputs = inputs
        self.stop()
        if HAS_THREADS:
            self._timer = threading.Timer(_SECONDS_OF_REST, self._store.defer, [self._update])
            self._timer.daemon = True
            self._timer.start()
        elif self._update not in self._store.chores:
            self._store.defer(self._update)

    def stop(self) -> None:
        """Drop an update that is waiting."""
        if self._timer is not None:
            self._timer.cancel()

    def _update(self) -> None:
        if (bundle := bundle_of(self._store.state)) != self._shown:
            self._shown = bundle
            for handle in self._handles:
                handle.update(bundle, raw=True)


def bundle_of(state: State) -> dict[str, str]:
    """Return the report as an output, with the graph alone for hosts that show no HTML."""
    svg, classes = picture(state), "ibviz-saved tex2jax_ignore mathjax_ignore"
    html = f'<div class="{classes}">{report(state, svg, _FOOTNOTE)}</div>'
    return {"text/html": f"<style>{_STYLE.read_text('utf-8')}</style>{html}", "image/svg+xml": svg}
