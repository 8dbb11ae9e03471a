"""One node and its distribution, checked once and never changed."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ibviz.model.errors import Error, TooLarge
from ibviz.model.names import find_name
from ibviz.model.rules import NO_RULE, Floats, Rules

MAX_TABLE_ENTRIES = 2**24
MAX_TABLE_PARENTS = 60
ROW_SUM_TOLERANCE = 0.02
# Rows this close to 1 are left alone, so that saving and loading changes no bit.
_ROUNDING = 1e-13

RuleList = Iterable[tuple[Mapping[str, object], ArrayLike]]
Derived = TypeVar("Derived")


@dataclass(frozen=True, eq=False)
class Node:
    """A variable with its distribution, which is either a table or rules."""

    name: str
    states: tuple[str, ...]
    parents: tuple[str, ...]
    parent_states: tuple[tuple[str, ...], ...]
    distribution: Floats | Rules
    _derived: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        self.entries.flags.writeable = False

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Node, (self.name, self.states, self.parents, self.parent_states, self.distribution)

    @property
    def entries(self) -> Floats:
        """Every stated probability, with the node's states on the last axis."""
        return self.distribution.rows if isinstance(self.distribution, Rules) else self.distribution

    def derived(self, key: Hashable, compute: Callable[[], Derived]) -> Derived:
        """Return ``compute()``, which is called on the first use of ``key`` and then kept."""
        if key not in self._derived:
            self._derived[key] = compute()
        result: Derived = self._derived[key]
        return result

    def find_state(self, typed: object) -> str:
        """Return the state that ``typed`` means."""
        return find_name(typed, self.states, owner=f"Node {self.name!r}", kind="state")

    def named_context(self, context: Mapping[int, int]) -> dict[str, str]:
        """Turn ``{axis: state index}`` into ``{parent: state}``, in the parents' order."""
        return {self.parents[a]: self.parent_states[a][x] for a, x in sorted(context.items())}


def check_table_size(node: str, shape: Sequence[int]) -> None:
    """Refuse a table of this shape, before it is built, if it passes the limits."""
    if len(shape) - 1 > MAX_TABLE_PARENTS or math.prod(shape) > MAX_TABLE_ENTRIES:
        raise TooLarge(
            f"The table of node {node!r}, with {len(shape) - 1:,} parents, passes the limit of "
            f"{MAX_TABLE_ENTRIES:,} entries or {MAX_TABLE_PARENTS} parents."
        )


def distinct_names(node: str, names: Iterable[object], kind: str) -> tuple[str, ...]:
    """Return a node's states or parents as text, refusing blanks and repeats."""
    if isinstance(names, str | bytes | set | frozenset) or not isinstance(names, Iterable):
        raise Error(f"The {kind}s of node {node!r} must be a list of names, not {names!r}.")
    given = list(names)
    for name in given:
        if not isinstance(name, str | int | float | np.generic) or not str(name):
            raise Error(f"Node {node!r} has {name!r} as a {kind}, which is not a name.")
    texts = tuple(map(str, given))
    if len(set(texts)) < len(texts):
        [(repeated, _)] = Counter(texts).most_common(1)
        raise Error(f"Node {node!r} has the {kind} {repeated!r} more than once.")
    return texts


def make_node(
    name: str,
    states: Iterable[object],
    parents: Sequence[Node],
    table: ArrayLike | None,
    rules: RuleList | None,
) -> tuple[Node, float]:
    """Check a node. Return it, and how far its worst row was from summing to 1."""
    state_names = distinct_names(name, states, "state")
    if not state_names:
        raise Error(f"Node {name!r} has no states.")
    distribution: Floats | Rules
    if table is not None and rules is None:
        distribution, drift = _checked_table(name, len(state_names), parents, table)
    elif rules is not None and table is None:
        distribution, drift = _checked_rules(name, len(state_names), parents, rules)
    else:
        raise Error(f"Node {name!r} needs either a table or rules, and not both.")
    parent_names = tuple(parent.name for parent in parents)
    parent_states = tuple(parent.states for parent in parents)
    return Node(name, state_names, parent_names, parent_states, distribution), drift


