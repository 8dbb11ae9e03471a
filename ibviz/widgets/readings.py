"""What is known of a node, in the words that cards, tables and pictures all show."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from ibviz.analysis.account.moves import SMALL_RISK, is_ratio
from ibviz.inference.results.display import amount, one_in, percent, percent_range, times
from ibviz.inference.results.marginal import BAR_TOLERANCE, Marginal
from ibviz.model.focus import Shares, answer_in, focus_of, has_a_mean, matters_of, source_of_mean
from ibviz.model.naming import Naming

_LEAST_RATIO = 1.5


class Change(NamedTuple):
    """A move that is worth a mark. One of a point or more has a greater ``size`` than any less."""

    text: str
    size: float


def change_of(before: float, now: float) -> Change | None:
    """Write a move in whole points or, for a small risk, as a ratio."""
    shift, (low, high) = abs(now - before), sorted((before, now))
    if shift < SMALL_RISK and not high >= low * _LEAST_RATIO > 0:
        return Change("to 0" if before else "from 0", SMALL_RISK * 0.9) if high > low == 0 else None
    size = shift if shift >= SMALL_RISK else SMALL_RISK * (0.9 - 0.8 / math.log2(2 * high / low))
    if is_ratio(before, now):
        # In print this small, ÷10 looks like +10.
        return Change(f"{'↑' if now > before else '↓'}{times(high / low)}×", size)
    return Change(f"{'+' if now > before else '−'}{100 * shift:.0f}", size)


def settled(marginal: Marginal | None) -> Shares | None:
    """Return a node's probabilities, if they are known well enough to compare with."""
    return marginal.shown if marginal and marginal.is_settled else None


def short_text(marginal: Marginal, state: str) -> str:
    """Write a state's probability for a card, so that it says how sure it is."""
    low, high = marginal.bounds[state]
    if marginal.shown is None:
        return f"{math.floor(100 * low)}–{math.ceil(100 * high)}%"
    share = marginal.shown[state]
    if marginal.kind == "exact":
        return percent(share)
    whole = min(round(100 * share), 99 if share < 1 - 1e-12 else 100)
    if marginal.margin:
        return f"{whole}±{math.ceil(100 * marginal.margin)}%"
    return f"≈{whole}%" if whole or not high else f"<{math.ceil(100 * high)}%"


def mean_text(node: Naming, answer: Marginal | None) -> str:
    """Write the mean and the spread of a node whose states are numbers."""
    if not (has_a_mean(node) and (shares := settled(answer))):
        return ""
    mean, about = (
        answer_in(node, None, shares),
        "≈" * (answer is not None and answer.kind != "exact"),
    )
    squares = (
        shares[x] * (v - mean) ** 2 for x, v in zip(node.states, node.values or (), strict=True)
    )
    figures = f"mean {about}{amount(mean)}, SD {about}{amount(math.sqrt(sum(squares)))}"
    return f"{figures}, {source_of_mean(node)}"


def reading_of(
    node: Naming, now: Marginal, before: Shares | None, prior: Shares | None, aim: str | None = None
) -> dict[str, Any]:
    """Describe a node for the page. ``aim`` is a state that the reader has chosen to follow."""
    states, kind, shown = node.states, now.kind, now.shown
    shares = shown or {x: low for x, (low, _) in now.bounds.items()}
    is_exact = kind == "exact"
    texts = [percent(p) if is_exact else short_text(now, x) for x, p in shares.items()]
    # A card that is not open has room for one state.
    told = node.no_and_yes[1] if node.no_and_yes else _likeliest(shares)
    view: dict[str, Any] = {
        "values": [*shares.values()],
        "texts": texts,
        "told": states.index(told),
    }
    view["hints"] = [_hint(now, kind, x, text) for x, text in zip(states, texts, strict=True)]
    if not is_exact:
        view["bounds"] = None if now.margin else [*now.bounds.values()]
    if before and now.is_settled and before != shares:
        state = aim if aim and aim in shares else focus_of(node, prior, shares, before)
        change = change_of(before[state], shares[state])
        # An estimate is good to a point, which says nothing of a ratio.
        if change and (is_exact or change.size >= BAR_TOLERANCE):
            view["change"] = {"place": (place := states.index(state)), **change._asdict()}
            view["hints"][place] += f"; {percent(before[state])} before the last change"
    if prior and shown:
        # One less the usual state's would lose the digits of a small risk.
        usual = _likeliest(prior)
        others = sum(p for x, p in shown.items() if x != usual)
        text = "≈" * (not is_exact) + percent(others)
        view["unusual"] = {"usual": states.index(usual), "size": others, "text": text}
    return view


def _likeliest(shares: Mapping[str, float]) -> str:
    most = max(shares.values()) - 1e-9
    return next(state for state, share in shares.items() if share >= most)


def _hint(now: Marginal, kind: str, state: str, text: str) -> str:
    if kind == "exact":
        odds = one_in(now.bounds[state][0])
        return f"exactly {text}, about {odds}" if odds else f"exactly {text}"
    if kind == "sampled":
        return f"sampled, and probably {text}"
    return f"not exact, but surely {percent_range(*now.bounds[state])}"


def suspected(node: Naming, prior: Shares | None, now: Shares | None) -> list[str]:
    """Return the states that rank a node in a differential: a disease's are all but "absent"."""
    matters = matters_of(node)
    return matters if len(matters) == len(node.states) - 1 else [focus_of(node, prior, now)]
