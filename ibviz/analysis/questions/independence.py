"""Whether sets of nodes are d-separated."""

from collections.abc import Iterable, Mapping

from ibviz.inference.core.relevance import connected_nodes
from ibviz.model.base import BaseNetwork, check_network, node_of
from ibviz.model.errors import Error
from ibviz.model.evidence import Evidence, is_collection, resolve_finding, resolve_query
from ibviz.model.finding import Do, Finding, sharpened
from ibviz.model.forcing import forced_network, seen_and_forced

Nodes = str | Iterable[str]


def independent(
    net: BaseNetwork, first: Nodes, second: Nodes, given: Nodes | Evidence = ()
) -> bool:
    """Return whether two nodes, or two lists of nodes, are d-separated by the nodes in ``given``.

    They are then independent whatever the tables say. The time is linear in the arcs.

    Args:
        net: the network. Only its graph counts.
        first: a node, or several.
        second: a node, or several.
        given: the nodes whose states are known, or ``{node: finding}``. A set or likelihood
            finding opens a common effect, and blocks only if it leaves one state.

    Returns:
        True if every trail between the two is blocked.

    Raises:
        Error: if a node is in two of the three.

    Example:
        >>> net = ibviz.example("burglary")
        >>> ibviz.independent(net, "burglary", "earthquake")
        True
        >>> ibviz.independent(net, "burglary", "earthquake", given=["john_calls"])
        False
    """
    named = (own if isinstance(own, str | None) else list(own) for own in (first, second, given))
    starts, ends, known = (resolve_query(check_network(net), own) for own in named)
    for node in {*starts} & {*ends} | {*starts, *ends} & {*known}:
        raise Error(f"Node {node!r} must be in only one of first, second and given.")
    findings = {node: Finding.observed(net.states(node), net.states(node)[0]) for node in known}
    for typed, cell in given.items() if isinstance(given, Mapping) else ():
        # Which state is known makes no difference, so only the other findings are read.
        if is_collection(cell) or isinstance(cell, Do):
            found = node_of(net, typed)
            findings[found.name] = resolve_finding(found, cell)
    net = forced_network(net, seen_and_forced(findings)[1])
    return connected_nodes(net, sharpened(findings), starts).isdisjoint(ends)
