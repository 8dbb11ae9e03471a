"""A cell's finding: ``yes``, a set ``{low|high}``, likelihoods ``{a:0.8|b:0.2}``, ``do(yes)``."""

import math
import re
from collections.abc import Collection

from ibviz.model.base import BaseNetwork, node_of
from ibviz.model.errors import Error
from ibviz.model.evidence import resolve_finding
from ibviz.model.finding import Do, Finding, PlainFinding
from ibviz.model.intervals import holding
from ibviz.model.names import as_number, loose_matches
from ibviz.model.node import Node

TEXT_MARK = "'"
UNOBSERVED = ("", "*")
# A node may have one of these as a state, which then comes first.
_OTHER_BLANKS = ("na", "n/a", "?", "nan", "<na>", "#n/a")

_NEEDS_MARK = re.compile(r"\A[-=+@'\s＝＋－＠]|\s\Z")
_DECIMAL_COMMA = re.compile(r"[-+]?\d*+,\d++(?:e[-+]?\d++)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_DO = re.compile(r"do\s*+\((.*)\)", re.IGNORECASE | re.DOTALL)
_ITEM = re.compile(r"((?:[^\\|:]|\\.)*+)(?::([^|]*+))?\|", re.DOTALL)


def guarded(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run, or a reader would trim."""
    return TEXT_MARK + text if _NEEDS_MARK.search(text) else text


def unguarded(cell: str) -> str:
    """Return the text in a cell: as it stands after an apostrophe, and otherwise trimmed."""
    return cell[1:] if cell.startswith(TEXT_MARK) else cell.strip()


def state_cell(state: str) -> str:
    """Write a state, marked as text where it would be read as something else."""
    return TEXT_MARK + state if state in UNOBSERVED or state.startswith("{") else guarded(state)


def finding_cell(finding: Finding) -> str:
    """Write a finding so that ``read_finding`` gives it back."""
    if state := finding.state:
        return state_cell(state)
    if finding.kind == "do":
        # A state may itself be called do(yes).
        cell = f"do({finding.allowed[0]})"
        is_plain = finding.allowed[0] == guarded(finding.allowed[0])
        return (
            cell
            if is_plain and not loose_matches(cell, finding.states)
            else f"do({TEXT_MARK}{cell[3:]}"
        )
    is_weighed = finding.kind == "likelihood"
    items = (
        re.sub(r"[\\|:]", r"\\\g<0>", state) + f":{weight!r}" * is_weighed
        for state, weight in finding.by_state.items()
        if weight or is_weighed
    )
    return f"{{{'|'.join(items)}}}"


def is_unobserved(cell: str, states: Collection[str]) -> bool:
    """Return whether a cell says nothing of a node with these states."""
    text = cell.strip().casefold()
    return text in UNOBSERVED or (text in _OTHER_BLANKS and not loose_matches(cell, states))


def read_finding(net: BaseNetwork, name: str, cell: str) -> PlainFinding:
    """Return the finding that a cell, which is not blank, spells."""
    node = node_of(net, name)
    if cell.startswith(TEXT_MARK) and cell[1:] in node.states:
        return cell[1:]
    text = cell.strip()
    if text.startswith("{") and text.endswith("}"):
        try:
            return resolve_finding(node, _items(node, text[1:-1])).plain
        except Error:
            if not loose_matches(cell, node.states):
                raise
    if (forced := _DO.fullmatch(text)) and not loose_matches(text, node.states):
        return Do(
            forced[1][1:]
            if forced[1] in (TEXT_MARK + x for x in node.states)
            else _state(node, forced[1])
        )
    return _state(node, cell)


def _state(node: Node, cell: str) -> str:
    text = cell.strip().removeprefix(TEXT_MARK)
    for typed in (cell, text):
        if node.naming.matches(typed):
            return node.naming.find(typed)
    if not _DECIMAL_COMMA.fullmatch(text):
        return node.naming.find(text if as_number(text) is not None else cell)
    decimal, whole = text.replace(",", "."), text.replace(",", "")
    state = node.naming.find(decimal)
    if _THOUSANDS.fullmatch(text):
        other = holding(float(whole), node.naming.spans)
        if other is not None and node.states[other] != state:
            raise Error(
                f"For node {node.name!r}, {text!r} could be {decimal} or {whole}. Write which."
            )
    return state


def _decimal(text: str) -> float | None:
    """Read a number, which may have a decimal comma."""
    return as_number(text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text.strip()) else text)


def read_count(cell: object) -> float:
    """Return how many cases a row stands for, or NaN if its cell has no number."""
    count = 1.0 if is_unobserved(str(cell), ()) else _decimal(str(cell))
    return math.nan if count is None else count


def _items(node: Node, text: str) -> list[str] | dict[str, object]:
    states, weights, place = [], [], 0
    text += "|"
    while item := _ITEM.match(text, place):
        states.append(node.naming.find(re.sub(r"\\(.)", r"\1", item[1], flags=re.DOTALL)))
        weights += [] if item[2] is None else [item[2]]
        place = item.end()
    if place < len(text) or (weights and not len(weights) == len(states) == len(set(states))):
        raise Error(
            f"The finding for node {node.name!r} must be a state, {{state|state}} "
            "or {state:likelihood|state:likelihood}, with each state once."
        )
    numbers = [weight if _decimal(weight) is None else _decimal(weight) for weight in weights]
    return dict(zip(states, numbers, strict=True)) if weights else states
