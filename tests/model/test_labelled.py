"""Tables from pandas are read by their labels."""

import itertools
import math
import random
import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import ibviz


def lawn():
    return ibviz.Network().add("rain", ["yes", "no"], table=pd.Series({"no": 0.8, "yes": 0.2}))


@pytest.mark.parametrize("seed", range(25))
def test_a_frame_gives_the_same_table_in_any_order(seed):
    net, rng = ibviz.random_network(6, seed=seed), random.Random(seed)
    for node in net:
        frame = net.table_frame(node).sample(frac=1, random_state=seed)
        frame = frame.sample(frac=1, axis=1, random_state=seed)
        if len(parents := net.parents(node)) > 1:
            frame = frame.reorder_levels(rng.sample(parents, len(parents)))
        for table in (frame, *([frame.stack(), frame.T] if parents else [frame.iloc[0]])):
            assert (net.with_distribution(node, table=table).table(node) == net.table(node)).all()


@pytest.mark.parametrize("yes, no", [("yes", "no"), (1, 0), (True, False)])
def test_tables_from_data(yes, no):
    rows = [(yes, yes)] * 18 + [(yes, no)] * 2 + [(no, yes)] * 12 + [(no, no)] * 68
    data = pd.DataFrame(rows, columns=["rain", "wet"])
    for table in (
        pd.crosstab(data.rain, data.wet, normalize="index"),
        pd.crosstab(data.wet, data.rain, normalize="columns"),
        data.groupby("rain").wet.value_counts(normalize=True),
    ):
        net = ibviz.Network().add("rain", [yes, no], table=data.rain.value_counts(normalize=True))
        net.add("wet", [yes, no], ["rain"], table=table)
        assert ibviz.exact(net, {"wet": yes})["rain"][str(yes)] == approx(0.6)


def test_rows_of_lists_rules_and_causes():
    row, other = pd.Series({"no": 0.1, "yes": 0.9}), pd.Series({"no": 1.0})
    for stated in (
        {"table": [row, other]},
        {"rules": [({"rain": "yes"}, row), ({}, other)]},
        {"causes": {"rain": {"yes": row}}, "leak": other, "off": "no"},
    ):
        net = lawn().add("wet", ["yes", "no"], ["rain"], **stated)
        assert net.table("wet").tolist() == [[0.9, 0.1], [0, 1]]


def test_position_decides_where_no_label_names_a_state():
    numbers = [[0.9, 0.1], [0.3, 0.7]]
    for frame in (pd.DataFrame(numbers), pd.DataFrame(numbers, ["b", "a"], ["d", "c"])):
        with pytest.warns(UserWarning, match="by position") as warned:
            net = lawn().add("wet", [1, 0], ["rain"], table=frame)
        assert net.table("wet").tolist() == numbers and warned[0].filename == __file__
    assert "'b', 'a' as 'yes', 'no'" in str(warned[0].message)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "states, titles, column",
    [
        (["yes", "no"], None, pd.Series([False, False, False, True])),
        (["Present", "Absent"], None, pd.Series(["FALSE"] * 3 + ["TRUE"])),
        (["a", "b"], ["Wet", "Dry"], pd.Series(["dry"] * 3 + ["wet"])),
        (["5 to 9", "0 to 5"], None, pd.cut(pd.Series([1, 2, 3, 7]), [0, 5, 9])),
        (
            ["5+", "[0, 5]"],
            None,
            pd.cut(pd.Series([0, 2, 3, 7]), [0, 5, np.inf], include_lowest=True),
        ),
    ],
)
def test_counts_of_any_kind_of_label_go_to_their_states(states, titles, column):
    table = column.value_counts(normalize=True)
    net = ibviz.Network().add("x", states, table=table, state_titles=titles)
    assert net.table("x").tolist() == [0.25, 0.75]


def test_zero_and_one_are_no_and_yes_only_in_that_order():
    shares = pd.Series([1, 1, 1, 0]).value_counts(normalize=True)
    with warnings.catch_warnings(action="error"):
        net = ibviz.Network().add("a", ["no", "yes"], table=shares)
        net.add("b", ["no", "yes"], table=pd.Series({0: 0.25, 1: 0.75}))
    with pytest.warns(UserWarning, match="state numbers: 1, 0 as 'no', 'yes'"):
        net.add("c", ["yes", "no"], table=shares)
    with pytest.warns(UserWarning, match="0, 1"):
        net.add("d", ["yes", "no"], table=pd.Series({0: 0.25, 1: 0.75}))
    assert [net.table(node).tolist() for node in net] == [[0.25, 0.75]] * 4
    assert ibviz.exact(net, {"a": 0, "c": True})["a"]["no"] == 1
    with pytest.raises(ibviz.Error, match="'c' lists 'yes' first"):
        ibviz.exact(net, {"c": 1})
    for either in ([0, 1], [True, False], np.array([True, False])):
        with pytest.raises(ibviz.Error, match="states or likelihoods"):
            ibviz.exact(net, {"a": either})


