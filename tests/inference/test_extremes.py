import itertools
import math
import pickle

import numpy as np
import pytest
from pytest import approx

import ibviz
from ibviz.inference.answers import all_posteriors
from ibviz.inference.answers.all_posteriors import all_marginals
from tests.inference.brute_force import Truth

every_method = pytest.mark.parametrize("method", ["auto", "search", "ilp", "sweep"])


@pytest.fixture
def no_tables_from_rules(monkeypatch):
    monkeypatch.delattr("ibviz.model.rules.Rules.expand")


@pytest.mark.slow
@every_method
@pytest.mark.usefixtures("no_tables_from_rules")
def test_a_dirty_or_with_200_parents(method):
    net = ibviz.diagnosis_network(200, 1, fan_in=200, fault_rate=0.002, seed=0)
    (_, (_, leak)), (_, (_, shown)) = net.rules("sign0")
    none = math.prod(net.table(fault)[0] for fault in net.parents("sign0"))
    truth = net.table("fault7")[1] * shown / (none * leak + (1 - none) * shown)
    snapshot = ibviz.posterior(
        net, {"sign0": "present"}, "fault7", method=method, limit=300, tolerance=1e-6
    )
    assert (snapshot.status, snapshot.overlap_exact) == ("done", True)
    assert snapshot.posterior["fault7"]["present"] == approx(truth, abs=1e-6)
    assert len(snapshot.assignments) == (0 if method == "sweep" else 201)
    assert len(ibviz.check_ib(net, {"sign0": "present"}).violations[0].witnesses[0][0]) == 200


@pytest.mark.slow
def test_too_many_hypercubes_are_refused_by_name():
    net = ibviz.Network()
    for number in range(60):
        net.add(f"p{number}", ["on", "off"], table=[0.1, 0.9])
    pairs = [({f"p{n}": "on", f"p{n + 30}": "on"}, [0.9, 0.1]) for n in range(30)]
    net.add("pairs", ["yes", "no"], net.nodes, rules=[*pairs, ({}, [0.2, 0.8])])
    both = ibviz.posterior(net, {"pairs": "yes"}, "p0")
    assert (both.status, both.gap, both.assignments) == ("done", 0, ())
    assert "'pairs'" in both.why_no_list and "'pairs'" in repr(both)
    for method in ("search", "ilp"):
        with pytest.raises(ibviz.TooLarge, match="'pairs'"):
            ibviz.posterior(net, {"pairs": "yes"}, "p0", method=method)
    answer = ibviz.posterior(net, {"pairs": "yes"}, limit=0)
    assert math.exp(answer.log_evidence[0]) == approx(0.9 - 0.7 * 0.99**30)


@pytest.mark.slow
def test_a_chain_of_5000_nodes():
    step = np.array([[0.7, 0.3], [0.3, 0.7]])
    net = ibviz.Network().add("x0", ["a", "b"], table=[0.5, 0.5])
    for number in range(1, 5000):
        net.add(f"x{number}", ["a", "b"], [f"x{number - 1}"], table=step)
    evidence = {f"x{number}": "a" for number in range(1, 5000, 2)}
    log_evidence = math.log(0.5) + 2499 * math.log(0.58)
    assert ibviz.exact(net, evidence)["x2500"]["a"] == approx(0.49 / 0.58)
    for method in ("auto", "sweep"):
        snapshot = ibviz.posterior(net, evidence, method=method, limit=2)
        assert snapshot.log_evidence == approx((log_evidence, log_evidence))
    for method in ("search", "ilp"):
        best = next(ibviz.assignments(net, evidence, method=method))
        assert best.log_probability == approx(math.log(0.5) + 4999 * math.log(0.7))
    assert "e-" in repr(best)


