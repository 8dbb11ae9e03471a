"""Tables that are counted from cases."""

import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from ibviz.cases.case import check_cases, count_of, findings_of, without_ignored
from ibviz.cases.frames import Frame
from ibviz.model.base import BaseNetwork, node_of
from ibviz.model.distribution import Floats, Indices
from ibviz.model.errors import Error, TooLarge, quoted
from ibviz.model.evidence import resolve_finding
from ibviz.model.finding import Finding
from ibviz.model.labelled import is_pandas

_UNOBSERVED = -1
_MOST_NAMED = 30


def counted_tables(
    net: BaseNetwork, cases: Any, prior: object, nodes: Iterable[str], ignored: list[str]
) -> tuple[dict[str, Floats], str]:
    """Return the table of each node that some case counts for, and a remark on rows without one."""
    if not (isinstance(prior, Real) and 0 <= float(prior) < math.inf):
        raise Error(f"prior must be a finite number from 0 up, not {prior!r}.")
    states, weights = (_in_frame if is_pandas(cases) else _in_list)(net, cases, ignored)
    for row in np.flatnonzero(~(np.isfinite(weights) & (weights >= 0))):
        raise Error(f"Case {row + 1}: NumCases must be a number from 0 up.")
    tables, lacking = {}, []
    for name in nodes:
        family = node_of(net, name).family
        rows = np.zeros(len(weights), bool)
        if states.keys() >= set(family):
            rows = np.min([states[member] for member in family], axis=0) != _UNOBSERVED
            rows &= states[name] < len(net.states(name))
        if not weights[rows].any():
            lacking.append(name)
            continue
        try:
            old = net.table(name)
        except TooLarge as error:
            raise TooLarge(f"{error} Leave it out of nodes=[...].") from None
        cells = np.ravel_multi_index([states[m][rows] for m in family], old.shape, mode="wrap")
        counts = np.bincount(cells, weights[rows], old.size).reshape(old.shape) + float(prior)
        totals = counts.sum(axis=-1, keepdims=True)
        tables[name] = np.divide(counts, totals, out=old.copy(), where=totals > 0)
        lacking += [name] * (not totals.all())
    remark = (
        f"No case counts for some or all rows of {quoted(lacking, _MOST_NAMED)}, so those keep "
        "their old numbers. A case counts where it observes a node and all its parents."
    )
    return tables, remark * bool(lacking)


def _in_frame(
    net: BaseNetwork, source: Any, ignored: list[str]
) -> tuple[dict[str, Indices], Floats]:
    frame, states = Frame(source, net, ignored), {}
    if frame.faults:
        raise frame.faults[min(frame.faults)]
    for name, (codes, findings) in frame.columns.items():
        node = node_of(net, name)
        numbers = [
            _UNOBSERVED if f is None else _number(resolve_finding(node, f)) for f in findings
        ]
        states[name] = np.array(numbers)[codes]
    return states, frame.counts


def _in_list(
    net: BaseNetwork, source: Any, ignored: list[str]
) -> tuple[dict[str, Indices], Floats]:
    check_cases(source)
    cases: Sequence[Any] = list(source)
    states = {name: [_UNOBSERVED] * len(cases) for name in net}
    numbers = {name: {x: n for n, x in enumerate(net.states(name))} for name in net}
    for row, case in enumerate(cases):
        case = without_ignored(case, ignored)
        found = _as_spelt(case, numbers)
        if found is None:
            found = {name: _number(f) for name, f in findings_of(net, case, row + 1).items()}
        for name, number in found.items():
            states[name][row] = number
    columns = {name: np.array(column, np.intp) for name, column in states.items()}
    return columns, np.array(list(map(count_of, cases)))


def _as_spelt(case: Any, numbers: Mapping[str, Mapping[str, int]]) -> dict[str, int] | None:
    """Most cases spell every node and state as the network does, and need no matching."""
    try:
        return {name: numbers[name][state] for name, state in case.items()}
    except (AttributeError, KeyError, TypeError):
        return None


def _number(finding: Finding) -> int:
    """A set or likelihoods observe a node only where they leave it one state.

    A forced state is numbered past the others. It counts for the children's tables, not its own.
    """
    allowed, past = finding.allowed, len(finding.states) * (finding.kind == "do")
    return _UNOBSERVED if allowed[1:] else finding.states.index(allowed[0]) + past
