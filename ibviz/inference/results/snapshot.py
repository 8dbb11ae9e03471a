"""What a run knows at one moment, and how that is shown."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from ibviz.inference.core.bounds import NamedBounds
from ibviz.inference.core.logspace import Interval, share
from ibviz.inference.results import display
from ibviz.inference.results.assignment import Assignment
from ibviz.inference.results.headline import Lifts, headline_of
from ibviz.inference.results.marginal import Marginal
from ibviz.inference.results.pickling import growing
from ibviz.model.labels import NAMES, KeptLabels
from ibviz.model.optional import import_optional

if TYPE_CHECKING:
    import pandas

Posteriors = Mapping[str, Mapping[str, float]]
Status = Literal["running", "done", "limit", "timeout", "memory"]


_MOST_ROWS = 25


class _Labelled:
    """The query's titles are for plots. As a field they would be in ``asdict`` and in pickles."""

    __slots__ = ("_labels",)


@growing
@dataclass(frozen=True, slots=True)
class Snapshot(_Labelled):
    """What a run knows at one moment. It is immutable and picklable.

    Attributes:
        assignments: the list so far, most probable first.
        log_added: for each entry, ``(low, high)`` on the log of the mass that it adds.
        estimate: ``{node: {state: p}}`` by the paper's ratio; ``None`` while the list is empty.
        posterior: the best answer so far, inside ``bounds``; ``None`` until there is one.
            Under ``"auto"`` a guess that nothing supports is no answer.
        bounds: ``{node: {state: (low, high)}}``, always true and never widening.
        gap: the widest of the bounds; without a query, the width of ``log_evidence``.
        joint: ``{(state, ...): p}`` over the query nodes; ``None`` while ``posterior`` is, and
            past 65,536 joint states or 32 nodes.
        log_evidence: ``(low, high)`` on the natural log of P(evidence).
        coverage: ``(low, high)`` on the share of P(evidence) that the list holds.
        overlap_exact: false once inclusion-exclusion was cut short. The bounds stay true.
        exhausted: true once the list is known to hold every assignment that there is.
        status: ``"running"``, then ``"done"``, ``"limit"``, ``"timeout"`` or ``"memory"``.
        elapsed: seconds since the run began.
        observed: the nodes whose state the evidence gives.
        margin: where ``posterior`` is sampled, the half-width of a 95% interval on it.
        progress: the share of exact inference that is done, while it goes slice by slice.
        why_no_list: under ``"auto"``, why the list could not be made or go on.

    Example:
        >>> answer = ibviz.posterior(ibviz.example("asia"), {"xray": "yes"}, "lung")
        >>> answer.status, answer.gap, round(answer.posterior["lung"]["yes"], 3)
        ('done', 0.0, 0.489)
    """

    assignments: tuple[Assignment, ...]
    log_added: tuple[Interval, ...]
    estimate: Posteriors | None
    posterior: Posteriors | None
    bounds: NamedBounds
    gap: float
    joint: Mapping[tuple[str, ...], float] | None
    log_evidence: Interval
    coverage: Interval
    overlap_exact: bool
    exhausted: bool
    status: Status
    elapsed: float
    observed: tuple[str, ...] = ()
    margin: float | None = None
    progress: float | None = None
    why_no_list: str = ""

    def to_frame(self) -> "pandas.DataFrame":
        """Return the answer as a pandas frame, with a row for each state of each query node.

        Returns:
            A frame with the ``posterior``, its bounds and the kind of ``answer``. Its ``estimate``
            is the paper's ratio over the list alone, as ``estimate_from`` says, and is no answer.

        Raises:
            Error: if pandas is not installed.

        Example:
            >>> answer = ibviz.posterior(ibviz.example("asia"), {"xray": "yes"}, "lung")
            >>> answer.to_frame()["posterior"].round(3).tolist()
            [0.489, 0.511]
        """
        margin = math.nan if self.margin is None else self.margin
        share = display.percent_range(*self.coverage)
        source = f"the list alone, which covers {share}" if self.estimate else "no list"
        rows = [
            (
                node,
                x,
                _value(self.posterior, node, x),
                *ends,
                _value(self.estimate, node, x),
                answer.kind,
                margin,
                source,
            )
            for node, answer in answers_of(self).items()
            for x, ends in answer.bounds.items()
        ]
        columns = ["node", "state", "posterior", "low", "high", "estimate", "answer", "margin"]
        frame = import_optional("pandas").DataFrame(rows, columns=[*columns, "estimate_from"])
        return frame.set_index(["node", "state"])

    def __repr__(self) -> str:
        lines = (
            f"  P({node}={state}) {display.answer_text(answer, state)}"
            for node, answer in answers_of(self).items()
            for state in answer.bounds
        )
        return "\n".join([f"Snapshot: {self._summary()}", *lines])

    def _repr_html_(self) -> str:
        listed = entry_rows(self, _MOST_ROWS)
        if len(self.assignments) > _MOST_ROWS:
            listed.append(("…", "", f"{len(self.assignments) - _MOST_ROWS:,} more", "", ""))
        header = "node", "state", "posterior", "certain bounds", "list's estimate"
        answer = display.html_table(header, self._answer_rows())
        entries = display.html_table(
            ("rank", "share of the evidence", "reason", "probability", "assignment"), listed
        )
        return display.html_report(self._summary(), answer, entries)

    def _summary(self) -> str:
        count = len(self.assignments)
        covers = "assignment covers" if count == 1 else "assignments cover"
        share = display.percent_range(*self.coverage) if self.coverage[1] else "<0.1%"
        listed = f" {count:,} {covers} {share} of it." if count else ""
        low, high = (display.from_log(end, 4) for end in self.log_evidence)
        evidence = f"= {low}" if low == high else f"lies between {low} and {high}"
        no_list = (
            f" There is no {'longer ' * bool(count)}list. {self.why_no_list}"
            if self.why_no_list
            else ""
        )
        return f"{self.status} after {self.elapsed:.2f} s. P(evidence) {evidence}.{listed}{no_list}"

    def _answer_rows(self) -> list[tuple[str, ...]]:
        return [
            (
                node,
                x,
                display.value_text(answer, x),
                display.interval_text(*ends),
                "" if self.estimate is None else f"{self.estimate[node][x]:.4g}",
            )
            for node, answer in answers_of(self).items()
            for x, ends in answer.bounds.items()
        ]


