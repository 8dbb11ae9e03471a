import random

import pytest

import ibviz
from ibviz.model.base import node_of
from ibviz.model.labels import Labels
from ibviz.model.names import as_number
from ibviz.widgets.pasting import pasted_rows

RIGHT = {0: [0.9, 0.1], 1: [0.3, 0.7]}


def lawn(states=("yes", "no"), **stated):
    net = ibviz.Network().add("rain", states, table=[0.5, 0.5])
    stated = stated or {"table": [[0.5, 0.5]] * 2}
    return net.add("wet", states, ["rain"], state_titles=["Soaked", "Dry"], **stated)


def block_of(lines):
    width = max(map(len, lines))
    return [[(cell, as_number(cell)) for cell in [*line, *[""] * width][:width]] for line in lines]


def paste(net, node, *texts, row=0, column=0):
    blocks = [block_of([line.split("|") for line in text.strip("/").split("/")]) for text in texts]
    return pasted_rows(Labels(net, use_titles=True), node_of(net, node), row, column, blocks)


@pytest.mark.parametrize(
    "text",
    [
        "0.9|0.1/0.3|0.7",
        "no|yes/0.1|0.9/0.7|0.3",
        "no|0.3|0.7/yes|0.9|0.1",
        "|no|yes/no|0.7|0.3/yes|0.1|0.9",
        "wet|no|yes/rain||/no|0.7|0.3/yes|0.1|0.9",
        "rain|P(wet=no)|P(wet=yes)/rain=no|0.7|0.3/rain=yes|0.1|0.9",
        "Dry|Soaked/0.1|0.9/0.7|0.3",
        "|FALSE|TRUE/FALSE|0.7|0.3/TRUE|0.1|0.9",
        "rain|no|yes/yes|0.3|0.9/no|0.7|0.1",
        "0.9|0.3/0.1|0.7",
    ],
)
def test_a_block_is_bare_or_lands_by_its_labels_either_way_round(text):
    assert paste(lawn(), "wet", text) == RIGHT


def test_states_that_are_numbers():
    net = lawn(["0", "1"])
    for text in ("0|1/0.9|0.1/0.3|0.7", "1|0/0.1|0.9/0.7|0.3", "|1|0/1|0.7|0.3/0|0.1|0.9"):
        assert paste(net, "wet", text) == RIGHT
    assert paste(net, "wet", "1|0/0.3|0.7") == {0: [1, 0], 1: [0.3, 0.7]}


def test_parts_of_a_table():
    assert paste(lawn(), "wet", "0.1/0.7", column=1) == {0: [None, 0.1], 1: [None, 0.7]}
    assert paste(lawn(), "wet", "no/0.1/0.7") == {0: [None, 0.1], 1: [None, 0.7]}
    assert paste(lawn(), "wet", "no|0.3|0.7") == {1: [0.3, 0.7]}
    assert paste(lawn(), "rain", "no|0.8/yes|0.2") == {0: [0.2, 0.8]}
    rules = lawn(rules=[({"rain": "yes"}, [1, 0]), ({}, [0, 1])])
    assert paste(rules, "wet", "otherwise|0.3|0.7/if rain=yes|0.9|0.1") == RIGHT


@pytest.mark.parametrize(
    "text, cause",
    [
        ("no|yeah/0.1|0.9", "'yeah'"),
        ("no|0.1|0.9/snow|0.1|0.9", "'snow'"),
        ("no|0.1|0.9/no|0.1|0.9", "more than once"),
        ("|a|b/c|0.9|0.1/d|0.3|0.7", "'a' is no state of wet"),
        ("|0|1/0|0.9|0.1/1|0.3|0.7", "room for 2 by 2"),
        ("0|1/0.9|0.1/0.3|0.7", "3 by 2"),
        ("0.1|x/0.1|0.9/0.1|0.2|0.3|0.4", "Nothing was pasted"),
        ("0.9|0.1/|0.7", "row 2 has a blank"),
        ("80|20/30|70", "80 for a probability"),
        ("no|yes/0.1|0.9", "all 2 rows"),
        ("snow|no|yes/no|0.7|0.3/yes|0.1|0.9", "'snow' is no parent"),
        ("wet=no|0.3|0.7/wet=no|0.9|0.1", "more than once|no state of rain"),
    ],
)
def test_a_block_that_does_not_fit_is_refused(text, cause):
    with pytest.raises(ibviz.Error, match=cause):
        paste(lawn(), "wet", text)


def test_parents_with_the_same_states_must_be_named():
    net = lawn().add("mud", ["yes", "no"], ["rain", "wet"], table=[[[0.5, 0.5]] * 2] * 2)
    for text in (
        "Wet|Rain|yes|no/yes|no|0.2|0.8",
        "wet=yes|rain=no|0.2|0.8",
        "wet||yes|no/Soaked|no|0.2|0.8",
    ):
        assert paste(net, "mud", text) == {2: [0.2, 0.8]}
    genie = "wet|yes||no|/rain|yes|no|yes|no/yes|1|0.2|0.4|0/no|0|0.8|0.6|1"
    assert paste(net, "mud", genie) == {0: [1, 0], 2: [0.2, 0.8], 1: [0.4, 0.6], 3: [0, 1]}
    with pytest.raises(ibviz.Error, match="several parents"):
        paste(net, "mud", "yes|no|0.2|0.8")
    with pytest.raises(ibviz.Error, match="row 2 has a blank"):
        paste(net, "mud", "0.1//0.3")


def test_commas_are_read_the_one_way_that_gives_probabilities():
    assert paste(lawn(), "wet", "0.9/0.3", "0|9/0|3") == {0: [0.9, None], 1: [0.3, None]}
    with pytest.raises(ibviz.Error, match="two ways"):
        paste(lawn(), "wet", "1.0/0.1", "1|0/0|1")


@pytest.mark.parametrize("seed", range(25))
def test_a_shuffled_table_comes_back(seed):
    net, rng = ibviz.random_network(6, seed=seed), random.Random(seed)
    for node in filter(net.parents, net):
        frame = net.table_frame(node).sample(frac=1, random_state=seed)
        frame = frame.sample(frac=1, axis=1, random_state=seed)
        if len(parents := net.parents(node)) > 1:
            frame = frame.reorder_levels(rng.sample(parents, len(parents)))
        text = frame.to_csv(sep="|", lineterminator="/")
        assert paste(net, node, text) == dict(enumerate(net.table_frame(node).values.tolist()))
