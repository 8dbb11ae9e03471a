"""BIF, the Interchange Format, as JavaBayes, bnlearn, pgmpy and aGrUM write it."""

import itertools
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

import numpy as np

from ibviz.formats.reading.declarations import Definition, Family, Variable, build
from ibviz.formats.reading.faults import fault, on_line, unsupported
from ibviz.formats.reading.limits import check_parts
from ibviz.formats.reading.numbers import position_property, read_columns, read_numbers
from ibviz.formats.reading.properties import without_remarks
from ibviz.formats.reading.reading import Reading
from ibviz.formats.reading.scanner import (
    STRING,
    Scanner,
    names_of,
    pattern,
    unquoted,
)
from ibviz.formats.writing import QUOTABLE, check_names, position_text, row_texts
from ibviz.model.distribution import Floats
from ibviz.model.errors import Error, excerpt
from ibviz.model.intervals import BRACKETED
from ibviz.model.names import find_name
from ibviz.network import Network

_BLOCK = pattern(rf'(network|variable|probability)\b((?:{STRING}|[^"{{}};]++)*+)\{{')
_END = pattern(r"\}(?:\s*+;)?")
_PROPERTY = pattern(r"property\b([^;]*+);|;")
_TYPE = pattern(
    rf'type\s++discrete\s*+(?:\[\s*+(\d{{1,9}})\s*+\])?\s*+\{{((?:{STRING}|[^"}}]++)*+)\}}'
)
_OTHER_TYPE = pattern(r"type\s++(continuous|decision|utility)\b")
_LABELLED_ROW = pattern(rf'\((?:{STRING}|[^";(\[\]]++|{BRACKETED}|[(\[\]])*+;')
_NAME_OR_INTERVAL = pattern(rf"{BRACKETED}|[^\s,]++")
_LIST = pattern(r"(table|default)\b([^;{}]*+);")
_HEADER = pattern(rf'\s*+\(((?:{STRING}|[^"|])*)(?:\|(.*))?\)\s*+')
_BARE = re.compile(r"[\w.+<>=-]+(/[\w.+<>=-]+)*")
_KEYWORDS = {
    "network",
    "variable",
    "probability",
    "property",
    "type",
    "discrete",
    "table",
    "default",
}


@dataclass
class _Probabilities:
    """A ``probability`` block, kept as text until every variable is known."""

    header: str
    line: int
    labelled: list[tuple[str, int]] = field(default_factory=list)
    lists: dict[str, tuple[str, int]] = field(default_factory=dict)
    row_lines: list[int] = field(default_factory=list)

    def definition(self, nodes: Collection[str]) -> Definition:
        header = _HEADER.fullmatch(self.header)
        names = [] if header is None else _known_names(header[1], nodes)
        if header is None or not names or (header[2] is not None and len(names) > 1):
            found = excerpt(self.header.strip())
            raise fault(self.line, f"Expected ( node | parents ), but found {found}.")
        parents = names[1:] + _known_names(header[2] or "", nodes)
        return Definition(names[0], parents, self.line, self.table, row_lines=self.row_lines)

    def table(self, family: Family) -> Floats:
        owner, size = f"A row of node {family.node!r}", len(family.states)
        rows = np.zeros((family.rows, size))
        lines = np.zeros(family.rows, dtype=np.int32)
        if "default" in self.lists:
            text, lines[:] = self.lists["default"]
            with on_line(int(lines[0])):
                rows[:] = read_numbers(text, size, owner)
        if "table" in self.lists:
            text, lines[:] = self.lists["table"]
            with on_line(int(lines[0])):
                rows[:] = read_columns(text, family).reshape(-1, size)
        for row, (numbers, line) in self._labelled_rows(family, owner).items():
            rows[row], lines[row] = numbers, line
        if not lines.all():
            missing = np.unravel_index(lines.argmin(), family.shape[:-1]) if family.parents else ()
            given = zip(family.parents, family.parent_states, missing, strict=True)
            label = ", ".join(f"{parent}={states[int(x)]}" for parent, states, x in given)
            raise Error(f"Node {family.node!r} is missing the row for {label or 'its prior'}.")
        self.row_lines[:] = lines.tolist() if self.labelled else lines[:1].tolist()
        return rows.reshape(family.shape)

    def _labelled_rows(self, family: Family, owner: str) -> dict[int, tuple[list[float], int]]:
        indices = [{state: x for x, state in enumerate(s)} for s in family.parent_states]
        found: dict[int, tuple[list[float], int]] = {}
        for text, line in self.labelled:
            try:
                label, _, numbers = text[1:-1].rpartition(")")
                states = _counted_names(label, len(indices))
                if len(states) != len(indices):
                    raise Error(f"{owner} must name {len(indices)} states: {excerpt(text)}.")
                row = 0
                for parent, index, state in zip(family.parents, indices, states, strict=True):
                    if state not in index:
                        whose = f"{owner}: its parent {parent!r}"
                        state = find_name(state, index, owner=whose, kind="state")
                    row = row * len(index) + index[state]
                if row in found:
                    raise Error(f"{owner} is repeated: that for {excerpt(label.strip())}.")
                found[row] = read_numbers(numbers, len(family.states), owner), line
            except Error as error:
                raise fault(line, str(error)) from None
        return found


