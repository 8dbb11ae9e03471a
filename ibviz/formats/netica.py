"""Netica's DNE, also called DNET."""

import itertools
from collections.abc import Iterator
from contextlib import suppress

from ibviz.formats.netica_tables import Tables, is_continuous
from ibviz.formats.reading.blocks import Block, read_blocks
from ibviz.formats.reading.declarations import Variable, build, numbered_repeats
from ibviz.formats.reading.faults import fault, unsupported
from ibviz.formats.reading.numbers import read_coordinates, words_of
from ibviz.formats.reading.reading import Reading
from ibviz.formats.reading.scanner import C_COMMENT, STRING, pattern, prose, strings_of
from ibviz.model.base import keep_findings
from ibviz.model.errors import Error, excerpt
from ibviz.model.evidence import resolve_evidence
from ibviz.model.finding import PlainFinding, plain_findings
from ibviz.model.intervals import with_span
from ibviz.model.names import as_number
from ibviz.network import Network

_VERSION = pattern(r"~->\[DNET-(\d{1,9})\]->~")
_NODE = pattern(r"(define\s++)?node\s++([^\s()]++)\s*+(?:\(([^()]*+)\))?")
_OUTSIDE = pattern(rf"{STRING}?|{C_COMMENT}|/#")
_INSIDE_A_COMMENT = pattern("/#|#/")
_TABLES = "probs", "functable", "chance"
_NOT_VARIABLES = ("constant", "assume")
_NOTES = ("visual", "user", "param", "nodeset")


def read(text: str, reading: Reading) -> Network:
    """Return the network in a DNE text."""
    if (version := _VERSION.search(text, 0, 1000)) and int(version[1]) > 1:
        raise Error(f"The file has format version DNET-{version[1]}, newer than DNET-1.")
    blocks = read_blocks(_without_nested_comments(text), C_COMMENT).blocks
    nets = [block for block in blocks if block.keyword == "bnet"]
    if len(nets) != 1:
        raise Error(f"The file must hold one bnet block, but holds {len(nets)}.")
    nodes = list(_nodes([b for b in blocks if b is not nets[0]] + nets[0].blocks, reading))
    variables = [_variable(name, block, reading) for name, block in nodes]
    tables = Tables(nodes, variables, reading)
    definitions = [tables.definition(name, block) for name, block in nodes]
    net = build("".join(nets[0].head.split()[1:2]), variables, definitions, reading)
    tables.note_impossible_rows(net)
    keep_findings(net, dict(_findings(net, nodes)))
    return net


def _without_nested_comments(text: str) -> str:
    """Blank what lies between /# and #/, which can nest."""
    pieces, place, depth = [], 0, 0
    while mark := (_INSIDE_A_COMMENT if depth else _OUTSIDE).search(text, place):
        piece, place = text[place : mark.end()], mark.end()
        if mark[0] == "/#" and not depth:
            piece = piece[:-2] + " "
        pieces.append("\n" * piece.count("\n") if depth else piece)
        depth += {"/#": 1, "#/": -1}.get(mark[0], 0)
    if depth:
        raise Error("A comment that starts with /# is never closed. Is the file cut short?")
    return "".join(pieces) + text[place:]


def _nodes(blocks: list[Block], reading: Reading) -> Iterator[tuple[str, Block]]:
    """Yield the nodes that are variables, each with the attributes that it inherits."""
    bases: dict[str, Block] = {}
    for block in blocks:
        head = _NODE.fullmatch(block.head)
        if head is None:
            if block.keyword == "param" and _is_parent(name := block.head.split()[-1], blocks):
                raise unsupported(block.line, name, "disconnected")
            if block.keyword in (*_NOTES, "define"):
                continue
            raise fault(block.line, f"Expected a node, but found {excerpt(block.head)}.")
        name = head[2]
        for base in reversed(words_of(head[3] or "")):
            if base not in bases:
                raise fault(block.line, f"Node {name!r} inherits from the unknown {base!r}.")
            own = _TABLES if block.attributes.keys() & _TABLES else ()
            inherited = {k: v for k, v in bases[base].attributes.items() if k not in own}
            block.attributes = inherited | block.attributes
        bases[name] = block
        kind = block.text("kind").lower() or "nature"
        if head[1] or kind in _NOT_VARIABLES:
            continue
        if kind == "nature" or reading.keeps(block.line, name, kind):
            if any(as_number(delay) != 0 for delay in words_of(block.text("delays"))):
                raise unsupported(block.line_of("delays"), name, "temporal")
            yield name, block


def _is_parent(name: str, blocks: list[Block]) -> bool:
    return any(name in block.names("parents") for block in blocks)


def _variable(name: str, block: Block, reading: Reading) -> Variable:
    states, spans = _states(name, block, reading), _spans(block)
    titles = [prose(title) for title in strings_of(block.text("statetitles"))]
    titles = titles if len(titles) == len(states) else [""] * len(states)
    if len(spans) == len(states):
        titles = [with_span(t or x, span) for x, t, span in zip(states, titles, spans, strict=True)]
    words = block.remark("title"), block.remark("comment"), titles
    return Variable(name, states, block.line, _position(block), *words)


def _findings(net: Network, nodes: list[tuple[str, Block]]) -> Iterator[tuple[str, PlainFinding]]:
    """Yield the findings that were entered when the file was saved. A faulty one is passed over."""
    for name, block in nodes:
        states = net.states(name)
        finding: object
        if word := block.remark("evidence") or block.remark("value"):
            finding = {f"#{x}": state for x, state in enumerate(states)}.get(word, word)
        elif weights := words_of(block.remark("likelihood")):
            finding = dict(zip(states, map(as_number, weights), strict=False))
        else:
            continue
        with suppress(Error):
            yield from plain_findings(resolve_evidence(net, {name: finding})).items()


def _spans(block: Block) -> list[str]:
    """Return the range or the number that each state stands for, if the node has levels."""
    levels = block.names("levels")
    if is_continuous(block):
        return [f"{low} to {high}" for low, high in itertools.pairwise(levels)]
    return levels


def _states(name: str, block: Block, reading: Reading) -> list[str]:
    # With levels, a continuous node has been made discrete.
    if is_continuous(block) and not block.names("levels"):
        raise unsupported(block.line, name, "continuous")
    if (states := block.names("states")) and all(states):
        return states
    for labels in ([*map(prose, strings_of(block.text("statetitles")))], _spans(block)):
        if labels and all(labels):
            return numbered_repeats(labels)
    count = as_number(block.text("numstates")) or 0
    reading.count_states(name, count, block.line)
    return [str(index) for index in range(int(max(0, count)))]


def _position(block: Block) -> list[float] | None:
    views = (inner for inner in block.blocks if inner.keyword == "visual")
    return next((read_coordinates(view.text("center")) for view in views), None)
