"""What every kind of conditional distribution gives the engines.

Parents are known by their axis and states by their index. The node's own axis is the last.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Protocol, cast

import numpy as np
from numpy.typing import NDArray

from ibviz.model.naming import Naming

Floats = NDArray[np.float64]
Indices = NDArray[np.signedinteger[Any]]
Codes = NDArray[np.unsignedinteger[Any]]
"""Many partial contexts: a line for each open axis, with 0 for unassigned and d + 1 for state d."""

Parents = Mapping[str, tuple[str, ...]]
"""The states of each parent, in the order of the axes."""
Given = Mapping[int, int]
"""A state for some axes."""
Allowed = Mapping[int, Sequence[int]]
"""The states that are left to some axes."""
Sources = Sequence[int | None]
"""For each state after an edit, the index that it had before, unless it is new."""
Row = tuple[dict[int, int], float]
"""A state for every parent, and the probability that they give to some states of the node."""

SETTLED = -1


class Factor(NamedTuple):
    """An array with an axis for each variable, whose entries are 0 or from e^log_floor to 1."""

    scope: tuple[Hashable, ...]
    array: Floats
    log_floor: float = 0.0

    def sliced(self, fixed: Mapping[Any, int]) -> "Factor":
        """Return the factor without the axes of fixed variables."""
        scope = tuple(variable for variable in self.scope if variable not in fixed)
        if len(scope) == len(self.scope):
            return self
        index = [fixed.get(variable, slice(None)) for variable in self.scope]
        return Factor(scope, self.array[(*index, ...)], self.log_floor)


class Scanner(Protocol):
    """Reads a distribution in many partial contexts at once."""

    def __call__(self, codes: Codes, split: Indices | None) -> Floats:
        """Return the log of the largest entry in each context, or 0 where the node is unassigned.

        ``split`` comes filled with ``SETTLED``. Where the entries may differ, it gets the line of
        a parent to assign next.
        """


class Distribution(ABC):
    """P(node | parents) as a person stated it. It never changes.

    Attributes:
        keyword: the argument of ``Network.add`` that states this kind.
        rows: the stated distributions of the node, which a person can edit.
        log_floor: the log of the least entry of ``rows`` that is not zero.
    """

    keyword: ClassVar[str]
    parent_sizes: tuple[int, ...]
    rows: Floats
    log_floor: float

    @classmethod
    @abstractmethod
    def checked(cls, naming: Naming, above: Sequence[Naming], stated: Any) -> "Checked":
        """Read what ``Network.add`` was given for a node, under the parents ``above`` it."""

    @abstractmethod
    def stated(self, states: Sequence[str], parents: Parents, rows: Floats) -> dict[str, Any]:
        """Return the arguments of ``Network.add``, with these in the place of ``rows``."""

    @abstractmethod
    def condition(self, row: int) -> Given:
        """Return the parent states that one of the ``rows`` is stated for."""

    @abstractmethod
    def expand(self) -> Floats:
        """Return the full table, whatever that costs."""

    @property
    def ready_table(self) -> Floats | None:
        """The full table, if it is at hand without being built."""
        return None

    @property
    def off(self) -> int | None:
        """A state whose ``factors`` have one parent each at most, if there is one."""
        return None

    @cached_property
    def is_positive(self) -> bool:
        """Whether every entry is sure to be above zero."""
        return bool(self.rows.all())

    def seal(self) -> None:
        """Make the rows read-only, and note their ``log_floor``, once they have been checked."""
        if "log_floor" not in vars(self):
            self.rows.flags.writeable = False
            vars(self)["log_floor"] = math.log(self.rows.min(where=self.rows > 0, initial=1))

    @property
    def may_underflow(self) -> bool:
        """Whether an entry of the table that it stands for may be too small for a float."""
        return False

    def ceiling(self, state: int) -> float:
        """Return an upper bound on a state's probability, whatever the parents are."""
        return float(self.rows[:, state].max())

    def fewest_hypercubes(self, state: int) -> int:
        """Return about how many hypercubes a state must have, where that is known at a glance."""
        return 1

    def extreme_rows(self, state: int, given: Given) -> tuple[Row, Row]:
        """Return the rows that agree with ``given`` where ``state`` is least and most probable."""
        return self.extreme_sums([state], {axis: [x] for axis, x in given.items()})

    @abstractmethod
    def extreme_sums(self, states: Sequence[int], allowed: Allowed) -> tuple[Row, Row]:
        """Return the allowed rows where a set of states is least and most probable."""

    @abstractmethod
    def is_surprise(self, state: int, given: Given) -> bool:
        """Return whether ``state`` is ``outdone`` in every row that agrees with ``given``."""

    @abstractmethod
    def column(
        self, state: int, leaf: Callable[[float], int], fork: Callable[[int, tuple[int, ...]], int]
    ) -> tuple[Sequence[int], int]:
        """Build a state's column as a decision diagram. Return each level's axis, and the root.

        ``leaf(entry)`` and ``fork(level, branches)`` make the vertices.
        """

    @abstractmethod
    def factors(self, family: tuple[str, ...], fixed: Mapping[str, int]) -> list[Factor]:
        """Return factors whose product is the distribution, with the ``fixed`` nodes sliced out.

        ``family`` names the axes. Any other variables are helpers, to be summed out.
        """

    @abstractmethod
    def row_masses(
        self, family: tuple[str, ...], fixed: Mapping[str, int], masses: Sequence[Floats]
    ) -> Floats:
        """Turn a mass on each entry of the ``factors`` into one on each entry of ``rows``."""

    @abstractmethod
    def rows_at(self, parent_states: Sequence[Indices]) -> tuple[Floats, Indices]:
        """Return some distributions of the node, and which holds in each of many cases."""

    @abstractmethod
    def scanner(self, given: Given, weights: Floats) -> Scanner:
        """Return a scanner over the axes that are not given, with a weight on each own state."""

    @abstractmethod
    def with_parent(self, size: int) -> "Distribution":
        """Return it with one more parent, which makes no difference."""

    @abstractmethod
    def without_parent(self, axis: int, prior: Floats) -> "Distribution":
        """Return it averaged over a parent's states."""

    @abstractmethod
    def with_parent_states(self, axis: int, sources: Sources) -> "Distribution":
        """Return it for a parent whose states have changed."""

    def with_states(self, sources: Sources) -> "Distribution | None":
        """Return it for other states of the node, unless only a table can hold that."""
        kind: Any = self
        return cast("Distribution", replace(kind, rows=with_columns(self.rows, sources)))


