"""What each column of a table of cases holds: a node, the id, or nothing of use."""

import itertools
import re
from collections import Counter
from collections.abc import Collection, Sequence

from ibviz.cases.case import Case
from ibviz.cases.cells import is_unobserved, read_count, read_finding, unguarded
from ibviz.model.base import BaseNetwork, node_of, node_titles
from ibviz.model.errors import Error, excerpt, quoted
from ibviz.model.evidence import resolve_finding
from ibviz.model.finding import PlainFinding
from ibviz.model.names import loose_matches, suggestion, titled

_MOST_NAMED = 20
_ID = re.compile(r"(.*[ _.-]|case)?id|idnum|case([ _.-]?(no\.?|number|name))?", re.IGNORECASE)
_FIRST_COLUMN_ID = re.compile(r"|#|no\.?|row|index|name|patient|unnamed: 0", re.IGNORECASE)
# Netica counts cases that are alike in this column.
COUNT = "NumCases"
_TOTAL = re.compile(
    r"(grand |sub-?)?(totals?|totale|sum|summe|somme|gesamt|average|mean|median|all)\s*:?",
    re.IGNORECASE,
)


class Columns:
    """What each column of a file holds."""

    def __init__(self, net: BaseNetwork, titles: list[str], ignored: Collection[str]) -> None:
        self.net = net
        self.nodes: dict[int, str] = {}
        self.skipped: set[int] = set()
        self.id_column: int | None = None
        self.count_column: int | None = None
        self._read: list[dict[str, PlainFinding | None]] = [{} for _ in titles]
        unknown = []
        for column, cell in enumerate(titles):
            title = unguarded(cell)
            title = cell if title not in net and cell in net else title
            if title and loose_matches(title, ignored):
                self.skipped.add(column)
            elif title and loose_matches(title, net):
                self.nodes[column] = node_of(net, title).name
            elif self.id_column is None and _is_id(title, column):
                self.id_column = column
                self.skipped.add(column)
            elif title and titled(title, node_titles(net)):
                self.nodes[column] = node_of(net, title).name
            elif title.casefold() == COUNT.casefold():
                self.count_column = column
                self.skipped.add(column)
            elif title:
                unknown.append(title)
            if len(unknown) == _MOST_NAMED:
                break
        if unknown:
            raise Error(_not_nodes(unknown, net))
        for node, count in Counter(self.nodes.values()).most_common(1):
            if count > 1:
                raise Error(f"The column of node {node!r} is repeated.")

    @staticmethod
    def id_of(cell: object) -> str:
        """Return the id in a cell."""
        return unguarded(str(whole_if_it_is(cell)))

    def id_in(self, cells: Sequence[str]) -> str:
        """Return a row's id, if it has one."""
        return self.id_of(_cell(cells, self.id_column))

    def case_in(self, cells: Sequence[str], name: str) -> Case:
        """Return the case in a row of a file. Each distinct cell of a column is read once."""
        if len(cells) <= (last := max(self.nodes, default=0)):
            raise Error(f"The row is cut short: it has {len(cells)} cells, not {last + 1}.")
        case = Case((), name, read_count(_cell(cells, self.count_column)))
        for column, cell in enumerate(cells):
            if column in self.nodes:
                if cell not in (read := self._read[column]):
                    read[cell] = self.finding_in(column, cell)
                if (finding := read[cell]) is not None:
                    case[self.nodes[column]] = finding
            elif column not in self.skipped:
                self.finding_in(column, cell)
        return case

    def finding_in(self, column: int, cell: object) -> PlainFinding | None:
        """Return the finding in a cell, if any. A cell is text or, in a frame, any finding."""
        node = self.nodes.get(column)
        if isinstance(cell, str) and is_unobserved(cell, self.net.states(node) if node else ()):
            return None
        if node is None:
            raise Error(f"Column {column + 1} has no title, but holds {excerpt(cell)}.")
        if isinstance(cell, str):
            return read_finding(self.net, node, cell)
        return resolve_finding(node_of(self.net, node), cell).plain


def _cell(cells: Sequence[str], column: int | None) -> str:
    return "" if column is None or column >= len(cells) else cells[column]


def totals_remark(ids: Sequence[object]) -> str:
    """Return a warning if the last rows are called as a spreadsheet calls its sums."""
    last = list(itertools.takewhile(_TOTAL.fullmatch, map(str, reversed(ids))))
    if not last or len(last) == len(ids):
        return ""
    return (
        f"The cases end with {quoted(reversed(last))}, which is read as a case like the others. "
        "If it only sums them up, delete that row."
    )


def whole_if_it_is(label: object) -> object:
    """A gap turns a frame's column of whole numbers into floats. Turn one back."""
    return int(label) if isinstance(label, float) and label.is_integer() else label


def _is_id(title: str, column: int) -> bool:
    return bool(_ID.fullmatch(title) or (column == 0 and _FIRST_COLUMN_ID.fullmatch(title)))


def _not_nodes(titles: list[str], net: BaseNetwork) -> str:
    named = ", ".join(map(excerpt, titles))
    subject = (
        f"column {named} is not a node" if len(titles) == 1 else f"columns {named} are not nodes"
    )
    return (
        f"The {subject}.{suggestion(titles[0], net)} "
        "To leave a column out, name it in ignore=[...], or --ignore in the command."
    )
