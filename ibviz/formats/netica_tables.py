"""The tables of a Netica file: probabilities or a function's values, with gaps in either."""

import itertools
import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ibviz.formats.reading.blocks import Block
from ibviz.formats.reading.declarations import Definition, Family, Variable, even
from ibviz.formats.reading.faults import fault
from ibviz.formats.reading.numbers import certain_rows, read_rows, words_of
from ibviz.formats.reading.reading import Reading
from ibviz.formats.reading.scanner import pattern
from ibviz.model.base import node_of
from ibviz.model.distribution import Floats
from ibviz.model.errors import Error
from ibviz.model.names import as_number, find_name
from ibviz.network import Network

_IMPOSSIBLE = "@imposs"
_GAP = pattern(rf"\*|{_IMPOSSIBLE}|@undef")


def is_continuous(block: Block) -> bool:
    """Return whether a node's levels are the ends of ranges."""
    return block.text("discrete").lower() == "false"


class Tables:
    """Reads the tables of one file. A row with a gap is made even."""

    def __init__(
        self, nodes: list[tuple[str, Block]], variables: list[Variable], reading: Reading
    ) -> None:
        self._reading = reading
        self._impossible: dict[str, NDArray[np.bool_]] = {}
        sizes = {variable.name: len(variable.states) for variable in variables}
        # Early files end every row a state short. A short row among full ones is a fault.
        self._is_short = all(
            len(words_of(block.text("probs")))
            == math.prod(sizes.get(p, 1) for p in block.names("parents")[:100]) * (sizes[name] - 1)
            for name, block in nodes
            if block.text("probs")
        )

    def definition(self, name: str, block: Block) -> Definition:
        """Return a node's parents and its table."""
        if block.text("kind").lower() == "decision":
            return even(name, [], block.line)
        is_function = block.text("chance").lower() == "determin" or not block.text("probs")
        key = "functable" if is_function and block.text("functable") else "probs"
        text, line, parents = block.text(key), block.line_of(key), block.names("parents")
        if text:
            read = partial(self._function, block) if key == "functable" else self._probabilities
            return Definition(name, parents, line, partial(read, text))
        if block.text("equation"):
            cause = "is an equation node with no table. In Netica, use Equation To Table"
            raise fault(line, f"Node {name!r} {cause}.")
        self._reading.filled.append(name)
        return even(name, parents, line)

    def note_impossible_rows(self, net: Network) -> None:
        """Count a row that was marked impossible as filled in, unless it surely cannot occur."""
        for name, marked in self._impossible.items():
            can_occur = [node_of(net, p).distribution.rows.any(axis=0) for p in net.parents(name)]
            self._reading.filled += [name] * bool(marked[np.ix_(*can_occur)].any())

    def _probabilities(self, text: str, family: Family) -> Floats:
        width = len(family.states) - self._is_short
        if not _GAP.search(text):
            return self._whole(read_rows(text, family, width))
        words = words_of(text)
        if len(words) < family.rows * width:
            # One mark can stand for a whole row.
            words = [
                each for word in words for each in [word] * (width if _GAP.fullmatch(word) else 1)
            ]
        rows = read_rows(" ".join("0" if _GAP.fullmatch(w) else w for w in words), family, width)
        return self._filled(self._whole(rows), np.reshape(words, rows.shape), family)

    def _whole(self, rows: Floats) -> Floats:
        if not self._is_short:
            return rows
        with np.errstate(all="ignore"):
            rest = 1 - rows.sum(axis=-1, keepdims=True)
        # What rounding leaves over must not make an impossible state possible.
        return np.concatenate([rows, np.where(rest > 1e-12, rest, 0)], axis=-1)

    def _function(self, block: Block, text: str, family: Family) -> Floats:
        words = words_of(text, family.rows)
        levels = [math.nan if (x := as_number(w)) is None else x for w in block.names("levels")]
        index = {f"#{x}": x for x in range(len(family.states))}
        if not levels:
            index |= {str(x): x for x in range(len(family.states))}
            index |= {state: x for x, state in enumerate(family.states)}
        for word in set(words) - index.keys():
            index[word] = (
                0 if _GAP.fullmatch(word) else _outcome(word, family, levels, is_continuous(block))
            )
        rows = certain_rows([index[word] for word in words], family)
        return self._filled(rows, np.reshape(words, (*family.shape[:-1], 1)), family)

    def _filled(self, rows: Floats, words: NDArray[np.str_], family: Family) -> Floats:
        is_impossible = np.char.lower(words) == _IMPOSSIBLE
        is_gap = is_impossible | np.isin(np.char.lower(words), ["*", "@undef"])
        if (is_gap.any(axis=-1) != is_gap.all(axis=-1)).any():
            raise Error(f"The table of node {family.node!r} is missing a part of a row.")
        self._reading.filled += [family.node] * bool((is_gap & ~is_impossible).any())
        self._impossible[family.node] = np.asarray(is_impossible.any(axis=-1))
        return np.where(is_gap[..., :1], 1 / len(family.states), rows)


def _outcome(word: str, family: Family, levels: Sequence[float], has_ranges: bool) -> int:
    """Return the state that a function's value, a name or a number, falls in."""
    value = as_number(word)
    if value is not None:
        spans = itertools.pairwise(levels) if has_ranges else zip(levels, levels, strict=True)
        ends = [sorted(span) for span in spans][: len(family.states)]
        # A value on a threshold belongs to the interval above it, if there is one.
        inside = [x for x, (low, high) in enumerate(ends) if low <= value < high or low == value]
        if found := inside or [x for x, (_, high) in enumerate(ends) if value == high]:
            return found[0]
    owner = f"The function table is faulty: node {family.node!r}"
    return family.states.index(find_name(word, family.states, owner=owner, kind="state"))
