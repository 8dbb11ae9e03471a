"""The Why tab, the answer above it, and what a saved notebook keeps of both."""

from html import escape

import pytest
from pytest import approx

import ibviz
from ibviz.inference.results.display import percent
from ibviz.widgets.stand_in import bundle_of
from tests.support import shared
from tests.widgets.driving import rest, send


def routes(explorer):
    return {row["node"]: row["route"]["routes"] for row in rest(explorer)._why["rows"]}


def many_states(states):
    weights = [place + 1 for place in range(len(states))]
    return ibviz.Network().add("x", states, table=[w / sum(weights) for w in weights])


def test_why_is_open_with_a_query_until_another_tab_is_chosen(explore):
    explorer = explore(ibviz.example("asia"), {"xray": "yes"})
    assert explorer._question["side"] == "scenarios"
    explorer.query = "lung"
    assert explorer._question["side"] == "why"
    send(explorer, "side", "next")
    explorer.query = "tub"
    assert explorer._question["side"] == "next"


def test_the_lines_are_the_steps_and_the_dark_arcs_their_routes(explore):
    explorer = rest(explore(ibviz.example("asia"), {"xray": "yes", "smoke": "no"}, "lung"))
    account = ibviz.why(explorer.network, explorer.evidence, "lung")
    assert [row["after"] for row in explorer._why["rows"]] == [
        percent(step.after["yes"]) for step in account
    ]
    assert explorer._why["text"] == str(account)
    dark = {("either", "xray"), ("lung", "either"), ("smoke", "lung")}
    assert {*explorer._overlay["strong"]} == dark
    send(explorer, "aim", "no")
    assert rest(explorer)._why["prior"] == "94.5%"


def test_seeing_and_doing_take_different_routes(explore):
    explorer = explore(ibviz.example("asia"), {"lung": "yes"}, "dysp")
    assert ("smoke", "lung") in routes(explorer)["lung"]
    explorer.evidence, explorer.interventions = {}, {"lung": "yes"}
    assert routes(explorer) == {"lung": [("lung", "either"), ("either", "dysp")]}
    [row], forced = explorer._why["rows"], explorer.network.intervened({"lung": "yes"})
    assert row["label"] == "do(Lung cancer=yes)"
    assert row["after"] == percent(ibviz.exact(forced, {})["dysp"]["yes"])
    assert explorer._why["prior"] == percent(ibviz.exact(explorer.network, {})["dysp"]["yes"])


def test_where_the_account_is_out_of_reach_the_list_stays(explore, monkeypatch):
    def refuse(*_):
        raise ibviz.TooLarge("No plan fits.")
        yield

    monkeypatch.setattr("ibviz.analysis.account.steps.exact_posterior", refuse)
    explorer = rest(explore())
    assert "too wide" in explorer._why["note"] and explorer._list["rows"]


def test_a_quick_answer_goes_with_its_click(explore, monkeypatch):
    monkeypatch.setattr("ibviz.widgets.page.widget._SECONDS_WITH_A_CLICK", 30)
    explorer, sent = rest(explore()), []
    explorer.observe(lambda change: sent.append(change.new), ["_answer", "_why", "_list", "_bars"])
    send(explorer, "press", "smoke", "no")
    assert len(sent) == 4 and all(sent)
    assert explorer._answer["queries"][0]["rows"][0]["value"] == approx(0.2458, abs=1e-4)


def test_a_slow_answer_leaves_no_old_number(explore, monkeypatch):
    monkeypatch.setattr("ibviz.widgets.page.widget._SECONDS_WITH_A_CLICK", 0)
    explorer = rest(explore())
    with explorer._store.changed:
        send(explorer, "press", "smoke", "no")
        assert explorer._why is None and explorer._bars == explorer._list["rows"] == []
        assert "value" not in explorer._answer["queries"][0]["rows"][0]


def test_the_tabs_follow_the_likeliest_query_or_the_one_chosen(explore):
    explorer = rest(explore(ibviz.example("asia"), {"xray": "yes"}, ["tub", "lung", "bronc"]))
    lines = [(query["node"], query["line"]["text"]) for query in explorer._answer["queries"]]
    assert lines == [("bronc", "50.6%"), ("lung", "48.9%"), ("tub", "9.2%")]
    assert explorer._why["subject"] == "Bronchitis=yes"
    send(explorer, "lead", "tub")
    assert rest(explorer)._why["rows"][0]["after"] == "9.2%"
    send(explorer, "side", "next")
    assert rest(explorer)._question["query"] == "tub" and explorer._observations["rows"]


def test_many_ranges_are_a_histogram_and_many_names_keep_the_likeliest(explore):
    ranges = rest(explore(many_states([f"{n} to {n + 1}" for n in range(10)]), {}, "x"))
    assert ranges._answer["queries"][0]["histogram"]["likeliest"] == "9 to 10"
    [names] = rest(explore(many_states([*"abcdefghij"]), {}, "x"))._answer["queries"]
    assert (sorted(names["rest"]["states"]), names["rest"]["bar"]) == ([*"abcd"], approx(10 / 55))


def test_a_mark_speaks_of_the_disease_and_not_of_its_absence(explore):
    net = ibviz.load(shared("networks", "hepar2.bif.gz"))
    explorer = rest(explore(net, {"ama": "present"}, "PBC"))
    send(explorer, "press", "bilirubin", "a19_7")
    reading = dict(rest(explorer)._bars)["PBC"]
    assert net.states("PBC")[reading["change"]["place"]] == "present"


def test_a_saved_notebook_has_the_findings_the_answer_and_the_account(explore):
    net = ibviz.Network().add("<b>", ["yes", "no"], table=[0.2, 0.8])
    net.add("$sign$", ["<i>", "no"], ["<b>"], table=[[0.9, 0.1], [0.1, 0.9]])
    explorer = rest(explore(net, {"$sign$": "<i>"}, "<b>"))
    html = bundle_of(explorer._store.state)["text/html"]
    account = ibviz.why(net, explorer.evidence, "<b>")
    for text in ("$sign$=<i>", "69.2%", "20.0%", *str(account).splitlines()):
        assert escape(text) in html


@pytest.mark.parametrize("form", ["open", "worded", "compact"])
def test_a_picture_has_the_layout_of_the_page(explore, form):
    explorer = rest(explore())
    cards = [
        [node, 1000 * place, 0, 100, 50, [node]] for place, node in enumerate(explorer.network)
    ]
    send(explorer, "scene", form, cards, ['M0 0"<'] * 8)
    svg = explorer.to_svg()
    assert "translate(6950 -25)" in svg and "62.1%" in svg and 'M0 0"<' not in svg
    send(explorer, "move", "lung", 5, 5)
    assert "translate(6950 -25)" not in explorer.to_svg()
