"""A node's card in a figure, measured in points: its title, and its value or its bars."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch, Rectangle

from ibviz.inference.results.display import percent
from ibviz.plots.canvas import LITERAL
from ibviz.plots.rows import wrapped

_FONT_POINTS = 9
_LINE_CHARACTERS = 22
_MOST_BARS = 8
_LETTER, _LINE, _PADDING = 6.2, 11.0, 4.5
_wrapped = partial(wrapped, letters=_LINE_CHARACTERS)


class Card(NamedTuple):
    lines: list[str]
    bars: list[tuple[str, float]]

    @classmethod
    def of(cls, title: str, value: str, shares: Mapping[str, float]) -> "Card":
        """``value`` starts with its sign. Of many states, the least probable share one bar."""
        lines = _wrapped(title, 4) + (_wrapped(f"{value[0]} {value[1:]}", 2) if value else [])
        least = sorted(shares, key=lambda state: -shares[state])[_MOST_BARS - 1 :]
        others = set(least if least[1:] else ())
        bars = [(_wrapped(x, 1)[0], p) for x, p in shares.items() if x not in others]
        if others:
            bars.append((f"{len(others):,} others", sum(shares[x] for x in others)))
        return cls(lines, bars)

    @property
    def size(self) -> tuple[float, float]:
        rows = [*self.lines, *(f"{state}  {percent(p)}" for state, p in self.bars)]
        return _LETTER * max(map(len, rows)) + 14, _LINE * len(rows) + 2 * _PADDING

    def draw(
        self, ax: Axes, centre: tuple[float, float], scale: float, ink: str, **frame: Any
    ) -> None:
        (x, y), (width, height) = centre, self.size
        left, top = x - width / 2, y - height / 2
        style = "round,pad=0,rounding_size=4"
        ax.add_patch(FancyBboxPatch((left, top), width, height, boxstyle=style, zorder=2, **frame))
        font = {"va": "center", "color": ink, "fontsize": _FONT_POINTS * scale, **LITERAL}
        head = _LINE * len(self.lines)
        ax.text(x, top + _PADDING + head / 2, "\n".join(self.lines), ha="center", **font)
        for row, (state, share) in enumerate(self.bars):
            upper, room = top + _PADDING + head + _LINE * row + 1, width - 2 * _PADDING
            corner = left + _PADDING, upper
            for length, colour in ((room, "#f0f0f0"), (room * share, "#b4d6ec")):
                ax.add_patch(Rectangle(corner, length, _LINE - 1, color=colour, lw=0, zorder=2))
            ax.text(left + _PADDING + 1, upper + _LINE / 2, state, **font)
            ax.text(
                left + _PADDING + room - 1, upper + _LINE / 2, percent(share), ha="right", **font
            )
