"""The text of a backup. A drawing's is a network file too, which ``ibviz.load`` opens."""

import json
import time
from collections.abc import Iterable
from typing import NamedTuple

from ibviz.cases.case import Case
from ibviz.cases.cells import finding_cell, read_finding
from ibviz.model.finding import Findings, PlainFinding
from ibviz.network import Network


class Backup(NamedTuple):
    """What was clicked and, in ``text``, what was drawn. Without a drawing ``nodes`` is ``None``.

    Findings are spelt as in a file of cases. ``cases`` is ``None`` if they are the cell's own.
    """

    text: str
    time: float
    notebook: str
    nodes: int | None
    evidence: dict[str, str]
    interventions: dict[str, str]
    query: list[str]
    cases: list[tuple[str, dict[str, str], float]] | None = None

    @classmethod
    def of(
        cls,
        notebook: str,
        drawing: tuple[str, int] | None,
        evidence: Findings,
        interventions: dict[str, str],
        query: tuple[str, ...],
        cases: Iterable[tuple[str, Findings, float]] | None,
    ) -> "Backup":
        """Make one now. ``drawing`` is a network's JSON and its number of nodes."""
        network, nodes = drawing or ("", None)
        kept = None if cases is None else [(name, _cells(case), n) for name, case, n in cases]
        clicked = _cells(evidence), interventions, list(query), kept
        made = cls("", time.time(), notebook, nodes, *clicked)
        head = json.dumps(dict(zip(cls._fields[1:], made[1:], strict=True)))
        rest = f", {network[1:]}" if network else "}"
        return made._replace(text=f'{{"backup": {head}{rest}')

    @classmethod
    def read(cls, text: str) -> "Backup | None":
        """Return the backup in a text, unless that is damaged."""
        try:
            head = json.loads(text)["backup"]
            return cls(text, *(head[name] for name in cls._fields[1:]))
        except (ValueError, KeyError, TypeError):
            return None

    def findings(self, net: Network) -> dict[str, PlainFinding]:
        """Return its evidence."""
        return _findings(net, self.evidence)

    def kept_cases(self, net: Network) -> list[Case]:
        """Return its cases."""
        return [Case(_findings(net, cells), name, count) for name, cells, count in self.cases or ()]


def _cells(findings: Findings) -> dict[str, str]:
    return {node: finding_cell(finding) for node, finding in findings.items()}


def _findings(net: Network, cells: dict[str, str]) -> dict[str, PlainFinding]:
    return {node: read_finding(net, node, cell) for node, cell in cells.items()}
