"""The tabs beside the graph work only while shown, and never for older evidence."""

import pytest
from pytest import approx

import ibviz
from ibviz.widgets import actions
from tests.widgets.driving import rest, send

TABS = {"next": "_observations", "sensitivity": "_tornado"}


def test_only_the_open_tab_has_a_result_and_a_click_drops_it_at_once(explore):
    explorer = explore()
    for side, view in TABS.items():
        send(explorer, "side", side)
        assert [v for v in TABS.values() if getattr(rest(explorer), v)] == [view]
        with explorer._store.changed:
            explorer._store.apply(actions.observe, "smoke", "no")
            assert getattr(explorer, view) is None
    now = ibviz.exact(explorer.network, explorer.evidence)["lung"]
    assert rest(explorer)._tornado["now"] == approx(now["yes"])
    send(explorer, "aim", "no")
    assert rest(explorer)._tornado["now"] == approx(now["no"])


@pytest.mark.slow
def test_a_tab_says_in_a_line_why_it_is_empty(explore):
    net = ibviz.diagnosis_network(70, 50, fan_in=26, seed=0)
    explorer = explore(net, {f"sign{n}": "present" for n in range(50)})
    explorer.pause()
    send(explorer, "side", "next")
    assert "name to ask about it" in explorer._question["note"]
    explorer.query = "fault0"
    assert "too wide" in rest(explorer)._question["note"]
    assert explorer._report["status"] == "paused"


def test_a_sampled_answer_and_an_unknown_one_say_so(explore):
    explorer = rest(explore(method="sampling", tolerance=0.02, seed=0))
    assert explorer._answer["queries"][0]["kind"] == "sampled"
    assert "19 times in 20" in explorer._answer["queries"][0]["rows"][0]["note"]
    explorer = rest(explore(method="search", limit=0))
    assert explorer._answer["queries"][0]["rows"][0]["text"] == "?"
