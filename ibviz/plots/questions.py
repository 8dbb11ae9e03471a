"""The results of the questions about evidence, and scenarios: a bar for each."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes

from ibviz.analysis.account.moves import SMALL_RISK
from ibviz.analysis.account.result import Account
from ibviz.analysis.questions.impacts import Impacts
from ibviz.analysis.questions.observations import Observations
from ibviz.analysis.questions.ranked import Ranked
from ibviz.analysis.questions.sensitivity import Sensitivities, Sensitivity, distinct, with_odds
from ibviz.analysis.scenarios.scenario import Scenarios, line_of
from ibviz.inference.results.display import percent, ratio_text
from ibviz.model.errors import Error
from ibviz.model.labels import KeptLabels
from ibviz.model.names import find_name
from ibviz.plots.canvas import BLUE, FAINT, INK, LITERAL, ORANGE, axes_for

_MOST_BARS = 20
_LABEL_CHARACTERS = 48


def why(results: Account, *, ax: Axes | None = None) -> Axes:
    """Draw a waterfall: an arrow for each step, from the answer before it to the answer after it.

    The line is the prior. Small risks go on a logarithmic axis, and a last arrow holds any steps
    that are not drawn.

    Args:
        results: those of ``ibviz.why``.
        ax: the axes to draw on; a new figure by default.

    Returns:
        The matplotlib axes.

    Raises:
        Error: for another kind of result.

    Example:
        >>> found = ibviz.why(ibviz.example("asia"), {"xray": "yes", "smoke": "no"}, "lung")
        >>> ax = ibviz.plots.why(found)
    """
    _check(results, Account, "why")
    state, shown = results.state, results[:_MOST_BARS]
    labels = [results._captions[step.node][0] for step in shown]
    ends = [results.prior[state], *(step.after[state] for step in shown)]
    if rest := results[_MOST_BARS:]:
        labels.append(f"{len(rest):,} more")
        ends.append(results.posterior[state])
    ax = _rows(ax, ["before any finding", *labels])
    for row, (before, after) in enumerate(zip([ends[0], *ends], ends, strict=False)):
        colour, head = (BLUE, ">") if after > before else (ORANGE, "<")
        if math.isclose(before, after, rel_tol=1e-9):
            colour, head = INK, "o"
        ax.plot([before, after], [row, row], color=colour, linewidth=5, solid_capstyle="butt")
        ax.plot(after, row, head, color=colour, markersize=9)
        ax.vlines(before, max(row - 1, 0), row, color=FAINT, linewidth=1, zorder=1)
        way = 1 if after >= before else -1
        ax.annotate(
            percent(after),
            (after, row),
            (8 * way, 0),
            textcoords="offset points",
            ha="left" if way > 0 else "right",
            va="center",
            fontsize="small",
        )
    if min(ends) > 0 and max(ends) < 5 * SMALL_RISK and max(ends) > 10 * min(ends):
        ax.set_xscale("log")
    ax.margins(x=0.18)
    _around(ax, results._labels.pair(results.query, state), ends[0])
    ax.set_xlabel(f"P({results._labels.pair(results.query, state)}), finding by finding", **LITERAL)
    return ax


def impacts(results: Impacts, state: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw each finding as a bar from the answer without it to the answer with it.

    Args:
        results: those of ``ibviz.impacts``.
        state: the state of the query to follow; its first by default.
        ax: the axes to draw on; a new figure by default.

    Returns:
        The matplotlib axes.

    Raises:
        Error: for another kind of result.

    Example:
        >>> found = ibviz.impacts(ibviz.example("asia"), {"xray": "yes"}, "lung")
        >>> ax = ibviz.plots.impacts(found)
    """
    _check(results, Impacts, "impacts")
    typed = next(iter(results.posterior)) if state is None else state
    state = find_name(typed, results.posterior, owner=f"Node {results.query!r}", kind="state")
    now, shown = results.posterior[state], results[:_MOST_BARS]
    ax = _rows(ax, [f"without {results._labels.nodes[each.node]}" for each in shown])
    moves = [each.without[state] - now for each in shown]
    colours = [BLUE if move < 0 else ORANGE for move in moves]
    bars = ax.barh(range(len(shown)), moves, 0.6, now, color=colours)
    ends = [each.without[state] for each in shown]
    ratios = [f" ({ratio_text(now, end)})" if 0 < now < 0.01 and end else "" for end in ends]
    labels = [percent(end) + ratio for end, ratio in zip(ends, ratios, strict=True)]
    ax.bar_label(bars, labels, padding=3, fontsize="small")
    ax.margins(x=0.25)
    return _around(ax, results._labels.pair(results.query, state), now)


