"""The four questions, against brute force over the joint."""

import io
import itertools
import math
import pickle
import random

import networkx
import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

import ibviz
from ibviz.analysis.questions.trails import Trails
from ibviz.inference.exact import elimination
from ibviz.model.base import node_of
from ibviz.model.evidence import resolve_evidence
from tests.inference.brute_force import Truth, possible_questions, small_network
from tests.support import shared, shared_cases

ASIA = ibviz.example("asia"), {"xray": "yes", "dysp": "yes", "asia": "no"}, "lung"


@pytest.fixture(params=[0, 1], ids=["as it is", "simplified"])
def questions(request, monkeypatch):
    if request.param:
        monkeypatch.setattr(elimination, "_CELLS_PER_NODE_AT_ONCE", 0)
    found = possible_questions(request.param, 220)
    return [(net, evidence, query[0], truth) for (net, evidence, query), truth in found if query]


def test_impacts(questions):
    for net, evidence, query, truth in questions:
        found, now = ibviz.impacts(net, evidence, query), truth.posterior(query)
        assert {each.node for each in found} == evidence.keys()
        for each in found:
            others = {node: finding for node, finding in evidence.items() if node != each.node}
            without = Truth(net, others).posterior(query)
            assert each.without == approx(without)
            assert each.shift == approx(sum(abs(now[x] - without[x]) for x in now) / 2)
        assert all(a.shift > b.shift - 1e-9 for a, b in itertools.pairwise(found))


@pytest.mark.slow
def test_next_observations(questions):
    for net, evidence, query, truth in questions:
        found, now = ibviz.next_observations(net, evidence, query), truth.posterior(query)
        assert {each.node for each in found} == {*net} - {query, *evidence}
        for each in found:
            chances = {x: p for x, p in truth.posterior(each.node).items() if p}
            assert each.outcomes.keys() == chances.keys()
            bits = 0
            for state, (chance, then) in each.outcomes.items():
                assert chance == approx(chances[state])
                assert then == approx(Truth(net, evidence | {each.node: state}).posterior(query))
                bits += sum(chance * p * math.log2(p / now[x]) for x, p in then.items() if p)
            assert each.bits == approx(bits, abs=1e-9)
        assert all(a.bits > b.bits - 1e-9 for a, b in itertools.pairwise(found))


def edited(net, entry, x):
    node = node_of(net, entry.node)
    rows = node.distribution.rows.copy()
    rows[entry.row] *= (1 - x) / (1 - entry.value)
    rows[entry.row, node.states.index(entry.state)] = x
    return net.with_distribution(entry.node, **node.stated(rows))


@pytest.mark.slow
def test_sensitivity(questions):
    rng = random.Random(0)
    for net, evidence, query, _ in questions:
        state = rng.choice(net.states(query))
        found = ibviz.sensitivity(net, evidence, query, state, limit=None)
        rows = [node_of(net, node).distribution.rows for node in net]
        assert len(found) == sum(((own > 0) & (own < 1)).sum() for own in rows)
        widths = [high - low for low, high in (each.swing for each in found)]
        assert all(a > b - 1e-9 for a, b in itertools.pairwise(widths))
        assert ibviz.sensitivity(net, evidence, query, state, limit=3) == found[:3]
        for entry in found[:3] + tuple(rng.sample(found, min(len(found), 3))):
            odds = entry.value / (1 - entry.value)
            xs = [odds / (2 + odds), 2 * odds / (1 + 2 * odds), rng.random(), 0, 1]
            truths = [Truth(edited(net, entry, x), evidence) for x in xs]
            answers = {
                x: t.posterior(query)[state]
                for x, t in zip(xs, truths, strict=True)
                if t.joint.any()
            }
            assert entry.swing == approx(sorted(list(answers.values())[:2]))
            for x, p in answers.items():
                assert entry.at(x) == approx(p)
                assert entry.at(entry.needed_for(min(p, 1))) == approx(p)
            ends = sorted([entry.at(0), entry.at(1)])
            if not ends[0] - 1e-6 < 0.5 < ends[1] + 1e-6:
                assert entry.needed_for(0.5) is None


def is_active(net, nodes, observed):
    for before, node, after in zip(nodes, nodes[1:], nodes[2:], strict=False):
        if {before, after} <= {*net.parents(node)}:
            if not observed & {node, *networkx.descendants(net.graph, node)}:
                return False
        elif node in observed:
            return False
    return True


@pytest.mark.slow
def test_trails_agree_with_d_separation_and_are_shortest():
    separated = 0
    for seed in range(600):
        rng = random.Random(seed)
        net = small_network(rng, 8)
        first, last, *others = rng.sample(net.nodes, rng.randint(2, 5))
        evidence = {node: net.states(node)[0] for node in others}
        found = ibviz.trail(net, first, last, evidence)
        assert (found is None) == networkx.is_d_separator(net.graph, first, last, {*others})
        paths = list(networkx.all_simple_paths(net.graph.to_undirected(), first, last))
        active = [path for path in paths if is_active(net, path, {*others})]
        if found:
            assert list(found) in active and len(found) == min(map(len, active))
        elif paths:
            trails = Trails(net, first, last, resolve_evidence(net, evidence))
            blocks, are_all = trails.separators(trails.best())
            assert not are_all or all({*blocks} & {*path} for path in paths)
            separated += 1
    assert separated > 50


