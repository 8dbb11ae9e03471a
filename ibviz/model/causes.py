"""A conditional distribution stated as independent causes: noisy-OR and noisy-MAX."""

import functools
import itertools
import math
import sys
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ibviz.model.distribution import (
    Allowed,
    Checked,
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
    with_columns,
)
from ibviz.model.errors import Error, TooLarge, warn
from ibviz.model.focus import ABSENT, PRESENT
from ibviz.model.maxima import MaximumScanner, distinct, extreme_for, greater, links, reachable
from ibviz.model.naming import Naming, find_parent, states_of
from ibviz.model.rows import as_row, context_text, rescale
from ibviz.model.table import MAX_TABLE_ENTRIES

CauseMap = Mapping[str, Mapping[Any, ArrayLike]]


def warn_of_off(node: str, states: Sequence[str], causes: object, off: object) -> None:
    """Warn where the first state is off by default, and does not read so."""
    first, last = states[0].casefold(), states[-1].casefold()
    is_default = causes is not None and off is None and not hasattr(causes, "off")
    if is_default and first not in ABSENT and (first in PRESENT or last in ABSENT):
        warn(
            f"Node {node!r} takes its first state, {states[0]!r}, as off: that is its state when "
            f"no cause acts. Give off={states[-1]!r} if that is meant, or else off={states[0]!r}.",
        )


class StatedCauses(dict[str, dict[str, tuple[float, ...]]]):
    """``{parent: {state: row}}``, with the node's ``leak`` and its ``off`` state."""

    leak: tuple[float, ...]
    off: str


