"""`do`, `compare` and `drivers`, against brute force and against what papers print."""

import itertools
import json
import math
import pickle
import random

import pandas
import pytest
from pytest import approx

import ibviz
from ibviz.cli import main
from tests.inference.brute_force import Truth, possible_questions
from tests.support import shared

ASIA = ibviz.example("asia")


def truth_of(net, case, node):
    """Sum over the network with each forced node's table replaced. `None` is impossible."""
    forced = {n: f.state for n, f in case.items() if isinstance(f, type(ibviz.do("")))}
    seen = {n: f for n, f in case.items() if n not in forced}
    truth = Truth(net.intervened(forced), seen)
    return truth.posterior(node) if truth.evidence_probability else None


def questions(count):
    for seed, ((net, evidence, _), truth) in enumerate(possible_questions(0, count)):
        yield net, evidence, truth, random.Random(seed)


def test_cases_with_interventions_equal_brute_force():
    impossible = 0
    for net, evidence, _, rng in questions(60):
        query, pushed = rng.choice(net.nodes), rng.choice(net.nodes)
        cases = []
        for _ in range(12):
            node = rng.choice(net.nodes)
            cases.append({node: rng.choice(net.states(node))})
            if rng.random() < 0.6:
                cases[-1][pushed] = ibviz.do(net.states(pushed)[0])
        found = ibviz.compare(net, cases, query, evidence=evidence)
        merged = [{**evidence, **case} for case in cases]
        batched = ibviz.batch(net, merged, query, limit=0, progress=False)
        assert list(found) == [str(number) for number in range(1, 13)]
        for case, answer, result in zip(merged, found.values(), batched, strict=True):
            if (truth := truth_of(net, case, query)) is None:
                impossible += 1
                assert answer is None and isinstance(result, ibviz.ImpossibleEvidence)
                continue
            assert answer[query] == approx(truth) and result.posterior[query] == approx(truth)
            assert ibviz.exact(net, case)[query] == approx(truth)
            assert ibviz.why(net, case, query).posterior == approx(truth)
    assert impossible


@pytest.mark.parametrize("force", [False, True])
def test_drivers_equal_brute_force(force):
    checked = 0
    for net, evidence, truth, rng in questions(80):
        query = rng.choice(net.nodes)
        state, now = rng.choice(net.states(query)), truth.posterior(query)
        found = ibviz.drivers(net, evidence, query, state, force=force)
        assert {each.node for each in found} == {*net} - {query, *evidence}
        ranges = [each.high[1] - each.low[1] for each in found]
        assert ranges == approx(sorted(ranges, reverse=True), abs=1e-9)
        entropy = -sum(p * math.log(p) for p in now.values() if p)
        for each in found:
            chances, wanted, information = truth.posterior(each.node), {}, 0
            for x, chance in chances.items():
                seen = truth_of(net, {**evidence, each.node: x}, query) or {}
                information += sum(chance * p * math.log(p / now[q]) for q, p in seen.items() if p)
                then = truth_of(net, {**evidence, each.node: ibviz.do(x)}, query) if force else seen
                if then:
                    wanted[x] = approx((chance, then[state]))
                if now[state]:
                    assert each.given_outcome[x] == approx(chance * seen.get(state, 0) / now[state])
            assert each.outcomes == wanted
            answers = [answer for _, answer in each.outcomes.values()]
            assert (each.low[1], each.high[1]) == (min(answers), max(answers))
            assert each.share == approx(information / entropy if entropy > 1e-12 else 0, abs=1e-7)
            checked += 1
    assert checked > 50


def test_the_figures_that_papers_print():
    for row in json.loads(shared("published.json").read_text("utf-8")):
        net, query, state = ibviz.load(shared(row["network"])), row["query"], row["state"]
        if isinstance(row["printed"], list):
            found = ibviz.drivers(
                net, {}, query, state, among=[n for n in net if not net.parents(n)]
            )
            ranked = sorted(found, key=lambda each: -each.given_outcome["Yes"])
            assert [each.node for each in ranked[:6]] == row["printed"]
        else:
            found = ibviz.compare(
                net, [{"AZVaccineDoses": "None"}, {}], query, evidence=row["evidence"]
            )
            assert (
                round(1e6 * (found["1"][query][state] - found["2"][query][state])) == row["printed"]
            )


def test_a_grid_has_every_joint_state_and_a_limit():
    found = ibviz.compare(
        ASIA, None, ["dysp", "xray"], by=["lung", "either"], evidence={"lung": "no"}
    )
    assert list(found) == list(itertools.product(["yes", "no"], repeat=2))
    assert found["yes", "no"] is None and "impossible" in found._repr_html_()
    assert found.to_frame().loc[("yes", "yes"), "P(xray=yes)"] == approx(0.98)
    assert dict(pickle.loads(pickle.dumps(found))) == dict(found)
    net = ibviz.random_network(60, seed=0)
    with pytest.raises(ibviz.TooLarge, match="100,000"):
        ibviz.compare(net, None, net.nodes[0], by=net.nodes)


