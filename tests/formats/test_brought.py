"""What users of other tools bring."""

import gzip
import lzma
import math
import struct

import pandas as pd
import pytest
from pytest import approx

import ibviz
from ibviz.cli import main

NIL = struct.pack(">i", 254)


def r_text(text):
    return struct.pack(">2i", 0x8009, len(text.encode())) + text.encode()


def r_value(items, **attributes):
    """Serialise texts, numbers, or values that are serialised already, as R does."""
    kind, write = {
        str: (16, r_text),
        int: (13, struct.Struct(">i").pack),
        float: (14, struct.Struct(">d").pack),
        bytes: (19, bytes),
    }[type(items[0]) if items else str]
    pairs = (struct.pack(">2i", 0x402, 1) + r_text(key) + own for key, own in attributes.items())
    head = struct.pack(">2i", kind | 0x200 * bool(attributes), len(items))
    return head + b"".join([*map(write, items), *pairs]) + NIL * bool(attributes)


def r_list(parts, **attributes):
    return r_value(list(parts.values()), names=r_value(list(parts)), **attributes)


def r_node(levels, numbers):
    labels = r_list({name: r_value(states) for name, states in levels.items()})
    table = r_value(numbers, dim=r_value([*map(len, levels.values())]), dimnames=labels)
    return r_list({"parents": r_value(list(levels)[1:]), "prob": table})


def rds(kind="bn.fit"):
    nodes = {
        "wet": r_node({"wet": ["é", "n"], "rain": ["no", "yes"]}, [math.nan, math.nan, 0.9, 0.1]),
        "rain": r_node({"rain": ["yes", "no"]}, [0.2, 0.8]),
    }
    return b"X\n" + struct.pack(">3i", 2, 0, 0) + r_list(nodes, **{"class": r_value([kind])})


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lzma.compress])
def test_an_rds_file_with_a_row_that_the_data_never_had(pack, tmp_path):
    (path := tmp_path / "lawn.rds").write_bytes(pack(rds()))
    with pytest.warns(UserWarning, match="even in 'wet'"):
        net = ibviz.load(path)
    assert net.states("wet") == ("é", "n") and net.table("wet").tolist() == [[0.9, 0.1], [0.5, 0.5]]


def test_other_r_files_are_refused_with_the_cause(tmp_path):
    causes = {rds("bn"): "without probabilities", rds("lm"): "no bn.fit", b"A\n3\n": "ascii"}
    for data, cause in (causes | {rds()[:end]: "damaged" for end in range(8, 400, 7)}).items():
        (path := tmp_path / "other.rds").write_bytes(data)
        with pytest.raises(ibviz.Error, match=cause):
            ibviz.load(path)


def test_hugin_rescales_any_row(tmp_path):
    text = 'node a { states = ("x" "y"); } potential (a) { data = (0.25 0.5); }'
    (path := tmp_path / "short.net").write_text(text)
    with pytest.warns(UserWarning, match="'a' misses a sum of 1 by 0.25"):
        assert ibviz.load(path).table("a") == approx([1 / 3, 2 / 3])


@pytest.mark.parametrize(
    "node, cell, finding",
    [
        ("sky", "2", "dull"),
        ("sky", "[#1, dull]", {"hazy", "dull"}),
        ("sky", "~[clear,hazy]", {"dull"}),
        ("sky", "{0 0.8, 1 1}", {"clear": 0.8, "hazy": 1, "dull": 0}),
        ("age", "1", "[0_10]"),
        ("age", "10", "[0_10]"),
        ("age", "10.5", "_10_2e+01]"),
        ("age", "99", "_20_ Inf]"),
        ("age", "[0, 20]", {"[0_10]", "_10_2e+01]"}),
        ("age", "[5, 20]", {"[0_10]": 0.5, "_10_2e+01]": 1, "_20_ Inf]": 0}),
    ],
)
def test_a_cell_of_neticas_cases(node, cell, finding, tmp_path):
    net = ibviz.Network().add("sky", ["clear", "hazy", "dull"], table=[0.5, 0.3, 0.2])
    net.add("age", ["[0_10]", "_10_2e+01]", "_20_ Inf]"], table=[0.5, 0.3, 0.2])
    (path := tmp_path / "one.cas").write_text(f"IDnum {node}\n1 {cell}\n")
    assert ibviz.load_cases(path, net) == [{node: finding}]


