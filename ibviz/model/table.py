"""A conditional distribution stated as a full table."""

import math
import struct
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ibviz.model.distribution import (
    SETTLED,
    Allowed,
    Checked,
    Codes,
    Distribution,
    Factor,
    Floats,
    Given,
    Indices,
    Parents,
    Row,
    Scanner,
    Sources,
    outdone,
)
from ibviz.model.errors import TooLarge
from ibviz.model.labelled import by_labels
from ibviz.model.naming import Naming, states_of
from ibviz.model.rows import as_numbers, context_text, rescale

MAX_TABLE_ENTRIES = 2**24
MAX_TABLE_PARENTS = 60


def check_table_size(node: str, shape: Sequence[int]) -> None:
    """Refuse a table of this shape, before it is built, if it passes the limits."""
    if len(shape) - 1 > MAX_TABLE_PARENTS or math.prod(shape) > MAX_TABLE_ENTRIES:
        raise TooLarge(
            f"The table of node {node!r}, with {len(shape) - 1:,} parents, passes the limit of "
            f"{MAX_TABLE_ENTRIES:,} entries or {MAX_TABLE_PARENTS} parents."
        )


@dataclass(frozen=True, eq=False)
class Table(Distribution):
    """A row for each combination of parent states, with the last parent changing fastest."""

    keyword = "table"
    parent_sizes: tuple[int, ...]
    rows: Floats

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Table, (self.parent_sizes, self.rows)

    @classmethod
    def of(cls, array: Floats) -> "Table":
        """Wrap an array whose axes are the parents and then the node."""
        return cls(array.shape[:-1], array.reshape(-1, array.shape[-1]))

    @classmethod
    def checked(cls, naming: Naming, above: Sequence[Naming], stated: ArrayLike) -> Checked:
        node, states, parents = naming.name, naming.states, states_of(above)
        shape = (*map(len, parents.values()), len(states))
        check_table_size(node, shape)
        owner = f"The table of node {node!r}"
        table = cls.of(as_numbers(by_labels(stated, naming, above, owner), shape, owner))

        def row_name(row: int) -> str:
            where = f" for {context_text(parents, table.condition(row))}" if parents else ""
            return f"The row of node {node!r}{where}"

        return table, rescale(table.rows, row_name)

    def stated(self, states: Sequence[str], parents: Parents, rows: Floats) -> dict[str, Any]:
        return {"table": rows.reshape(*self.parent_sizes, -1)}

    def condition(self, row: int) -> Given:
        return dict(enumerate(map(int, np.unravel_index(row, self.parent_sizes))))

    def expand(self) -> Floats:
        return self.rows.reshape(*self.parent_sizes, -1)

    @property
    def ready_table(self) -> Floats:
        return self.expand()

    def extreme_sums(self, states: Sequence[int], allowed: Allowed) -> tuple[Row, Row]:
        block = self.expand()
        for axis, kept in {**allowed, block.ndim - 1: states}.items():
            part = slice(kept[0], kept[0] + 1) if len(kept) == 1 else list(kept)
            block = block[(*[slice(None)] * axis, part)]
        block = np.asarray(block.sum(axis=-1))

        def row(flat: np.intp) -> Row:
            place = enumerate(map(int, np.unravel_index(flat, block.shape)))
            return {a: allowed[a][x] if a in allowed else x for a, x in place}, block.item(
                int(flat)
            )

        return row(block.argmin()), row(block.argmax())

    def is_surprise(self, state: int, given: Given) -> bool:
        index = tuple(given.get(axis, slice(None)) for axis in range(len(self.parent_sizes)))
        return outdone(self.expand()[index], state)

    def column(
        self, state: int, leaf: Callable[[float], int], fork: Callable[[int, tuple[int, ...]], int]
    ) -> tuple[Sequence[int], int]:
        sizes = self.parent_sizes
        known: dict[tuple[int, bytes], int] = {}

        def read(level: int, block: bytes) -> int:
            if level == len(sizes):
                return leaf(*struct.unpack("d", block))
            if (level, block) not in known:
                step = len(block) // sizes[level]
                parts = (block[start : start + step] for start in range(0, len(block), step))
                known[level, block] = fork(level, tuple(read(level + 1, p) for p in parts))
            return known[level, block]

        return range(len(sizes)), read(0, self.rows[:, state].tobytes())

    def factors(self, family: tuple[str, ...], fixed: Mapping[str, int]) -> list[Factor]:
        whole = Factor(family, self.expand(), self.log_floor)
        return [whole if fixed.keys().isdisjoint(family) else whole.sliced(fixed)]

    def row_masses(
        self, family: tuple[str, ...], fixed: Mapping[str, int], masses: Sequence[Floats]
    ) -> Floats:
        if masses[0].size == self.rows.size:
            return masses[0].reshape(self.rows.shape)
        whole = np.zeros(self.expand().shape)
        Factor(family, whole).sliced(fixed).array[...] = masses[0]
        return whole.reshape(self.rows.shape)

    def rows_at(self, parent_states: Sequence[Indices]) -> tuple[Floats, Indices]:
        row: Any = np.intp(0)
        for states, size in zip(parent_states, self.parent_sizes, strict=True):
            row = row * size + states
        return self.rows, row

    def with_parent(self, size: int) -> Distribution:
        return Table((*self.parent_sizes, size), self.rows.repeat(size, axis=0))

    def without_parent(self, axis: int, prior: Floats) -> Distribution:
        table = np.moveaxis(self.expand(), axis, 0)
        # Rows that were only repeated come back to the last bit.
        is_idle = (table == table[0]).all()
        return Table.of(table[0].copy() if is_idle else np.tensordot(prior, table, 1))

    def with_parent_states(self, axis: int, sources: Sources) -> Distribution:
        table = np.moveaxis(self.expand(), axis, 0)
        even = np.full(table.shape[1:], 1 / table.shape[-1])
        return Table.of(np.stack([even if old is None else table[old] for old in sources], axis))

    def scanner(self, given: Given, weights: Floats) -> Scanner:
        """It assigns every parent, since it is for tables too large to have each context listed."""
        own = len(self.parent_sizes)
        table = Factor(tuple(range(own + 1)), self.expand()).sliced(given).array
        is_fixed = own in given
        if is_fixed:
            by_code = table.max(keepdims=True).ravel()
        else:
            by_code = np.append(1, table.reshape(-1, table.shape[-1]).max(0) * weights)

        def scan(codes: Codes, split: Indices | None) -> Floats:
            upper = by_code.repeat(codes.shape[1]) if is_fixed else by_code[codes[-1]]
            is_whole = codes.all(0)
            states = codes[:, is_whole] - 1
            upper[is_whole] = table[tuple(states)] * (1 if is_fixed else weights[states[-1]])
            if split is not None:
                is_settled = is_whole if is_fixed else is_whole | (codes[-1] == 0)
                split[:] = np.where(is_settled, SETTLED, (codes == 0).argmax(0))
            with np.errstate(divide="ignore"):
                return np.asarray(np.log(upper))

        return scan
