"""Tables and rows from pandas, whose labels say where each number belongs."""

import math
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from ibviz.model.distribution import Floats
from ibviz.model.errors import Error, quoted, warn
from ibviz.model.names import suggestion
from ibviz.model.naming import Naming, nodes_called


def is_pandas(source: object) -> bool:
    """Return whether something is a pandas frame or series, without importing pandas."""
    return hasattr(source, "iloc") and hasattr(source, "isna")


def by_labels(values: Any, node: Naming, parents: Sequence[Naming], owner: str) -> Any:
    """Put labelled numbers into the order of the states. Anything else comes back as it is."""
    if "pandas" not in sys.modules:
        return values
    if hasattr(values, "to_series") and len(getattr(values, "coords", ())):
        values = values.to_series()
    if is_pandas(values):
        return _Table(node, parents, owner).array_of(values)
    if parents and isinstance(values, list | tuple):
        return [by_labels(part, node, parents[1:], owner) for part in values]
    return values


class _Table:
    """Places the numbers of one frame or series. ``owner`` begins each message."""

    def __init__(self, node: Naming, parents: Sequence[Naming], owner: str) -> None:
        self._node, self._parents, self._owner = node, parents, owner
        self._family = [*parents, node]
        self._shape = tuple(len(member.states) for member in self._family)

    def array_of(self, values: Any) -> Floats:
        if values.ndim == 2 and self._is_turned(values):
            values = values.T
        if values.ndim == 2 and values.shape[1] == 1 < self._shape[-1] and self._is_long(values):
            values = values.iloc[:, 0]
        try:
            numbers = values.to_numpy(float, na_value=np.nan)
        except (TypeError, ValueError):
            raise Error(
                f"{self._owner} must hold numbers alone. Put its labels in the index."
            ) from None
        if values.ndim == 1:
            places = self._places(values.index, self._family)
        else:
            rows = self._places(values.index, self._parents)
            places = rows[:, None] * self._shape[-1] + self._places(values.columns, [self._node])
        return self._filled(numbers.ravel(), places.ravel()).reshape(self._shape)

    def _is_turned(self, frame: Any) -> bool:
        down, across = (set(map(self._member, axis.names)) for axis in (frame.index, frame.columns))
        is_across_parents = not across.isdisjoint(self._parents) and down == {None}
        return self._node not in across and (down == {self._node} or is_across_parents)

    def _is_long(self, frame: Any) -> bool:
        """A lone column may also be the only state that some data had."""
        is_named = self._member(frame.columns.names[0]) is self._node
        return not (is_named and frame.index.nlevels == len(self._parents))

    def _member(self, title: object) -> Naming | None:
        found = [] if title is None else nodes_called(title, self._family)
        return found[0] if len(found) == 1 else None

    def _places(self, index: Any, nodes: Sequence[Naming]) -> Any:
        """Return the number of the joint state of some nodes that each entry stands for."""
        if index.nlevels == 1 and len(index) and all(isinstance(label, tuple) for label in index):
            index = sys.modules["pandas"].MultiIndex.from_tuples(index)
        is_default = type(index).__name__ == "RangeIndex" and index.name is None
        if (is_default and list(index[:2]) == [0, 1][: len(index)]) or not nodes:
            places = self._in_order(len(index), math.prod(len(node.states) for node in nodes))
            if len(nodes) == 1:
                self._doubt_default(*nodes)
            return places
        if index.nlevels != len(nodes):
            names = quoted(node.name for node in nodes)
            raise Error(f"{self._owner} needs a level of labels for each of {names}.")
        levels = [
            index.get_level_values(level).factorize(use_na_sentinel=False)
            for level in range(index.nlevels)
        ]
        owners = self._owners(index.names, [labels.tolist() for _, labels in levels], nodes)
        places = 0
        for node in nodes:
            codes, labels = levels[owners.index(node)]
            places = places * len(node.states) + self._states(labels.tolist(), node)[codes]
        return places

    def _owners(
        self, titles: Sequence[object], levels: list[list[object]], nodes: Sequence[Naming]
    ) -> list[Naming | None]:
        """Give each level its node: by its name, or else by its labels, or else by order."""
        owners = list(map(self._member, titles))
        for title, node in zip(titles, owners, strict=True):
            if node and (node not in nodes or owners.count(node) > 1):
                names = quoted(each.name for each in nodes)
                raise Error(f"{self._owner} has the level {title!r} among those for {names}.")
        guesses = []
        for level, labels in enumerate(levels):
            if owners[level] is None:
                left = [node for node in nodes if node not in owners]
                fitting = [node for node in left if all(map(node.matches, labels))] or left
                owners[level] = fitting[0]
                if fitting[1:] and titles[level] is not None:
                    guesses.append(f"{titles[level]!r} as {fitting[0].name!r}")
        if guesses:
            warn(
                f"{self._owner} has levels that name no node, so they are taken in order: "
                f"{', '.join(guesses)}."
            )
        return owners

    def _states(self, labels: list[Any], node: Naming) -> Any:
        """Return the number of the state that each label stands for."""
        found = list(map(node.matches, labels))
        if not any(found):
            are_numbers = all(map(node.has_two_readings, labels))
            if are_numbers:
                places = np.array([int(float(label)) for label in labels], np.intp)
            else:
                places = self._in_order(len(labels), len(node.states))
            warn(
                f"{self._owner} has labels that name no state of {node.name!r}, so they are taken "
                f"{'as state numbers' if are_numbers else 'by position'}: "
                f"{quoted(labels)} as {quoted(node.states[x] for x in places)}."
            )
            return places
        if strays := [x for x, states in zip(labels, found, strict=True) if len(states) != 1]:
            raise Error(
                f"{self._owner} has labels that are states of {node.name!r}, and others that are "
                f"not: {quoted(strays)}.{suggestion(strays[0], node.states)}"
            )
        number = {state: place for place, state in enumerate(node.states)}
        return np.array([number[state] for [state] in found])

    def _doubt_default(self, node: Naming) -> None:
        """pandas 3 makes its default index from the keys 0 and 1 too, which may be labels."""
        numbers = range(len(node.states))
        named = [state for number in numbers for state in node.matches(number)]
        named = named or list(node.no_and_yes)
        if len(named) == len(numbers) and tuple(named) != node.states:
            warn(
                f"{self._owner} has pandas' default index, so {quoted(numbers)} are taken by "
                f"position, as {quoted(node.states)}. If they mean {quoted(named)}, label them "
                "with those states. A list or an array gets no warning."
            )

    def _in_order(self, found: int, count: int) -> Any:
        if found != count:
            raise Error(
                f"{self._owner} has {found:,} entries along an axis whose shape calls for "
                f"{count:,}, and no label there names a state."
            )
        return np.arange(count)

    def _filled(self, numbers: Floats, places: Any) -> Floats:
        """A state that was never counted has probability 0, but every row must be there."""
        *sizes, width = shape = self._shape
        uses = np.bincount(places, minlength=math.prod(shape))

        def text(place: int, within: Sequence[int]) -> str:
            pairs = zip(self._family, np.unravel_index(place, within), strict=False)
            return ", ".join(f"{member.name}={member.states[x]}" for member, x in pairs)

        if uses.max() > 1:
            raise Error(f"{self._owner} gives {text(int(uses.argmax()), shape)} more than once.")
        if sizes and not (has_row := uses.reshape(-1, width).any(axis=1)).all():
            raise Error(f"{self._owner} has no row for {text(int(has_row.argmin()), sizes)}.")
        table = np.zeros(len(uses))
        table[places] = numbers
        return table
