import itertools

import pytest

import ibviz
from tests.inference.brute_force import BLOCKS, entries_under, possible_questions


def is_surprise(net, node, values):
    fillings = ([values[p]] if p in values else net.states(p) for p in net.parents(node))
    for states in itertools.product(*fillings):
        row = net.table(node)[tuple(map(tuple.index, map(net.states, net.parents(node)), states))]
        if not max(row) > row[net.states(node).index(values[node])] * (1 + 1e-9):
            return False
    return True


@pytest.mark.parametrize("delta", [0, 0.3])
@pytest.mark.parametrize("block", BLOCKS)
def test_surprises_equal_their_definition(block, delta):
    seen = 0
    for question, _ in possible_questions(block, 50):
        net = question[0]
        for entry in ibviz.assignments(*question, delta=delta):
            values = entry.values
            assert entry.surprises == {
                v: x for v, x in values.items() if is_surprise(net, v, values)
            }
            chances = [max(entries_under(net, node, values)) for node in entry.surprises]
            assert chances == sorted(chances)
            seen += len(chances)
    assert seen > 50


def test_a_tie_is_no_surprise():
    net = ibviz.Network().add("x", ["a", "b", "c"], table=[0.4, 0.4 + 1e-12, 0.2 - 1e-12])
    assert [dict(entry.surprises) for entry in ibviz.assignments(net, query="x")] == [
        {},
        {},
        {"x": "c"},
    ]


def test_a_notebook_table_leads_with_the_headline():
    snapshot = ibviz.posterior(ibviz.example("asia"), {"xray": "yes", "dysp": "yes"}, "bronc")
    assert ">37.4%</td><td" in snapshot._repr_html_()
    assert ">bronc=yes, lung=yes<" in snapshot._repr_html_()
    assert (
        "nothing stands out" in ibviz.posterior(ibviz.example("asia"), {"lung": "no"})._repr_html_()
    )


def test_many_surprises_are_counted():
    net = ibviz.Network()
    for number in range(7):
        net.add(f"x{number}", ["on", "off"], table=[0.1 + number / 100, 0.9 - number / 100])
    net.add(
        "all", ["on", "off"], net.nodes, rules=[(dict.fromkeys(net, "on"), [1, 0]), ({}, [0, 1])]
    )
    assert (
        "x0=on, x1=on, x2=on, and 4 more surprises"
        in ibviz.posterior(net, {"all": "on"})._repr_html_()
    )
