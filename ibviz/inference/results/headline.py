"""What is worth saying of an entry of the list."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from ibviz.inference.results.assignment import Assignment
from ibviz.inference.results.display import joined
from ibviz.model.frozen import FrozenDict
from ibviz.model.labels import NAMES, KeptLabels, Labels

Lifts = Mapping[tuple[str, str], float]
"""The values that the evidence has clearly raised, each with how much that tells."""

_MOST_NAMED = 3


class Headline(NamedTuple):
    """An entry's value for a lone query, some other ``values``, and the count of ``more`` such.

    Those are what the evidence raised or, where that is not known, its surprises. Where it has
    none, ``by_chance`` are the findings that its causes make unlikely.
    """

    query: Mapping[str, str]
    values: Mapping[str, str]
    more: int
    by_chance: tuple[str, ...]

    def remark(self, labels: Labels | KeptLabels = NAMES) -> str:
        """Return the words that follow the values."""
        if self.by_chance:
            return f"{joined([labels.nodes[node] for node in self.by_chance])} left to chance"
        if self.values:
            return f"and {self.more:,} more surprises" * bool(self.more)
        return f"{'nothing else' if self.query else 'nothing'} stands out"

    def __str__(self) -> str:
        parts = [f"{node}={state}" for node, state in (*self.query.items(), *self.values.items())]
        return ", ".join(filter(None, [*parts, self.remark()]))


def headline_of(
    entry: Assignment, query: Collection[str], observed: Collection[str], lifts: Lifts | None = None
) -> Headline:
    """Return an entry's headline. Of several query nodes, it names only those that stand out."""
    asked = {node: entry.values[node] for node in query if len(query) == 1}
    told, surprises = {*observed, *asked}, entry.surprises or {}
    if lifts is None:
        every = [value for value in surprises.items() if value[0] not in told]
        named = every if len(every) <= _MOST_NAMED + 1 else every[:_MOST_NAMED]
    else:
        raised = [
            value for value in entry.values.items() if value in lifts and value[0] not in told
        ]
        every = named = sorted(raised, key=lambda value: -lifts[value])[:_MOST_NAMED]
    caused = () if named else {cube.node for cube in entry.hypercubes if cube.context}
    by_chance = tuple(node for node in observed if node in surprises and node in caused)
    return Headline(FrozenDict(asked), FrozenDict(named), len(every) - len(named), by_chance)