@dataclass(frozen=True, eq=False)
class Causes(Distribution):
    """The node takes the state farthest from off that any cause, or the leak, gives it.

    There is a row for each state of each parent, and then the leak. A *level* is a state's
    distance from off. Nothing but ``expand`` and ``column`` costs as much as the table would.
    """

    keyword = "causes"
    node: str
    parent_sizes: tuple[int, ...]
    rows: Floats
    is_off_last: bool

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Causes, (self.node, self.parent_sizes, self.rows, self.is_off_last)

    @classmethod
    def checked(
        cls, naming: Naming, above: Sequence[Naming], stated: tuple[CauseMap, Any, Any]
    ) -> Checked:
        node, states, parents = naming.name, naming.states, states_of(above)
        (causes, leak, off), owner = stated, f"Node {node!r}"
        off = getattr(causes, "off", states[0]) if off is None else off
        off = naming.find(off)
        if off not in (states[0], states[-1]):
            raise Error(f"The off state of node {node!r} must be its first or last, not {off!r}.")
        sizes = tuple(map(len, parents.values()))
        if (sum(sizes) + 1) * len(states) > MAX_TABLE_ENTRIES:
            raise TooLarge(
                f"The causes of node {node!r} pass the limit of {MAX_TABLE_ENTRIES:,} entries."
            )
        made = cls(node, sizes, np.zeros((sum(sizes) + 1, len(states))), off != states[0])
        made.rows[:, states.index(off)] = 1

        def row_name(row: int) -> str:
            cause = context_text(parents, made.condition(row))
            return f"The cause {cause} of node {node!r}" if cause else f"The leak of node {node!r}"

        if not isinstance(causes, Mapping) or not all(
            isinstance(c, Mapping) for c in causes.values()
        ):
            raise Error(
                f"The causes of node {node!r} must be {{parent: {{state: probabilities}}}}."
            )
        given: dict[int, Any] = {
            sum(sizes): getattr(causes, "leak", None) if leak is None else leak
        }
        for typed, by_state in causes.items():
            parent = above[axis := find_parent(typed, naming, above)]
            for state, row_given in by_state.items():
                state = parent.find(state, f"{owner}: its parent {parent.name!r}")
                if (row := made._starts[axis] + parent.states.index(state)) in given:
                    raise Error(f"{row_name(row)} is given more than once.")
                given[row] = row_given
        for row, numbers in given.items():
            if numbers is not None:
                made.rows[row] = as_row(numbers, naming, row_name(row))
        return made, rescale(made.rows, row_name)

    def stated(self, states: Sequence[str], parents: Parents, rows: Floats) -> dict[str, Any]:
        causes, off = StatedCauses(), self.off
        causes.leak, causes.off = tuple(rows[-1].tolist()), states[off]
        places = ((parent, state) for parent, own in parents.items() for state in own)
        for (parent, state), row in zip(places, rows.tolist(), strict=False):
            if row[off] != 1 or row.count(0) < len(row) - 1:
                causes.setdefault(parent, {})[state] = tuple(row)
        return {"causes": causes, "leak": causes.leak, "off": causes.off}

    def condition(self, row: int) -> Given:
        axis = int(np.searchsorted(self._starts, row, side="right")) - 1
        return {} if axis == len(self.parent_sizes) else {axis: row - self._starts[axis]}

    def expand(self) -> Floats:
        table = self._leak
        for block in self._blocks:
            table = greater(table[..., None, :], block)
        return np.array(self._turned(table), order="C")

    @property
    def off(self) -> int:
        return self._level(0)

    @functools.cached_property
    def is_positive(self) -> bool:
        return bool(self._leak.all() and self._turned(self.rows)[:, 0].all())

    @functools.cached_property
    def may_underflow(self) -> bool:
        blocks = (block.cumsum(axis=1) for block in (self._leak[None], *self._blocks))
        least = sum(math.log(block.min(where=block > 0, initial=1)) for block in blocks)
        return least < math.log(sys.float_info.min)

    def ceiling(self, state: int) -> float:
        return max(self.extreme_rows(state, {})[1][1], sys.float_info.min * self.may_underflow)

    def fewest_hypercubes(self, state: int) -> int:
        level = self._level(state)
        # An effect that is sure to pass this many levels leaves nothing to the others.
        reach = min(level + 1, len(self._leak) - 1)
        choices = (
            {(row[level], sum(row[:level])) for row in block.tolist() if any(row[:reach])}
            for block in (self._leak[None], *self._blocks)
        )
        return math.prod(map(len, choices))

    def extreme_sums(self, states: Sequence[int], allowed: Allowed) -> tuple[Row, Row]:
        levels = [self._level(state) for state in states]
        kept = [list(allowed.get(axis, range(size))) for axis, size in enumerate(self.parent_sizes)]
        blocks = [block[own] for block, own in zip(self._blocks, kept, strict=True)]
        rows, chosen = reachable(self.node, self._leak, blocks, extreme_for(levels))
        sums = rows[:, levels].sum(axis=1)
        least, greatest = (
            ({axis: kept[axis][x] for axis, x in enumerate(chosen[at])}, sums.item(at))
            for at in (int(sums.argmin()), int(sums.argmax()))
        )
        return least, greatest

    def is_surprise(self, state: int, given: Given) -> bool:
        level = self._level(state)
        blocks = [b[[given[a]]] if a in given else b for a, b in enumerate(self._blocks)]
        if not outdone(
            rows := reachable(self.node, self._leak, blocks, extreme_for([level]))[0], level
        ):
            return False
        is_sure = rows.shape[1] == 2 or rows[:, level].max() * rows.shape[1] < 1 - 1e-6
        return is_sure or outdone(reachable(self.node, self._leak, blocks, distinct)[0], level)

    def column(
        self, state: int, leaf: Callable[[float], int], fork: Callable[[int, tuple[int, ...]], int]
    ) -> tuple[Sequence[int], int]:
        level, rows, layers = self._level(state), self._leak[None], []
        for block in self._blocks:
            rows = greater(rows[:, None], block).reshape(-1, rows.shape[1])
            marks = np.column_stack([rows[:, level], rows[:, :level].sum(axis=1)])
            if level == rows.shape[1] - 1:
                marks[marks[:, 1] == 0, 0] = 1
            _, kept, targets = np.unique(marks, axis=0, return_index=True, return_inverse=True)
            rows = rows[kept]
            layers.append(targets.reshape(-1, len(block)).tolist())
        vertices = [leaf(min(entry, 1.0)) for entry in rows[:, level].tolist()]
        for axis in reversed(range(len(layers))):
            vertices = [fork(axis, tuple(vertices[t] for t in own)) for own in layers[axis]]
        return range(len(layers)), vertices[0]

    def factors(self, family: tuple[str, ...], fixed: Mapping[str, int]) -> list[Factor]:
        """They are a chain of the greatest effect so far, or for off one factor for each cause."""
        return [factor.sliced(fixed) for factor in self._unsliced(family, fixed)]

    def row_masses(
        self, family: tuple[str, ...], fixed: Mapping[str, int], masses: Sequence[Floats]
    ) -> Floats:
        whole, axes = np.zeros(self.rows.shape), self._chained(family)
        levels = self._turned(whole)
        spans = [slice(-1, None), *(slice(*self._starts[axis : axis + 2]) for axis in axes)]
        for span, factor, mass in zip(spans, self._unsliced(family, fixed), masses, strict=True):
            full = np.zeros(factor.array.shape)
            Factor(factor.scope, full).sliced(fixed).array[...] = mass
            full = self._turned(full) if family[-1] in factor.scope else full
            if self._is_off(family, fixed):
                levels[span, 0] = full
            elif full.ndim == 1:
                levels[span] = full
            else:
                block, steps = self._turned(self.rows)[span], np.arange(levels.shape[1])
                # A level that stayed as it was may hide any effect up to it.
                stayed, up_to = full[steps, :, steps].T, block.cumsum(axis=1)
                hidden = (stayed / np.where(up_to > 0, up_to, 1))[:, ::-1].cumsum(axis=1)[:, ::-1]
                rose = (full * (steps[:, None, None] < steps)).sum(axis=0)
                levels[span] = rose + block * hidden
        return whole

    def rows_at(self, parent_states: Sequence[Indices]) -> tuple[Floats, Indices]:
        rows = self._leak
        for block, states in zip(self._blocks, parent_states, strict=True):
            rows = greater(rows, block[states])
        rows = np.atleast_2d(self._turned(rows))
        return rows, np.arange(len(rows))

    def scanner(self, given: Given, weights: Floats) -> Scanner:
        start, own = self._leak, given.get(len(self.parent_sizes))
        log_scale = 0.0 if self.may_underflow else None
        for axis in given.keys() - {len(self.parent_sizes)}:
            start = greater(start, self._blocks[axis][given[axis]])
            if log_scale is not None and own is not None:
                # Only the levels up to the node's own matter, and they are kept near 1.
                start[self._level(own) + 1 :] = 0
                start, log_scale = (
                    start / (start.max() or 1),
                    log_scale + math.log(start.max() or 1),
                )
        blocks = [block for axis, block in enumerate(self._blocks) if axis not in given]
        levels = [*map(self._level, range(len(start)) if own is None else [own])]
        return MaximumScanner(start, blocks, levels, weights if own is None else None, log_scale)

    def with_parent(self, size: int) -> Distribution:
        return self._of([*self._blocks, np.tile(self._nothing, (size, 1))], self._leak)

    def without_parent(self, axis: int, prior: Floats) -> Distribution:
        blocks = list(self._blocks)
        block = blocks.pop(axis)
        return self._of(
            blocks, greater(self._leak, prior @ block) if block[:, 1:].any() else self._leak
        )

    def with_parent_states(self, axis: int, sources: Sources) -> Distribution:
        blocks = list(self._blocks)
        blocks[axis] = np.array([self._nothing if x is None else blocks[axis][x] for x in sources])
        return self._of(blocks, self._leak)

    def with_states(self, sources: Sources) -> Distribution | None:
        for is_off_last in (self.is_off_last, not self.is_off_last):
            order = [x if x is None else self._level(x) for x in sources][
                :: -1 if is_off_last else 1
            ]
            kept = [level for level in order if level is not None]
            if order[0] == 0 and kept == sorted(kept):
                return replace(self, rows=with_columns(self.rows, sources), is_off_last=is_off_last)
        return None

    @functools.cached_property
    def _starts(self) -> list[int]:
        return [0, *itertools.accumulate(self.parent_sizes)]

    @functools.cached_property
    def _blocks(self) -> list[Floats]:
        """Each parent's rows, over levels."""
        return [
            self._turned(self.rows)[start:end] for start, end in itertools.pairwise(self._starts)
        ]

    @property
    def _leak(self) -> Floats:
        return self._turned(self.rows[-1])

    @property
    def _nothing(self) -> Floats:
        return np.eye(1, self.rows.shape[1]).ravel()

    def _turned(self, rows: Floats) -> Floats:
        """Turn rows over states into rows over levels, or back."""
        return rows[..., ::-1] if self.is_off_last else rows

    def _level(self, state: int) -> int:
        return self.rows.shape[1] - 1 - state if self.is_off_last else state

    def _of(self, blocks: list[Floats], leak: Floats) -> "Causes":
        rows = self._turned(np.vstack([*blocks, leak])).copy()
        return replace(self, parent_sizes=tuple(map(len, blocks)), rows=rows)

    def _is_off(self, family: tuple[str, ...], fixed: Mapping[str, int]) -> bool:
        return family[-1] in fixed and not self._level(fixed[family[-1]])

    def _chained(self, family: tuple[str, ...]) -> list[int]:
        """All chains take their causes in one order, which keeps the graph narrow."""
        acting = (axis for axis, block in enumerate(self._blocks) if block[:, 1:].any())
        return sorted(acting, key=family.__getitem__)

    def _unsliced(self, family: tuple[str, ...], fixed: Mapping[str, int]) -> list[Factor]:
        axes, node = self._chained(family), family[-1]
        parts: list[tuple[tuple[Hashable, ...], Floats]]
        if self._is_off(family, fixed):
            parts = [
                ((), self._leak[0, ...]),
                *(((family[a],), self._blocks[a][:, 0]) for a in axes),
            ]
        else:
            if any(self._blocks[a].size * len(self._leak) > MAX_TABLE_ENTRIES for a in axes):
                raise TooLarge(f"Node {node!r} has too many states for inference on its causes.")
            so_far = [*((node, depth) for depth in range(len(axes))), node]
            parts = [((so_far[0],), self._leak)]
            for axis, (before, after) in zip(axes, itertools.pairwise(so_far), strict=True):
                parts.append(((before, family[axis], after), links(self._blocks[axis])))
            parts[-1] = parts[-1][0], self._turned(parts[-1][1])
        return [Factor(scope, array, self.log_floor) for scope, array in parts]
