"""What is known of one node: the one form that every kind of finding takes inside ibviz."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from ibviz.model.frozen import FrozenDict


@dataclass(frozen=True)
class Do:
    """A finding that forces its node into a ``state``."""

    state: Any

    def __repr__(self) -> str:
        return f"do({self.state!r})"


PlainFinding = str | frozenset[str] | Mapping[str, float] | Do
"""A finding as people give it and get it back: a state, a set, likelihoods or an intervention."""


class Finding(NamedTuple):
    """A number for each of a node's ``states``, as it was ``stated``. Not all are 0."""

    kind: Literal["state", "set", "likelihood", "do"]
    states: tuple[str, ...]
    stated: tuple[float, ...]

    @classmethod
    def observed(cls, states: tuple[str, ...], state: str) -> "Finding":
        """The node is in this state."""
        return cls("state", states, tuple([float(each == state) for each in states]))

    @classmethod
    def forced(cls, states: tuple[str, ...], state: str) -> "Finding":
        """The node is made to be in this state. A ``Problem`` keeps such findings apart."""
        return cls.observed(states, state)._replace(kind="do")

    @classmethod
    def one_of(cls, states: tuple[str, ...], allowed: Collection[str]) -> "Finding":
        """The node is in one of these states."""
        return cls("set", states, tuple([float(each in allowed) for each in states]))

    @property
    def state(self) -> str | None:
        """The state that was observed, if one was."""
        return self.states[self.stated.index(1)] if self.kind == "state" else None

    @property
    def allowed(self) -> tuple[str, ...]:
        """The states that it does not rule out."""
        return tuple(state for state, weight in self.by_state.items() if weight)

    @property
    def weights(self) -> Sequence[float]:
        """A weight for each state, scaled so that the largest is 1."""
        largest = max(self.stated)
        return self.stated if largest == 1 else [weight / largest for weight in self.stated]

    @property
    def by_state(self) -> dict[str, float]:
        """The number that was stated for each state."""
        return dict(zip(self.states, self.stated, strict=True))

    @property
    def plain(self) -> PlainFinding:
        """Its public form."""
        if self.kind == "likelihood":
            return FrozenDict(self.by_state)
        if self.kind == "do":
            return Do(self.allowed[0])
        return self.state or frozenset(self.allowed)

    def weight_of(self, state: str) -> float:
        """Return one state's weight."""
        return self.weights[self.states.index(state)]

    def text(self, node: str, labels: Mapping[str, str] | None = None) -> str:
        """Write it as ``xray=yes`` or ``BP≠LOW``, with a label for each state if they are given."""
        named = [(labels[x] if labels else x, weight) for x, weight in self.by_state.items()]
        allowed = [label for label, weight in named if weight]
        if self.kind == "state":
            return f"{node}={allowed[0]}"
        if self.kind == "do":
            return f"do({node}={allowed[0]})"
        if self.kind == "likelihood":
            return f"{node}~({', '.join(f'{label}: {weight:g}' for label, weight in named)})"
        if len(allowed) == len(named) - 1:
            return f"{node}≠{next(label for label, weight in named if not weight)}"
        return f"{node}∈{{{', '.join(allowed)}}}"

    def toggled(self, state: str) -> "Finding | None":
        """Rule a state out, or allow it again. ``None`` says nothing; all zeros is impossible."""
        if self.kind == "state":
            return Finding.one_of(self.states, {*self.states} - {state})
        stated = self.by_state
        stated[state] = 0.0 if stated[state] else max(self.stated)
        is_silent = self.kind == "set" and all(stated.values())
        return None if is_silent else self._replace(stated=tuple(stated.values()))

    def within(self, other: "Finding") -> "Finding":
        """Return it with only the states that a state or a set allows. None may be left."""
        stated = tuple([own * kept for own, kept in zip(self.stated, other.stated, strict=True)])
        if not any(stated):
            return Finding.one_of(self.states, ())
        return other if other.state else self._replace(stated=stated)

    def carried(self, states: tuple[str, ...], renames: Mapping[str, str]) -> "Finding | None":
        """Return what is left once the node has other states. Likelihoods allow a new one."""
        old = {renames.get(state, state): weight for state, weight in self.by_state.items()}
        if not any(map(old.get, states)):
            return None
        new = max(self.stated) if self.kind == "likelihood" else 0.0
        return Finding(self.kind, states, tuple([old.get(state, new) for state in states]))


Findings = Mapping[str, Finding]


def plain_findings(findings: Findings) -> dict[str, PlainFinding]:
    """Return evidence in its public form."""
    return {node: finding.plain for node, finding in findings.items()}


def observed_states(findings: Findings) -> dict[str, str]:
    """Return the state of each node that was observed."""
    return {node: state for node, finding in findings.items() if (state := finding.state)}


def sharpened(findings: Findings) -> dict[str, Finding]:
    """Return findings in which a set or likelihoods that leave one state observe it."""
    return {
        node: finding if finding.allowed[1:] else Finding.observed(finding.states, *finding.allowed)
        for node, finding in findings.items()
    }
