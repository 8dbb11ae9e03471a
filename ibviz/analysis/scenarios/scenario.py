"""A scenario, a ranked tuple of them, and their words."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ibviz.analysis.questions.ranked import Ranked
from ibviz.inference.results.display import from_log, joined
from ibviz.inference.results.snapshot import Posteriors
from ibviz.model.frozen import FrozenDict
from ibviz.model.labels import NAMES, KeptLabels, Labels


class Remarks(NamedTuple):
    """What a line must add to its values, so as not to mislead.

    Attributes:
        without: the exclusions that cut its share much, as a node, ``=`` or ``≠``, and a state.
        by_chance: where it has no values, the findings that stay unlikely.
        gist: where it has no values, what it says instead.
    """

    without: tuple[tuple[str, str, str], ...] = ()
    by_chance: tuple[str, ...] = ()
    gist: str = ""


@dataclass(frozen=True)
class Scenario:
    """An event that gives some nodes a state, rules out states of others, and sums over the rest.

    Attributes:
        values: ``{node: state}``, causes before their effects.
        excluded: ``{node: states}`` that it rules out, for nodes that are not in ``values``.
        log_probability: the natural log of ``probability``. It does not underflow.
        prior: its probability without the evidence.
        posterior: ``{node: {state: p}}`` for the query, given the evidence and the scenario.

    Example:
        >>> first = ibviz.scenarios(ibviz.example("asia"), {"xray": "yes"})[0]
        >>> first.values, round(first.probability, 3)
        ({'lung': 'yes'}, 0.489)
    """

    values: Mapping[str, str]
    excluded: Mapping[str, tuple[str, ...]]
    log_probability: float
    prior: float
    posterior: Posteriors = field(default_factory=FrozenDict)
    _remarks: Remarks = field(default=Remarks(), compare=False)

    @property
    def probability(self) -> float:
        """Its probability given the evidence."""
        return math.exp(self.log_probability)

    def __repr__(self) -> str:
        return f"<Scenario {from_log(self.log_probability)}: {line_of(self)}>"


class Scenarios(Ranked[Scenario]):
    """Scenarios, most probable first. ``query`` is a tuple of nodes, each in ``posterior``."""

    query: tuple[str, ...]  # type: ignore[assignment]
    posterior: Posteriors  # type: ignore[assignment]
    _index = ("rank",)

    def _columns(self) -> list[str]:
        answers = (f"P({node}={x}) then" for node, own in self.posterior.items() for x in own)
        return ["rank", "scenario", "probability", "prior", *answers]

    def _rows(self) -> Iterator[Sequence[Any]]:
        for rank, each in enumerate(self, start=1):
            answers = (p for own in each.posterior.values() for p in own.values())
            yield rank, line_of(each), each.probability, each.prior, *answers

    def _summary(self) -> str:
        return "Each probability is given the evidence, and no two scenarios can hold together."


def words_of(scenario: Scenario, labels: Labels | KeptLabels = NAMES) -> tuple[list[str], str]:
    """Return a scenario's values and the remark that follows them, by names or by labels."""
    without, by_chance, gist = scenario._remarks
    values = [labels.pair(*value) for value in scenario.values.items()]
    if values:
        states: dict[str, list[str]] = {}
        for node, sign, state in without:
            states.setdefault(labels.nodes[node] + sign, []).append(labels.states(node)[state])
        others = [start + joined(ruled_out, "or") for start, ruled_out in states.items()]
        return values, f"with {joined(others, most=3)}" if others else ""
    if by_chance:
        names = [labels.nodes[node] for node in by_chance]
        return [], f"{gist}: {joined(names)} left to chance"
    return [], gist


def line_of(scenario: Scenario, labels: Labels | KeptLabels = NAMES) -> str:
    """Write a scenario in one line."""
    values, remark = words_of(scenario, labels)
    return ", ".join(filter(None, [*values, remark]))
