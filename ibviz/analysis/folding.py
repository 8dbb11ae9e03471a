"""Entries that have the same headline, folded into one reason."""

from collections.abc import Hashable
from dataclasses import dataclass

from ibviz.inference.core.logspace import Interval, log_add
from ibviz.inference.core.problem import Problem
from ibviz.inference.core.work import finish
from ibviz.inference.ranking.space import AssignmentSpace
from ibviz.inference.ranking.union import Union
from ibviz.inference.results.assignment import Assignment
from ibviz.inference.results.snapshot import Snapshot, headline_of


@dataclass(frozen=True)
class Fold:
    """The indices of some entries, with bounds on the log of the mass of their union."""

    indices: tuple[int, ...]
    log_mass: Interval


class Folding:
    """Follows one growing list, and does the work for each entry once."""

    def __init__(self, problem: Problem) -> None:
        self._space = AssignmentSpace(problem.subnet, problem.options.delta)
        self._folds: dict[Hashable, Fold] = {}
        self._unions: dict[Hashable, Union] = {}
        self._count = 0

    def folds(self, snapshot: Snapshot) -> list[Fold]:
        """Return the folds of a list, the one with the most mass first."""
        entries = snapshot.assignments
        for index, entry in enumerate(entries[self._count :], start=self._count):
            key = headline_of(snapshot, entry)
            fold = self._folds.get(key)
            if fold is None:
                self._folds[key] = Fold((index,), entry.log_probability_bounds)
                continue
            if key not in self._unions:
                self._unions[key] = Union(self._space)
                self._added(key, entries[fold.indices[0]])
            low, high = map(log_add, fold.log_mass, self._added(key, entry))
            self._folds[key] = Fold((*fold.indices, index), (low, high))
        self._count = len(entries)
        return sorted(self._folds.values(), key=lambda fold: -round(fold.log_mass[1], 9))

    def _added(self, key: Hashable, entry: Assignment) -> Interval:
        values = self._space.numbered(entry.values)
        return self._unions[key].add(finish(self._space.entry(values)))