def test_soft_findings_open_but_do_not_block_and_the_ends_do_not_count():
    net, soft = ASIA[0], {"yes": 0.7, "no": 0.2}
    assert ibviz.trail(net, "tub", "lung") is None
    assert ibviz.trail(net, "tub", "lung", {"xray": soft}) == ("tub", "either", "lung")
    assert ibviz.trail(net, "xray", "lung", {"either": soft, "xray": "no"})
    assert ibviz.trail(net, "xray", "lung", {"either": {"yes"}}) is None


def test_costs_and_among():
    net = ASIA[0]
    found = ibviz.next_observations(net, {}, "lung", among=["dysp", "XRAY", "lung"])
    assert [each.node for each in found] == ["xray", "dysp"]
    found = ibviz.next_observations(net, {}, "lung", among=["dysp", "xray"], costs={"xray": 50})
    assert [(each.node, each.cost) for each in found] == [("dysp", 1), ("xray", 50)]


@pytest.mark.parametrize(
    "case", [c for c in shared_cases("cases.json") if not c or c.id == "alarm-5"]
)
def test_a_real_network_against_pyagrum(case):
    pyagrum = pytest.importorskip("pyagrum")
    shared("cases.json")
    net, query = ibviz.load(shared("networks", case["network"])), case["query"]

    def peer(net, evidence):
        return pyagrum.getPosterior(ibviz.to_pyagrum(net), evs=evidence, target=query).tolist()

    evidence = case["evidence"]
    best = ibviz.next_observations(net, evidence, query)[0]
    for state, (_, then) in best.outcomes.items():
        assert list(then.values()) == approx(peer(net, evidence | {best.node: state}))
    for entry in ibviz.sensitivity(net, evidence, query, net.states(query)[0], limit=5):
        assert entry.at(0.3) == approx(peer(edited(net, entry, 0.3), evidence)[0])


CALLS = {
    "impacts": ibviz.impacts,
    "next_observations": ibviz.next_observations,
    "sensitivity": lambda net, *asked: ibviz.sensitivity(net, *asked, net.states(net.nodes[0])[0]),
}


@pytest.mark.parametrize("name", CALLS)
def test_results_show_as_tables_frames_and_plots_with_names_as_text(name):
    odd = r"<b>$\oops{$"
    net = ibviz.Network().add(odd, [odd, "b"], table=[0.3, 0.7])
    for child in (f"{odd}1", f"{odd}2"):
        net.add(child, [odd, "b"], [odd], table=[[0.9, 0.1], [0.2, 0.8]])
    found = CALLS[name](net, {f"{odd}1": odd}, odd)
    assert "<b>" not in found._repr_html_() and "&lt;b&gt;" in found._repr_html_()
    assert found.to_frame().index.get_level_values("node")[0] == found[0].node
    assert pickle.loads(pickle.dumps(found)).to_frame().equals(found.to_frame())
    for shown in (found, found[:0]):
        figure = Figure()
        ax = getattr(ibviz.plots, name)(shown, ax=figure.subplots())
        figure.savefig(io.BytesIO())
        assert any(bar.get_width() for bar in ax.patches) == bool(shown)


@pytest.mark.parametrize("name", CALLS)
def test_refusals(name):
    net = ASIA[0]
    with pytest.raises(ibviz.ImpossibleEvidence, match="either=no"):
        CALLS[name](net, {"either": "no", "tub": "yes"}, "lung")
    with pytest.raises(ibviz.Error, match="one node"):
        CALLS[name](net, {}, ["lung", "tub"])
    wide = ibviz.diagnosis_network(70, 50, fan_in=26, seed=0)
    with pytest.raises(ibviz.TooLarge, match="exact inference"):
        CALLS[name](wide, {f"sign{n}": "present" for n in range(50)}, "fault0")


def test_bad_numbers_are_refused():
    with pytest.raises(ibviz.Error, match="cost of 'tub'"):
        ibviz.next_observations(*ASIA, costs={"tub": 0})
    with pytest.raises(ibviz.Error, match="limit"):
        ibviz.sensitivity(*ASIA, "yes", limit=-1)
    with pytest.raises(ibviz.Error, match="from 0 to 1"):
        ibviz.sensitivity(*ASIA, "yes")[0].at(np.nan)


@pytest.mark.parametrize("risk", [1e-8, 1e-20])
def test_a_tiny_risk_is_ranked_as_finely_as_any(risk):
    net = ibviz.Network().add("fire", ["yes", "no"], table=[risk, 1 - risk])
    for name, hit in {"weak": 0.6, "idle": 0.5, "strong": 0.99}.items():
        net.add(name, ["on", "off"], ["fire"], table=[[hit, 1 - hit], [0.5, 0.5]])
    order, evidence = ["strong", "weak", "idle"], dict.fromkeys(net.nodes[1:], "on")
    assert [each.node for each in ibviz.impacts(net, evidence, "fire")] == order
    found = ibviz.next_observations(net, None, "fire")
    assert [each.node for each in found] == order and found[1].bits > found[2].bits == 0
    assert ibviz.sensitivity(net, {"weak": "on"}, "fire", "yes")[0].node == "fire"