@every_method
def test_a_state_far_below_the_smallest_float_can_still_win(method):
    net = ibviz.Network().add("cause", ["a", "b"], table=[0.5, 0.5])
    for number in range(400):
        net.add(f"e{number}", ["on", "off"], ["cause"], table=[[0.9, 0.1], [0.001, 0.999]])
    net.add("proof", ["on", "off"], ["cause"], table=[[0, 1], [1, 0]])
    evidence = dict.fromkeys(net.nodes[1:], "on")
    snapshot = ibviz.posterior(net, evidence, "cause", method=method)
    assert snapshot.posterior["cause"] == ibviz.exact(net, evidence)["cause"] == {"a": 0, "b": 1}
    assert snapshot.log_evidence[0] == approx(math.log(0.5) + 400 * math.log(0.001))


@every_method
def test_a_node_with_300_states(method):
    net = ibviz.Network().add("many", range(300), table=np.full(300, 1 / 300))
    net.add("high", ["yes", "no"], ["many"], rules=[({"many": 299}, [1, 0]), ({}, [0.01, 0.99])])
    snapshot = ibviz.posterior(net, {"high": "yes"}, "many", method=method, limit=400, tolerance=0)
    assert snapshot.posterior["many"]["299"] == approx(1 / 3.99)


@pytest.mark.parametrize("method", ["max-product", "search", "ilp", "sweep"])
def test_a_run_that_uses_up_its_memory_ends_with_true_bounds(method):
    net = ibviz.diagnosis_network(16, 20, fan_in=8, fault_rate=0.3, seed=1)
    evidence = {f"sign{n}": "present" if n % 3 else "absent" for n in range(20)}
    snapshot = ibviz.posterior(net, evidence, "fault0", method=method, memory=30_000)
    low, high = snapshot.bounds["fault0"]["present"]
    assert snapshot.status == "memory"
    assert low <= ibviz.exact(net, evidence)["fault0"]["present"] <= high
    if method != "sweep":
        with pytest.raises(ibviz.TooLarge, match="memory budget") as raised:
            list(ibviz.assignments(net, evidence, method=method, memory=30_000))
        assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


@pytest.mark.slow
def test_a_query_apart_from_the_wide_part_is_exact():
    net = ibviz.diagnosis_network(80, 60, fan_in=20, seed=0)
    net.add("rain", ["yes", "no"], table=[0.7, 0.3])
    evidence = {f"sign{n}": "present" for n in range(60)}
    snapshot = ibviz.posterior(net, evidence, "rain", limit=0)
    assert (snapshot.status, snapshot.gap) == ("done", 0)
    assert snapshot.posterior["rain"] == approx({"yes": 0.7, "no": 0.3})


def test_marginals_come_in_the_order_wanted_where_exact_is_too_dear(monkeypatch):
    monkeypatch.setattr(all_posteriors, "CHEAP_COST", 0)
    monkeypatch.setattr("ibviz.inference.answers.approximate_posteriors.CHEAP_COST", 0)
    net = ibviz.diagnosis_network(12, 8, fan_in=6, fault_rate=0.1, seed=2)
    evidence = {f"sign{n}": "present" for n in range(7)}
    truth, wanted = Truth(net, evidence), ["fault5", "sign7", "fault1"]
    updates = [
        item for u in all_marginals(net, evidence, lambda: wanted) if u for item in u.items()
    ]
    assert list(dict(updates)) == wanted
    for (node, marginal), state in itertools.product(updates, ["absent", "present"]):
        low, high = marginal.bounds[state]
        assert low - 1e-9 <= truth.posterior(node)[state] <= high + 1e-9


def test_sampling_needs_no_memory():
    asked = ibviz.example("asia"), {"xray": "yes"}, "lung"
    found = ibviz.posterior(*asked, method="sampling", memory=0, tolerance=0.05, seed=0)
    assert abs(found.posterior["lung"]["yes"] - 0.4887) < 2 * found.margin


def test_a_frame_says_that_its_estimate_is_the_lists():
    asked = ibviz.example("asia"), {"xray": "yes"}, "lung"
    row = ibviz.posterior(*asked, limit=1).to_frame().loc["lung", "yes"]
    assert (row["answer"], row["estimate"] in (0, 1)) == ("exact", True)
    assert row["estimate_from"].startswith("the list alone, which covers 4")
