"""Small files that ask for much are read or refused within seconds, and within 2 GB."""

import bz2
import json
import struct
import subprocess
import sys

import pytest

from tests.support import shared

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits on a process"),
]

CAPPED = """import resource, sys, ibviz
resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
try:
    print(ibviz.load(sys.argv[1]))
except ibviz.Error as error:
    print(error)
"""
MANY = [f"s{n}" for n in range(20_000)]
LIST = ", ".join(MANY)


def dsl_node(name, kind, parents, body):
    return f"node {name} {{ TYPE = {kind}; PARENTS = ({parents}); DEFINITION = {{ {body} }}; }};"


def with_causes(count, states):
    root = {"name": "a", "states": MANY, "table": [1] + [0] * 19_999}
    effect = {"states": MANY[:states], "parents": ["a"], "causes": {}}
    nodes = [root, *({"name": f"b{n}", **effect} for n in range(count))]
    return json.dumps({"format": "ibviz", "version": 2, "nodes": nodes})


FILES = {
    "states.dsc": lambda: (
        "belief network n " + "".join(f"node {n} {{ type: discrete[10000]; }}" for n in MANY[:6000])
    ),
    "states.uai": lambda: "BAYES 6000 " + "10000 " * 6000,
    "states.dne": lambda: (
        "bnet n {" + "".join(f"node {n} {{ numstates = 10000; }};" for n in MANY[:6000]) + "};"
    ),
    "max.dsc": lambda: (
        "belief network n "
        + "".join(f"node {n} {{ type: discrete[2]; }} probability({n}) {{ 1, 0; }}" for n in MANY)
        + f"node e {{ type: discrete[2]; }} probability(e | {LIST}) {{ function: max; }}"
    ),
    "open.dsc": lambda: "belief network n probability(" + "ab " * 10**7,
    "long.dsc": lambda: "belief network n probability(a | " + "ab " * 10**7 + ") { }",
    "open.bif": lambda: "network n { } probability(" + "ab " * 10**7,
    "long.bif": lambda: "network n { } probability(a | " + "ab " * 10**7 + ") { }",
    "long.net": lambda: "net { } potential(a | " + "ab " * 10**7 + ") { }",
    "truth.dsl": lambda: (
        "net n {"
        + dsl_node("a", "TRUTHTABLE", "", f"NAMESTATES = ({LIST}); RESULTINGSTATES = (s1);")
        + dsl_node("b", "TRUTHTABLE", "a", f"NAMESTATES = ({LIST}); RESULTINGSTATES = ({LIST});")
        + "};"
    ),
    "causes.json": lambda: with_causes(1, 20_000),
    "effects.json": lambda: with_causes(100, 800),
}


def r_list(count, item):
    return bz2.compress(b"X\n" + struct.pack(">5i", 2, 0, 0, 19, count) + item * count)


def refusal_of(path):
    ended = subprocess.run([sys.executable, "-c", CAPPED, path], capture_output=True)
    assert ended.returncode == 0, ended.stderr[-500:]
    return ended.stdout.decode().removeprefix(str(path))


@pytest.mark.parametrize("name", FILES)
def test_it_is_refused_with_a_reason(name, tmp_path):
    (tmp_path / name).write_text(FILES[name]())
    refusal = refusal_of(tmp_path / name)
    assert any(why in refusal for why in ("limit", "cut short", "one row for each cause"))


def test_an_r_list_is_refused_for_its_objects(tmp_path):
    (tmp_path / "list.rds").write_bytes(r_list(10**6, struct.pack(">i", 254)))
    assert "limit of 200,000 R objects" in refusal_of(tmp_path / "list.rds")


@pytest.mark.parametrize("name", ["many-sequences.rds", "many-strings.rds"])
def test_the_limits_on_r_sequences_are_for_the_whole_file(name):
    assert "passes the limit" in refusal_of(shared("typed", name))
