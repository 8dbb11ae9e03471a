"""What the figures with a bar on each row share: long names, titles and ticks."""

import re
import textwrap
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ibviz.inference.results.display import percent
from ibviz.model.errors import Error
from ibviz.plots.canvas import LITERAL, axes_for

MOST_BARS = 20
_LETTERS_OF_A_LABEL = 38
_LETTERS_OF_A_TITLE = 44
_BLANKS = re.compile(r"[\s\x00-\x1f\ud800-\udfff\ufffe\uffff]+")
_WORD = re.compile(r".+?(?:[ _=]+|(?<=[a-z])(?=[A-Z])|$)")


def wrapped(text: str, most_lines: int, letters: int) -> list[str]:
    """Break a name at spaces, underscores and capitals."""
    lines = [""]
    for word in _WORD.findall(_BLANKS.sub(" ", text).strip()):
        for piece in textwrap.wrap(word, letters, drop_whitespace=False):
            if lines[-1] and len(lines[-1] + piece.rstrip()) > letters:
                lines.append("")
            lines[-1] += piece
    if len(lines) > most_lines:
        lines[most_lines - 1 :] = [f"{lines[most_lines - 1]}…"]
    return [line.strip() for line in lines]


def check_results(results: object, kind: type, call: str) -> None:
    """Refuse the results of another call."""
    if not isinstance(results, kind):
        raise Error(f"Expected the results of ibviz.{call}(), not {type(results).__name__}.")


def labelled_rows(ax: Axes | None, labels: Sequence[str]) -> Axes:
    """Return axes with a row for each label, from the top down."""
    lines = [wrapped(label, 4, _LETTERS_OF_A_LABEL) for label in labels]
    pitch = 0.08 + 0.14 * max([2, *map(len, lines)])
    ax = axes_for(ax, (7.5, 1.5 + pitch * len(labels)))
    ax.set_yticks(range(len(labels)), [*map("\n".join, lines)], fontsize="small", **LITERAL)
    ax.set_ylim(max(len(labels), 1) - 0.5, -0.5)
    ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    return ax


def titled(ax: Axes, title: str) -> None:
    """Put a title above the bars."""
    lines = wrapped(title, 4, _LETTERS_OF_A_TITLE)
    ax.set_title("\n".join(lines), fontsize="medium", fontweight="bold", **LITERAL)


def captioned(ax: Axes, caption: str) -> None:
    """Put a text that holds names under the bars."""
    ax.set_xlabel("\n".join(wrapped(caption, 3, _LETTERS_OF_A_TITLE)), **LITERAL)


def tick(share: float) -> str:
    """Write a probability on an axis, whose margins may reach past 0 and 1."""
    return percent(share).replace(".0%", "%") if 0 <= share <= 1 + 1e-9 else ""
