"""How the findings bear on each other, in their effect on one state of the query."""

from collections.abc import Sequence
from typing import NamedTuple

from ibviz.analysis.account.moves import log_odds_moved, matters
from ibviz.analysis.account.steps import MOST_TOLD, Chain, Link
from ibviz.analysis.questions.trails import Trails
from ibviz.inference.core.work import Work
from ibviz.model.base import BaseNetwork, with_ancestors

_NEXT_TO_NOTHING = 0.1
"""A finding that has this share of its weight without another matters only because of that."""
_LEAST_LOG_LIFT = 1e-6


class Rivalry(NamedTuple):
    """A step bears on a ``cause`` of some ``earlier`` findings, and so on what else they mean.

    It ``explains`` them if it makes them likelier, and ``undoes`` them if it takes back their move.
    """

    earlier: list[Link]
    cause: str
    explains: bool
    undoes: bool


class Bearing(NamedTuple):
    """``needs`` has the earlier steps without any one of which a step would do next to nothing.

    It is ``None`` for a step that acts by itself, and empty if no single one is needed.
    """

    rivalry: Rivalry | None = None
    needs: Sequence[Link] | None = None


def bearing_of(chain: Chain, place: int, state: int) -> Work[Bearing]:
    """Say what a step that matters owes to the earlier ones."""
    link, net = chain.links[place], chain.problem.net
    earlier = [each for each in chain.links[:place] if not each.is_forced]
    if link.is_forced or not earlier:
        return Bearing()
    taken = frozenset(each.node for each in earlier)
    move = link.after[state] - link.before[state]
    weight = log_odds_moved(link.before[state], link.after[state])
    start = earlier[0].before[state]

    def is_idle(before: float, after: float) -> bool:
        is_slight = log_odds_moved(before, after) < _NEXT_TO_NOTHING * weight
        return is_slight and not matters(before, after)

    is_idle_alone = is_idle(start, link.alone[state])
    cause, effect = _first_collision(net, link.routes[0].nodes if link.routes else ())
    below = [each for each in earlier if effect in with_ancestors(net, [each.node])]
    tried = earlier if is_idle_alone else below
    rests = [taken, *(taken - {each.node} for each in tried)]
    found = yield from chain.answers.to(s for rest in rests for s in (rest, rest | {link.node}))
    now, then, *others = found
    needs, rivals = [], dict[tuple[bool, bool], list[Link]]()
    for each, rest, with_step in zip(tried, others[::2], others[1::2], strict=True):
        needs += [each] * is_idle(rest.shares[state], with_step.shares[state])
        # How much likelier the step makes the earlier finding, and what that finding had done.
        lift = (then.log_mass - now.log_mass) - (with_step.log_mass - rest.log_mass)
        did = each.after[state] - each.before[state]
        is_telling = matters(each.before[state], each.after[state])
        if each in below and is_telling and (did * move < 0 or lift < -_LEAST_LOG_LIFT):
            rivals.setdefault((lift > _LEAST_LOG_LIFT, bool(did * move < 0)), []).append(each)
    rivalry = next((Rivalry(links, cause, *kind) for kind, links in rivals.items()), None)
    return Bearing(rivalry, needs if is_idle_alone else None)


def _first_collision(net: BaseNetwork, nodes: Sequence[str]) -> tuple[str, str]:
    """Return a trail's first common effect, after the cause from which the trail reaches it."""
    for cause, effect, other in zip(nodes, nodes[1:], nodes[2:], strict=False):
        if {cause, other} <= {*net.parents(effect)}:
            return cause, effect
    return "", ""


def blockers_of(chain: Chain) -> Work[dict[str, tuple[str, ...] | None]]:
    """Return, for the first few findings that were set aside, the known nodes that shut them off.

    One that has no bearing even by itself has none. ``None`` stands for too many to name.
    """
    net, [query] = chain.problem.net, chain.problem.query
    found: dict[str, tuple[str, ...] | None] = {}
    for node in chain.irrelevant[: 2 * MOST_TOLD]:
        trails = Trails(net, node, query, chain.given)
        if query in chain.given and not chain.given[query].allowed[1:]:
            found[node] = (query,)
        elif (alone := Trails(net, node, query, {}).best()) is None or alone.blocks:
            found[node] = ()
        elif (blocked := trails.best()) is not None and blocked.blocks:
            shut, are_all = trails.separators(blocked)
            known = tuple(name for name in shut if name in trails.observed)
            found[node] = known if known and are_all else None
        yield
    return found
