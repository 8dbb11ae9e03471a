"""The state of a node that a reader would ask about. Every word, mark and arrow follows this."""

import math
import re
from collections.abc import Mapping

from ibviz.model.names import folded
from ibviz.model.naming import Naming

Shares = Mapping[str, float]

PRESENT = {"yes", "y", "true", "t", "present", "on", "positive", "pos", "failed", "faulty"}
ABSENT = {"no", "false", "absent", "off", "none", "0", "normal", "ok", "negative"}
"""States that read as nothing being the matter."""
_NO_NEWS = re.compile(r"(no|not|non)[ _-]|(unknown|missing)$")


def matters_of(node: Naming) -> list[str]:
    """Return the states that read as something being the matter, or all if no name says."""
    for words in (node.titles.states, node.states):
        plain = dict(zip(node.states, map(folded, words), strict=False))
        present = [state for state, word in plain.items() if word in PRESENT]
        rest = [x for x, word in plain.items() if not (word in ABSENT or _NO_NEWS.match(word))]
        if len(present) == 1 or 0 < len(rest) < len(plain):
            return present if len(present) == 1 else rest
    return list(node.states)


def focus_of(
    node: Naming, prior: Shares | None, now: Shares | None, then: Shares | None = None
) -> str:
    """Return the state to speak of, for a move to ``now`` from ``then`` or else from the prior.

    Names decide where they can: "present", not "absent". Of two states the rarer is the news,
    whatever the evidence. Of more, it is the one that rose most, or else fell most, or else leads.
    """
    states, then = matters_of(node), then or prior
    if len(states) == 1 or not (known := prior or then or now):
        return states[0]
    if len(node.states) == 2:
        return min(states, key=lambda state: round(known[state], 9))
    if now and then:
        for rise in ((now, then), (then, now)):
            lifts = {state: _lift(*(shares[state] for shares in rise)) for state in states}
            if lifts[best := max(lifts, key=lifts.__getitem__)] > 0:
                return best
    return max(states, key=lambda state: round((now or known)[state], 9))


def answer_in(node: Naming, state: str | None, shares: Shares) -> float:
    """Return a state's probability or, without one, the mean of a node that has values."""
    if state is not None:
        return shares[state]
    return math.fsum(
        value * shares[x] for x, value in zip(node.states, node.values or (), strict=True)
    )


def has_a_mean(node: Naming) -> bool:
    """Return whether a mean is worth showing unasked. Of two plain numbers it says nothing new."""
    return node.values is not None and (_has_ranges(node) or len(node.states) > 2)


def source_of_mean(node: Naming) -> str:
    """Say what a mean rests on."""
    return "by the middles of its ranges" if _has_ranges(node) else "by its states' numbers"


def _has_ranges(node: Naming) -> bool:
    return any(span and span.low < span.high for span in node.spans)


def _lift(now: float, then: float) -> float:
    """A state's part in the divergence: large where it is both probable and much raised."""
    return now * math.log(now / max(then, 1e-300)) if now > then * (1 + 1e-9) else 0.0