def with_labels(snapshot: Snapshot, labels: KeptLabels) -> Snapshot:
    """Let a new snapshot know its query's titles."""
    object.__setattr__(snapshot, "_labels", labels)
    return snapshot


def labels_in(snapshot: Snapshot) -> KeptLabels:
    """Return the titles that a snapshot knows."""
    return getattr(snapshot, "_labels", NAMES)


def answers_of(snapshot: Snapshot) -> dict[str, Marginal]:
    """Return what a snapshot says of each query node."""
    posterior = snapshot.posterior or {}
    return {
        n: Marginal(posterior.get(n), ends, snapshot.margin) for n, ends in snapshot.bounds.items()
    }


def sharing(snapshot: Snapshot) -> Callable[[Interval], Interval]:
    """Return a function from bounds on a log mass to bounds on its share of P(evidence)."""
    floor, ceiling = snapshot.log_evidence
    if snapshot.assignments and 0 < snapshot.coverage[1] < 1 and floor < ceiling:
        # The run may know a better floor for P(evidence) than the list's own mass.
        listed = float(np.logaddexp.reduce([high for _, high in snapshot.log_added]))
        floor = listed - math.log(snapshot.coverage[1])
    return lambda mass: (share(mass[0], ceiling), share(mass[1], floor))


def entry_rows(
    snapshot: Snapshot, most: int | None = None, lifts: Lifts | None = None
) -> list[tuple[str, ...]]:
    """Write each entry's rank, share of the evidence, headline, probability and values."""
    share_of = sharing(snapshot)
    return [
        (
            str(rank),
            display.share_text(share_of(entry.log_probability_bounds)),
            ""
            if entry.surprises is None
            else str(headline_of(entry, snapshot.bounds, snapshot.observed, lifts)),
            display.from_log(entry.log_probability, 4),
            display.values_text(entry.values),
        )
        for rank, entry in enumerate(snapshot.assignments[:most], start=1)
    ]


def _value(marginals: Posteriors | None, node: str, state: str) -> float:
    return math.nan if marginals is None else marginals[node][state]
