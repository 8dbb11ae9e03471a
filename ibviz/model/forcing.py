"""Interventions: the finding ``do``, and the network that it leaves."""

from collections.abc import Mapping
from typing import Any

from ibviz.model import edits
from ibviz.model.base import BaseNetwork, node_of
from ibviz.model.errors import Error
from ibviz.model.evidence import is_collection
from ibviz.model.finding import Do, Finding, Findings


def do(state: Any) -> Do:
    """Return a finding that forces its node into a state: Pearl's *do*.

    It goes wherever evidence goes. The arcs into the node are cut, so unlike an observation it
    says nothing of the node's causes. In a file of cases it is written ``do(yes)``.

    Args:
        state: one state, by its name or title.

    Returns:
        The finding, which has that ``state``.

    Raises:
        Error: for a set of states, or likelihoods.

    Example:
        >>> ibviz.exact(ibviz.example("asia"), {"lung": ibviz.do("yes")})["smoke"]
        {'yes': 0.5, 'no': 0.5}
    """
    if state is None or is_collection(state):
        raise Error(f"A node can be forced into one state only, not {state!r}.")
    return state if isinstance(state, Do) else Do(state)


def seen_and_forced(findings: Findings) -> tuple[dict[str, Finding], dict[str, str]]:
    """Part findings into the evidence proper and the interventions."""
    forced = {node: each.allowed[0] for node, each in findings.items() if each.kind == "do"}
    return {node: each for node, each in findings.items() if node not in forced}, forced


def forced_network(net: BaseNetwork, forced: Mapping[str, str]) -> BaseNetwork:
    """Return the network that inference reads under some interventions."""
    if not forced:
        return net
    twin = BaseNetwork(net.name)
    twin._nodes = net._nodes | {n: edits.forced(node_of(net, n), x) for n, x in forced.items()}
    twin._children = {
        n: [c for c in below if c not in forced] for n, below in net._children.items()
    }
    twin._depth_rank, twin._positions = net._depth_rank, net._positions
    return twin
