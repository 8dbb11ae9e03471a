"""Whether evidence is possible, and which findings are to blame if it is not."""

import math
import time

from ibviz.inference.answers.query_posterior import answers
from ibviz.inference.core.options import Options
from ibviz.inference.core.problem import Problem, forced_in
from ibviz.inference.core.subnetwork import Subnetwork
from ibviz.inference.core.work import Impossible, Work
from ibviz.inference.ranking.handover import ranked_entries
from ibviz.inference.ranking.space import AssignmentSpace
from ibviz.model.base import BaseNetwork
from ibviz.model.errors import ImpossibleEvidence, TooLarge
from ibviz.model.evidence import with_interventions_named
from ibviz.model.finding import Findings, plain_findings

_SECONDS_TO_NARROW = 1.0
_MOST_NAMED = 12


def require_possible(net: BaseNetwork, findings: Findings, memory: float) -> Work[None]:
    """Raise ``Impossible`` if the findings have probability zero."""
    subnet = Subnetwork.of(net, findings)
    if all(node.distribution.is_positive for node in subnet.nodes.values()):
        return
    # Either proof will do, and each is quick where the other can be slow.
    proofs = [_by_mass(subnet, memory), _by_example(subnet, memory)]
    while True:
        proof = proofs.pop(0)
        try:
            next(proof)
        except StopIteration:
            return
        except TooLarge:
            if not proofs:
                raise
        else:
            proofs.append(proof)
        yield


def explain_impossible(problem: Problem) -> Work[ImpossibleEvidence]:
    """Return the error for impossible evidence, having dropped the findings that play no part.

    Runs of findings are dropped, ever shorter, for as long as the rest stay impossible. The
    set is minimal unless that takes more than a second.
    """
    deadline = time.perf_counter() + _SECONDS_TO_NARROW
    suspects = list(problem.evidence)
    run = len(suspects)
    while run > 1 and time.perf_counter() < deadline:
        run = (run + 1) // 2
        start = 0
        while start < len(suspects) and time.perf_counter() < deadline:
            rest = suspects[:start] + suspects[start + run :]
            findings = {name: problem.evidence[name] for name in rest}
            if (yield from _is_impossible(problem.net, findings, problem.options.memory, deadline)):
                suspects = rest
            else:
                start += run

    conflict = {name: problem.evidence[name] for name in suspects}
    named = [finding.text(name) for name, finding in conflict.items()]
    if len(named) > _MOST_NAMED:
        named[_MOST_NAMED:] = [f"{len(named) - _MOST_NAMED:,} more findings"]
    if len(named) == 1:
        cause = f"{named[0]} has probability zero"
    else:
        cause = f"{', '.join(named[:-1])} and {named[-1]} cannot hold together"
    error = ImpossibleEvidence(f"The evidence is impossible: {cause}.", plain_findings(conflict))
    return with_interventions_named(error, problem.net, forced_in(problem))


def _is_impossible(
    net: BaseNetwork, findings: Findings, memory: float, deadline: float
) -> Work[bool]:
    try:
        for _ in require_possible(net, findings, memory):
            if time.perf_counter() > deadline:
                break
            yield
    except Impossible:
        return True
    except TooLarge:
        pass
    return False


def _by_mass(subnet: Subnetwork, memory: float) -> Work[None]:
    for news in answers(subnet, memory):
        if news is not None and news.log_evidence[0] > -math.inf:
            return
        yield


def _by_example(subnet: Subnetwork, memory: float) -> Work[None]:
    for entry in ranked_entries(AssignmentSpace(subnet, 0), Options(memory=memory)):
        if entry is not None:
            return
        yield
