"""Hugin's NET language, as Hugin, SamIam, GeNIe, UnBBayes, bnlearn and aGrUM write it."""

import itertools
import math
import re
from collections.abc import Container, Iterator
from functools import partial
from urllib.parse import quote, unquote

import numpy as np

from ibviz.formats.reading.blocks import Block, read_blocks
from ibviz.formats.reading.declarations import Definition, Family, Variable, build, even
from ibviz.formats.reading.faults import fault, unsupported
from ibviz.formats.reading.numbers import read_coordinates, read_rows, words_of
from ibviz.formats.reading.reading import Reading
from ibviz.formats.reading.scanner import C_COMMENT, known_names, pattern, unquoted
from ibviz.formats.writing import CONTROLS, PRINTABLE, QUOTABLE, check_names, legal_ids, row_texts
from ibviz.model.distribution import Floats
from ibviz.model.errors import excerpt
from ibviz.model.intervals import with_span
from ibviz.model.rows import ROW_SUM_TOLERANCE
from ibviz.network import Network

_NODE = pattern(
    r"(?:(discrete|continuous)\s++)?(node|decision|utility|function|instance|temporal)\s++(.+)"
)
_POTENTIAL = pattern(r"potential\s*+\(([^|]*)(?:\|(.*))?\)")
_SINGLE_ROUNDING = 1e-6
# Hugin, pyAgrum or pgmpy takes each of these for a keyword.
_KEYWORDS = frozenset(
    [
        "net",
        "class",
        "node",
        "discrete",
        "continuous",
        "decision",
        "utility",
        "function",
        "instance",
        "temporal",
        "potential",
        "data",
        "states",
        "label",
        "position",
        "name",
        "id",
        "normal",
    ]
)
_REAL_NAME = "ibviz_name"


def read(text: str, reading: Reading) -> Network:
    """Return the network in a NET text."""
    blocks = read_blocks(text, rf"%[^\n]*+|{C_COMMENT}").blocks
    settings = next((b for b in blocks if b.keyword in ("net", "class")), Block("net", 1))
    title = unquoted(settings.text("name"))
    if settings.keyword == "class":
        for inner in (
            inner for block in blocks for inner in block.blocks if inner.keyword == "instance"
        ):
            raise unsupported(inner.line, inner.head.partition(":")[0].split()[-1], "instance")
        if len(blocks) > 1:
            raise fault(blocks[1].line, "The file holds more than one class: ibviz reads one.")
        blocks, title = settings.blocks, settings.head.split()[-1]
    # Hugin's y runs upwards, and all but UnBBayes follow it.
    y_sign = 1 if any(key.startswith("unbbayes") for key in settings.attributes) else -1

    potentials = [block for block in blocks if block.keyword == "potential"]
    nodes = [block for block in blocks if block.keyword != "potential" and block is not settings]
    for block in blocks:
        if block.blocks:
            inner = block.blocks[0]
            raise fault(inner.line, f"{excerpt(inner.head)} lies inside {excerpt(block.head)}.")
    heads = [_head(block) for block in nodes]
    names = {
        own: unquote(block.remark(_REAL_NAME)) or own
        for (_, own), block in zip(heads, nodes, strict=True)
    }
    variables, definitions, others = [], [], set()
    for (kind, own), block in zip(heads, nodes, strict=True):
        if kind != "node":
            others.add(own)
            if not reading.keeps(block.line, own, kind):
                continue
            definitions.append(even(names[own], [], block.line))
        variables.append(_read_node(names[own], block, y_sign))
    for block in potentials:
        node, *parents = _family(block, names)
        if node not in others:
            family = [names.get(own, own) for own in (node, *parents)]
            definitions.append(_read_potential(block, family[0], family[1:], reading))
    return build(title, variables, definitions, reading)


def write(net: Network) -> Iterator[str]:
    """Yield a network in the NET language, whose positions are whole numbers."""
    check_names(net, title=QUOTABLE, nodes=PRINTABLE, states=QUOTABLE)
    ids = legal_ids(net.nodes, "N", _KEYWORDS)
    yield f'net\n{{\n  name = "{net.name}";\n}}\n' if net.name else "net\n{\n}\n"
    for node in net:
        states = " ".join(f'"{state}"' for state in net.states(node))
        yield f"node {ids[node]}\n{{\n  states = ({states});\n"
        if position := net.position(node):
            yield f"  position = ({round(position[0])} {round(-position[1])});\n"
        texts = {
            "label": net.title(node) * (net.title(node) != ids[node]),
            "HR_Desc": net.description(node),
            _REAL_NAME: quote(node, safe="") * (node != ids[node]),
        }
        yield from (f"  {key} = {_quoted(text)};\n" for key, text in texts.items() if text)
        yield "}\n"
    for node in net:
        given = f" | {' '.join(ids[p] for p in net.parents(node))}" if net.parents(node) else ""
        yield f"potential ({ids[node]}{given})\n{{\n  data ="
        yield from _nested_rows(net.table(node))
        yield ";\n}\n"


