"""What is asked of a network."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from ibviz.inference.core.options import Options
from ibviz.inference.core.relevance import separated_findings
from ibviz.inference.core.subnetwork import Subnetwork
from ibviz.model.base import BaseNetwork, check_network
from ibviz.model.evidence import Evidence, Query, resolve_evidence, resolve_query
from ibviz.model.finding import Finding, Findings
from ibviz.model.forcing import forced_network, seen_and_forced
from ibviz.model.frozen import FrozenDict


@dataclass(frozen=True, eq=False)
class Problem:
    """Checked input, spelt as the network spells it."""

    net: BaseNetwork
    evidence: Findings
    query: tuple[str, ...]
    options: Options

    @classmethod
    def of(
        cls,
        net: BaseNetwork,
        evidence: Evidence | None,
        query: Query,
        options: Options | None = None,
    ) -> "Problem":
        """Check what the caller gave. Interventions leave the evidence, and change the network."""
        seen, forced = seen_and_forced(resolve_evidence(check_network(net), evidence))
        problem = cls(net, FrozenDict(seen), resolve_query(net, query), options or Options())
        return with_forced(problem, forced) if forced else problem

    @cached_property
    def dropped(self) -> list[str]:
        """The nodes whose findings pruning drops, if it was asked for."""
        return separated_findings(self.net, self.evidence, self.query) if self.options.prune else []

    @cached_property
    def subnet(self) -> Subnetwork:
        """The query, the findings that are kept, and their ancestors."""
        dropped = set(self.dropped)
        kept = {name: finding for name, finding in self.evidence.items() if name not in dropped}
        return Subnetwork.of(self.net, kept, self.query)


@dataclass(frozen=True, eq=False)
class ForcedProblem(Problem):
    """A problem whose network is the user's ``own``, with some nodes ``forced`` into states."""

    own: BaseNetwork
    forced: Mapping[str, str]


def own_network(problem: Problem) -> BaseNetwork:
    """Return the network without the interventions."""
    return problem.own if isinstance(problem, ForcedProblem) else problem.net


def forced_in(problem: Problem) -> Mapping[str, str]:
    """Return a problem's interventions."""
    return problem.forced if isinstance(problem, ForcedProblem) else FrozenDict()


def with_forced(
    problem: Problem, forced: Mapping[str, str], net: BaseNetwork | None = None
) -> Problem:
    """Return the problem under other interventions, and perhaps in another network."""
    own = own_network(problem) if net is None else net
    asked = problem.evidence, problem.query, problem.options
    if not forced:
        return Problem(own, *asked)
    return ForcedProblem(forced_network(own, forced), *asked, own, FrozenDict(forced))


def given_in(problem: Problem) -> Findings:
    """Return the findings, with each intervention as one more observation."""
    forced = {n: Finding.observed(problem.net.states(n), x) for n, x in forced_in(problem).items()}
    return {**forced, **problem.evidence}
