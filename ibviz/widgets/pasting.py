"""A block from a spreadsheet: bare numbers that fit, or numbers whose labels all match.

Every way to cut the block into labels and numbers is tried, and exactly one result may be left.
"""

import functools
import itertools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ibviz.model.base import node_of
from ibviz.model.errors import Error, excerpt
from ibviz.model.labels import Labels
from ibviz.model.naming import Naming, nodes_called
from ibviz.model.node import Node
from ibviz.model.rows import ROW_SUM_TOLERANCE
from ibviz.widgets import wording

Lines = Sequence[Sequence[Any]]
"""Each cell is its text, and its number or ``None``."""
Rows = dict[int, list[float | None]]

_MOST_HEADER_LINES = 3


class _Misfit(Error):
    """Why one reading fails. The one that got furthest, to its ``stage``, is reported."""

    def __init__(self, stage: int, reason: str) -> None:
        super().__init__(f"Nothing was pasted: {reason}.")
        self.stage = stage


def pasted_rows(labels: Labels, node: Node, row: int, column: int, blocks: Sequence[Lines]) -> Rows:
    """Return the cells of each row. ``blocks`` are the ways in which the text can be split."""
    table, found, misfits = _Table(labels, node), [], []
    for lines in blocks:
        is_bare = not any(text and number is None for line in lines for text, number in line)
        attempts = [functools.partial(table.bare, lines, row, column)] * is_bare
        cuts = itertools.product(range(_MOST_HEADER_LINES + 1), range(len(node.parents) + 1))
        attempts += [
            functools.partial(table.labelled, lines, top, side, is_turned)
            for (top, side), is_turned in itertools.product(list(cuts)[1:], (False, True))
        ]
        for attempt in attempts:
            try:
                found.append(attempt())
            except _Misfit as misfit:
                misfits += [misfit] * (not is_bare or attempt is attempts[0])
    if not found:
        raise max(misfits, key=lambda misfit: misfit.stage)
    if any(rows != found[0] for rows in found):
        hint = "write decimals with a point" if blocks[1:] else "label it as parent=state"
        raise _Misfit(0, f"the block can be read in two ways, so {hint}")
    return found[0]


