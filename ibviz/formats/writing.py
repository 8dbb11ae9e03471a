"""What the writers share."""

import re

from ibviz.model.errors import Error
from ibviz.model.network import Network

CONTROL = r"\x00-\x1f\x7f\ufffe\uffff"
"""Characters that no text format but JSON can hold in a name, for use in a regex class."""


def check_names(net: Network, form: str, node: str, state: str, rule: str) -> None:
    """Refuse a network whose node or state names do not match the format's patterns."""
    advice = f"In {form}, {rule}. Rename it, or save as .json."
    if re.search(f"[{CONTROL}]", net.name):
        raise Error(f"{form} cannot hold the network's name {net.name!r}. Save as .json.")
    for name in net:
        if not re.fullmatch(node, name):
            raise Error(f"{form} cannot hold the node name {name!r}. {advice}")
        for label in net.states(name):
            if not re.fullmatch(state, label):
                raise Error(f"{form} cannot hold the state {label!r} of node {name!r}. {advice}")


def row_texts(net: Network, node: str, separator: str = " ") -> list[str]:
    """Return a node's rows, last parent fastest, with all the digits that they need."""
    rows = net.table(node).reshape(-1, len(net.states(node))).tolist()
    return [separator.join(map(repr, row)) for row in rows]
