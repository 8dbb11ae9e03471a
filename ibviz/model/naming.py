"""Which state a label means: the one matcher of evidence, cases, tables and pasted blocks."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ibviz.model.errors import Error
from ibviz.model.intervals import Span, holding, span_of
from ibviz.model.names import as_number, folded, loose_matches, only_match, titled
from ibviz.model.titles import UNTITLED, Titles

_YES, _NO = {"yes", "true", "present"}, {"no", "false", "absent"}
# pandas lowers the first edge by this much under ``include_lowest``.
_LOWERED_EDGE = 0.001


@dataclass(frozen=True, eq=False)
class Naming:
    """What a node and its states are called."""

    name: str
    states: tuple[str, ...]
    titles: Titles = UNTITLED

    def matches(self, label: object) -> list[str]:
        """Return the states that a label may stand for: by name, title, range, or as yes or no."""
        return (
            loose_matches(label, self.states)
            or titled(label, zip(self.states, self.titles.states, strict=False))
            or self._by_range(label)
            or self._by_truth(label)
        )

    def find(self, typed: object, owner: str = "") -> str:
        """Return the one state that a label means, or whose range holds a measurement."""
        if isinstance(typed, str) and typed in self.states:
            return self.states[self.states.index(typed)]
        owner, found = owner or f"Node {self.name!r}", self.matches(typed)
        if not found and (number := _number(typed)) is not None:
            if (index := holding(number, self.spans)) is not None:
                return self.states[index]
            if self.has_two_readings(typed):
                raise Error(
                    f"{owner} lists {self.states[0]!r} first, so {typed!r} could mean "
                    f"{self.states[1 - int(number)]!r} or, as a state's number, "
                    f"{self.states[int(number)]!r}. Write the state, or True or False."
                )
        return only_match(typed, found, self.states, owner=owner, kind="state")

    def has_two_readings(self, label: object) -> bool:
        """Return whether a label is 0 or 1 on a node whose state number 0 reads as yes."""
        return self.no_and_yes == self.states[::-1] and _number(label) in (0, 1)

    @cached_property
    def no_and_yes(self) -> tuple[str, ...]:
        """The state that reads as no and the one that reads as yes, if it has just those."""
        for words in (self.states, self.titles.states) if len(self.states) == 2 else ():
            for states, own in ((self.states, words), (self.states[::-1], words[::-1])):
                if own and folded(own[0]) in _NO and folded(own[1]) in _YES:
                    return states
        return ()

    @cached_property
    def spans(self) -> list[Span | None]:
        """The range of numbers that each state stands for, if any."""
        pairs = zip(self.states, self.titles.states or self.states, strict=True)
        return [span_of(title) or span_of(state) for state, title in pairs]

    @cached_property
    def values(self) -> tuple[float, ...] | None:
        """The middle of each state's range, if all have ranges that end."""
        middles = tuple(span.low / 2 + span.high / 2 for span in self.spans if span)
        is_whole = len(middles) == len(self.states) and all(map(math.isfinite, middles))
        return middles if is_whole else None

    def _by_range(self, label: object) -> list[str]:
        if (asked := span_of(str(label))) is None:
            return []
        return [
            state
            for state, span in zip(self.states, self.spans, strict=True)
            if span and span.high == asked.high
            if span.low == asked.low or math.isclose(span.low - asked.low, _LOWERED_EDGE)
        ]

    def _by_truth(self, label: object) -> list[str]:
        if not self.no_and_yes or self.has_two_readings(label):
            return []
        truth = {"false": 0, "true": 1}.get(folded(str(label)), _number(label))
        return [self.no_and_yes[truth == 1]] if truth in (0, 1) else []


def _number(label: object) -> float | None:
    return None if isinstance(label, bool | np.bool_) else as_number(str(label))


def nodes_called(label: object, nodes: Collection[Naming]) -> list[Naming]:
    """Return those of some nodes that a label may mean: by name, or else by title."""
    by_name = {node.name: node for node in nodes}
    titles = ((node.name, node.titles.title) for node in nodes)
    return [by_name[name] for name in loose_matches(label, by_name) or titled(label, titles)]


def find_parent(label: object, node: Naming, parents: Sequence[Naming]) -> int:
    """Return the axis of the one parent that a label means."""
    names = [parent.name for parent in parents]
    if label not in names:
        found = [parent.name for parent in nodes_called(label, parents)]
        label = only_match(label, found, names, owner=f"Node {node.name!r}", kind="parent")
    return names.index(str(label))


def states_of(nodes: Iterable[Naming]) -> Mapping[str, tuple[str, ...]]:
    """Return each node's states by its name."""
    return {node.name: node.states for node in nodes}