class _Table:
    """A node's stated rows, and the places that a block gives its numbers in them."""

    def __init__(self, labels: Labels, node: Node) -> None:
        stated = node.distribution
        self._own, self._shape = node.naming, stated.rows.shape
        self._parents = [node_of(labels.net, parent).naming for parent in node.parents]
        if stated.keyword != "table":
            texts = (wording.row_labels(labels, node, stated, n)[0] for n in range(self._shape[0]))
            self._parents = [Naming(f"the {stated.keyword} of {node.name}", tuple(texts))]
        self._state = functools.cache(_state)

    def bare(self, lines: Lines, row: int, column: int) -> Rows:
        """A whole table may stand either way round. A part of one starts at the cursor."""
        (height, width), shape = self._shape, (len(lines), len(lines[0]))
        if shape == (width, height) and (height != width or not _add_up(lines)):
            turned = list(zip(*lines, strict=True))
            lines, shape = (turned if height != width or _add_up(turned) else lines), self._shape
        if shape == self._shape:
            row = column = 0
        if row + shape[0] > height or column + shape[1] > width:
            size, room = f"{shape[0]:,} by {shape[1]:,}", f"{height - row:,} by {width - column:,}"
            raise _Misfit(1, f"the block is {size}, and from that cell there is room for {room}")
        return self._placed(lines, range(row, row + shape[0]), range(column, column + shape[1]))

    def labelled(self, lines: Lines, top: int, side: int, is_turned: bool) -> Rows:
        """Read ``top`` lines and ``side`` columns as labels. Only a whole table may be turned."""
        lines = list(zip(*lines, strict=True)) if is_turned else lines
        body = [line[side:] for line in lines[top:]]
        has_text = any(text and number is None for line in body for text, number in line)
        if not (body and body[0]) or has_text:
            raise _Misfit(0, "the block has text among its numbers")
        if is_turned and (len(body), len(body[0])) != self._shape:
            raise _Misfit(0, "a block with the states down its side must be the whole table")
        columns: Sequence[int] = self._columns([line[side:] for line in lines[:top]])
        if len(columns) != len(body[0]):
            raise _Misfit(1, f"a row has {self._shape[1]} numbers, not {len(body[0])}")
        rows: Sequence[int] = range(self._shape[0])
        if side:
            texts = [[text for text, _ in line[:side]] for line in lines]
            rows = self._rows(texts[:top], _carried_down(texts[top:]))
        elif len(body) != len(rows):
            raise _Misfit(1, f"without labels at its side, a block needs all {len(rows):,} rows")
        if len(set(rows)) < len(rows) or len(set(columns)) < len(columns):
            raise _Misfit(3, "the block gives a row or a state more than once")
        return self._placed(body, rows, columns)

    def _columns(self, header: Lines) -> list[int]:
        own = self._own
        named = [line for line in header if any(t and not nodes_called(t, [own]) for t, _ in line)]
        if named[1:]:
            raise _Misfit(1, f"only one line may name the states of {own.name}")
        if not named:
            return list(range(len(own.states)))
        for text, _ in named[0]:
            if self._state(own, text) is None:
                raise _Misfit(1, f"{excerpt(text)} is no state of {own.name}")
        return [self._state(own, text) or 0 for text, _ in named[0]]

    def _rows(self, corner: Lines, sides: Lines) -> list[int]:
        if len(sides[0]) != len(self._parents):
            raise _Misfit(1, "each parent needs one column of labels")
        columns = list(zip(*sides, strict=True))
        fits = [self._fitting([line[n] for line in corner], c) for n, c in enumerate(columns)]
        states: dict[Naming, list[int]] = {}
        for parents, column in sorted(zip(fits, columns, strict=True), key=lambda p: len(p[0])):
            if len(left := [parent for parent in parents if parent not in states]) != 1:
                raise _Misfit(3, "its labels fit several parents, so name each in a header")
            states[left[0]] = [self._state(left[0], text) or 0 for text in column]
        sizes = [len(parent.states) for parent in self._parents]
        return list(map(int, np.ravel_multi_index([states[p] for p in self._parents], sizes)))

    def _fitting(self, headings: Sequence[str], column: Sequence[str]) -> list[Naming]:
        """Return the parents that a column of labels may be about."""
        parents, own = self._parents, self._own
        for heading in headings:
            if heading and not nodes_called(heading, [own]):
                parents = nodes_called(heading, parents)
            if not parents:
                raise _Misfit(1, f"{excerpt(heading)} is no parent of {own.name}")
        strays = {p: [text for text in column if self._state(p, text) is None] for p in parents}
        if strays[nearest := min(strays, key=lambda parent: len(strays[parent]))]:
            raise _Misfit(2, f"{excerpt(strays[nearest][0])} is no state of {nearest.name}")
        return [parent for parent in parents if not strays[parent]]

    def _placed(self, body: Lines, rows: Sequence[int], columns: Sequence[int]) -> Rows:
        placed: Rows = {row: [None] * self._shape[1] for row in rows}
        for count, (row, line) in enumerate(zip(rows, body, strict=True), start=1):
            for column, (text, number) in zip(columns, line, strict=True):
                if number is None or not 0 <= number <= 1:
                    raise _Misfit(4, f"its row {count} has {text or 'a blank'} for a probability")
                placed[row][column] = number
            rest = 1 - sum(number for _, number in line)
            if (abs(rest) if len(line) == self._shape[1] else -rest) > ROW_SUM_TOLERANCE:
                raise _Misfit(4, f"its row {count} adds up to {1 - rest:.4g}, not 1")
        return placed


def _state(node: Naming, text: str) -> int | None:
    """Return the state that a label such as ``yes``, ``wet=yes`` or ``P(wet=yes)`` names."""
    bare = re.sub(r"\AP\((.*)\)\Z", r"\1", text)
    pairs = ((bare[:at], bare[at + 1 :]) for at, sign in enumerate(bare) if sign == "=")
    for typed in (text, bare, *(state for name, state in pairs if nodes_called(name, [node]))):
        if len(found := node.matches(typed)) == 1:
            return node.states.index(found[0])
    return None


def _add_up(lines: Lines) -> bool:
    return all(abs(sum(n or 0 for _, n in line) - 1) <= ROW_SUM_TOLERANCE for line in lines)


def _carried_down(sides: Lines) -> Lines:
    """A merged cell has its label in its first row alone, and so have those to its left."""
    filled = [sides[0]]
    for side in sides[1:]:
        blanks = len(list(itertools.takewhile("".__eq__, side)))
        filled.append([*filled[-1][:blanks], *side[blanks:]])
    return filled