def test_levels_are_matched_as_nodes_are():
    net, both = ibviz.example("overlap"), ["yes", "no"]
    net = net.with_states(
        "sprinkler", both, renamed=dict(zip(net.states("sprinkler"), both, strict=True))
    )
    net = net.with_distribution("wet", table=[[[1, 0], [0.8, 0.2]], [[0.3, 0.7], [0, 1]]])
    frame = net.table_frame("wet").swaplevel().rename_axis(["Sprinkler", "Rain"])
    with warnings.catch_warnings(action="error"):
        assert net.with_distribution("wet", table=frame) == net
    with pytest.warns(UserWarning, match="'hose' as 'rain'"):
        net.with_distribution("wet", table=frame.rename_axis(["hose", "shower"]))
    with pytest.raises(ibviz.Error, match="level 'Wet'"):
        net.with_distribution("wet", table=frame.rename_axis(["Wet", "Rain"]))


def test_rules_and_causes_take_the_same_labels():
    net = lawn().with_titles("rain", title="Shower")
    net.add("a", ["no", "yes"], ["rain"], rules=[({"shower": True}, [0, 1]), ({}, [1, 0])])
    net.add("b", ["no", "yes"], ["rain"], causes={"Shower": {True: [0, 1]}}, off=False)
    assert net.table("a").tolist() == net.table("b").tolist() == [[0, 1], [1, 0]]


@pytest.mark.filterwarnings("ignore:.*by position")
@pytest.mark.parametrize(
    "index, columns, cause",
    [
        (["yes", "no"], ["yes", "nope"], "'nope'"),
        (["yes", "yes"], ["yes", "no"], "rain=yes, wet=yes more than once"),
        (["yes"], ["yes", "no"], "no row for rain=no"),
        (["a", "b", "c"], ["yes", "no"], "3 entries"),
    ],
)
def test_labels_that_do_not_fit_are_named(index, columns, cause):
    with pytest.raises(ibviz.Error, match=cause):
        lawn().add("wet", ["yes", "no"], ["rain"], table=pd.DataFrame(0.5, index, columns))


def test_an_off_state_that_reads_as_present_gets_a_warning():
    causes = {"rain": {"yes": [0.5, 0.5]}}
    for states in (["yes", "no"], ["True", "False"], ["severe", "none"]):
        with pytest.warns(UserWarning, match=f"off={states[1]!r}"):
            net = lawn().add("wet", states, ["rain"], causes=causes)
        assert net.causes("wet").off == states[0]
    with warnings.catch_warnings(action="error"):
        lawn().add("wet", ["no", "yes"], ["rain"], causes=causes)
        net = lawn().add("wet", ["yes", "no"], ["rain"], causes=causes, off="yes")
        net.with_distribution("wet", causes=net.causes("wet"))


def test_a_new_parent_state_gets_an_even_row_under_a_catch_all_rule():
    rules = [({"rain": "yes"}, [0.9, 0.1]), ({}, [0.2, 0.8])]
    net = lawn().add("wet", ["yes", "no"], ["rain"], rules=rules)
    table = net.with_states("rain", ["yes", "snow", "no"]).table("wet")
    assert table.tolist() == [[0.9, 0.1], [0.5, 0.5], [0.2, 0.8]]


@pytest.mark.parametrize("row, state", [([1e-200, 1], 0), ([0, 1e-200, 1], 1)])
def test_causes_whose_product_underflows_leave_the_evidence_possible(row, state):
    net = ibviz.Network().add("a", ["no", "yes"], table=[0.5, 0.5])
    net.add("b", ["no", "yes"], table=[0, 1]).add("c", ["no", "yes"], table=[0, 1])
    net.add("d", range(len(row)), list("abc"), causes={x: {"yes": row} for x in "bc"})
    for evidence, method in itertools.product([{}, {"b": "yes", "c": "yes"}], ["auto", "sweep"]):
        found = ibviz.posterior(net, evidence | {"d": state}, "a", method=method)
        assert found.log_evidence == approx((400 * math.log(0.1),) * 2)
    found = ibviz.posterior(net, {"d": state}, "a", method="sampling", tolerance=0.05, seed=0)
    assert np.isclose(found.posterior["a"]["yes"], 0.5, atol=0.1)
    with pytest.raises(ibviz.TooLarge, match="explicit_causes"):
        next(ibviz.assignments(net, {"d": state}))
    best = next(ibviz.assignments(net.explicit_causes(), {"d": state}))
    assert best.log_probability == approx(400 * math.log(0.1))