def next_observations(results: Observations, *, ax: Axes | None = None) -> Axes:
    """Draw what each node would tell about the query, in bits or in bits per cost.

    Args:
        results: those of ``ibviz.next_observations``.
        ax: the axes to draw on; a new figure by default.

    Returns:
        The matplotlib axes.

    Raises:
        Error: for another kind of result.

    Example:
        >>> found = ibviz.next_observations(ibviz.example("asia"), {"xray": "yes"}, "lung")
        >>> ax = ibviz.plots.next_observations(found)
    """
    _check(results, Observations, "next_observations")
    shown = results[:_MOST_BARS]
    ax = _rows(ax, [results._labels.nodes[each.node] for each in shown])
    ax.barh(range(len(shown)), [each.bits / each.cost for each in shown], 0.6, color=BLUE)
    per_cost = ", per cost" * any(each.cost != 1 for each in results)
    ax.set_xlabel(f"bits about {results._labels.nodes[results.query]}{per_cost}", **LITERAL)
    return ax


def sensitivity(results: Sensitivities, *, ax: Axes | None = None) -> Axes:
    """Draw a tornado: the answer as each entry's odds are halved and doubled.

    Of the two entries of a row that has only two, one is drawn.

    Args:
        results: those of ``ibviz.sensitivity``.
        ax: the axes to draw on; a new figure by default.

    Returns:
        The matplotlib axes.

    Raises:
        Error: for another kind of result.

    Example:
        >>> found = ibviz.sensitivity(ibviz.example("asia"), {"xray": "yes"}, "lung", "yes")
        >>> ax = ibviz.plots.sensitivity(found)
    """
    _check(results, Sensitivities, "sensitivity")
    [(state, now)], shown = results.posterior.items(), distinct(results)[:_MOST_BARS]
    ax = _rows(ax, [_entry_text(each, results._labels) for each in shown])
    for factor, colour, label in ((0.5, ORANGE, "odds halved"), (2, BLUE, "odds doubled")):
        moves = [each.at(with_odds(each.value, factor)) - now for each in shown]
        ax.barh(range(len(shown)), moves, 0.6, now, color=colour, label=label)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False, fontsize="small")
    return _around(ax, results._labels.pair(results.query, state), now)


def scenarios(results: Scenarios, *, ax: Axes | None = None) -> Axes:
    """Draw each scenario's probability given the evidence, with a mark for its prior.

    It takes the results of ``most_probable`` too. A last bar holds any that are not drawn.

    Args:
        results: those of ``ibviz.scenarios``.
        ax: the axes to draw on; a new figure by default.

    Returns:
        The matplotlib axes.

    Raises:
        Error: for another kind of result.

    Example:
        >>> found = ibviz.scenarios(ibviz.example("asia"), {"xray": "yes"}, "lung")
        >>> ax = ibviz.plots.scenarios(found)
    """
    _check(results, Scenarios, "scenarios")
    shown, rest = results[:_MOST_BARS], results[_MOST_BARS:]
    labels, shares = (
        [line_of(each, results._labels) for each in shown],
        [each.probability for each in shown],
    )
    if rest:
        labels.append(f"{len(rest):,} more")
        shares.append(sum(each.probability for each in rest))
    ax = _rows(ax, labels)
    bars = ax.barh(range(len(shares)), shares, 0.6, color=BLUE, label="given the evidence")
    ax.bar_label(bars, [*map(percent, shares)], padding=4, fontsize="small")
    below = [row + 0.42 for row in range(len(shown))]
    priors = [each.prior for each in shown]
    ax.plot(priors, below, "^", color=ORANGE, clip_on=False, label="before any evidence")
    ax.set_xlim(0, 1.12 * max(*shares, *priors, 1e-300))
    ax.xaxis.set_major_formatter(lambda share, _: _tick(share))
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False, fontsize="small")
    return ax


def _check(results: object, kind: type[Ranked[Any]], call: str) -> None:
    if not isinstance(results, kind):
        raise Error(f"Expected the results of ibviz.{call}(), not {type(results).__name__}.")


def _entry_text(entry: Sensitivity, labels: KeptLabels) -> str:
    context = ", ".join(labels.pair(parent, x) for parent, x in entry.context.items())
    value = labels.pair(entry.node, entry.state)
    return f"P({value}{' | ' * bool(context)}{context}) = {entry.value:.3g}"


def _rows(ax: Axes | None, labels: Sequence[str]) -> Axes:
    ax = axes_for(ax, (7, 1.2 + 0.32 * len(labels)))
    wrapped = [textwrap.fill(label, _LABEL_CHARACTERS, max_lines=2) for label in labels]
    ax.set_yticks(range(len(labels)), wrapped, fontsize="small", **LITERAL)
    ax.set_ylim(max(len(labels), 1) - 0.5, -0.5)
    return ax


def _tick(share: float) -> str:
    return percent(share).replace(".0%", "%") if 0 <= share <= 1 + 1e-9 else ""


def _around(ax: Axes, value: str, now: float) -> Axes:
    ax.axvline(now, color=INK, linewidth=1)
    ax.use_sticky_edges = False
    ax.xaxis.set_major_formatter(lambda share, _: _tick(share))
    ax.set_xlabel(f"P({value} | evidence)", **LITERAL)
    return ax