def _checked_table(
    name: str, size: int, parents: Sequence[Node], table: ArrayLike
) -> tuple[Floats, float]:
    shape = (*(len(parent.states) for parent in parents), size)
    check_table_size(name, shape)
    array = _numbers(table, shape, f"The table of node {name!r}")

    def row_name(row: int) -> str:
        context = {a: int(x) for a, x in enumerate(np.unravel_index(row, shape[:-1]))}
        where = f" for {_describe(parents, context)}" if parents else ""
        return f"The row of node {name!r}{where}"

    return array, _rescale(array.reshape(-1, size), row_name)


def _checked_rules(
    name: str, size: int, parents: Sequence[Node], rules: RuleList
) -> tuple[Rules, float]:
    def rule_name(rule: int) -> str:
        return f"Rule {rule + 1} of node {name!r}"

    if not isinstance(rules, Iterable):
        raise Error(f"The rules of node {name!r} must be a list, not {rules!r}.")
    axis_of = {parent.name: axis for axis, parent in enumerate(parents)}
    conditions, rows = [], []
    for number, rule in enumerate(rules):
        if not (isinstance(rule, Sequence) and len(rule) == 2 and isinstance(rule[0], Mapping)):
            raise Error(f"{rule_name(number)} must be a pair: ({{parent: state}}, probabilities).")
        condition = {}
        for parent, state in rule[0].items():
            axis = axis_of[find_name(parent, axis_of, owner=f"Node {name!r}", kind="parent")]
            if axis in condition:
                raise Error(f"{rule_name(number)} names the parent {parent!r} more than once.")
            owner = f"{rule_name(number)}: its parent {parent!r}"
            states = parents[axis].states
            condition[axis] = states.index(find_name(state, states, owner=owner, kind="state"))
        conditions.append(condition)
        rows.append(_numbers(rule[1], (size,), rule_name(number)))
    if not rows:
        raise Error(f"Node {name!r} has no rules.")

    sizes = tuple(len(parent.states) for parent in parents)
    checked = Rules(name, sizes, tuple(conditions), np.array(rows))
    drift = _rescale(checked.rows, rule_name)
    if all(conditions) and NO_RULE in (diagram := checked.diagram({})).winners:
        raise Error(
            f"No rule of node {name!r} covers {_describe(parents, diagram.path_to(NO_RULE))}. "
            "End the list with a rule whose condition is empty."
        )
    return checked, drift


def _describe(parents: Sequence[Node], context: Mapping[int, int]) -> str:
    return ", ".join(
        f"{parents[a].name}={parents[a].states[x]}" for a, x in sorted(context.items())
    )


def _numbers(values: ArrayLike, shape: tuple[int, ...], owner: str) -> Floats:
    try:
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise Error(f"{owner} must be numbers in rows of equal length, of shape {shape}.") from None
    if array.shape != shape:
        raise Error(f"{owner} has shape {array.shape}, but its states call for {shape}.")
    return array


def _rescale(rows: Floats, row_name: Callable[[int], str]) -> float:
    """Make each row sum to 1, in place, and return the largest correction."""
    if not (rows.min() >= 0 and rows.max() <= 2):
        row, column = np.argwhere(~((rows >= 0) & (rows <= 2)))[0]
        entry = rows[row, column]
        fault = "NaN" if np.isnan(entry) else "negative" if entry < 0 else "above 1"
        fault = "infinite" if np.isinf(entry) else fault
        raise Error(f"{row_name(int(row))} has an entry that is {fault}: {entry:g}.")
    sums = rows.sum(axis=1)
    drift = np.abs(sums - 1)
    worst = int(drift.argmax())
    if drift[worst] > ROW_SUM_TOLERANCE + _ROUNDING:
        raise Error(f"{row_name(worst)} sums to {sums[worst]:.6g}, not 1.")
    if drift[worst] > _ROUNDING:
        rows /= np.where(drift > _ROUNDING, sums, 1)[:, None]
    return float(drift[worst])
