"""Which findings can affect a query."""

from collections.abc import Sequence

from ibviz.model.base import BaseNetwork
from ibviz.model.finding import Findings, observed_states


def separated_findings(net: BaseNetwork, findings: Findings, query: Sequence[str]) -> list[str]:
    """Return the findings that are d-separated from the query, given the other findings.

    This is Shachter's Bayes-ball (1998). A set or likelihood finding is an observed extra
    child, so it bounces the ball without blocking it. Without a query every finding counts.
    """
    requisite, _ = _bayes_ball(net, findings, query)
    return [node for node in findings if node not in requisite] if query else []


def connected_nodes(net: BaseNetwork, findings: Findings, starts: Sequence[str]) -> set[str]:
    """Return the unobserved nodes that are not d-separated from some others, and those too."""
    return _bayes_ball(net, findings, starts)[1]


def _bayes_ball(
    net: BaseNetwork, findings: Findings, query: Sequence[str]
) -> tuple[set[str], set[str]]:
    """Return the nodes that the ball visits, and those from which it goes down."""
    observed = observed_states(findings)
    requisite = set(query)
    sent_up: set[str] = set()
    sent_down: set[str] = set()
    visits = [(node, True) for node in query]
    while visits:
        node, from_child = visits.pop()
        requisite.add(node)
        goes_up = not from_child if node in observed else from_child or node in findings
        if goes_up and node not in sent_up:
            sent_up.add(node)
            visits.extend((parent, True) for parent in net.parents(node))
        if node not in observed and node not in sent_down:
            sent_down.add(node)
            visits.extend((child, False) for child in net.children(node))
    return requisite, sent_down
