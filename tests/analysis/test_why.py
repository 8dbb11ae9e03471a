"""The account of an answer."""

import itertools
import math
import pickle

import numpy as np
import pytest
from pytest import approx

import ibviz
from ibviz.analysis.account import answers, routes
from ibviz.analysis.scenarios.scenario import line_of
from ibviz.model.focus import focus_of
from ibviz.model.naming import Naming
from tests.inference.brute_force import BLOCKS, Truth, possible_questions
from tests.support import shared
from tests.widgets.driving import dirty_or

BOTH = ["yes", "no"]


def is_active(net, trail, known):
    """The definition of an active trail, with findings on its ends left out."""
    known = {node: finding for node, finding in known.items() if node not in (trail[0], trail[-1])}
    weights = Truth(net, known).weights

    def has_finding(node):
        return node in known or any(map(has_finding, net.children(node)))

    for before, node, after in zip(trail, trail[1:], trail[2:], strict=False):
        is_effect = {before, after} <= {*net.parents(node)}
        is_known = node in known and np.count_nonzero([*weights[node].values()]) == 1
        if not has_finding(node) if is_effect else is_known:
            return False
    arcs = itertools.pairwise(trail)
    return len({*trail}) == len(trail) and all(
        a in net.parents(b) + net.children(b) for a, b in arcs
    )


def moved(before, after):
    return math.dist(np.sqrt([*before.values()]), np.sqrt([*after.values()]))


@pytest.mark.parametrize("block", BLOCKS)
@pytest.mark.parametrize("way", ["together", "one by one, with families cut down"])
def test_every_number_is_a_true_posterior_and_every_route_is_active(block, way, monkeypatch):
    if way != "together":
        monkeypatch.setattr(answers, "MOST_COST_OF_A_CASE", 0)
        monkeypatch.setattr(routes, "_MOST_CELLS", 2)
    routed = 0
    for (net, evidence, _), _ in possible_questions(block, 60):
        for query in net.nodes[::2]:
            account, known = ibviz.why(net, evidence, query), {}

            def given(findings, node=query, net=net):
                return Truth(net, findings).posterior(node)

            assert account.prior == approx(given({})) and account.posterior == approx(
                given(evidence)
            )
            assert sorted([*account.irrelevant, *(step.node for step in account)]) == sorted(
                evidence
            )
            for place, step in enumerate(account):
                tried = [given(known | {s.node: evidence[s.node]}) for s in account[place:]]
                assert step.before == approx(given(known)) and step.after == approx(tried[0])
                assert step.alone == approx(given({step.node: evidence[step.node]}))
                assert (
                    moved(step.before, step.after)
                    > max(moved(step.before, t) for t in tried) - 1e-7
                )
                assert step.routes or moved(step.before, step.after) < 0.05
                for route in step.routes:
                    assert (route[0], route[-1]) == (step.node, query) and is_active(
                        net, route, known
                    )
                earlier, known = known, known | {step.node: evidence[step.node]}
                for node, (state, *move) in step.along.items():
                    assert move == approx([given(earlier, node)[state], given(known, node)[state]])
                routed += len(step.routes)
            assert str(account).endswith(".") and "nan" not in str(account)
    assert routed > 20


def gate(net, name, parents, chance):
    """Add a node of yes and no, whose chance of yes is a function of which parents are yes."""
    rows = [chance(*joint) for joint in itertools.product([True, False], repeat=len(parents))]
    table = np.reshape([[p, 1 - p] for p in rows], [2] * (len(parents) + 1))
    return net.add(name, BOTH, parents, table=table)


def copies(*names):
    net = ibviz.Network().add(names[0], BOTH, table=[0.3, 0.7])
    for parent, child in itertools.pairwise(names):
        gate(net, child, [parent], lambda on: 0.9 if on else 0.1)
    return net


@pytest.mark.parametrize("direct", [0, 1e-4])
def test_a_short_trail_that_carries_nothing_is_never_the_route(direct):
    net = gate(copies("a", "b", "c"), "d", ["a", "c"], lambda a, c: 0.1 + 0.7 * c + direct * a)
    assert ibviz.trail(net, "a", "d") == ("a", "d")
    assert ibviz.why(net, {"a": "yes"}, "d")[0].routes == (tuple("abcd"),)
    assert ibviz.why(net, {"d": "yes"}, "a")[0].routes == (tuple("dcba"),)


