"""A table in any dress of labels comes back the same, or there is a message."""

import itertools
import random
import warnings

import numpy as np
import pandas as pd
import pytest

import ibviz
from tests.widgets.test_pasting import paste

RANGES = ["0 to 2.5", "2.5 to 7", "7 to 20"]
BINS = pd.IntervalIndex.from_breaks([0, 2.5, 7, 20])
# The states, their titles, the labels that stand for them, and whether those are beyond doubt.
DRESSES = [
    (["low", "mid", "high"], None, ["low", "mid", "high"], True),
    (["low", "high"], None, ["LOW", " High"], True),
    (["s0", "s1"], ["Calm sea", "Storm"], ["calm sea", "Storm"], True),
    (["yes", "no"], None, [True, False], True),
    (["absent", "present"], None, ["FALSE", "TRUE"], True),
    (["no", "yes"], None, [0, 1], True),
    (["2", "1", "3"], None, [2.0, 1.0, 3.0], True),
    (RANGES, None, list(BINS), True),
    (["a", "b", "c"], RANGES, list(BINS), True),
    (["yes", "no"], None, [1, 0], False),
    (["low", "high"], None, ["L", "H"], False),
    (["low", "mid", "high"], None, ["low", "medium", "high"], False),
]


def dressed(seed):
    """Return a network, a table for its last node, and that table in labels."""
    rng = random.Random(seed)
    net, labels, headings, is_sure = ibviz.Network(), {}, {}, True
    for name in ["rain", "hose", "wet"][rng.randrange(3) :]:
        states, titles, labels[name], is_clear = rng.choice(DRESSES)
        parents = net.nodes if name == "wet" else ()
        even = np.full([*(len(net.states(p)) for p in parents), len(states)], 1 / len(states))
        net.add(name, states, parents, table=even, title=f"The {name}", state_titles=titles)
        headings[name] = rng.choice([name, name.upper(), f"the {name}"])
        is_sure &= is_clear
    shape = net.table("wet").shape
    counts = np.reshape([rng.randint(1, 9) for _ in range(np.prod(shape))], shape)
    truth = counts / counts.sum(axis=-1, keepdims=True)
    joint = itertools.product(*labels.values())
    rows = [[*row, *numbers] for row, *numbers in zip(joint, counts.flat, truth.flat, strict=True)]
    rng.shuffle(rows)
    long = pd.DataFrame(rows, columns=[*headings.values(), "count", "share"])
    *parents, child = headings.values()
    rng.shuffle(parents)
    return net, truth, long, parents, child, is_sure, rng


def check(read, truth, is_sure):
    with warnings.catch_warnings(action="error"):
        try:
            table = read()
        except (ibviz.Error, UserWarning):
            assert not is_sure
        else:
            assert table == pytest.approx(truth)


@pytest.mark.parametrize("seed", range(60))
def test_as_a_frame(seed):
    net, truth, long, parents, child, is_sure, _ = dressed(seed)
    forms = [long.set_index([child, *parents])["share"]]
    if parents:
        frame = long.pivot(index=parents, columns=child, values="share").sample(
            frac=1, random_state=seed
        )
        forms += [frame, frame.T]
    for form in forms:
        check(lambda f=form: net.with_distribution("wet", table=f).table("wet"), truth, is_sure)


@pytest.mark.parametrize("seed", range(60))
def test_as_a_paste(seed):
    net, truth, long, parents, child, is_sure, rng = dressed(seed)
    shares = {
        tuple(map(str, row[:-1])): row[-1]
        for row in long[[*parents, child, "share"]].astype(object).values
    }
    sides, states = dict.fromkeys(key[:-1] for key in shares), dict.fromkeys(k[-1] for k in shares)
    lines = [[*parents, *states]]
    for side in sides:
        lines.append([*side, *(repr(float(shares[*side, state])) for state in states)])
    if rng.random() < 0.3:
        for line in lines[1:]:
            line[: len(parents)] = (f"{p}={x}" for p, x in zip(parents, line, strict=False))
        lines[0][: len(parents)] = [""] * len(parents)

    for block in (lines, zip(*lines, strict=True)):
        text = "/".join(map("|".join, block))

        def read(text=text):
            rows = paste(net, "wet", text)
            return np.reshape([rows[number] for number in sorted(rows)], truth.shape)

        check(read, truth, is_sure)


@pytest.mark.parametrize("seed", range(60))
def test_as_cases(seed, tmp_path):
    net, truth, long, parents, child, is_sure, rng = dressed(seed)
    cases = long.loc[long.index.repeat(long["count"]), [child, *parents]].reset_index(drop=True)
    cases.to_csv(tmp_path / "cases.csv", sep=rng.choice(",;\t"), decimal=rng.choice(".,"))
    for source in (
        lambda: cases,
        lambda: cases.to_dict("records"),
        lambda: ibviz.load_cases(tmp_path / "cases.csv", net),
    ):
        check(lambda s=source: net.fitted(s(), nodes="wet").table("wet"), truth, is_sure)
