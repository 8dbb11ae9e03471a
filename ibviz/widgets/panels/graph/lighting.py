"""What a card's menu can light: a node's Markov blanket, or all that is independent of it."""

from ibviz.inference.core.problem import Problem, given_in
from ibviz.inference.core.relevance import connected_nodes
from ibviz.model.finding import observed_states, sharpened
from ibviz.model.labels import Labels
from ibviz.widgets.page.panel import Json


def blanket(problem: Problem, labels: Labels, node: str) -> Json:
    """Mark the parents, the children and the children's other parents."""
    net, name = problem.net, labels.nodes[node]
    badges = dict.fromkeys(net.markov_blanket(node), "co-parent")
    badges |= dict.fromkeys(net.parents(node), "parent") | dict.fromkeys(
        net.children(node), "child"
    )
    arcs = [[p, child] for child in (node, *net.children(node)) for p in net.parents(child)]
    caption = f"The Markov blanket of {name}: once these are known, no other node can move it."
    return _lit(node, badges, arcs, caption if badges else f"{name} has no arcs.")


def separated(problem: Problem, labels: Labels, node: str) -> Json:
    """Mark the nodes that are d-separated from one, given the other findings."""
    findings = sharpened({name: each for name, each in given_in(problem).items() if name != node})
    others = connected_nodes(problem.net, findings, [node]) | {*observed_states(findings)}
    badges = {name: "independent" for name in problem.net if name not in others}
    given = " given the evidence" * bool(findings)
    subject = "These are" if badges else "No node is"
    return _lit(node, badges, [], f"{subject} d-separated from {labels.nodes[node]}{given}.")


def _lit(node: str, badges: dict[str, str], arcs: list[list[str]], caption: str) -> Json:
    marks = [{"node": name, "role": "holds", "badge": badge} for name, badge in badges.items()]
    marks.append({"node": node, "role": "expanded"})
    return {"dims": True, "marks": marks, "arcs": arcs, "caption": caption}


LIGHTS = {"blanket": blanket, "separated": separated}
