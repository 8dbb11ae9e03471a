"""What a saved notebook shows in an Explorer's place: what was last on the screen.

Lab prefers a widget to every other form of the same output, even when it can only show an error
for it. So the stand-in follows as an output of its own, which a style hides while the widget lives.
"""

import threading
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from IPython.display import DisplayHandle

from ibviz.analysis.account.result import Account
from ibviz.inference.results.display import html_table, percent
from ibviz.model.optional import HAS_THREADS
from ibviz.widgets import wording
from ibviz.widgets.geometry.picture import findings_text, picture
from ibviz.widgets.readings import settled, short_text
from ibviz.widgets.state import State, given_in
from ibviz.widgets.store import Store, View, message_of

_STYLE = Path(__file__).with_name("stand_in.css")
_SAFE_IN_A_URL = " =/:,.()-"
_MOST_FINDINGS = 40
# Drawing it at once would hold up the answer to a click.
_SECONDS_OF_REST = 0.25


class StandIns:
    """An Explorer's stand-ins, one for each time that it was displayed."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._handles: list[Any] = []
        self._timer: threading.Timer | None = None
        self._shown: dict[str, str] = {}
        self._inputs = View(
            lambda problem, labels, drawing, scene, marginals, account, is_settled: None,
            lambda state: True,
        )

    def display(self) -> None:
        """Add one to the output of the cell that is running."""
        self._shown = bundle_of(self._store.state)
        self._handles.append(DisplayHandle())  # type: ignore[no-untyped-call]
        self._handles[-1].display(self._shown, raw=True)

    def follow(self) -> None:
        """Bring them up to date, once the state has come to rest."""
        state = self._store.state
        if not (self._handles and self._inputs.take_up(state) and state.is_settled):
            return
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
    """Return the findings, the answer, the account and the graph, as an output."""
    svg = picture(state)
    image = f'<img alt="The network" src="data:image/svg+xml,{quote(svg, safe=_SAFE_IN_A_URL)}">'
    findings = wording.listing(findings_text(state), _MOST_FINDINGS) or "none"
    is_told = isinstance(state.account, Account) and given_in(state.problem)
    sentences = [message_of(state.error)] if state.error else []
    sentences += str(state.account).splitlines() if is_told else []
    words = [
        f"<p><b>Evidence:</b> {escape(findings)}</p>",
        *(_answer(state, node) for node in state.differential if state.error is None),
        *(f"<p>{escape(sentence)}</p>" for sentence in sentences),
        "<p><i>This is a saved picture. Run the cell to explore it, or to restore edits.</i></p>",
    ]
    html = (
        f'<style>{_STYLE.read_text("utf-8")}</style><div class="ibviz-saved tex2jax_ignore '
        f'mathjax_ignore">{image}<div>{"".join(words)}</div></div>'
    )
    return {"text/html": html, "image/svg+xml": svg}


def _answer(state: State, node: str) -> str:
    answer = state.answers.get(node) or state.marginals.get(node)
    prior = settled(state.priors.get(node)) if given_in(state.problem) else None
    is_known = answer is not None and answer.kind != "unknown"
    rows = [
        [
            label,
            *([percent(prior[x])] if prior else []),
            short_text(answer, x) if answer and is_known else "not known",
        ]
        for x, label in state.labels.states(node).items()
    ]
    return html_table([state.labels.nodes[node], *(["prior"] if prior else []), "answer"], rows)
