"""A node with causes as a plain maximum over new nodes, one for each cause and its leak."""

from collections.abc import Container
from typing import Any

import numpy as np

from ibviz.model.naming import Naming
from ibviz.model.node import Node, make_node
from ibviz.model.rules import RuleList
from ibviz.model.titles import Titles

# A state between off and the farthest has a hypercube for each mix of effects up to it.
_MOST_GRADED_EFFECTS = 4


def explicit_nodes(node: Node, parents: list[Node], taken: Container[str]) -> list[Node]:
    """Return the new nodes, and last the node itself over them."""
    causes, title = node.stated()["causes"], node.titles.title or node.name
    nothing = tuple(float(state == causes.off) for state in node.states)
    new: dict[str, Node] = {}

    def add(suffix: str, words: str, own: list[Node], **stated: Any) -> Node:
        name = f"{node.name}_{suffix}"
        while name in taken or name in new:
            name += "_"
        titles = Titles(f"{title} {words}", "", node.titles.states)
        new[name] = make_node(Naming(name, node.states, titles), own, **stated)[0]
        return new[name]

    effects = []
    for parent in sorted(parents, key=lambda parent: parent.name):
        if rows := causes.get(parent.name):
            table = [rows.get(state, nothing) for state in parent.states]
            words = f"by {parent.titles.title or parent.name}"
            effects.append(add(f"by_{parent.name}", words, [parent], table=table))
    if causes.leak != nothing:
        effects.append(add("by_leak", "by something else", [], table=causes.leak))
    count = 1
    while len(node.states) > 2 and len(effects) > _MOST_GRADED_EFFECTS:
        count, rules = count + 1, _maximum(node, causes.off, effects[:2])
        effects[:2] = [
            add(f"by_first_{count}", f"by its first {count} causes", effects[:2], rules=rules)
        ]
    made = make_node(node.naming, effects, rules=_maximum(node, causes.off, effects))[0]
    return [*new.values(), made]


def _maximum(node: Node, off: str, effects: list[Node]) -> RuleList:
    certain = dict(zip(node.states, np.eye(len(node.states)), strict=True))
    on = node.states[1:] if off == node.states[0] else node.states[-2::-1]
    return [
        ({effect.name: off for effect in effects}, certain[off]),
        *(({effect.name: state}, certain[state]) for state in on[:0:-1] for effect in effects),
        *(({}, certain[state]) for state in on[:1] if effects),
    ]
