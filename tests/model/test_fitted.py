"""Tables that are counted from cases."""

import itertools
import random
import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import ibviz
from tests.inference.brute_force import small_network


def by_hand(net, cases, node, prior):
    family, table = (*net.parents(node), node), net.table(node).copy()
    seen = [tuple(map(case.get, family)) for case in cases if case.keys() >= {*family}]
    for row in itertools.product(*map(range, table.shape[:-1])) if seen else ():
        given = [net.states(parent)[x] for parent, x in zip(family, row, strict=False)]
        counts = np.array([seen.count((*given, state)) + prior for state in net.states(node)])
        table[row] = counts / counts.sum() if counts.any() else table[row]
    return table


@pytest.mark.filterwarnings("ignore:No case counts")
@pytest.mark.parametrize("seed", range(30))
def test_it_equals_counting_by_hand(seed):
    rng = random.Random(seed)
    net, prior = small_network(rng), rng.choice([0, 0, 0.5])
    drawn = ibviz.sample(net, rng.choice([1, 40]), seed=seed)
    cases = [{node: x for node, x in case.items() if rng.random() < 0.8} for case in drawn]
    for source in (cases, iter(cases), pd.DataFrame(cases, index=range(len(cases)))):
        fitted = net.fitted(source, prior=prior)
        for node in net:
            assert fitted.table(node) == approx(by_hand(net, cases, node, prior))


def test_one_warning_names_the_nodes_with_rows_that_no_case_had():
    net = ibviz.example("asia").with_positions({"smoke": (1, 2)})
    cases = [{"smoke": True, "lung": "no", "asia": {"yes": 0.8, "no": 0.2}}, {"Smoke": {"yes"}}]
    with pytest.warns(UserWarning, match="rows of 'asia', 'lung', so") as warned:
        fitted = net.fitted(cases, nodes=["asia", "smoke", "lung"])
    assert len(warned) == 1 and net == ibviz.example("asia")
    assert fitted.table("lung").tolist() == [[0, 1], [0.01, 0.99]]
    assert (fitted.title("lung"), fitted.position("smoke")) == ("Lung cancer", (1, 2))
    with warnings.catch_warnings(action="error"):
        assert net.fitted(cases, nodes="smoke", prior=1).table("smoke").tolist() == [0.75, 0.25]


def test_neticas_count_of_cases_counts_and_survives_saving(tmp_path):
    net, frame = ibviz.example("asia"), pd.DataFrame({"NumCases": [3, 1], "smoke": ["no", "yes"]})
    ibviz.save_cases(frame, tmp_path / "a.csv", net)
    for cases in (frame, ibviz.load_cases(frame, net), ibviz.load_cases(tmp_path / "a.csv", net)):
        assert net.fitted(cases, nodes="smoke").table("smoke").tolist() == [0.25, 0.75]


@pytest.mark.parametrize(
    "cases, options, cause",
    [
        ([{}, {"smoke": "often"}], {}, "Case 2: .*'often'"),
        (pd.DataFrame({"smoke": [0, 1]}), {}, "Row 0: .*'smoke' lists 'yes' first"),
        (pd.DataFrame({"age": [1]}), {}, "'age' is not a node"),
        (pd.DataFrame({"NumCases": ["many"]}), {}, "NumCases"),
        ({"smoke": "yes"}, {}, "list of evidence"),
        ([], {"prior": -1}, "prior"),
        ([], {"nodes": ["smok"]}, "'smok'"),
    ],
)
def test_faults_are_named(cases, options, cause):
    with pytest.raises(ibviz.Error, match=cause):
        ibviz.example("asia").fitted(cases, **options)
