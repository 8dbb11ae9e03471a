"""What the figures share."""

import io
from collections.abc import Callable
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, ORANGE, INK, FAINT = "#0072b2", "#e69f00", "#333333", "#c8c8c8"
# Keeps matplotlib from reading dollar signs in names as mathematics.
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}


class _Detached(Figure):
    """A figure that pyplot does not know, so that no notebook shows it. It takes a plot's size."""


def svg_of(plot: Callable[..., Axes]) -> str:
    """Return a plot as an SVG document."""
    figure, text = _Detached(layout="constrained"), io.StringIO()
    plot(ax=figure.add_subplot())
    # As text, names can be edited, and show in any script that the reader has a font for.
    with rc_context({"svg.fonttype": "none"}):
        figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None})
    return text.getvalue()


def axes_for(ax: Axes | None, inches: tuple[float, float]) -> Axes:
    """Return the given axes, or those of a new figure."""
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=inches, layout="constrained")
    elif isinstance(ax.figure, _Detached):
        ax.figure.set_size_inches(inches)
    else:
        return ax
    ax.spines[["top", "right"]].set_visible(False)
    return ax