def test_a_batch_warns_of_the_labels_and_can_ignore_them():
    net = ibviz.example("asia")
    frame = pd.DataFrame({"id": [2, None], "xray": "yes", "dysp": ["yes", "no"], "lung": "no"})
    with pytest.warns(UserWarning, match=r"2 of 2 cases.*ignore=\['lung'\]"):
        ibviz.batch(net, frame, "lung", progress=False)
    for cases in (ibviz.load_cases(frame, net), frame):
        found = ibviz.batch(net, cases, "lung", ignore="lung", progress=False).to_frame()
        assert found.iloc[:, -1].tolist() == ["yes", "no"] and found.index[0] == "2"
        assert found.columns[-1] == "predicted(lung)"


def test_a_batchs_file_is_marked_where_only_the_best_entry_has_accents(tmp_path):
    net = ibviz.Network().add("a", ["é", "n"], table=[0.9, 0.1])
    ibviz.save(net.add("b", ["y", "n"], ["a"], table=[[1, 0], [0, 1]]), tmp_path / "n.json")
    (tmp_path / "cases.csv").write_text("id,b\n1,\n")
    files = [str(tmp_path / name) for name in ("n.json", "cases.csv", "out.csv")]
    main(["batch", *files[:2], "-o", files[2], "-q", "b", "--quiet"])
    text = (tmp_path / "out.csv").read_text("utf-8")
    assert text.startswith("\ufeff") and "a=é" in text


def titled():
    words = {"title": "Rain today", "description": "As\nforecast", "state_titles": ["a_b", "Dry"]}
    net = ibviz.Network().add("rain", ["a b", "no"], table=[0.2, 0.8], **words)
    return net.add("wet", ["y", "n"], ["rain"], table=[[0.9, 0.1], [0.1, 0.9]], title="Wet lawn")


def words(net):
    return [(net.title(node), net.description(node), net.state_titles(node)) for node in net]


def test_titles_survive_xdsl_and_pyagrum(tmp_path):
    ibviz.save(net := titled(), tmp_path / "lawn.xdsl")
    model = ibviz.to_pyagrum(net)
    assert words(ibviz.load(tmp_path / "lawn.xdsl")) == words(net)
    assert words(ibviz.from_pyagrum(model)) == words(net)
    assert model.variable("rain").description() == "Rain today"
    model.variable("wet").setDescription("Grass")
    assert ibviz.from_pyagrum(model).title("wet") == "Grass"


def test_plots_have_titles_and_the_network_has_its_posteriors():
    from matplotlib.figure import Figure
    from matplotlib.text import Text

    def texts(plot, *arguments, **options):
        ax = plot(*arguments, ax=Figure().subplots(), **options)
        return " | ".join(text.get_text() for text in ax.findobj(Text))

    asked, plots = (titled(), {"wet": "y"}, "rain"), ibviz.plots
    for name in ("posterior", "impacts", "next_observations", "scenarios"):
        assert "Rain today" in texts(getattr(plots, name), getattr(ibviz, name)(*asked))
    assert "Wet lawn=y | Rain today=Dry" in texts(
        plots.sensitivity, ibviz.sensitivity(*asked, "no")
    )
    assert "Rain today | a_b | 69.2% | Dry | 30.8%" in texts(plots.network, *asked)
    assert texts(plots.network, *asked, posteriors=False, titles=False).startswith("rain | wet")


@pytest.mark.parametrize(
    "name, text, tool",
    [
        ("a.cmpx", '{"settings": 1}', "AgenaRisk"),
        ("a.json", '{\n "model": {"networks": []}}', "AgenaRisk"),
        ("a.xml", '<?xml version="1.0"?>\n<ProbModelXML formatVersion="0.2.0"/>', "OpenMarkov"),
        ("a.pgmx", "<other/>", "OpenMarkov"),
    ],
)
def test_files_of_other_tools_are_refused_by_name(name, text, tool, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(ibviz.Error, match=tool):
        ibviz.load(tmp_path / name)


def test_converting_says_what_genie_alone_keeps(tmp_path, capsys):
    plain, rich, target = (tmp_path / name for name in ("plain.xdsl", "rich.xdsl", "out.xdsl"))
    ibviz.save(ibviz.example("asia"), plain)
    assert main(["convert", str(plain), str(target)]) == 0 and not capsys.readouterr().err
    text = plain.read_text().replace("e5f6f7", "ffcc99").replace("<cpt ", '<cpt diagtype="target" ')
    rich.write_text(text.replace("</genie>", "<textbox><caption>Hi</caption></textbox></genie>"))
    assert main(["convert", str(rich), str(target)]) == 0
    assert "colours, text boxes and diagnostic roles" in capsys.readouterr().err
