"""Cases in files and frames: a row for each case, and a column for each node."""

import itertools
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ibviz.cases.case import (
    Case,
    case_id,
    check_cases,
    count_of,
    findings_of,
    ignored_names,
    without_ignored,
)
from ibviz.cases.cells import finding_cell, guarded
from ibviz.cases.columns import COUNT, Columns, totals_remark
from ibviz.cases.frames import Frame
from ibviz.formats.cases.rows import END, rows_of
from ibviz.formats.cases.sheets import csv_line, encoding_mark
from ibviz.formats.reading.faults import FilePath, fault, in_file, naming_file, on_line
from ibviz.formats.reading.files import plain_name, read_bytes, text_of, write_text
from ibviz.formats.reading.limits import MAX_PARTS, check_parts
from ibviz.formats.reading.reading import Reading
from ibviz.model.base import check_network
from ibviz.model.errors import Error
from ibviz.model.evidence import Evidence
from ibviz.model.labelled import is_pandas
from ibviz.model.names import loose_matches
from ibviz.network import Network

if TYPE_CHECKING:
    import pandas


def load_cases(
    path: "FilePath | pandas.DataFrame",
    net: Network,
    *,
    ignore: Iterable[str] = (),
    encoding: str | None = None,
) -> list[Case]:
    """Read a table with a row for each case and a column for each node.

    A blank, ``*``, ``NA``, ``N/A`` or ``?`` is unobserved. A cell holds a state, a set
    ``{low|high}``, likelihoods ``{yes:0.8|no:0.2}`` or an intervention ``do(yes)``.

    Args:
        path: a CSV file, Netica's ``.cas``, UAI's ``.evid``, or a pandas frame.
        net: the network.
        ignore: columns to leave out.
        encoding: the code page of a file that is not Unicode, such as ``"cp1251"``.

    Returns:
        A list of ``{node: finding}``, each with an ``id`` attribute.

    Raises:
        Error: for a faulty row, or a column that is not a node, an id or ignored.

    Example:
        >>> net = ibviz.example("asia")
        >>> ibviz.save_cases([{"xray": "yes"}], "cases.csv", net)
        >>> ibviz.load_cases("cases.csv", net)
        [{'xray': 'yes'}]
    """
    return sound_cases(read_cases(path, net, ignore, encoding))


def save_cases(cases: Iterable[Evidence], path: FilePath, net: Network) -> None:
    """Write cases as CSV that ``load_cases`` reads.

    Cells that a spreadsheet would run as formulas get a leading apostrophe.

    Args:
        cases: evidence mappings, or a pandas frame.
        path: the file. One that ends in ``.tsv`` gets tabs.
        net: the network.

    Raises:
        Error: for a faulty case. The file is then as it was.

    Example:
        >>> net = ibviz.example("asia")
        >>> ibviz.save_cases(ibviz.sample(net, 100), "cases.csv", net)
    """
    with in_file(path):
        is_tabbed = plain_name(path).endswith(".tsv")
        text = cases_csv(net, cases, "\t" if is_tabbed else ",")
        write_text(path, [encoding_mark(text), text])


def cases_csv(net: Network, cases: Iterable[Evidence], separator: str = ",") -> str:
    """Return the text of a file of cases."""
    check_network(net)
    cases = load_cases(cases, net) if is_pandas(cases) else cases
    check_cases(cases)
    cases = list(itertools.islice(cases, MAX_PARTS + 1))
    check_parts(len(cases), "cases")
    # The id column keeps a case with no findings from being an empty row.
    free_titles = (title for title in ("id", "case") if not loose_matches(title, net))
    has_counts = any(count_of(case) != 1 for case in cases)
    lines = [
        csv_line([next(free_titles, ""), *map(guarded, net), *[COUNT] * has_counts], separator)
    ]
    for number, case in enumerate(cases, start=1):
        findings, name = findings_of(net, case, number), guarded(case_id(case, number))
        cells = (finding_cell(findings[n]) if n in findings else "" for n in net)
        lines.append(csv_line([name, *cells, *[count_of(case)] * has_counts], separator))
    if any(END in line for line in lines):
        raise Error("CSV cannot hold a name with a NUL character.")
    return "".join(lines)


def numbered_cases(
    cases: Any, net: Network, ignore: Iterable[str] = ()
) -> list[tuple[Any, Evidence | Error]]:
    """Return each case of a list or a frame with its id. A frame's faulty row is its error."""
    if is_pandas(cases):
        return list(read_cases(cases, net, ignore))
    check_cases(cases)
    ignored = ignored_names(ignore)
    return [(case_id(case, n), without_ignored(case, ignored)) for n, case in enumerate(cases, 1)]


def read_cases(
    source: Any, net: Network, ignore: Iterable[str] = (), encoding: str | None = None
) -> list[tuple[Any, Case | Error]]:
    """Return each row's id, with its case or its own error. A faulty header raises."""
    if is_pandas(source):
        return Frame(source, check_network(net), ignored_names(ignore)).cases()
    reading = Reading()
    try:
        return read_file(source, net, reading, ignore, encoding)
    finally:
        # A wrong guess at the encoding is the likely cause of any error too.
        reading.warn()


def read_file(
    path: FilePath,
    net: Network,
    reading: Reading,
    ignore: Iterable[str] = (),
    encoding: str | None = None,
) -> list[tuple[Any, Case | Error]]:
    """Read a file of cases, and leave what is worth a warning in ``reading``."""
    check_network(net)
    found: list[tuple[str, Case | Error]] = []
    with in_file(path):
        rows = rows_of(text_of(read_bytes(path), encoding, reading), plain_name(path), net)
        line, titles = next(rows)
        with on_line(line):
            columns = Columns(net, titles, ignored_names(ignore))
        for number, (line, cells) in enumerate(rows, start=1):
            check_parts(number, "cases")
            name = columns.id_in(cells) or str(number)
            try:
                found.append((name, columns.case_in(cells, name)))
            except Error as error:
                error.args = fault(line, str(error)).args
                found.append((name, naming_file(path, error.with_traceback(None))))
    reading.remarks += filter(None, [totals_remark([name for name, _ in found])])
    return found


def sound_cases(rows: Iterable[tuple[Any, Case | Error]]) -> list[Case]:
    """Return the cases of some rows, or raise the first row's error."""
    cases = []
    for _, case in rows:
        if isinstance(case, Error):
            raise case
        cases.append(case)
    return cases
