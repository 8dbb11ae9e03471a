"""Probabilities and positions as files spell them."""

import math
import re
from collections.abc import Sequence

import numpy as np

from ibviz.formats.reading.declarations import Family
from ibviz.formats.reading.scanner import split
from ibviz.model.distribution import Floats
from ibviz.model.errors import Error, excerpt
from ibviz.model.names import as_number, find_name
from ibviz.model.table import MAX_TABLE_ENTRIES

_POSITION_PROPERTY = re.compile(r'[\s"]*+position[\s"=]++(.*)', re.IGNORECASE | re.DOTALL)
_INNERMOST_LIST = re.compile(r"\(([^()]*+)\)")
_DECIMAL_COMMA = re.compile(r"\d,\d+\s+\d+,\d")


def words_of(text: str, most: int | None = None) -> list[str]:
    """Split a list, however it is nested and whether or not it has commas."""
    spaced = text.replace(",", " ").replace("(", " ").replace(")", " ")
    if most is None:
        return split(spaced, MAX_TABLE_ENTRIES, "entries in a list")
    return spaced.split(None, most)


def read_numbers(text: str, count: int, owner: str) -> list[float]:
    """Return exactly ``count`` numbers. ``owner`` begins the sentence of any error."""
    words = words_of(text, count)
    if len(words) != count:
        found = f"more than {count:,}" if len(words) > count else f"{len(words):,}"
        hint = " Write decimals with a point, not a comma." if _DECIMAL_COMMA.search(text) else ""
        raise Error(f"{owner} has the wrong length: {found} entries, not {count:,}.{hint}")
    try:
        if "_" not in text:
            return list(map(float, words))
    except ValueError:
        pass
    wrong = next(word for word in words if as_number(word) is None)
    raise Error(f"{owner} has the entry {excerpt(wrong)}, which is not a number.")


def read_rows(text: str, family: Family, width: int | None = None) -> Floats:
    """Return a table in which the child runs fastest, then the last parent."""
    width = len(family.states) if width is None else width
    owner = f"The table of node {family.node!r}"
    numbers = read_numbers(text, family.rows * width, owner)
    for row in _INNERMOST_LIST.finditer(text):
        if (length := len(words_of(row[1]))) % width:
            raise Error(f"{owner} has a row of the wrong length: {length} entries, not {width}.")
    return np.array(numbers).reshape(*family.shape[:-1], width)


def read_columns(text: str, family: Family) -> Floats:
    """Return a table in which the last parent runs fastest, and the child slowest."""
    numbers = read_numbers(text, math.prod(family.shape), f"The table of node {family.node!r}")
    return np.array(numbers).reshape(len(family.states), -1).T.reshape(family.shape)


def certain_rows(outcomes: Sequence[int], family: Family) -> Floats:
    """Return the table of a node whose state, by index, follows from its parents."""
    if len(outcomes) != family.rows:
        raise Error(
            f"The function table of node {family.node!r} has the wrong length: "
            f"{len(outcomes):,} entries, not {family.rows:,}."
        )
    table = np.zeros((family.rows, len(family.states)))
    table[np.arange(family.rows), outcomes] = 1
    return table.reshape(family.shape)


def read_coordinates(text: str, count: int = 2) -> list[float] | None:
    """Return the coordinates of a position. One that makes no sense is left to the layout."""
    numbers = [as_number(word) for word in words_of(text.replace('"', " "), count)]
    finite = [x for x in numbers if x is not None and math.isfinite(x)]
    return finite if len(finite) == len(numbers) == count else None


def position_property(text: str) -> list[float] | None:
    """Return the position that a property such as ``position = (10, 20)`` gives, if any."""
    match = _POSITION_PROPERTY.match(text)
    return read_coordinates(match[1]) if match else None


def resulting_rows(words: Sequence[str], states: Sequence[str], family: Family) -> Floats:
    """Return the table of a node whose state in each row is named, by the file's own ``states``."""
    index = {state: x for x, state in enumerate(states)}
    owner = f"The resulting states are faulty: node {family.node!r}"
    named = {w: index[find_name(w, index, owner=owner, kind="state")] for w in dict.fromkeys(words)}
    return certain_rows([named[word] for word in words], family)
