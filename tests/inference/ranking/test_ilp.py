import gc
import itertools
import math
import random
import threading
import weakref
from collections import Counter

import pytest
from pytest import approx

import ibviz
from ibviz.inference.ranking import ilp, partition, relaxation
from ibviz.inference.ranking.highs import new_highs
from tests.inference.brute_force import (
    possible_questions,
)


@pytest.mark.slow
@pytest.mark.parametrize("costly", [0.3, math.inf])
@pytest.mark.parametrize("delta", [0, 0.3])
@pytest.mark.parametrize("block", range(4))
def test_groups_of_parts_keep_the_list_whole_and_in_order(monkeypatch, block, delta, costly):
    monkeypatch.setattr(ilp, "LONGEST_CUT", 1)
    monkeypatch.setattr(partition, "_SMALLEST_GROUP", 2)
    monkeypatch.setattr(partition, "_COSTLY", costly)
    for question, truth in possible_questions(block, 25):
        listed = list(ibviz.assignments(*question, delta=delta, method="ilp"))
        expected = truth.minimal_assignments(delta).keys()
        assert Counter(frozenset(a.values.items()) for a in listed) == Counter(expected)
        logs = [a.log_probability for a in listed]
        assert logs == sorted(logs, reverse=True)


def chained_causes(diseases, signs, fan_in, seed):
    """Each sign is a chain of two-parent noisy ORs, as in the Promedas networks."""
    draw, net, evidence = random.Random(seed), ibviz.Network(), {}
    for disease in range(diseases):
        prior = 10 ** draw.uniform(-4, -2)
        net.add(f"d{disease}", ["off", "on"], table=[1 - prior, prior])
    for sign in range(signs):
        last = f"leak{sign}"
        net.add(last, ["off", "on"], table=[0.9999, 0.0001])
        for disease in draw.sample(range(diseases), fan_in):
            strength, link = draw.choice([0.1, 0.5, 0.9, 1]), f"s{sign}d{disease}"
            table = [[[1, 0], [1 - strength, strength]], [[0, 1], [0, 1]]]
            net.add(link, ["off", "on"], [last, f"d{disease}"], table=table)
            last = link
        evidence[last] = "on"
    return net, evidence


@pytest.mark.parametrize("seed", range(4))
def test_chains_of_causes_come_as_max_product_lists_them(seed):
    question = chained_causes(10, 4, 6, seed)
    ours, truth = (
        [a.log_probability for a in itertools.islice(ibviz.assignments(*question, method=m), 60)]
        for m in ("ilp", "max-product")
    )
    assert len(ours) == 60 and ours == approx(truth)


def test_the_second_entry_takes_far_fewer_lps_than_the_first_has_values(monkeypatch):
    solves, solve = [], relaxation.Relaxation.solve
    monkeypatch.setattr(
        relaxation.Relaxation, "solve", lambda *own: solves.append(1) or solve(*own)
    )
    listed = ibviz.assignments(*chained_causes(120, 6, 50, seed=0), method="ilp")
    first, _ = itertools.islice(listed, 2)
    assert len(solves) < len(first.values) / 5


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_long_entries_come_as_the_search_lists_them(seed):
    nets = ibviz.random_network(26, seed=seed), ibviz.diagnosis_network(16, 8, fan_in=6, seed=seed)
    for net in nets:
        evidence = {node: net.states(node)[seed % 2] for node in net.nodes[-6:]}
        tops = (
            itertools.islice(ibviz.assignments(net, evidence, method=m), 40)
            for m in ("ilp", "search")
        )
        ours, truth = ([entry.log_probability for entry in top] for top in tops)
        assert ours == approx(truth)


@pytest.mark.parametrize("is_cancelled", [False, True])
def test_an_lp_is_freed_without_the_collector(monkeypatch, is_cancelled):
    made = []

    def remembered(**options):
        solver = new_highs(**options)
        made.append(weakref.ref(solver))
        return solver

    monkeypatch.setattr(relaxation, "new_highs", remembered)
    question = ibviz.random_network(30, seed=0), {"n29": "s0"}, "n20"
    gc.disable()
    try:
        run = ibviz.infer(*question, method="ilp", limit=None if is_cancelled else 3, tolerance=0)
        while not next(run).assignments:
            pass
        run.close() if is_cancelled else list(run)
        assert made and not any(solver() for solver in made)
    finally:
        gc.enable()


def test_highs_stops_when_its_list_is_dropped(monkeypatch):
    monkeypatch.setattr(ilp, "BRANCHINGS_ON_AN_EASY_PROGRAM", 0)
    monkeypatch.setattr(ilp, "BRANCHINGS_ON_ANY_PROGRAM", 0)
    net = ibviz.diagnosis_network(70, 40, fan_in=26, seed=1)
    evidence = {f"sign{n}": "present" if n % 3 else "absent" for n in range(40)}
    assert ibviz.posterior(net, evidence, method="ilp", timeout=1.5).status == "timeout"
    for thread in threading.enumerate():
        if thread.name == "ibviz-highs":
            thread.join(60)
            assert not thread.is_alive()