def with_columns(rows: Floats, sources: Sources) -> Floats:
    """Rearrange the states of some rows. A new state has 0, and the rest make up for a lost one."""
    columns = [np.zeros(len(rows)) if old is None else rows[:, old] for old in sources]
    moved = np.stack(columns, axis=1)
    if len({*sources} - {None}) < rows.shape[1]:
        moved[~moved.any(axis=1)] = 1
        moved /= moved.sum(axis=1, keepdims=True)
    return moved


def spliced(sizes: tuple[int, ...], axis: int, *new: int) -> tuple[int, ...]:
    """Return the parents' sizes with one of them replaced, or taken out."""
    return (*sizes[:axis], *new, *sizes[axis + 1 :])


def fixed_parents(family: tuple[str, ...], fixed: Mapping[str, int]) -> dict[int, int]:
    """Return the states of the parents that are fixed, by axis."""
    return {axis: fixed[parent] for axis, parent in enumerate(family[:-1]) if parent in fixed}


def outdone(rows: Floats, state: int) -> bool:
    """Return whether, in each row, another state is more probable by over one part in 10⁹."""
    return bool((rows.max(axis=-1) > rows[..., state] * (1 + 1e-9)).all())


Checked = tuple[Distribution, float]
"""A distribution, and how far its worst row was from summing to 1."""