def test_a_second_route_pulls_the_other_way():
    net = gate(
        copies("drug", "pressure"),
        "cure",
        ["drug", "pressure"],
        lambda d, p: 0.4 + 0.5 * d - 0.3 * p,
    )
    assert str(ibviz.why(net, {"drug": "yes"}, "cure")).endswith(
        "drug=yes raises it to 63.0%, directly. "
        "A second route, through pressure, pulls the other way."
    )


def test_parents_that_act_only_together_still_have_a_route():
    net = gate(ibviz.Network(), "key", [], lambda: 0.5)
    gate(gate(net, "noise", [], lambda: 0.5), "code", ["key", "noise"], lambda k, n: 1.0 * (k != n))
    gate(net, "text", ["code", "noise"], lambda c, n: 1.0 * (c != n))
    assert ibviz.why(net, {"key": "yes"}, "text")[0].routes == (("key", "code", "text"),)
    assert str(ibviz.why(net, {"key": "yes", "noise": "no"}, "code")).splitlines()[1:] == [
        "key=yes does little by itself.",
        "noise=no makes it certain, directly. It matters only because of key=yes.",
    ]


def test_findings_bear_on_each_other():
    house = ibviz.example("burglary")
    heard = {"earthquake": "yes", "alarm": "yes", "john_calls": "yes"}
    assert str(ibviz.why(house, heard, "burglary")).splitlines() == [
        "The chance of Burglary rises from 0.10% to 0.33%, by a factor of 3.3.",
        "Alarm rings=yes raises it to 37.4%, directly.",
        "Earthquake=yes then lowers it to 0.33%: it explains Alarm rings=yes away.",
        "John calls=yes makes no difference once Alarm rings is known.",
    ]
    assert "speaks against another" in str(
        ibviz.why(house, heard | {"earthquake": "no"}, "burglary")
    )
    assert "has no bearing" in str(ibviz.why(house, {"earthquake": "yes"}, "burglary"))
    assert str(ibviz.why(house, None, "burglary", False)).endswith("Burglary=no is 99.9%.")


def test_a_finding_that_makes_another_less_likely_does_not_explain_it():
    alarm = ibviz.load(shared("networks", "alarm.bif.gz"))
    assert (
        ibviz.exact(alarm, {"HISTORY": "TRUE"})["CVP"]["HIGH"] < ibviz.exact(alarm)["CVP"]["HIGH"]
    )
    account = ibviz.why(alarm, {"HISTORY": "TRUE", "CVP": "HIGH"}, "HYPOVOLEMIA")
    assert "points to LVFAILURE (0.55% to 33.1%), which weakens" in str(account)


def applied(name):
    return ibviz.load(shared("applied", f"{name}.json.gz"))


def test_inputs_that_feed_one_outcome():
    assert str(ibviz.why(applied("oildepot"), {"X14": True, "X19": True}, "TankLeakage")) == (
        "TankLeakage becomes certain, where it had a chance of 9.8%.\n"
        "X14=True makes it certain, through M9.\n"
        "X19=True adds nothing, but would have done as much alone."
    )
    doses = ibviz.why(applied("corical"), {"AZVaccineDoses": "Two"}, "DieFromCovid19")
    assert "lowers it by a factor of 11, to 8.0e-6" in str(doses) and len(doses[0].routes) == 2


def test_scenarios_name_what_has_clearly_risen():
    river = applied("yangtze")
    roots = [node for node in river if not river.parents(node)]
    assert (
        line_of(ibviz.scenarios(river, {"Collision": "YES"}, among=roots)[0])
        == "AvoidanceRules=Unadopted"
    )
    assert "expected" not in line_of(
        ibviz.scenarios(river, {"Collision": "YES"}, among=["Wind"])[0]
    )
    seen = {"EstuaryType": "Tidal lagoon", "Oxygen": "4 to 5", "SeagrassDecline": "Severe"}
    assert "Phytoplankton" in ibviz.scenarios(applied("estuary"), seen)[0].values