def read(text: str, reading: Reading) -> Network:
    """Return the network in a BIF text."""
    scanner = Scanner(without_remarks(text))
    titles: list[str] = []
    variables: list[Variable] = []
    blocks: list[_Probabilities] = []
    while not scanner.at_end():
        check_parts(len(variables) + len(blocks), "blocks")
        if not (block := scanner.take(_BLOCK)):
            raise scanner.expected("a network, variable or probability block")
        keyword = block[1].lower()
        if keyword == "variable":
            variables.append(_read_variable(scanner, unquoted(block[2])))
        elif keyword == "probability":
            blocks.append(_read_probabilities(scanner, block[2]))
        elif titles:
            raise fault(scanner.line, "The file holds more than one network.")
        else:
            titles.append(unquoted(block[2]))
            while not scanner.take(_END):
                if not scanner.take(_PROPERTY):
                    raise scanner.expected("a property or '}'")
    nodes = {variable.name for variable in variables}
    # bnlearn and pgmpy write "unknown" for a network that has no name.
    title = "".join(title for title in titles if title != "unknown")
    return build(title, variables, [block.definition(nodes) for block in blocks], reading)


def write(net: Network) -> Iterator[str]:
    """Yield a network as BIF with labelled rows, which every reader takes the same way."""
    check_names(net, title=QUOTABLE, nodes=QUOTABLE, states=QUOTABLE)
    yield f"network {_spelt(net.name or 'unknown')} {{\n}}\n"
    for node in net:
        states = [_spelt(state) for state in net.states(node)]
        yield f"variable {_spelt(node)} {{\n"
        yield f"  type discrete [ {len(states)} ] {{ {', '.join(states)} }};\n"
        if position := net.position(node):
            # aGrUM refuses a property that is in quotes.
            yield f"  property {position_text(position)} ;\n"
        yield "}\n"
    for node in net:
        parents = net.parents(node)
        given = f" | {', '.join(map(_spelt, parents))}" if parents else ""
        yield f"probability ( {_spelt(node)}{given} ) {{\n"
        labels = itertools.product(*(map(_spelt, net.states(parent)) for parent in parents))
        for label, row in zip(labels, row_texts(net.table(node), ", "), strict=True):
            yield f"  ({', '.join(label)}) {row};\n" if parents else f"  table {row};\n"
        yield "}\n"


def _spelt(name: str) -> str:
    return name if _BARE.fullmatch(name) and name not in _KEYWORDS else f'"{name}"'


def _read_variable(scanner: Scanner, name: str) -> Variable:
    line, states, position = scanner.line, None, None
    while not scanner.take(_END):
        if states is None and (declared := scanner.take(_TYPE)):
            count = int(declared[1]) if declared[1] else None
            states = _counted_names(declared[2], count)
            if count not in (None, len(states)):
                message = f"Node {name!r} declares {count} states, but lists {len(states)}."
                raise fault(scanner.line, message)
        elif note := scanner.take(_PROPERTY):
            position = position_property(note[1] or "") or position
        elif other := scanner.take(_OTHER_TYPE):
            raise unsupported(scanner.line, name, other[1].lower())
        else:
            raise scanner.expected(f"one type, a property or '}}' in node {name!r}")
    return Variable(name, states or [], line, position)


def _read_probabilities(scanner: Scanner, header: str) -> _Probabilities:
    block = _Probabilities(header, scanner.line)
    where = f"in the table of {excerpt(header.strip('() '))}"
    while True:
        if row := scanner.take(_LABELLED_ROW):
            block.labelled.append((row[0], scanner.line))
            check_parts(len(block.labelled), "rows in a table")
        elif scanner.take(_END):
            return block
        elif listed := scanner.take(_LIST):
            if listed[1].lower() in block.lists:
                raise fault(scanner.line, f"{listed[1]!r} is repeated {where}.")
            block.lists[listed[1].lower()] = listed[2], scanner.line
        elif not scanner.take(_PROPERTY):
            raise scanner.expected(f"a row that ends in ';', or '}}', {where}")


def _spaced_names(text: str) -> list[str]:
    """Split at commas alone, since pgmpy leaves spaces in names without quoting them."""
    return [unquoted(name) for name in text.split(",")]


def _counted_names(text: str, count: int | None) -> list[str]:
    names = names_of(text)
    if len(names) == count or '"' in text:
        return names
    whole = _NAME_OR_INTERVAL.findall(text)
    if len(whole) < len(names) and count in (None, len(whole)):
        return whole
    spaced = _spaced_names(text)
    return spaced if len(spaced) == count or (count is None and len(spaced) > 1) else names


def _known_names(text: str, nodes: Collection[str]) -> list[str]:
    spaced = _spaced_names(text)
    return spaced if '"' not in text and all(n in nodes for n in spaced) else names_of(text)
