"""The format of the UAI inference competitions, which numbers nodes and states from 0."""

import json
import math
import re
from collections.abc import Iterator
from functools import partial

from ibviz.formats.reading.declarations import Definition, Family, Variable, build
from ibviz.formats.reading.directing import directed
from ibviz.formats.reading.faults import agrum_order_remarks, fault, on_line
from ibviz.formats.reading.limits import check_parts
from ibviz.formats.reading.numbers import read_columns, read_rows
from ibviz.formats.reading.reading import Reading
from ibviz.formats.reading.scanner import C_COMMENT, Scanner, pattern
from ibviz.formats.writing import row_texts
from ibviz.model.distribution import Floats
from ibviz.model.errors import Error, excerpt
from ibviz.model.rows import ROW_SUM_TOLERANCE
from ibviz.model.table import check_table_size
from ibviz.network import Network

_KIND = pattern(r"(bayes|markov)\b")
_COUNT = pattern(r"[0-9]{1,18}(?!\S)")
# Some files end in the lines of a solver's evidence and query, which are whole numbers.
_APPENDED_EVIDENCE = pattern(r"(?<=\s)(?:[0-9]++\s*+)++\Z")
# The names follow the last table, where a solver has stopped reading.
_NAMES_MARK = "# ibviz names: "
_NAMES = re.compile(rf"^{_NAMES_MARK}(.*)", re.MULTILINE)
_AGRUM_SCOPES = re.compile(r"BAYES\n\d+\n[\d ]+ \n\d+\n(?:[\d ]+\d   # .*\n)++\n\n")


def read(text: str, reading: Reading) -> Network:
    """Return the network in a UAI text."""
    scanner = Scanner(re.sub(rf"#[^\n]*+|(?m:^[ \t]*+c(?!\S)[^\n]*+)|{C_COMMENT}", "", text))
    if not (kind := scanner.take(_KIND)):
        raise scanner.expected("the word BAYES")
    count = _count(scanner, "the number of nodes")
    check_parts(count, "nodes")
    sizes = []
    for node in range(count):
        sizes.append(_count(scanner, f"the number of states of node '{node}'"))
        reading.count_states(str(node), sizes[-1], scanner.line)
    sizes_line = scanner.line
    tables = _count(scanner, "the number of tables")
    check_parts(tables, "tables")
    scopes = [_read_scope(scanner, count) for _ in range(tables)]
    bodies = [_read_table(scanner, scope, sizes) for scope in scopes]
    scanner.take(_APPENDED_EVIDENCE)
    if not scanner.at_end():
        raise scanner.expected("nothing after the last table")
    if sum(sizes) > len(text):
        raise Error("Some nodes have no table. Is the file cut short?")

    named = _read_names(text, sizes) or _numbered(sizes)
    variables = [Variable(name, states, sizes_line) for name, *states in named]
    rows = _rows if kind[1].upper() == "BAYES" else read_rows
    definitions = [
        Definition(named[child][0], [named[p][0] for p in parents], line, partial(rows, body))
        for (*parents, child), (body, line) in zip(scopes, bodies, strict=True)
    ]
    if kind[1].upper() == "MARKOV":
        definitions = directed(variables, definitions)
    net = build("", variables, definitions, reading)
    if _AGRUM_SCOPES.match(text):
        reading.remarks += agrum_order_remarks(net)
    return net


def write(net: Network) -> Iterator[str]:
    """Yield a network as UAI, with its names in closing comments."""
    number = {node: index for index, node in enumerate(net)}
    sizes = [len(net.states(node)) for node in net]
    reading = Reading()
    for node, size in zip(net, sizes, strict=True):
        reading.count_states(node, size, None)
    yield f"BAYES\n{len(net)}\n{' '.join(map(str, sizes))}\n{len(net)}\n"
    for node in net:
        scope = [str(number[name]) for name in (*net.parents(node), node)]
        yield f"{len(scope)} {' '.join(scope)}\n"
    for node in net:
        table = net.table(node)
        yield f"\n{table.size}\n"
        yield from (f"{row}\n" for row in row_texts(table))
    named = [[node, *net.states(node)] for node in net]
    if named != _numbered(sizes):
        yield "\n"
        yield from (f"{_NAMES_MARK}{json.dumps(names)}\n" for names in named)


def _count(scanner: Scanner, what: str) -> int:
    if count := scanner.take(_COUNT):
        return int(count[0])
    raise scanner.expected(what)


def _read_scope(scanner: Scanner, nodes: int) -> list[int]:
    length = _count(scanner, "the number of nodes in a table")
    if not 0 < length <= nodes:
        raise fault(scanner.line, f"A table must name 1 to {nodes} nodes, not {length}.")
    scope = [_count(scanner, "the number of a node") for _ in range(length)]
    if max(scope) >= nodes:
        message = f"The table of node '{scope[-1]}' names the unknown node '{max(scope)}'."
        raise fault(scanner.line, message)
    return scope


def _read_table(scanner: Scanner, scope: list[int], sizes: list[int]) -> tuple[str, int]:
    owner, shape = f"table of node '{scope[-1]}'", [sizes[node] for node in scope]
    length = _count(scanner, f"the length of the {owner}")
    with on_line(scanner.line):
        check_table_size(str(scope[-1]), shape)
        if length != math.prod(shape):
            raise Error(f"The {owner} has the wrong length: {length}, not {math.prod(shape)}.")
        if not (entries := scanner.take(pattern(rf"(?:\S++\s*+){{{length}}}+"))):
            raise Error(f"The file is cut short in the {owner}.")
    return entries[0], scanner.line


def _rows(text: str, family: Family) -> Floats:
    def sums_to_one(table: Floats) -> bool:
        rows = table.reshape(family.rows, -1).tolist()
        return all(abs(sum(row) - 1) <= ROW_SUM_TOLERANCE for row in rows)

    table = read_rows(text, family)
    if not sums_to_one(table) and sums_to_one(read_columns(text, family)):
        raise Error(
            f"The rows of node {family.node!r} do not sum to 1. They would with the child slowest, "
            "as pgmpy writes them against the format: save the network as XMLBIF instead."
        )
    return table


def _numbered(sizes: list[int]) -> list[list[str]]:
    return [[str(node), *map(str, range(size))] for node, size in enumerate(sizes)]


def _read_names(text: str, sizes: list[int]) -> list[list[str]]:
    """Return each node's name and states, if the comments give them."""
    named = []
    for comment in _NAMES.findall(text):
        try:
            names = json.loads(comment)
        except (ValueError, RecursionError):
            names = None
        if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
            raise Error(f"A comment that gives names is cut short or faulty: {excerpt(comment)}.")
        named.append(names)
    if named and [len(names) - 1 for names in named] != sizes:
        raise Error("The comments that give the names do not fit the nodes. Is the file cut short?")
    return named