def _quoted(text: str) -> str:
    escaped = re.sub(r'["\\]', r"\\\g<0>", text).replace("\n", "\\n")
    return '"{}"'.format(re.sub(f"[{CONTROLS}]", " ", escaped))


def _data_rows(text: str, reading: Reading, family: Family) -> Floats:
    """Hugin rescales any row, and in single precision can leave a zero just below zero."""
    rows = read_rows(text, family)
    rows = np.where((rows < 0) & (rows > -_SINGLE_ROUNDING), 0, rows)
    with np.errstate(all="ignore"):
        totals = rows.sum(axis=-1, keepdims=True)
        looks_counted = (rows == rows.round()).all(-1, keepdims=True) | (rows > 1).any(
            -1, keepdims=True
        )
        is_sound = np.isfinite(totals) & (rows >= 0).all(-1, keepdims=True)
        is_off = is_sound & (np.abs(totals - 1) > ROW_SUM_TOLERANCE)
        reading.counted += [family.node] * bool((is_off & looks_counted & (totals > 0)).any())
        reading.filled += [family.node] * bool((is_off & (totals == 0)).any())
        if drift := np.abs(totals - 1).max(where=is_off & ~looks_counted, initial=0):
            reading.note_drift(family.node, float(drift))
        return np.where(is_off, np.where(totals > 0, rows / totals, 1 / len(family.states)), rows)


def _nested_rows(table: Floats) -> Iterator[str]:
    spans = [math.prod(table.shape[axis:-1]) for axis in range(table.ndim)]
    for number, row in enumerate(row_texts(table)):
        opened = sum(number % span == 0 for span in spans)
        closed = sum((number + 1) % span == 0 for span in spans)
        yield f"\n    {'(' * opened}{row}{')' * closed}"


def _head(block: Block) -> tuple[str, str]:
    """Return a node's kind and its name."""
    head = _NODE.fullmatch(block.head)
    if head is None:
        raise fault(block.line, f"Expected a node or a potential, but found {excerpt(block.head)}.")
    kind = "continuous" if (head[1] or "").lower() == "continuous" else head[2].lower()
    name = head[3].partition(":")[0] if kind in ("instance", "temporal") else head[3]
    return kind, " ".join(name.split())


def _read_node(name: str, block: Block, y_sign: int) -> Variable:
    place = read_coordinates(block.text("position"))
    position = place and (place[0], y_sign * place[1] + 0.0)
    labels, values = block.names("states"), _values(block)
    states = [label or value for label, value in zip(labels, values, strict=True)]
    has_spans = bool(block.remark("state_values")) and unquoted(
        block.remark("subtype")
    ).lower() in ("interval", "number")
    titles = list(map(with_span, states, values)) if has_spans else None
    return Variable(
        name, states, block.line, position, block.remark("label"), block.remark("hr_desc"), titles
    )


def _values(block: Block) -> list[str]:
    """Return what its subtype makes of each state of a node, for those that have no label."""
    count, values = len(block.names("states")), words_of(block.remark("state_values"))
    subtype = unquoted(block.remark("subtype")).lower()
    if subtype == "boolean" and count == 2:
        values = ["false", "true"]
    elif subtype == "interval":
        values = [f"{low} - {high}" for low, high in itertools.pairwise(values)]
    return values if len(values) == count else [str(index) for index in range(count)]


def _family(block: Block, names: Container[str]) -> list[str]:
    """Return a potential's node and its parents."""
    head = _POTENTIAL.fullmatch(block.head)
    if head is None or len(children := known_names(head[1], names)) != 1:
        found = excerpt(block.head)
        raise fault(block.line, f"Expected potential ( node | parents ), but found {found}.")
    return children + known_names(head[2] or "", names)


def _read_potential(block: Block, node: str, parents: list[str], reading: Reading) -> Definition:
    if words_of(data := block.text("data"), 1):
        return Definition(node, parents, block.line_of("data"), partial(_data_rows, data, reading))
    if words_of(block.text("model_data"), 1):
        cause = "is an equation (model_data) with no table"
        raise fault(block.line, f"The potential of node {node!r} {cause}. Save it with its table.")
    reading.filled.append(node)
    return even(node, parents, block.line)
