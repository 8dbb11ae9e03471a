"""The page's tables and figures, as things to take away."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from ibviz.analysis.account.result import Account
from ibviz.analysis.questions.drivers import Drivers
from ibviz.analysis.questions.ranked import Ranked
from ibviz.analysis.scenarios.scenario import Scenarios
from ibviz.cases.cells import guarded
from ibviz.inference.results.display import are_small_risks, html_table
from ibviz.inference.results.snapshot import entry_rows
from ibviz.model.base import node_of
from ibviz.model.errors import Error
from ibviz.widgets import wording
from ibviz.widgets.case_table import answer_rows, comparison_of, finding_rows
from ibviz.widgets.panels.sensitivity import Fragility
from ibviz.widgets.readings import settled
from ibviz.widgets.state import State

Rows = Iterable[Sequence[Any]]


class Exhibit(NamedTuple):
    """``source`` gives what is shown, or ``None``. ``plot`` is a name in ``ibviz.plots``."""

    label: str
    source: Callable[[State], Any]
    rows: Callable[[State, Any], Rows]
    plot: str = ""


def _of_kind(kind: type, field: str, state: State) -> Any:
    return found if isinstance(found := getattr(state, field), kind) else None


def _ranked(_: State, results: Ranked[Any]) -> Rows:
    return [results._columns(), *results._rows()]


def _marginals(state: State, nodes: Iterable[str]) -> Iterator[Sequence[Any]]:
    yield "node", "state", "prior", "probability", "it is", "surely from", "to", "margin"
    known = state.marginals | dict(state.answers)  # type: ignore[operator]
    for node in filter(known.__contains__, nodes):
        found, prior = known[node], settled(state.priors.get(node))
        for x, label in state.labels.states(node).items():
            shares = (each[x] if each else "" for each in (prior, found.shown))
            doubt = ["", ""] if found.kind == "exact" else found.bounds[x]
            yield state.labels.nodes[node], label, *shares, found.kind, *doubt, found.margin or ""


def _cases(state: State, _: object) -> Iterator[Sequence[Any]]:
    common, findings = finding_rows(state)
    yield "case", *(state.cases[index].name for index in state.shown_cases)
    yield from ((label, *cells) for label, cells in findings)
    for _, x, label, values in answer_rows(state):
        yield label, *("impossible" if value is None else value for value in values)
        if (first := values[0]) is None or not values[1:]:
            continue
        if x is not None and first and are_small_risks(values):
            yield "over the first case's", *("" if v is None else v / first for v in values)
        else:
            yield "less the first case's", *("" if v is None else v - first for v in values)
    if common:
        yield "in all", ", ".join(common), *[""] * (len(state.shown_cases) - 1)


def _entries(state: State, _: object) -> Iterator[Sequence[Any]]:
    listing = state.listing
    headlines = {index: str(fold.headline) for fold in listing.folds for index in fold.indices}
    yield "rank", "share of this list's evidence", "headline", "probability", "values"
    for index, (rank, share, _, p, _) in enumerate(
        entry_rows(listing.snapshot, len(headlines)) if listing.snapshot else ()
    ):
        values = listing.snapshot.assignments[index].values if listing.snapshot else {}
        yield rank, share, headlines[index], p, wording.pairs(state.labels, values, len(values))


def _curve(state: State, _: object) -> Iterator[Sequence[Any]]:
    yield "rank", "covered, at least", "at most"
    yield from ((point.rank, *point.coverage) for point in state.points)


def _table(state: State, name: str) -> Iterator[Sequence[Any]]:
    node, labels = node_of(state.net, name), state.labels
    stated = node.distribution
    given = [labels.nodes[parent] for parent in node.parents]
    yield *(given if stated.keyword == "table" else [stated.keyword]), *labels.states(name).values()
    for number, row in enumerate(stated.rows.tolist()):
        yield *wording.row_labels(labels, node, stated, number), *row


EXHIBITS = {
    "answer": Exhibit(
        "the answer",
        lambda state: state.snapshot if state.answers else None,
        lambda state, _: _marginals(state, state.differential),
        "posterior",
    ),
    "why": Exhibit("Why", partial(_of_kind, Account, "account"), _ranked, "why"),
    "scenarios": Exhibit(
        "Scenarios", partial(_of_kind, Scenarios, "insight"), _ranked, "scenarios"
    ),
    "next": Exhibit("Next", partial(_of_kind, Drivers, "insight"), _ranked, "drivers"),
    "sensitivity": Exhibit(
        "Sensitivity",
        lambda state: state.insight.first if isinstance(state.insight, Fragility) else None,
        _ranked,
        "sensitivity",
    ),
    "cases": Exhibit("Cases", comparison_of, _cases, "compare"),
    "nodes": Exhibit("Nodes", lambda s: s.marginals or None, lambda s, _: _marginals(s, s.net)),
    "list": Exhibit("IB assignments", lambda state: state.listing.folds or None, _entries),
    "curve": Exhibit(
        "Curve", lambda s: s.snapshot if s.drawer == "curve" and s.points else None, _curve, "mass"
    ),
    "table": Exhibit(
        "the node's table",
        lambda state: state.inspected if state.drawer in ("inspector", "editor") else None,
        _table,
    ),
}


def table_texts(state: State, name: str) -> tuple[str, str]:
    """Return a table as text with tabs and as HTML. No cell of either can run as a formula."""
    rows = EXHIBITS[name].rows(state, _source(state, name))
    header, *body = ([*map(_cell, row)] for row in rows)
    return "".join("\t".join(row) + "\n" for row in (header, *body)), html_table(header, body)


def figure_svg(state: State, name: str) -> str:
    """Return a figure as an SVG document."""
    from ibviz import plots
    from ibviz.plots.canvas import svg_of

    about = {
        "posterior": [state.asked],
        "compare": [state.asked, None if state.is_mean else state.aimed],
    }
    plot = EXHIBITS[name].plot
    return svg_of(partial(getattr(plots, plot), _source(state, name), *about.get(plot, ())))


def _source(state: State, name: str) -> Any:
    if (found := EXHIBITS[name].source(state)) is None:
        raise Error("That is still being worked out. Try again in a moment.")
    return found


def _cell(value: Any) -> str:
    if isinstance(value, int | float):
        return f"{value:.10g}"
    if isinstance(value, tuple):
        value = "; ".join(" → ".join(route) for route in value)
    # A spreadsheet takes a quotation mark at the start as the opening of a quoted cell.
    text = " ".join(str(value).split())
    return f"'{text}" if text.startswith('"') else guarded(text)
