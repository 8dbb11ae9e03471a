"""Each sample was pickled by the release whose commit names it, and is never made again."""

import pickle
from pathlib import Path

import pytest
from pytest import approx

import ibviz
from ibviz.model.base import saved_findings

SAMPLES = sorted(Path(__file__).parent.glob("*.pickle"))


@pytest.fixture(params=SAMPLES, ids=lambda path: path.stem)
def saved(request):
    return pickle.loads(request.param.read_bytes())


def test_a_network_opens_whole_and_can_be_used(saved):
    net = saved["network"]
    assert (net.name, net.position("rain")) == ("lawn", (10, 20))
    assert net.table("slippery").tolist() == [[0.8, 0.2], [0.1, 0.9]]
    assert net.rules("wet") == [({"rain": "no", "sprinkler": "no"}, (0.05, 0.95)), ({}, (0.9, 0.1))]
    assert pickle.loads(pickle.dumps(net)) == net.with_distribution("rain", table=[0.7, 0.3])


def test_results_equal_fresh_ones(saved):
    net, old = saved["network"], saved["snapshot"]
    new = ibviz.posterior(net, {"slippery": "yes"}, "rain")
    assert old.posterior["rain"] == approx(new.posterior["rain"])
    assert old.assignments == new.assignments and saved["assignment"] == new.assignments[0]
    assert old.assignments[0].surprises in (None, new.assignments[0].surprises)
    assert pickle.loads(pickle.dumps(old)) == old
    assert "P(rain=yes)" in repr(old) and "rain=yes" in old._repr_html_()
    assert list(old.to_frame().index) == [("rain", "yes"), ("rain", "no")]
    assert saved["hypercubes"] == ibviz.hypercubes(net, "wet", "yes")
    assert saved["check"] == ibviz.check_ib(net, {"wet": "yes"})


def test_cases_and_errors_open(saved):
    assert [(case.id, case) for case in saved["cases"]] == [("monday", {"rain": "yes"})]
    assert saved["error"].conflict == {"lung": "yes", "either": "no"}


@pytest.fixture
def second():
    """The second release added titles, causes, questions and batches."""
    return pickle.loads(Path(__file__).with_name("7004fa2.pickle").read_bytes())


def test_titles_causes_and_saved_findings_open(second):
    net = second["network"]
    assert (net.title("rain"), net.state_titles("rain")) == ("Rain", ("wet night", "dry night"))
    assert second["causes"] == net.causes("mud") and second["causes"].leak == (0.95, 0.05)
    assert net.without_node("sprinkler").table("wet")[1] == approx([0.56, 0.44])
    assert saved_findings(second["with_findings"]) == {"a": "y"}
    assert second["soft_cases"] == [{"rain": {"yes": 0.8, "no": 0.2}, "wet": {"yes", "no"}}]


def test_questions_open(second):
    question = second["network"], {"slippery": "yes"}, "rain"
    for name, fresh in {
        "impacts": ibviz.impacts(*question),
        "observations": ibviz.next_observations(*question),
        "sensitivity": ibviz.sensitivity(*question, "yes"),
    }.items():
        old = second[name]
        assert type(old) is type(fresh) and old.posterior == approx(fresh.posterior)
        assert [each.node for each in old] == [each.node for each in fresh]
        assert old.to_frame().shape == fresh.to_frame().shape and old[:1]._repr_html_()
    first = second["sensitivity"][0]
    assert first.at(first.value) == approx(second["exact"]["rain"]["yes"])


def test_batches_samples_and_refusals_open(second):
    answer, failure = second["batch"]
    assert answer.posterior["rain"] == approx(second["exact"]["rain"])
    assert isinstance(failure, ibviz.Error) and isinstance(second["too_large"], ibviz.TooLarge)
    assert list(second["batch"].to_frame().index) == ["1", "2"]
    assert "(sampled)" in repr(second["sampled"])


def test_scenarios_drawn_cases_and_elimination_steps_open():
    third = pickle.loads(Path(__file__).with_name("739ef48.pickle").read_bytes())
    net, evidence = third["network"], {"slippery": "yes"}
    assert sum(each.probability for each in third["scenarios"]) == approx(1)
    assert third["scenarios"]._repr_html_() and len(third["scenarios"].to_frame())
    fresh = ibviz.most_probable(net, evidence, ["rain", "sprinkler"], limit=2)
    assert [each.values for each in third["most_probable"]] == [each.values for each in fresh]
    assert [case["slippery"] for case in third["drawn"]] == ["yes"] * 5
    last = ibviz.elimination_steps(net, evidence, "rain")[-1]
    assert third["steps"][-1].result.table == approx(last.result.table)
    assert third["steps"]._repr_html_() and third["impacts"][0].node == "slippery"
