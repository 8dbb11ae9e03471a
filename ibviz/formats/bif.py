"""The Bayesian Interchange Format, as bnlearn, JavaBayes, aGrUM and pgmpy write it."""

import functools
import itertools
import math
import re

import numpy as np

from ibviz.formats.blocks import C_COMMENT, PLAIN_STRING, Block, parse_blocks
from ibviz.formats.draft import Draft, NodeDraft, position_in, unsupported
from ibviz.formats.storage import Fault
from ibviz.formats.writing import CONTROL, check_names, row_texts
from ibviz.model.errors import Error
from ibviz.model.names import find_name
from ibviz.model.network import Network
from ibviz.model.rules import Floats

# A property is free text, which may hold braces or a URL. Only a position is of use.
_FREE_TEXT = r'\n[ \t]*+property[ \t](?![ \t"]*+position)(?:"[^"\n]*+"|[^;\n"])*+;'
_KEYWORDS = (
    "network",
    "variable",
    "probability",
    "property",
    "type",
    "discrete",
    "table",
    "default",
)


def read(text: str) -> Draft:
    """Read any dialect. Labelled rows go by label; in a ``table`` the child runs slowest."""
    blocks = parse_blocks(text, PLAIN_STRING, f"{C_COMMENT}|{_FREE_TEXT}")
    draft = Draft()
    for block in blocks:
        if block.keyword == "network":
            draft.name = block.subject.strip('"')
        elif block.keyword == "variable":
            draft.declare(_variable(block))
        elif block.keyword != "probability":
            raise Fault(f"BIF has no block like {block.header[:60]!r}.", block.line)
    for block in blocks:
        if block.keyword == "probability":
            child, *parents = _family(block, draft)
            draft.define(child, parents, functools.partial(_table, block), block.line)
    return draft


def write(net: Network) -> str:
    """Write bnlearn's dialect, with quotes around the names that need them."""
    name = f'[^"{CONTROL}]+'
    check_names(net, "BIF", name, name, "names have no double quotes or control characters")
    if '"' in net.name:
        raise Error(f"BIF cannot hold the network's name {net.name!r}. Save as .json.")
    lines = [f"network {_quoted(net.name or 'unknown')} {{", "}"]
    for node in net:
        states = ", ".join(map(_quoted, net.states(node)))
        lines.append(f"variable {_quoted(node)} {{")
        lines.append(f"  type discrete [ {len(net.states(node))} ] {{ {states} }};")
        if position := net.position(node):
            lines.append(f'  property "position = {position}" ;')
        lines.append("}")
    for node in net:
        parents = net.parents(node)
        given = f" | {', '.join(map(_quoted, parents))}" if parents else ""
        lines.append(f"probability ( {_quoted(node)}{given} ) {{")
        labels = itertools.product(*([*map(_quoted, net.states(parent))] for parent in parents))
        for row, label in zip(row_texts(net, node, ", "), labels, strict=True):
            lines.append(f"  ({', '.join(label)}) {row};" if parents else f"  table {row};")
        lines.append("}")
    return "\n".join(lines) + "\n"


def _quoted(name: str) -> str:
    is_plain = re.fullmatch(r"[\w.<>=+-]+(/[\w.<>=+-]+)*", name) and name.lower() not in _KEYWORDS
    return name if is_plain else f'"{name}"'


def _names(text: str, count: int | None) -> list[str]:
    """Split at commas if that gives ``count`` names, which may then hold spaces."""
    if '"' in text:
        return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|([^\s,"]+)', text)]
    names = [name.strip() for name in text.split(",")]
    return names if len(names) == count else text.replace(",", " ").split()


def _variable(block: Block) -> NodeDraft:
    name = block.subject.strip('"')
    kinds = [part for part in block.blocks if part.keyword == "type"]
    for text, line in [*block.statements, *((kind.header, kind.line) for kind in kinds)]:
        if (kind := re.match(r"(?i)type\s+(\w+)", text)) and kind[1].lower() != "discrete":
            raise unsupported(name, kind[1].lower(), line)
    size = re.search(r"\[\s*(\d{1,9})\s*\]", kinds[0].header) if len(kinds) == 1 else None
    if size is None:
        raise Fault(f"Node {name!r} needs one 'type discrete [ n ] {{ states }}'.", block.line)
    states = _names(";".join(text for text, _ in kinds[0].statements), int(size[1]))
    if len(states) != int(size[1]):
        message = f"Node {name!r} declares {size[1]} states, but lists {len(states)}."
        raise Fault(message, kinds[0].line)
    return NodeDraft(name, states, block.line, position_in(text for text, _ in block.statements))


def _family(block: Block, draft: Draft) -> list[str]:
    subject = block.subject
    parts = re.findall(rf'(?:{PLAIN_STRING}|[^|,"])+', subject[1:-1])
    names = [part.strip() for part in parts if part.strip()]
    if not all(name in draft.nodes and '"' not in name for name in names):
        names = _names(",".join(parts), None)
    if not (names and subject.startswith("(") and subject.endswith(")")) or block.blocks:
        message = f"Expected 'probability ( node | parents ) {{ rows }}' at {block.header[:60]!r}."
        raise Fault(message, block.line)
    return names


def _table(block: Block, node: NodeDraft) -> Floats:
    *sizes, size = node.shape
    table = np.zeros((math.prod(sizes), size))
    lines = [0] * len(table)
    whole = None
    for text, line in block.statements:
        keyword = "" if text.startswith("(") else Block(text[:9], line).keyword
        try:
            if text.startswith("("):
                label, _, numbers = text[1:].rpartition(")")
                row = _row_number(node, label)
                if lines[row]:
                    raise Error(f"The row ({label}) of node {node.name!r} is repeated.")
                table[row], lines[row] = node.numbers(numbers, size, "row"), line
            elif keyword == "table" and whole is None:
                whole = node.numbers(text[len(keyword) :], table.size).reshape(size, -1).T, line
            elif keyword == "default" and whole is None:
                whole = node.numbers(text[len(keyword) :], size, "default row")[None], line
            elif keyword != "property":
                raise Error(f"The table of node {node.name!r} has the stray entry {text[:40]!r}.")
        except Error as error:
            raise Fault(str(error), line) from None

    is_missing = np.array(lines) == 0
    if whole is not None:
        table = np.where(is_missing[:, None], whole[0], table)
        lines = [line or whole[1] for line in lines]
    elif is_missing.any():
        place = np.unravel_index(is_missing.argmax(), sizes)
        label = ", ".join(states[x] for states, x in zip(node.parent_states, place, strict=True))
        raise Error(f"The row ({label}) of node {node.name!r} is missing.")
    node.row_lines = lines
    return table.reshape(node.shape)


def _row_number(node: NodeDraft, label: str) -> int:
    names = _names(label, len(node.parents))
    if len(names) != len(node.parents):
        raise Error(f"The row ({label}) of node {node.name!r} needs {len(node.parents)} labels.")
    row = 0
    for name, parent, states in zip(names, node.parents, node.parent_states, strict=True):
        if name not in states:
            owner = f"In a row of node {node.name!r}, the parent {parent!r}"
            name = find_name(name, states, owner=owner, kind="state")
        row = row * len(states) + states.index(name)
    return row
