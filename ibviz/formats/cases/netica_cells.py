"""The cells of Netica's case files, respelled as our own."""

import math
import re

from ibviz.cases.cells import finding_cell
from ibviz.model.evidence import resolve_finding
from ibviz.model.names import as_number, loose_matches
from ibviz.model.node import Node

_CELL = re.compile(r'~?\{[^{}]*+\}|~?\[[^\[\]]*+\]|"[^"]*+"|[^\s]++')
_LIST = re.compile(r"(~?)\{([^|]*)\}")
_RANGE = re.compile(r"(~?)\[([^,]*),([^,]*)\]")


def cells_of(line: str) -> list[str]:
    """Split a line at the spaces that are outside brackets and quotes."""
    return [cell.strip('"') for cell in _CELL.findall(line)]


def respelled(cell: str, node: Node | None) -> str:
    """Respell ``#1``, ``1``, ``{a, b}``, ``~{a}``, ``{a 0.8, b 0.2}`` and ``[a, c]``."""
    cell = cell.strip()
    if listed := _LIST.fullmatch(cell):
        return _list(listed[2], node, bool(listed[1])) or cell
    if node and (ends := _RANGE.fullmatch(cell)) and not loose_matches(cell, node.states):
        return _range(ends[2].strip(), ends[3].strip(), node, bool(ends[1])) or cell
    return _named(cell, node)


def _named(word: str, node: Node | None) -> str:
    """The # before a state's number may be left out, unless states stand for numbers."""
    if node is None or not (digits := re.fullmatch(r"(#?)(\d{1,9})", word)):
        return word
    is_number = digits[1] or not any(node.naming.spans)
    return node.states[int(digits[2])] if is_number and int(digits[2]) < len(node.states) else word


def _list(text: str, node: Node | None, is_negated: bool) -> str:
    items = [item.split() for item in text.split(",")]
    items = [[*(_named(word, node) for word in item[:1]), *item[1:]] for item in items]
    if is_negated:
        if node is None or not all(len(item) == 1 and item[0] in node.states for item in items):
            return ""
        items = [[state] for state in node.states if [state] not in items]
    return "{" + "|".join(map(":".join, items)) + "}"


def _range(first: str, last: str, node: Node, is_negated: bool) -> str:
    """A range of states is a set. One of numbers weighs each state by how much of it is inside."""
    low, high = as_number(first), as_number(last)
    ends = _named(first, node), _named(last, node)
    if low is not None and high is not None and all(node.naming.spans):
        weights = [_share_inside(*span[:2], low, high) for span in node.naming.spans if span]
    elif {*ends} <= {*node.states}:
        start, end = sorted(map(node.states.index, ends))
        weights = [float(start <= place <= end) for place in range(len(node.states))]
    else:
        return ""
    weights = [1 - weight for weight in weights] if is_negated else weights
    if not any(weights) or any(map(math.isnan, weights)):
        return ""
    shares = dict(zip(node.states, weights, strict=True))
    is_a_set = {*weights} <= {0, 1}
    return finding_cell(
        resolve_finding(node, {x for x in shares if shares[x]} if is_a_set else shares)
    )


def _share_inside(start: float, end: float, low: float, high: float) -> float:
    """A part of a range without an end has no share that can be known, and is NaN."""
    if low <= start and end <= high:
        return 1
    if (overlap := min(end, high) - max(start, low)) <= 0:
        return 0
    return overlap / (end - start) if math.isfinite(end - start) else math.nan
