import pytest
from pytest import approx

import ibviz
from tests.inference.brute_force import Truth, possible_questions
from tests.widgets.driving import rest, send

CALLS = ibviz.example("burglary"), {"john_calls": "yes", "mary_calls": "yes"}, "burglary"


def lines(explorer):
    send(explorer, "side", "scenarios")
    return [(line["share"][0], *line["values"]) for line in rest(explorer)._scenarios["lines"]]


def test_a_scenario_narrows_the_list_and_marks_the_graph(explore):
    explorer = explore(*CALLS)
    assert lines(explorer)[1] == ("28.4%", "Burglary=yes", "Alarm rings=yes")
    whole = explorer.snapshot
    assert "John calls and Mary calls left to chance" in [
        r["remark"] for r in explorer._list["rows"]
    ]
    send(explorer, "choose_scenario", 0)
    assert [row["share"][0] for row in rest(explorer)._list["rows"]] == ["30.1%"]
    assert explorer._scenarios["lines"][0]["detail"] == [
        "It had 0.10% before any evidence, and is now 300 times likelier.",
        "It rules out Burglary=yes, Earthquake=yes.",
    ]
    marks = {mark["node"]: mark for mark in explorer._overlay["marks"]}
    assert (marks["alarm"]["states"], marks["burglary"]["badge"]) == (["yes"], "no")
    send(explorer, "toggle", 0)
    detail = rest(explorer)._detail
    assert (detail["evidence"], detail["share"]) == ("0.002084", "30.1%")
    assert explorer.snapshot is whole and explorer.selected is None
    explorer.selected = 1
    assert len(rest(explorer)._list["rows"]) == 8


def test_narrowed_shares_are_of_the_whole_evidence(explore):
    checked = 0
    for (net, evidence, query), truth in possible_questions(0, 150):
        found = ibviz.scenarios(net, evidence)
        if not found[1:]:
            continue
        explorer = explore(net, evidence, query)
        assert lines(explorer)
        for place, scenario in enumerate(found):
            send(explorer, "choose_scenario", place)
            rows, listing = rest(explorer)._list["rows"], explorer._store.state.listing
            for row, entry in zip(rows, listing.snapshot.assignments, strict=True):
                assert scenario.values.items() <= entry.values.items()
                share = truth.mass([entry.values]) / truth.evidence_probability
                assert row["share"][1] == approx(share)
                checked += 1
    assert checked > 20


def test_how_an_outcome_would_come_about(explore):
    net = ibviz.example("asia")
    explorer = explore(net, {"smoke": "no"}, "xray")
    send(explorer, "side", "next")
    send(explorer, "ask_how", "xray", "yes")
    truth = Truth(net, {"smoke": "no", "xray": "yes"})
    shares = [line["share"][1] for line in rest(explorer)._scenarios["lines"]]
    assert shares[1:] == approx([truth.posterior("tub")["yes"], shares[2]]) and sum(
        shares
    ) == approx(1)
    assert explorer.evidence == {"smoke": "no"} and explorer._list["inside"] == "this outcome"
    for ruling_out in ("no", {"yes": 0, "no": 0.5}):
        explorer.evidence = {"xray": ruling_out}
        assert rest(explorer)._scenarios["note"] == "It cannot come about, given your evidence."
        assert explorer.wait().status == "done"
    explorer.query = "lung"
    assert rest(explorer)._scenarios["outcome"] is None


def test_the_nodes_to_explain_by_and_to_observe(explore):
    explorer = explore(*CALLS, explain_by=["Earthquake"])
    assert explorer.explain_by == ["earthquake"] and lines(explorer)[1] == (
        "17.6%",
        "Earthquake=yes",
    )
    with pytest.raises(ibviz.Error, match="no node 'flood'"):
        explorer.explain_by = ["flood"]
    explorer.observable = ["earthquake"]
    send(explorer, "side", "next")
    assert [row["node"] for row in rest(explorer)._observations["rows"]] == ["earthquake"]
    send(explorer, "inspect", "earthquake")
    send(explorer, "rename", "quake")
    assert explorer.explain_by == explorer.observable == ["quake"]
    explorer.undo()
    explorer.observable = None
    assert explorer.explain_by == ["earthquake"] and len(rest(explorer)._observations["rows"]) == 2


def test_where_scenarios_are_out_of_reach_the_list_stays(explore, monkeypatch):
    monkeypatch.setattr("ibviz.widgets.panels.scenarios.QUICK_COST", 0)
    explorer = explore(*CALLS)
    assert lines(explorer) == []
    assert explorer._scenarios["note"] == "This network is too wide for scenarios."
    assert len(explorer._list["rows"]) == 8
