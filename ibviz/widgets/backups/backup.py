"""The text of a backup. A drawing's is a network file too, which ``ibviz.load`` opens."""

import json
import time
from typing import NamedTuple

from ibviz.cases.cells import finding_cell, read_finding
from ibviz.model.finding import Findings, PlainFinding
from ibviz.network import Network


class Backup(NamedTuple):
    """What was clicked and, in ``text``, what was drawn. Without a drawing ``nodes`` is ``None``.

    Findings are spelt as in a file of cases.
    """

    text: str
    time: float
    notebook: str
    nodes: int | None
    evidence: dict[str, str]
    interventions: dict[str, str]
    query: list[str]

    @classmethod
    def of(
        cls,
        notebook: str,
        drawing: tuple[str, int] | None,
        evidence: Findings,
        interventions: dict[str, str],
        query: tuple[str, ...],
    ) -> "Backup":
        """Make one now. ``drawing`` is a network's JSON and its number of nodes."""
        network, nodes = drawing or ("", None)
        cells = {node: finding_cell(finding) for node, finding in evidence.items()}
        made = cls("", time.time(), notebook, nodes, cells, interventions, list(query))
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
        return {node: read_finding(net, node, cell) for node, cell in self.evidence.items()}
