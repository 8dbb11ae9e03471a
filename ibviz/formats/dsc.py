"""Microsoft's DSC, as MSBN, bnlearn and GeNIe write it. Rows give parents' states by index."""

from collections.abc import Container
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ibviz.formats.reading.declarations import Definition, Family, Variable, build
from ibviz.formats.reading.faults import fault, on_line
from ibviz.formats.reading.limits import check_nesting, check_parts
from ibviz.formats.reading.numbers import read_coordinates, read_numbers, words_of
from ibviz.formats.reading.reading import Reading
from ibviz.formats.reading.scanner import (
    C_COMMENT,
    STRING,
    Scanner,
    known_names,
    names_of,
    pattern,
    prose,
    unquoted,
    without_comments,
)
from ibviz.model.distribution import Floats
from ibviz.model.errors import Error, excerpt
from ibviz.network import Network

_TITLE = pattern(rf'(?:(?:belief|trouble|diagnostic)\s++)?network\s*+({STRING}|[^\s{{"]*+)\s*+;?')
_NODE = pattern(rf'node\s++({STRING}|[^{{}};"]++)\s*+\{{')
_PROBABILITY = pattern(rf'probability\s*+\(((?:{STRING}|[^{{}};"|]++)*+)(\|[^{{}};]*+|)\{{')
_OTHER_BLOCK = pattern(r"(?:properties|partitions|service|)\s*+\{")
_INSIDE = pattern(rf'(?:{STRING}|[^{{}}"]++)*+([{{}}])')
_TYPE = pattern(
    rf'type\s*+(?::|=|is)\s*+discrete\s*+\[\s*+(\d{{1,9}})\s*+\]\s*+(?:=?\s*+\{{((?:{STRING}|[^"}}]++)*+)\}})?\s*+;?'
)
_ATTRIBUTE = pattern(rf'(\w++)\s*+(?::|=|is\b)((?:{STRING}|[^";{{}}]++)*+);')
_ROW = pattern(r"(?:(default|function|\([^():;]*+\))\s*+[:=])?([^;{}:]*+);")
_END = pattern(r"\}\s*+;?")

Rows = dict[str, tuple[str, int]]
"""The numbers and the line of each row, by its label."""


def read(text: str, reading: Reading) -> Network:
    """Return the network in a DSC text."""
    text = without_comments(text, C_COMMENT)
    check_nesting(text, "{", "}")
    scanner = Scanner(text)
    title = unquoted(named[1]) if (named := scanner.take(_TITLE)) else ""
    variables: list[Variable] = []
    definitions: list[Definition] = []
    parents: list[str] = []
    while not scanner.at_end():
        check_parts(len(variables) + len(definitions), "blocks")
        if head := scanner.take(_NODE):
            variables.append(_read_node(scanner, unquoted(head[1]), reading))
        elif head := scanner.take(_PROBABILITY):
            family = (head[1] + head[2]).rstrip()
            if not family.endswith(")"):
                raise fault(scanner.line, f"Expected ')' at the end of {excerpt(family)}.")
            parents.append(family[len(head[1]) + 1 : -1])
            definitions.append(_read_rows(scanner, unquoted(family[:-1][: len(head[1])])))
        elif scanner.take(_OTHER_BLOCK):
            _skip_block(scanner)
        else:
            raise scanner.expected("a node or probability block")
    names = {variable.name for variable in variables}
    definitions = [
        replace(definition, parents=_parents(listed, names))
        for definition, listed in zip(definitions, parents, strict=True)
    ]
    return build("" if title == "unknown" else title, variables, definitions, reading)


def _parents(listed: str, names: Container[str]) -> list[str]:
    return names_of(listed) if '"' in listed else known_names(listed.replace(",", " "), names)


def _skip_block(scanner: Scanner) -> None:
    depth = 1
    while depth:
        if not (brace := scanner.take(_INSIDE)):
            raise scanner.expected("'}'")
        depth += 1 if brace[1] == "{" else -1


