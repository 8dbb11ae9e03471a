"""Why a bar moved, or did not: the trails between two nodes, and what blocks them.

A trail is blocked at an observed node that it passes through, and at a common effect that has no
finding at it or below it. The search takes time about linear in the arcs.
"""

import heapq
from collections.abc import Collection
from dataclasses import dataclass

from ibviz.inference.core.problem import Problem, given_in
from ibviz.model.base import BaseNetwork, node_of, with_ancestors
from ibviz.model.evidence import Evidence
from ibviz.model.finding import Findings

_MOST_BLOCKS = 4


@dataclass(frozen=True)
class Trail:
    """Some nodes in a row, and those at which the trail is blocked."""

    nodes: tuple[str, ...]
    blocks: tuple[str, ...]


def trail(
    net: BaseNetwork, first: str, second: str, evidence: Evidence | None = None
) -> tuple[str, ...] | None:
    """Return the nodes of a shortest active trail, or ``None`` if the two are d-separated.

    Findings on the two ends play no part, so a finding's own way to the query can be asked for.
    A set or likelihood finding opens a common effect, and blocks only if it leaves one state.

    Args:
        net: the network.
        first: the node at one end.
        second: the node at the other.
        evidence: ``{node: finding}``. A finding is a state, a set of allowed states, or ``{state:
            likelihood}``.

    Returns:
        The nodes from ``first`` to ``second``, or ``None``.

    Raises:
        Error: if there is no such node.

    Example:
        >>> ibviz.trail(ibviz.example("burglary"), "earthquake", "burglary", {"alarm": "yes"})
        ('earthquake', 'alarm', 'burglary')
    """
    problem = Problem.of(net, evidence, None)
    ends = node_of(net, first).name, node_of(net, second).name
    found = Trails(problem.net, *ends, given_in(problem)).best()
    return found.nodes if found and not found.blocks else None


class Trails:
    """The trails from one node to another."""

    def __init__(self, net: BaseNetwork, first: str, last: str, findings: Findings) -> None:
        self._net, self._first, self._last = net, first, last
        between = {name: findings[name] for name in findings.keys() - {first, last}}
        self._open_effects = with_ancestors(net, between)
        self.observed = {name for name, finding in between.items() if len(finding.allowed) == 1}

    def best(self, shut: Collection[str] = ()) -> Trail | None:
        """Return the shortest of the least blocked trails that are not blocked at ``shut``."""
        net, seen = self._net, set()
        # A step has its counts of blocks and of nodes, and then links back to those nodes.
        pending: list[tuple[int, int, str, bool, int]] = [(0, 0, self._first, False, -1)]
        steps: list[tuple[str, int, int]] = []
        while pending:
            blocks, length, node, is_from_above, before = heapq.heappop(pending)
            if (node, is_from_above) in seen:
                continue
            seen.add((node, is_from_above))
            steps.append((node, blocks, before))
            if node == self._last:
                return _retraced(steps)
            for goes_down, others in ((True, net.children(node)), (False, net.parents(node))):
                is_effect = is_from_above and not goes_down
                is_blocked = node not in self._open_effects if is_effect else node in self.observed
                for other in () if is_blocked and node in shut else others:
                    if before < 0 or other != steps[before][0]:
                        step = blocks + is_blocked, length + 1, other, goes_down, len(steps) - 1
                        heapq.heappush(pending, step)
        return None

    def separators(self, blocked: Trail) -> tuple[list[str], bool]:
        """Return a few nodes that block trails, and whether they are enough to block them all."""
        shut: list[str] = []
        found: Trail | None = blocked
        while found is not None and len(shut) < _MOST_BLOCKS:
            shut.append(min(found.blocks, key=lambda node: node not in self.observed))
            found = self.best(shut)
        return shut, found is None


def _retraced(steps: list[tuple[str, int, int]]) -> Trail:
    node, count, before = steps[-1]
    nodes, blocks = [node], []
    while before >= 0:
        node, earlier, before = steps[before]
        nodes.append(node)
        blocks += [node] * (earlier < count)
        count = earlier
    return Trail(tuple(reversed(nodes)), tuple(reversed(blocks)))
