"""How the card under the pointer bears on the query, or why it does not."""

import itertools

from ibviz.analysis.questions.trails import Trails
from ibviz.inference.core.problem import Problem, given_in
from ibviz.model.labels import Labels
from ibviz.widgets.page.panel import Json

_MOST_NAMED = 7


def trail(problem: Problem, labels: Labels, pointed: str | None, asked: str | None) -> Json | None:
    """Return the best trail from a node to the query, with a sentence on it."""
    if pointed is None or pointed not in problem.net or asked is None or asked == pointed:
        return None
    query = labels.nodes[asked]
    trails = Trails(problem.net, pointed, asked, given_in(problem))
    view: Json = {"node": pointed, "nodes": [], "blocks": []}
    if (found := trails.best()) is None:
        return view | {"text": f"No arcs join it to {query}, so neither can move the other."}
    if not found.blocks:
        steps = _steps(problem, labels, found.nodes)
        return view | {"nodes": found.nodes, "text": f"It can move {query}, by way of {steps}."}
    blocks, are_all = trails.separators(found)
    kinds = {True: "observed", False: "a common effect, with nothing observed at or below it"}
    causes = [
        f"{', '.join(names)} ({kind})"
        for is_observed, kind in kinds.items()
        if (names := [labels.nodes[n] for n in blocks if (n in trails.observed) == is_observed])
    ]
    text = (
        f"It is separated from {query} by {' and by '.join(causes)}{', and more' * (not are_all)}."
    )
    return view | {"nodes": found.nodes, "blocks": blocks, "text": text}


def _steps(problem: Problem, labels: Labels, nodes: tuple[str, ...]) -> str:
    steps = [
        f"{'→' if before in problem.net.parents(node) else '←'} {labels.nodes[node]}"
        for before, node in itertools.pairwise(nodes)
    ]
    if len(steps) > _MOST_NAMED:
        steps[3:-3] = ["…"]
    return " ".join([labels.nodes[nodes[0]], *steps])
