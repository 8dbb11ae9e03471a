"""One node and its distribution, checked once and never changed."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ibviz.model.causes import Causes
from ibviz.model.distribution import Distribution, Floats
from ibviz.model.errors import Error
from ibviz.model.naming import Naming
from ibviz.model.rules import Rules
from ibviz.model.table import Table
from ibviz.model.titles import UNTITLED, Titles

KINDS: Mapping[str, type[Distribution]] = {kind.keyword: kind for kind in (Table, Rules, Causes)}

Derived = TypeVar("Derived")


@dataclass(frozen=True, eq=False)
class Node:
    """A variable with its distribution."""

    name: str
    states: tuple[str, ...]
    parents: tuple[str, ...]
    parent_states: tuple[tuple[str, ...], ...]
    distribution: Distribution
    titles: Titles = UNTITLED
    _derived: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        if isinstance(self.distribution, np.ndarray):
            # Pickles of the first release hold a table as a bare array.
            object.__setattr__(self, "distribution", Table.of(self.distribution))
        self.distribution.seal()

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Node, (
            self.name,
            self.states,
            self.parents,
            self.parent_states,
            self.distribution,
            self.titles,
        )

    @property
    def family(self) -> tuple[str, ...]:
        """The parents and then the node: the axes of its distribution."""
        return (*self.parents, self.name)

    def stated(self, rows: Floats | None = None) -> dict[str, Any]:
        """Return the distribution as arguments of ``Network.add``, perhaps with other rows."""
        parents = dict(zip(self.parents, self.parent_states, strict=True))
        own = self.distribution
        return own.stated(self.states, parents, own.rows if rows is None else rows)

    def derived(self, key: Hashable, compute: Callable[[], Derived]) -> Derived:
        """Return ``compute()``, which is called on the first use of ``key`` and then kept."""
        if key not in self._derived:
            self._derived[key] = compute()
        result: Derived = self._derived[key]
        return result

    @cached_property
    def naming(self) -> Naming:
        """What it and its states are called, which says what a label means."""
        return Naming(self.name, self.states, self.titles)

    def named_context(self, context: Mapping[int, int]) -> dict[str, str]:
        """Turn ``{axis: state index}`` into ``{parent: state}``, in the parents' order."""
        return {self.parents[a]: self.parent_states[a][x] for a, x in sorted(context.items())}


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


def checked_states(node: str, states: Iterable[object]) -> tuple[str, ...]:
    """Return a node's states as text. There must be some."""
    if not (names := distinct_names(node, states, "state")):
        raise Error(f"Node {node!r} has no states.")
    return names


def make_node(
    naming: Naming, parents: Sequence[Node], *, leak: Any = None, off: Any = None, **stated: Any
) -> tuple[Node, float]:
    """Check a node. Return it, and how far its worst row was from summing to 1."""
    name, above = naming.name, [parent.naming for parent in parents]
    given = [keyword for keyword, value in stated.items() if value is not None]
    if len(given) != 1:
        raise Error(f"Node {name!r} needs either a table or rules or causes, and only one.")
    if given == ["causes"]:
        stated["causes"] = stated["causes"], leak, off
    elif leak is not None or off is not None:
        raise Error(f"Node {name!r} has a leak or an off state, which go only with causes.")
    distribution, drift = KINDS[given[0]].checked(naming, above, stated[given[0]])
    names, states = tuple([p.name for p in parents]), tuple([p.states for p in parents])
    return Node(name, naming.states, names, states, distribution, naming.titles), drift