@pytest.mark.parametrize(
    "states, prior, now, asked",
    [
        ("No Yes", [0.97, 0.03], [0, 1], "Yes"),
        ("present absent", [0.6, 0.4], [0.998, 0.002], "present"),
        ("S F", [0.99, 0.01], [0.999, 0.001], "F"),
        ("LOW NORMAL HIGH", [0.2, 0.6, 0.2], [0.1, 0.3, 0.6], "HIGH"),
        ("LOW NORMAL HIGH", [0.3, 0.6, 0.1], [0.01, 0.9, 0.09], "LOW"),
        ("a b c", [0.5, 0.499, 0.001], [0.3, 0.69, 0.01], "b"),
        ("a b c", [0.2, 0.5, 0.3], [0.2, 0.5, 0.3], "b"),
    ],
)
def test_the_state_that_a_reader_would_ask_about(states, prior, now, asked):
    shares = (dict(zip(states.split(), each, strict=True)) for each in (prior, now))
    assert focus_of(Naming("x", tuple(states.split())), *shares) == asked


def test_an_intervention_is_a_step_that_goes_only_downwards():
    asia, forced = ibviz.example("asia"), {"lung": "yes", "asia": "yes"}

    def account(evidence, query):
        return ibviz.why(asia, {n: ibviz.do(x) for n, x in forced.items()} | evidence, query)

    assert account({}, "smoke").irrelevant == ("lung", "asia")
    found = account({"bronc": "no"}, "dysp")
    assert [step.node for step in found] == ["lung", "asia", "bronc"]
    assert found.prior == approx(ibviz.exact(asia)["dysp"])
    assert found[0].after == approx(ibviz.exact(asia.intervened({"lung": "yes"}))["dysp"])
    assert found[0].routes == (("lung", "either", "dysp"),) and "do(Lung cancer=yes)" in str(found)
    assert len(ibviz.why(asia, {"lung": "yes"}, "dysp")[0].routes) == 2


def test_many_findings_never_make_the_possible_certain_or_impossible():
    net = ibviz.Network().add("q", BOTH, table=[0.5, 0.5])
    for number in range(200):
        gate(net, f"s{number}", ["q"], lambda q: 1e-3 if q else 0.9)
    signs = dict.fromkeys(net.nodes[1:], "yes")
    told = [str(ibviz.why(net, signs, "q", state)) for state in BOTH]
    assert (
        told[0].startswith("The chance of q falls from 50.0% to <1e-300.") and "191 more" in told[0]
    )
    assert told[1].startswith("The chance of q=no rises from 50.0% to >99.9%.")


def test_a_node_with_many_causes_is_never_expanded():
    account = ibviz.why(dirty_or(40), {"effect": "on", "cause7": "on"}, "cause30")
    assert account[1].routes == (("cause7", "effect", "cause30"),)
    assert "explains effect=on away" in str(account)


def test_the_result_is_a_tuple_whose_names_are_text():
    net = gate(
        ibviz.Network().add("<b>", BOTH, table=[0.1, 0.9]), "sign", ["<b>"], lambda b: 0.1 + 0.8 * b
    )
    account = ibviz.why(net, {"sign": "yes"}, "<b>")
    again = pickle.loads(pickle.dumps(account))
    assert (again, str(again), again.prior) == (account, str(account), account.prior)
    assert "&lt;b&gt;" in account._repr_html_() and "<b>" not in account._repr_html_()
    assert account[:1].to_frame().loc["sign", "P(<b>=yes) after"] == approx(0.5)


def test_bad_input_is_named():
    asia = ibviz.example("asia")
    with pytest.raises(ibviz.ImpossibleEvidence):
        ibviz.why(asia, {"lung": "yes", "either": "no"}, "asia")
    for asked, cause in ((["lung", "tub"], "one node"), (("lung", "maybe"), "no state")):
        with pytest.raises(ibviz.Error, match=cause):
            ibviz.why(asia, None, *([asked] if isinstance(asked, list) else asked))
    wide = ibviz.random_network(400, seed=0)
    with pytest.raises(ibviz.TooLarge):
        ibviz.why(wide, {node: "s0" for node in wide if not wide.children(node)}, wide.nodes[0])


@pytest.mark.slow
@pytest.mark.parametrize("on_roots", [True, False])
def test_the_first_route_carries_most_steps_on_published_networks(on_roots):
    from benchmarks.accounts import questions, shares_of

    shared("applied")
    shares = [first for each in questions(on_roots) for first, _ in shares_of(each)]
    assert np.mean(np.array(shares) >= 0.5) >= 0.9