@pytest.mark.parametrize(
    ("cases", "by", "cause"),
    [
        ({"xray": "yes"}, None, "name: evidence"),
        ({"a": {"xray": "maybe"}}, None, "Case 'a'.*maybe"),
        (None, None, "either cases"),
        ([{}], "xray", "either cases"),
        (pandas.DataFrame({"xray": ["yes", "no"]}, index=["a", "a"]), None, "2 cases are named"),
    ],
)
def test_faulty_cases_are_named(cases, by, cause):
    with pytest.raises(ibviz.Error, match=cause):
        ibviz.compare(ASIA, cases, "lung", by=by)


def test_a_query_of_ranges_is_driven_by_its_mean():
    net = ibviz.Network().add("rain", ["no", "yes"], table=[0.5, 0.5])
    net.add("depth", ["0 to 2", "2 to 10"], ["rain"], table=[[1, 0], [0.2, 0.8]])
    net.add("age", ["0-9", "10+"], table=[0.5, 0.5]).add("count", [0, 1, 5], table=[0.5, 0.5, 0])
    assert [*map(net.state_values, net)] == [None, (1, 6), None, (0, 1, 5)]
    found = ibviz.drivers(net, {}, "depth")
    assert (found.state, found.answer, found[0].given_outcome) == (None, approx(3), None)
    assert (found[0].low, found[0].high) == (("no", approx(1)), ("yes", approx(5)))
    assert "from 3 to 5, by the middles" in str(ibviz.why(net, {"rain": "yes"}, "depth"))


def test_an_intervention_goes_through_a_file_and_the_commands(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    states = ["yes", "do(yes)", "=1"]
    net = ibviz.Network().add("x", states, table=[0.25, 0.25, 0.5])
    cases = [{"x": finding} for x in states for finding in (x, ibviz.do(x))]
    ibviz.save_cases(cases, "x.csv", net)
    assert ibviz.load_cases("x.csv", net) == cases
    ibviz.save(ASIA, "asia.json")
    (tmp_path / "cases.csv").write_text("lung\nyes\ndo(yes)\n", "utf-8")
    assert main(["batch", "asia.json", "cases.csv", "-q", "smoke", "-o", "out.csv", "--quiet"]) == 0
    assert pandas.read_csv("out.csv")["P(smoke=yes)"].tolist() == approx([10 / 11, 0.5])
    assert main(["query", "asia.json", "-e", "lung=do(yes)", "-q", "smoke"]) == 0
    assert "P(smoke=yes) = 0.5" in capsys.readouterr().out


def test_an_intervention_goes_wherever_evidence_goes():
    given, forced = {"lung": ibviz.do("yes"), "xray": "yes"}, ASIA.intervened({"lung": "yes"})
    for ask in (
        lambda net, e: ibviz.posterior(net, e, "smoke").assignments,
        lambda net, e: ibviz.scenarios(net, e)[0].values,
        lambda net, e: ibviz.most_probable(net, e)[0].values,
        lambda net, e: ibviz.sensitivity(net, e, "dysp", "yes")[0].swing,
        lambda net, e: ibviz.sample(net, 5, evidence=e, seed=0),
    ):
        assert ask(ASIA, given) == ask(forced, {"xray": "yes"})
    assert ibviz.trail(ASIA, "smoke", "lung", given) is None
    assert not ibviz.independent(ASIA, "smoke", "tub", {"either": "yes"})
    assert ibviz.independent(ASIA, "smoke", "tub", {"either": ibviz.do("yes")})
    with pytest.raises(ibviz.ImpossibleEvidence, match=r"under do\(lung=yes\)"):
        ibviz.exact(ASIA, {**given, "either": "no"})
    with pytest.raises(ibviz.Error, match="one state"):
        ibviz.do({"yes", "no"})


def test_a_forced_state_is_counted_for_its_children_and_not_for_itself():
    net = ibviz.Network().add("a", ["x", "y"], table=[0.5, 0.5])
    net.add("b", ["x", "y"], ["a"], table=[[0.5, 0.5]] * 2)
    cases = [{"a": "x", "b": "x"}, {"a": ibviz.do("y"), "b": "y"}]
    for given in (cases, pandas.DataFrame(cases)):
        fitted = net.fitted(given, prior=0)
        assert fitted.table("a").tolist() == [1, 0]
        assert fitted.table("b").tolist() == [[1, 0], [0, 1]]
