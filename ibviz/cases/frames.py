"""Cases in a pandas frame, read a column at a time."""

from typing import Any

import numpy as np

from ibviz.cases.case import Case
from ibviz.cases.cells import read_count
from ibviz.cases.columns import Columns, totals_remark, whole_if_it_is
from ibviz.model.base import BaseNetwork
from ibviz.model.distribution import Indices
from ibviz.model.errors import Error, warn
from ibviz.model.finding import PlainFinding

Column = tuple[Indices, list[PlainFinding | None]]
"""For each row, the place of its finding among the column's distinct ones."""


class Frame:
    """The findings in a frame, or in a series as one case.

    Attributes:
        columns: by node. A cell that is blank or faulty has ``None``.
        faults: the first error of each row that has one, by the row's place.
        counts: how many cases each row stands for.
    """

    def __init__(self, source: Any, net: BaseNetwork, ignored: list[str]) -> None:
        if source.ndim == 1:
            source = source.to_frame(1 if source.name is None else source.name).T
        titles = Columns(net, [str(title) for title in source.columns], ignored)
        self.ids = list(map(whole_if_it_is, source.index.tolist()))
        if titles.id_column is not None:
            named = _each(source.iloc[:, titles.id_column], titles.id_of)
            self.ids = [name or label for name, label in zip(named, self.ids, strict=True)]
        self.counts = np.ones(len(source))
        if titles.count_column is not None:
            self.counts[:] = _each(source.iloc[:, titles.count_column], read_count)
        self.columns: dict[str, Column] = {}
        self.faults: dict[int, Error] = {}
        for place in range(source.shape[1]):
            if place not in titles.skipped:
                self._read(titles, place, *_distinct(source.iloc[:, place]))
        if remark := totals_remark(self.ids):
            warn(remark)

    def _read(self, titles: Columns, place: int, codes: Indices, cells: list[Any]) -> None:
        findings: list[PlainFinding | None] = [None] * len(cells)
        errors = {}
        for code, cell in enumerate(cells):
            try:
                findings[code] = titles.finding_in(place, cell)
            except Error as error:
                errors[code] = error
        for row in np.flatnonzero(np.isin(codes, list(errors))).tolist() if errors else ():
            cause = errors[codes[row]]
            self.faults.setdefault(row, type(cause)(f"Row {self.ids[row]!r}: {cause}"))
        if place in titles.nodes:
            self.columns[titles.nodes[place]] = codes, findings

    def cases(self) -> list[tuple[Any, Case | Error]]:
        """Return each row's id, with its case or its own error."""
        cases = [
            Case((), str(name), n) for name, n in zip(self.ids, self.counts.tolist(), strict=True)
        ]
        for node, (codes, findings) in self.columns.items():
            for case, code in zip(cases, codes.tolist(), strict=True):
                if (finding := findings[code]) is not None:
                    case[node] = finding
        return [(name, self.faults.get(row, cases[row])) for row, name in enumerate(self.ids)]


def _distinct(column: Any) -> tuple[Indices, list[Any]]:
    """Return a code for each cell, and the distinct cells. A gap has -1, and is blank."""
    try:
        codes, cells = column.factorize()
    except TypeError:
        # Sets and likelihoods cannot be hashed.
        codes, cells = np.where(column.isna(), -1, np.arange(len(column))), column.fillna("")
    return codes, [*cells.tolist(), ""]


def _each(column: Any, read: Any) -> list[Any]:
    codes, cells = _distinct(column)
    values = list(map(read, cells))
    return [values[code] for code in codes.tolist()]
