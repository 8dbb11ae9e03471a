"""The rows of a file of cases, from its header on: CSV, Netica's .cas, or UAI's .evid."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from contextlib import suppress

from ibviz.cases.cells import guarded, state_cell, unguarded
from ibviz.formats.cases import netica_cells
from ibviz.formats.reading.faults import fault
from ibviz.formats.reading.scanner import C_COMMENT, without_comments
from ibviz.model.base import node_of
from ibviz.model.errors import Error, excerpt
from ibviz.model.names import folded
from ibviz.network import Network

_SEPARATORS = ",;\t "
_MOST_TITLE_ROWS = 30
END = "\0"
"""No text file holds this, so it can mark the end of one."""

Row = tuple[int, list[str]]


def rows_of(text: str, name: str, net: Network) -> Iterator[Row]:
    """Return the header and the rows, each with its line. ``name`` is that of the file."""
    if name.endswith(".evid"):
        return _uai_rows(text, net)
    if name.endswith(".cas") or "~->[CASE-" in text[:500]:
        return _netica_rows(without_comments(re.sub(r"\r\n?", "\n", text), C_COMMENT), net)
    return _with_row_names(_from_header(text, net), net)


def _with_row_names(rows: Iterator[Row], net: Network) -> Iterator[Row]:
    """R's write.table gives its column of row names no cell in the header."""
    (line, titles), *first = itertools.islice(rows, _MOST_TITLE_ROWS)
    is_longer = all(len(cells) == len(titles) + 1 for _, cells in first)
    names = {cells[0] for _, cells in first}
    has_names = (
        is_longer and len(names) == len(first) and any(cells[-1].strip() for _, cells in first)
    )
    # A state in the first cell shows that the row has a stray cell at its end instead.
    own = net.states(titles[0]) if titles[0] in net else ()
    is_named = has_names and not all(name in own for name in names)
    return itertools.chain([(line, [""] * is_named + titles)], first, rows)


def _netica_rows(text: str, net: Network) -> Iterator[Row]:
    lines = [(number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    if not lines or "," in lines[0][1] or ";" in lines[0][1]:
        rows = _from_header(text, net)
    else:
        rows = ((number, netica_cells.cells_of(line)) for number, line in lines)
    yield (header := next(rows))
    nodes = {n: node_of(net, title) for n, title in enumerate(header[1]) if title in net}
    for line, cells in rows:
        yield line, [netica_cells.respelled(cell, nodes.get(n)) for n, cell in enumerate(cells)]


def _uai_rows(text: str, net: Network) -> Iterator[Row]:
    """A case is a count and then pairs of numbers. Early files first give the count of cases."""
    lines = [(n, words) for n, line in enumerate(text.splitlines(), 1) if (words := line.split())]
    for line, words in lines:
        if wrong := [word for word in words if not (word.isdecimal() and len(word) < 10)]:
            raise fault(line, f"Expected a whole number, but found {excerpt(wrong[0])}.")
    cases = [(line, list(map(int, words))) for line, words in lines]
    if cases[0][1] == [len(cases) - 1] != [0] and all(len(c) == 2 * c[0] + 1 for _, c in cases[1:]):
        cases = cases[1:]
    else:
        cases = [(cases[0][0], [number for _, numbers in cases for number in numbers])]
        if cases[0][1][:1] == [1] and len(cases[0][1]) % 2 == 0:
            del cases[0][1][0]
    nodes = net.nodes
    yield 1, ["", *map(guarded, nodes)]
    for line, (count, *pairs) in cases:
        if len(pairs) != 2 * count:
            raise fault(
                line, f"Expected {count} pairs of a node and a state. Is the file cut short?"
            )
        cells = [""] * len(nodes)
        for node, state in zip(pairs[::2], pairs[1::2], strict=True):
            if node >= len(nodes) or state >= len(net.states(nodes[node])) or cells[node]:
                raise fault(
                    line, f"Node number {node} with state number {state} is unknown or repeated."
                )
            cells[node] = state_cell(net.states(nodes[node])[state])
        yield line, ["", *cells]


def _rows(text: str, separator: str) -> Iterator[Row]:
    """Yield the rows that are not empty, each with its first line."""
    lines = itertools.chain(io.StringIO(text, newline=""), [END])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells == [END]:
                return
            if cells and cells[-1].endswith(END):
                raise fault(line, "A quote is never closed. Is the file cut short?")
            if any(cell.strip() for cell in cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise fault(line, f"This is not valid CSV: {error}.") from None


def _from_header(text: str, net: Network) -> Iterator[Row]:
    """Yield the rows from the header on, which is the early row that names the most nodes."""
    nodes = {folded(text) for node in net for text in (node, net.title(node))}
    best = (0, 0, 0), ","
    for separator in _SEPARATORS:
        with suppress(Error):
            for skip, (_, cells) in enumerate(
                itertools.islice(_rows(text, separator), _MOST_TITLE_ROWS)
            ):
                named = len(nodes & {folded(unguarded(cell)) for cell in cells})
                # Trimming would hide the tab after a blank first title.
                named *= len(cells) > 1 or "\t" not in cells[0]
                # Where no row names a node, the widest is the one to complain about.
                score = named, 0 if named or separator == " " else len(cells), -skip
                best = max(best, (score, separator), key=lambda choice: choice[0])
    (_, _, back), separator = best
    rows = itertools.islice(_rows(text, separator), -back, None)
    if (header := next(rows, None)) is None:
        raise Error("The file has no header that names the nodes.")
    return itertools.chain([header], rows)
