"""The nodes that are worth observing next, with what each outcome would do to the answer."""

import math

from ibviz.analysis.questions.observations import Observations, observations_of
from ibviz.inference.results.display import percent, whole_percent
from ibviz.model.labels import Labels
from ibviz.widgets import actions, wording
from ibviz.widgets.page.panel import Json, Panel, Tab
from ibviz.widgets.state import Nodes

_MOST_ROWS = 25
_LEAST_SHARE = 1e-9
_FEWEST_BITS_TO_COUNT = 0.1


def _observations(
    labels: Labels, aimed: str | None, insight: object, observable: Nodes
) -> Json | None:
    if not isinstance(insight, Observations) or aimed is None:
        return None
    entropy = -sum(p * math.log2(p) for p in insight.posterior.values() if p)
    telling = [each for each in insight if each.bits > _LEAST_SHARE * entropy]
    rows = [
        {
            "node": each.node,
            "label": labels.nodes[each.node],
            "bits": each.bits,
            "worth": _worth(each.bits, entropy),
            "outcomes": [
                [
                    state,
                    labels.states(each.node)[state],
                    percent(chance),
                    *wording.answer_then(then, aimed),
                ]
                for state, (chance, then) in each.outcomes.items()
            ],
        }
        for each in telling[:_MOST_ROWS]
    ]
    return {
        "rows": rows,
        "among": observable,
        "bits": [[each.node, each.bits] for each in telling],
        "idle": len(insight) - len(telling),
    }


def _worth(bits: float, entropy: float) -> tuple[str, str]:
    """A rare outcome leaves too few bits to count, so there it is a share of the doubt."""
    if entropy >= _FEWEST_BITS_TO_COUNT:
        return "<.01 bit" if bits < 0.005 else f"{bits:.2f} bit", "bits"
    return f"tells {whole_percent(min(bits / entropy, 1))}", "share"


PANEL = Panel(
    quick={"observations": _observations},
    actions={
        "observe": actions.observe,
        "observable": lambda state, nodes: actions.set_nodes(state, "observable", nodes),
    },
    tab=Tab(
        "side",
        "next",
        "Next",
        "What should I observe next?",
        lambda asked, state: observations_of(asked, state.observable),
    ),
)
