"""A conditional distribution stated as rules, where the first match wins."""

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ibviz.model.diagram import NO_RULE, Diagram, diagram_of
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
    fixed_parents,
    outdone,
    spliced,
)
from ibviz.model.errors import Error, TooLarge
from ibviz.model.naming import Naming, find_parent, states_of
from ibviz.model.rows import as_row, context_text, named_context, rescale
from ibviz.model.rule_scanner import RuleScanner

RuleList = Iterable[tuple[Mapping[str, object], ArrayLike]]

_MAX_LINK_ENTRIES = 2**22
_MAX_PAIRS_OF_RULES = 2**12


@dataclass(frozen=True, eq=False)
class Rules(Distribution):
    """Rule ``r`` gives the distribution ``rows[r]`` where ``conditions[r]`` holds.

    Nothing but ``expand`` costs as much as their table would.
    """

    keyword = "rules"
    node: str
    parent_sizes: tuple[int, ...]
    conditions: tuple[dict[int, int], ...]
    rows: Floats

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Rules, (self.node, self.parent_sizes, self.conditions, self.rows)

    @classmethod
    def checked(cls, naming: Naming, above: Sequence[Naming], stated: RuleList) -> Checked:
        node, parents = naming.name, states_of(above)

        def rule_name(rule: int) -> str:
            return f"Rule {rule + 1} of node {node!r}"

        if not isinstance(stated, Iterable):
            raise Error(f"The rules of node {node!r} must be a list, not {stated!r}.")
        conditions, rows = [], []
        for number, rule in enumerate(stated):
            if not (isinstance(rule, Sequence) and len(rule) == 2 and isinstance(rule[0], Mapping)):
                raise Error(
                    f"{rule_name(number)} must be a pair: ({{parent: state}}, probabilities)."
                )
            condition = {}
            for typed, state in rule[0].items():
                if (axis := find_parent(typed, naming, above)) in condition:
                    raise Error(f"{rule_name(number)} names the parent {typed!r} more than once.")
                owner = f"{rule_name(number)}: its parent {typed!r}"
                condition[axis] = above[axis].states.index(above[axis].find(state, owner))
            conditions.append(condition)
            rows.append(as_row(rule[1], naming, rule_name(number)))
        if not rows:
            raise Error(f"Node {node!r} has no rules.")

        rules = cls(node, tuple(map(len, parents.values())), tuple(conditions), np.array(rows))
        drift = rescale(rules.rows, rule_name)
        if all(conditions) and NO_RULE in rules._whole_diagram.winners:
            uncovered = context_text(parents, rules._whole_diagram.paths({})[NO_RULE]())
            raise Error(
                f"No rule of node {node!r} covers {uncovered}. "
                "End the list with a rule whose condition is empty."
            )
        return rules, drift

    def stated(self, states: Sequence[str], parents: Parents, rows: Floats) -> dict[str, Any]:
        pairs = zip(self.conditions, rows.tolist(), strict=True)
        return {"rules": [(named_context(parents, when), tuple(row)) for when, row in pairs]}

    def condition(self, row: int) -> Given:
        return self.conditions[row]

    def expand(self) -> Floats:
        table = np.empty((*self.parent_sizes, self.rows.shape[1]))
        axes = range(len(self.parent_sizes))
        for condition, row in zip(self.conditions[::-1], self.rows[::-1], strict=True):
            table[tuple(condition.get(axis, slice(None)) for axis in axes)] = row
        return table

    def extreme_sums(self, states: Sequence[int], allowed: Allowed) -> tuple[Row, Row]:
        diagram = self._diagram({a: kept[0] for a, kept in allowed.items() if len(kept) == 1})
        base = {axis: allowed.get(axis, [0])[0] for axis in range(len(self.parent_sizes))}
        sums, paths = self.rows[:, states].sum(axis=1), diagram.paths(allowed)
        least, greatest = (pick(paths, key=sums.item) for pick in (min, max))
        return (base | paths[least](), sums.item(least)), (
            base | paths[greatest](),
            sums.item(greatest),
        )

    def is_surprise(self, state: int, given: Given) -> bool:
        return outdone(self.rows[list(self._diagram(given).winners)], state)

    def column(
        self, state: int, leaf: Callable[[float], int], fork: Callable[[int, tuple[int, ...]], int]
    ) -> tuple[Sequence[int], int]:
        diagram = self._whole_diagram
        below = [leaf(self.rows.item(rule, state)) for rule in diagram.winners]
        for level in reversed(range(len(diagram.layers))):
            below = [fork(level, tuple(below[t] for t in ts)) for ts in diagram.layers[level]]
        return diagram.axes, below[0]

    def factors(self, family: tuple[str, ...], fixed: Mapping[str, int]) -> list[Factor]:
        """They are a chain of small factors, with a helper for each layer of the diagram."""
        *parents, node = family
        diagram = self._diagram(fixed_parents(family, fixed))
        chain = []
        entries = 0
        for depth, (axis, layer) in enumerate(zip(diagram.axes, diagram.layers, strict=True)):
            targets = np.array(layer)
            width = int(targets.max()) + 1
            entries += targets.size * width
            if entries > _MAX_LINK_ENTRIES:
                raise TooLarge(f"The rules of node {node!r} are too intricate for exact inference.")
            scope = (node, depth), parents[axis], (node, depth + 1)
            chain.append(Factor(scope, (targets[..., None] == np.arange(width)).astype(float)))
        last = Factor(((node, len(chain)), node), self.rows[list(diagram.winners)], self.log_floor)
        first, *others = [*chain, last]
        # The first layer has a single vertex, so its helper is no variable.
        return [
            f.sliced(fixed)
            for f in (Factor(first.scope[1:], first.array[0], first.log_floor), *others)
        ]

    def row_masses(
        self, family: tuple[str, ...], fixed: Mapping[str, int], masses: Sequence[Floats]
    ) -> Floats:
        winners = list(self._diagram(fixed_parents(family, fixed)).winners)
        whole = np.zeros(self.rows.shape)
        if family[-1] in fixed:
            whole[winners, fixed[family[-1]]] = masses[-1]
        else:
            whole[winners] = masses[-1]
        return whole

    def rows_at(self, parent_states: Sequence[Indices]) -> tuple[Floats, Indices]:
        winner: Any = 0
        for rule, condition in reversed(list(enumerate(self.conditions))):
            matches: Any = True
            for axis, state in condition.items():
                matches = matches & (parent_states[axis] == state)
            winner = np.where(matches, rule, winner)
        return self.rows, winner

    def scanner(self, given: Given, weights: Floats) -> Scanner:
        return RuleScanner(len(self.parent_sizes), self.conditions, self.rows, given, weights)

    def with_parent(self, size: int) -> Distribution:
        return replace(self, parent_sizes=(*self.parent_sizes, size))

    def without_parent(self, axis: int, prior: Floats) -> Distribution:
        """In the order of a dictionary, the first pair of rules to match is the pair of firsts."""
        is_named = any(axis in condition for condition in self.conditions)
        merged: list[tuple[dict[int, int], Any]] = [({}, 0)]
        for state, share in enumerate(prior.tolist() if is_named else [1]):
            own = [
                ({a - (a > axis): x for a, x in condition.items() if a != axis}, share * row)
                for condition, row in zip(self.conditions, self.rows, strict=True)
                if condition.get(axis, state) == state
            ]
            if state and len(merged) * len(own) > _MAX_PAIRS_OF_RULES:
                raise TooLarge(f"The rules of node {self.node!r} are too many to be averaged.")
            pairs, merged = itertools.product(merged, own), []
            for (first, total), (second, row) in pairs:
                both = first | second
                is_hidden = state and any(when.items() <= both.items() for when, _ in merged)
                if first.items() <= both.items() and not is_hidden:
                    merged.append((both, total + row))
        conditions, rows = zip(*merged, strict=True)
        return Rules(self.node, spliced(self.parent_sizes, axis), conditions, np.array(rows))

    def with_parent_states(self, axis: int, sources: Sources) -> Distribution:
        sizes = spliced(self.parent_sizes, axis, len(sources))
        conditions = [{axis: x} for x, source in enumerate(sources) if source is None]
        rows = [np.full(self.rows.shape[1], 1 / self.rows.shape[1])] * len(conditions)
        for condition, row in zip(self.conditions, self.rows, strict=True):
            if axis not in condition or condition[axis] in sources:
                conditions.append(
                    {a: sources.index(x) if a == axis else x for a, x in condition.items()}
                )
                rows.append(row)
        return Rules(self.node, sizes, tuple(conditions), np.array(rows))

    def _diagram(self, given: Given) -> Diagram:
        return diagram_of(self.node, self.parent_sizes, self.conditions, given)

    @cached_property
    def _whole_diagram(self) -> Diagram:
        return self._diagram({})
