"""The Why tab: a waterfall from the prior to the answer, with each step's routes for the graph."""

import math
from collections.abc import Callable, Sequence

from ibviz.analysis.account.moves import SMALL_RISK, is_ratio
from ibviz.analysis.account.result import Account, Step
from ibviz.analysis.account.sentences import chance
from ibviz.inference.core.problem import Problem
from ibviz.inference.results.display import percent
from ibviz.model.labels import Labels
from ibviz.widgets import wording
from ibviz.widgets.page.panel import Json, Panel, Tab
from ibviz.widgets.panels.graph.overlay import arcs_of
from ibviz.widgets.readings import change_of
from ibviz.widgets.state import given_in

_OUT_OF_REACH = (
    "This network is too wide to say why at once, since each step must be exact. The list below "
    "has the likeliest explanations."
)


def _why(problem: Problem, labels: Labels, account: Account | Exception | None) -> Json | None:
    if account is None:
        return None
    if isinstance(account, Exception):
        return {"note": _OUT_OF_REACH}
    if not given_in(problem):
        return {"note": "Observe something, and each finding's part in the answer will show here."}
    state, captions = account.state, account._captions
    place_of = _scale([account.prior[state], *(step.after[state] for step in account)])
    rows = [
        {"node": step.node, **_words(*captions[step.node]), **_step(problem, labels, account, step)}
        | {"span": [place_of(step.before[state]), place_of(step.after[state])]}
        for step in account
    ]
    rows += [{"node": node, **_words(*captions[node])} for node in account.irrelevant]
    prior = account.prior[state]
    return {
        "prior": chance(prior),
        "start": place_of(prior),
        "rows": rows,
        "text": str(account),
        "subject": labels.pair(account.query, state),
    }


def _words(label: str, gloss: str, sentence: str) -> Json:
    return {"label": label, "gloss": gloss, "sentence": sentence}


def _scale(shares: Sequence[float]) -> Callable[[float], float]:
    """Return where a chance lies along the bars. Small risks go by ratios."""
    most = max(shares)
    if not 0 < most < 5 * SMALL_RISK:
        return lambda share: share / min(1.1 * most or 1, 1)
    least = min(filter(None, shares)) / 2
    return lambda share: math.log(max(share, least) / least) / math.log(most / least)


def _step(problem: Problem, labels: Labels, account: Account, step: Step) -> Json:
    before, after = step.before[account.state], step.after[account.state]
    change = change_of(before, after) if is_ratio(before, after) else None
    moves = {**step.along, account.query: (account.state, before, after)}
    marks = {node: {"role": "plain"} for route in step.routes for node in route}
    marks |= {
        node: {
            "role": "moved",
            "badge": f"{labels.states(node)[x]} {percent(was)} → {percent(now)}",
        }
        for node, (x, was, now) in moves.items()
    }
    marks.setdefault(step.node, {"role": "plain"})
    return {
        "after": chance(after),
        "ratio": change and change.text,
        "answer": wording.answer_then(step.after, account.state)[1],
        "route": {
            "dims": True,
            "arcs": [],
            "routes": arcs_of(problem.net, step.routes),
            "marks": [{"node": node, **mark} for node, mark in marks.items()],
        },
    }


PANEL = Panel(quick={"why": _why}, tab=Tab("side", "why", "Why", "Why is the answer what it is?"))
