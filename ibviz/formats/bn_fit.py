"""R's .rda and .rds files with a discrete ``bn.fit`` of bnlearn. Nothing in them is run."""

import re
from functools import partial
from typing import Any

import numpy as np

from ibviz.formats.reading.declarations import Definition, Family, Variable, build
from ibviz.formats.reading.faults import unsupported
from ibviz.formats.reading.limits import check_parts
from ibviz.formats.reading.reading import Reading
from ibviz.model.distribution import Floats
from ibviz.model.errors import Error
from ibviz.model.optional import import_optional
from ibviz.network import Network

OPENING = re.compile(rb"RD[ABX][23]\r?\n|[XB]\n\0\0\0|A\r?\n[23]\r?\n")
_USUAL_OPENING = re.compile(rb"(?:RDX[23]\n)?X\n")
_MOST_OBJECTS = 200_000


def read(data: bytes, reading: Reading) -> Network:
    """Return the network in an unpacked R file."""
    if not (opening := _USUAL_OPENING.match(data)):
        raise Error("This R file is not in R's usual binary form. Save it without ascii = TRUE.")
    try:
        top = _parsed(data[opening.end() :])
        objects = _pairs(top) if data.startswith(b"RD") else {"": top}
        fits = {name: own for name, own in objects.items() if "bn.fit" in _classes(own)}
        if len(fits) != 1:
            raise Error(_why_not(objects, list(fits)))
        [(name, fit)] = fits.items()
        nodes = [_read_node(*pair, reading) for pair in _named(fit).items()]
    except Error:
        raise
    except Exception:
        # The parser has no error of its own, and raises whatever damaged data lead it to.
        raise Error("The R data are cut short or damaged.") from None
    return build(name, [node[0] for node in nodes], [node[1] for node in nodes], reading)


def _parsed(data: bytes) -> Any:
    """Parse within our limits, since a few bytes can ask for sequences of any length."""
    parser = import_optional("rdata.parser")

    objects = numbers = 0

    def count(more_objects: int, more_numbers: float = 0) -> None:
        nonlocal objects, numbers
        objects, numbers = objects + more_objects, numbers + abs(int(more_numbers))
        check_parts(objects, "R objects", _MOST_OBJECTS)
        check_parts(numbers, "numbers in sequences")

    def limited(name: bytes, state: Any) -> Any:
        if name.startswith(b"compact"):
            count(0, state.value[0])
        elif name == b"deferred_string":
            count(len(state.value[0].value))
        return parser.DEFAULT_ALTREP_MAP[name](state)

    class Counting(import_optional("rdata.parser._xdr").ParserXDR):  # type: ignore[misc]
        def parse_R_object(self, *arguments: Any, **keywords: Any) -> Any:
            count(1)
            return super().parse_R_object(*arguments, **keywords)

        def _parse_bytecode(self, *arguments: Any, **keywords: Any) -> Any:
            raise Error("The R file holds a function too. Save the bn.fit alone.")

    sequences = {name: partial(limited, name) for name in parser.DEFAULT_ALTREP_MAP}
    counting = Counting(memoryview(data), expand_altrep=True, altrep_constructor_dict=sequences)
    return counting.parse_all().object


def _why_not(objects: dict[str, Any], fits: list[str]) -> str:
    if fits:
        return f"The file holds {len(fits)} networks. In R, save one alone, such as {fits[0]!r}."
    if any("bn" in _classes(own) for own in objects.values()):
        return "The file holds a graph without probabilities. In R, save the result of bn.fit()."
    return "The R file holds no bn.fit object of bnlearn."


def _read_node(name: str, node: Any, reading: Reading) -> tuple[Variable, Definition]:
    parts = _named(node)
    if "prob" not in parts:
        raise unsupported(None, name, "continuous")
    attributes = _pairs(parts["prob"].attributes)
    labels = attributes.get("dimnames")
    levels = [*map(_texts, labels.value if labels else [attributes["names"]])]
    parents = _texts(parts["parents"])
    axes = list(_named(labels))[1:] if labels else []
    parents = axes if sorted(axes) == sorted(parents) else parents
    numbers: Floats = np.ma.filled(np.ma.asarray(parts["prob"].value, float), np.nan)
    table = numbers.reshape([*map(len, levels)], order="F")
    return Variable(name, levels[0]), Definition(
        name, parents, table=partial(_rows, table, levels[1:], reading)
    )


def _rows(table: Floats, levels: list[list[str]], reading: Reading, family: Family) -> Floats:
    if [*map(sorted, levels)] != [*map(sorted, family.parent_states)]:
        raise Error(f"The table of node {family.node!r} gives its parents other states.")
    table = np.moveaxis(table, 0, -1)
    for axis, (own, states) in enumerate(zip(levels, family.parent_states, strict=True)):
        table = table.take([own.index(state) for state in states], axis)
    # Maximum likelihood leaves NaN in a row that the data never had.
    is_unseen = np.isnan(table).all(axis=-1, keepdims=True)
    reading.filled += [family.node] * bool(is_unseen.any())
    return np.where(is_unseen, 1 / len(family.states), table)


def _pairs(link: Any) -> dict[str, Any]:
    """Return the tagged values of a linked list."""
    pairs = {}
    while link is not None and link.info.type.name == "LIST":
        symbol = link.tag.referenced_object or link.tag
        pairs[_text(symbol.value)], link = link.value
    return pairs


def _named(vector: Any) -> dict[str, Any]:
    names = _pairs(vector.attributes).get("names")
    return dict(zip(_texts(names), vector.value, strict=True)) if names else {}


def _classes(found: Any) -> list[str]:
    classes = _pairs(found.attributes).get("class")
    return _texts(classes) if classes else []


def _texts(vector: Any) -> list[str]:
    return [] if vector.value is None else [*map(_text, vector.value)]


def _text(letters: Any) -> str:
    data: bytes = b"NA" if letters.value is None else letters.value
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")
