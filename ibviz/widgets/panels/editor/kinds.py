"""Causes that come near to a node's table or rules, for a person to go on from."""

import math
from typing import Any

import numpy as np

from ibviz.model.distribution import Floats
from ibviz.model.focus import ABSENT
from ibviz.model.labels import Labels
from ibviz.model.node import Node
from ibviz.widgets import wording
from ibviz.widgets.editing import MOST_ENTRIES


def causes_like(node: Node, off: str | None) -> dict[str, Any]:
    """Return arguments of ``Network.add`` that keep each row in which at most one parent acts.

    They are exact for a table that was made from causes.
    """
    off = node.states[-1 if _quiet(node.states) else 0] if off is None else off
    way = 1 if off == node.states[0] else -1
    quiet = [_quiet(states) for states in node.parent_states]

    def up_to(parent_states: list[int]) -> Floats:
        rows, chosen = node.distribution.rows_at([np.array([x]) for x in parent_states])
        return np.asarray(rows[chosen]).ravel()[::way].cumsum()

    def row(cumulative: Floats) -> Floats:
        return np.diff(np.maximum.accumulate(cumulative.clip(0, 1).round(12)), prepend=0)[::way]

    leak, causes = up_to(quiet), {}
    for axis, (parent, states) in enumerate(zip(node.parents, node.parent_states, strict=True)):
        alone = (up_to([*quiet[:axis], x, *quiet[axis + 1 :]]) for x in range(len(states)))
        ratios = (np.divide(own, leak, out=np.ones(len(leak)), where=leak > 0) for own in alone)
        causes[parent] = dict(zip(states, map(row, ratios), strict=True))
    return {"causes": causes, "leak": row(leak), "off": off}


def largest_change(labels: Labels, old: Node, new: Node) -> str:
    """Say which probability differs most between two statements of a node, if any does."""
    if math.prod(old.distribution.parent_sizes) * len(old.states) > MOST_ENTRIES:
        return "Causes may not hold these probabilities exactly."
    before, after = old.distribution.expand(), new.distribution.expand()
    if np.allclose(before, after, rtol=1e-6, atol=1e-12):
        return ""
    place = np.unravel_index(np.abs(after - before).round(12).argmax(), before.shape)
    context = old.named_context(dict(enumerate(map(int, place[:-1]))))
    entry = wording.conditional(labels, old.name, old.states[place[-1]], context)
    return (
        f"Causes cannot hold these probabilities exactly: {entry} would go from "
        f"{before[place]:.6g} to {after[place]:.6g}."
    )


def _quiet(states: tuple[str, ...]) -> int:
    """Guess the state in which nothing is the matter."""
    return next(
        (x for x, state in enumerate(states) if state.casefold() in ABSENT), len(states) - 1
    )
