"""Numbers, assignments and snapshots, written for people."""

import math
from collections.abc import Iterable, Mapping
from html import escape
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ibviz.inference.results import Interval, Snapshot

_MOST_ROWS = 25
_MOST_VALUES = 40


def from_log(log: float, digits: int = 3) -> str:
    """Write a probability from its natural log, even one too small for a float."""
    if log == -math.inf:
        return "0"
    if log > -700:
        return f"{math.exp(log):.{digits}g}"
    exponent = math.floor(log / math.log(10))
    mantissa = round(math.exp(log - exponent * math.log(10)), digits - 1)
    return f"1e{exponent + 1}" if mantissa >= 10 else f"{mantissa:g}e{exponent}"


def percent(share: float) -> str:
    """Write a share to a tenth of a percent, never rounding the possible to 0% or 100%."""
    if 0 < share < 0.0005:
        return "<0.1%"
    if 0.9995 <= share < 1 - 1e-12:
        return ">99.9%"
    return f"{share:.1%}"


def percent_range(low: float, high: float) -> str:
    """Write an interval, rounded outwards so that it still holds the truth."""
    if high - low < 1e-12:
        return percent(low)
    return f"{math.floor(low * 1000) / 1000:.1%} to {math.ceil(high * 1000) / 1000:.1%}"


def values_text(values: Mapping[str, str]) -> str:
    """Write ``node=state`` pairs, up to a readable number."""
    pairs = [f"{node}={state}" for node, state in values.items()]
    more = f" … and {len(pairs) - _MOST_VALUES:,} more" if len(pairs) > _MOST_VALUES else ""
    return " ".join(pairs[:_MOST_VALUES]) + more


def snapshot_text(snapshot: "Snapshot") -> str:
    """Write a snapshot's summary and answer as plain text."""
    lines = (
        f"  P({node}={state}) = {value}" + ("" if bounds == "exact" else f", within {bounds}")
        for node, state, value, bounds, _ in _answer_rows(snapshot)
    )
    return "\n".join([f"Snapshot: {_summary(snapshot)}", *lines])


def snapshot_html(snapshot: "Snapshot") -> str:
    """Write a snapshot's answer and the top of its list as HTML tables."""
    listed = [
        (str(rank), from_log(entry.log_probability), values_text(entry.values))
        for rank, entry in enumerate(snapshot.assignments[:_MOST_ROWS], start=1)
    ]
    if len(snapshot.assignments) > _MOST_ROWS:
        listed.append(("…", "", f"{len(snapshot.assignments) - _MOST_ROWS:,} more"))
    header = "node", "state", "posterior", "bounds", "list's estimate"
    answer = _table(header, _answer_rows(snapshot))
    entries = _table(("rank", "probability", "assignment"), listed)
    # Jupyter would otherwise typeset what lies between two dollar signs in names.
    style = "tex2jax_ignore mathjax_ignore"
    return f'<div class="{style}"><p>{escape(_summary(snapshot))}</p>{answer}{entries}</div>'


def _summary(snapshot: "Snapshot") -> str:
    count = len(snapshot.assignments)
    covers = "assignment covers" if count == 1 else "assignments cover"
    share = percent_range(*snapshot.coverage) if snapshot.coverage[1] else "<0.1%"
    listed = f" {count:,} {covers} {share} of it." if count else ""
    low, high = (from_log(end, 4) for end in snapshot.log_evidence)
    evidence = f"= {low}" if low == high else f"lies between {low} and {high}"
    return f"{snapshot.status} after {snapshot.elapsed:.2f} s. P(evidence) {evidence}.{listed}"


def _answer_rows(snapshot: "Snapshot") -> list[tuple[str, ...]]:
    def cell(marginals: Mapping[str, Mapping[str, float]] | None, node: str, state: str) -> str:
        return "unknown" if marginals is None else f"{marginals[node][state]:.4g}"

    return [
        (node, x, cell(snapshot.posterior, node, x), _range(ends), cell(snapshot.estimate, node, x))
        for node, by_state in snapshot.bounds.items()
        for x, ends in by_state.items()
    ]


def _range(ends: "Interval") -> str:
    low, high = ends
    if low == high:
        return "exact"
    return f"[{math.floor(low * 1e4) / 1e4:g}, {math.ceil(high * 1e4) / 1e4:g}]"


def _table(header: Iterable[str], rows: list[tuple[str, ...]] | list[tuple[str, str, str]]) -> str:
    def row(tag: str, cells: Iterable[str]) -> str:
        inner = "".join(f'<{tag} style="text-align:left">{escape(c)}</{tag}>' for c in cells)
        return f"<tr>{inner}</tr>"

    body = "".join(row("td", cells) for cells in rows)
    return f"<table><thead>{row('th', header)}</thead><tbody>{body}</tbody></table>" if rows else ""