def _read_node(scanner: Scanner, name: str, reading: Reading) -> Variable:
    states: list[str] = []
    line, notes = scanner.line, {}
    while not scanner.take(_END):
        if not states and (declared := scanner.take(_TYPE)):
            reading.count_states(name, count := int(declared[1]), scanner.line)
            labels = [""] * count if declared[2] is None else names_of(declared[2])
            if len(labels) != count:
                raise fault(
                    scanner.line, f"Node {name!r} declares {count} states, but lists {len(labels)}."
                )
            states = [label or str(index) for index, label in enumerate(labels)]
        elif (attribute := scanner.take(_ATTRIBUTE)) and attribute[1].lower() != "type":
            notes[attribute[1].lower()] = attribute[2].strip()
        else:
            raise scanner.expected(f"one discrete type, an attribute or '}}' in node {name!r}")
    words = prose(notes.get("name", "")), prose(notes.get("description", ""))
    return Variable(name, states, line, read_coordinates(notes.get("position", "")), *words)


def _read_rows(scanner: Scanner, node: str) -> Definition:
    line = scanner.line
    rows: Rows = {}
    while not scanner.take(_END):
        if not (row := scanner.take(_ROW)):
            raise scanner.expected(f"a row that ends in ';', or '}}', in the table of {node!r}")
        label = " ".join(words_of((row[1] or "").lower()))
        if label in rows:
            raise fault(scanner.line, f"A row of node {node!r} is repeated: {excerpt(row[0])}.")
        rows[label] = row[2], scanner.line
        check_parts(len(rows), "rows in a table")
    if "function" not in rows:
        lines: list[int] = []
        return Definition(node, (), line, partial(_table, rows, lines), row_lines=lines)
    if (function := rows.pop("function")[0].strip()).lower() != "max":
        raise fault(line, f"Node {node!r} has the function {excerpt(function)}: only max is read.")
    return Definition(node, (), line, stated=partial(_causes, rows))


def _indexed(rows: Rows, family: Family) -> dict[tuple[int, ...] | None, tuple[list[float], int]]:
    """Read each row, and its label as state indices. That of the default is ``None``."""
    owner, sizes = f"A row of node {family.node!r}", family.shape[:-1]
    indexed: dict[tuple[int, ...] | None, tuple[list[float], int]] = {}
    for label, (numbers, line) in rows.items():
        with on_line(line):
            words = label.split()
            place = tuple(int(w) if w.isdecimal() and len(w) < 10 else -1 for w in words)
            fits = len(place) == len(sizes) and all(
                0 <= x < n for x, n in zip(place, sizes, strict=True)
            )
            if label != "default" and (not fits or place in indexed):
                raise Error(
                    f"{owner} must number one state of each parent, once: {excerpt(label)}."
                )
            indexed[place if label != "default" else None] = (
                read_numbers(numbers, len(family.states), owner),
                line,
            )
    return indexed


def _table(rows: Rows, lines: list[int], family: Family) -> Floats:
    indexed = _indexed(rows, family)
    table, at = np.zeros(family.shape), np.zeros(family.shape[:-1], int)
    for place in sorted(indexed, key=lambda place: place is not None):
        table[place or ...], at[place or ...] = indexed[place]
    if not at.all():
        missing = tuple(map(int, np.argwhere(at == 0)[0])) or "its prior"
        raise Error(f"Node {family.node!r} is missing the row for {missing}.")
    lines[:] = at.ravel().tolist()
    return table


def _causes(rows: Rows, family: Family) -> dict[str, Any]:
    """State 0 is off, and each other state of a parent has the row in which it acts alone."""
    indexed, count = _indexed(rows, family), len(family.parents)
    alone = {}
    for place in filter(None, indexed):
        acting = [(family.parents[a], family.parent_states[a][x]) for a, x in enumerate(place) if x]
        if len(acting) == 1:
            alone[acting[0]] = place
    wanted = sum(family.shape[:-1]) - count
    if (0,) * count not in indexed or not len(alone) == wanted == len(indexed) - 1:
        raise Error(f"The function max of node {family.node!r} needs one row for each cause alone.")
    if any(indexed[(0,) * count][0][1:]):
        raise Error(
            f"Node {family.node!r} has the function max with a leak, and the file does not say "
            "whether its other rows include that. Save it with full tables, or as .xdsl."
        )
    causes: dict[str, dict[str, list[float]]] = {}
    for (parent, state), place in alone.items():
        causes.setdefault(parent, {})[state] = indexed[place][0]
    return {"causes": causes, "leak": indexed[(0,) * count][0], "off": family.states[0]}
