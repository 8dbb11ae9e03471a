"""DSL, the format of GeNIe before XDSL, which aGrUM writes too."""

from collections.abc import Iterator
from functools import partial

from ibviz.formats.noisy_max import read_causes
from ibviz.formats.reading.blocks import Block, read_blocks
from ibviz.formats.reading.declarations import Definition, Variable, build, even
from ibviz.formats.reading.faults import fault
from ibviz.formats.reading.numbers import read_coordinates, read_rows, resulting_rows
from ibviz.formats.reading.reading import Reading
from ibviz.formats.reading.scanner import C_COMMENT
from ibviz.model.errors import Error, excerpt
from ibviz.network import Network

_KINDS = {"list": "decision", "table": "utility", "mau": "utility"}
# An old file states a NOISY_OR node by its full table.
_CHANCE = "cpt", "noisy_or", "truthtable", "noisy_max"


def read(text: str, reading: Reading) -> Network:
    """Return the network in a DSL text."""
    nets = read_blocks(text, C_COMMENT).blocks
    if len(nets) != 1 or nets[0].keyword != "net":
        raise Error("The file must hold one net block, and nothing else.")
    variables, definitions = [], []
    for block in _nodes(nets[0]):
        name, kind = block.head[len("node") :].strip(), block.text("type").lower() or "typeless"
        if kind in _CHANCE:
            definitions.append(_definition(name, kind, block))
        elif reading.keeps(block.line, name, _KINDS.get(kind, kind)):
            definitions.append(even(name, [], block.line))
        else:
            continue
        header, place = block.record("header"), block.record("screen").record("position")
        centre = read_coordinates(f"{place.remark('center_x')} {place.remark('center_y')}")
        own = block.record("definition")
        states = own.names("namestates") or own.names("namechoices")
        variables.append(
            Variable(
                name, states, block.line, centre, header.remark("name"), header.remark("comment")
            )
        )
    title = nets[0].record("header").remark("name") or "".join(nets[0].head.split()[1:2])
    return build(title, variables, definitions, reading)


def _nodes(model: Block) -> Iterator[Block]:
    for block in model.blocks:
        if block.keyword == "submodel":
            yield from _nodes(block)
        elif block.keyword == "node":
            yield block
        else:
            raise fault(block.line, f"Expected a node, but found {excerpt(block.head)}.")


def _definition(name: str, kind: str, block: Block) -> Definition:
    own, parents = block.record("definition"), block.names("parents")
    if kind == "truthtable":
        table = partial(resulting_rows, own.names("resultingstates"), own.names("namestates"))
        return Definition(name, parents, own.line_of("resultingstates"), table)
    numbers, line = own.text("probabilities"), own.line_of("probabilities")
    if kind == "noisy_max":
        return Definition(
            name, parents, line, stated=partial(read_causes, own.text("strengths"), numbers)
        )
    return Definition(name, parents, line, partial(read_rows, numbers))
