"""Writing CSV that a spreadsheet shows as it is, and runs none of."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ibviz.cases.cells import guarded
from ibviz.network import Network

if TYPE_CHECKING:
    from ibviz.inference.results.assignment import Assignment

_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def encoding_mark(text: str) -> str:
    """Return the byte-order mark if text needs it: Excel takes UTF-8 for the local code page."""
    return "" if text.isascii() else "\ufeff"


def csv_line(cells: Iterable[str | float], separator: str = ",") -> str:
    """Join cells that are guarded already.

    Unlike ``csv.writer``, this quotes every usual separator, since a spreadsheet picks its own.
    """
    texts = map(str, cells)
    quoted = ('"{}"'.format(t.replace('"', '""')) if _NEEDS_QUOTES.search(t) else t for t in texts)
    return separator.join(quoted) + "\n"


def assignments_csv(net: Network, assignments: Iterable["Assignment"]) -> str:
    """Return a row for each assignment, with a column for each node that any of them assigns."""
    listed = list(assignments)
    assigned = {node for entry in listed for node in entry.values}
    nodes = [node for node in net if node in assigned]
    lines = [csv_line(["rank", "probability", "log_probability", *map(guarded, nodes)])]
    for rank, entry in enumerate(listed, start=1):
        states = (guarded(entry.values.get(node, "")) for node in nodes)
        lines.append(csv_line([rank, entry.probability, entry.log_probability, *states]))
    return "".join(lines)
