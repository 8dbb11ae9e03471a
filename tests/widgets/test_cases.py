"""Keeping cases, the tornado in Next, and taking results away."""

from xml.etree import ElementTree

import pytest
from pytest import approx

import ibviz
from ibviz.widgets import files
from ibviz.widgets.backups.backup import Backup
from ibviz.widgets.exhibits import EXHIBITS, figure_svg, table_texts
from tests.widgets.driving import rest, send, upload


def answers(explorer):
    return [cell["text"] for cell in rest(explorer)._cases["answers"][0]["cells"]]


def test_kept_cases_hold_their_interventions_and_come_back_exactly(explore):
    explorer = explore(ibviz.example("asia"), {"lung": "yes", "asia": "no"}, "smoke")
    send(explorer, "keep_case")
    explorer.evidence = {"lung": ibviz.do("yes"), "asia": "no"}
    send(explorer, "keep_case")
    explorer.evidence = {"either": "no", "asia": "no"}
    send(explorer, "keep_case")
    send(explorer, "keep_case")
    assert answers(explorer) == ["90.9%", "50.0%", "impossible"]
    view = explorer._cases
    assert view["common"] == "Visit to Asia=no" and explorer._report["status"] == "error"
    assert view["findings"][0] == ("Lung cancer", ["yes", "do(yes)", "do(yes)"])
    send(explorer, "choose_case", 0)
    assert (explorer.evidence, explorer.interventions) == ({"lung": "yes", "asia": "no"}, {})
    send(explorer, "turn_case", 1)
    assert (explorer.evidence, explorer.interventions) == ({"asia": "no"}, {"lung": "yes"})
    send(explorer, "remove_case", 0)
    assert answers(explorer) == ["50.0%", "impossible"]
    send(explorer, "put_cases_back")
    send(explorer, "edit", "smoke", 0, "yes", 1)
    assert answers(explorer) == ["100%", "100%", "impossible"]


def test_cases_are_saved_opened_and_backed_up_alike(explore):
    named = {"=seen": {"lung": {"yes": 0.2, "no": 0.1}}, "done": {"lung": ibviz.do("yes")}}
    first, second = explore(ibviz.example("asia"), cases=named), explore()
    state = first._store.state
    upload(second, "cases", "cases.csv", files.download(state, "cases")[1].encode())
    assert rest(second)._store.state.cases == state.cases
    backup = Backup.read(Backup.of("", None, {}, {}, (), state.cases).text)
    assert files.named_cases(state.net, backup.kept_cases(state.net)) == state.cases


def test_of_thousands_of_cases_a_page_is_answered_beside_the_first(explore):
    net = ibviz.example("asia")
    cases = [{"xray": case["xray"]} for case in ibviz.sample(net, 3000, seed=0)]
    explorer = explore(net, query="lung", cases=cases)
    send(explorer, "turn_cases", -1)
    shown = [column["index"] for column in rest(explorer)._cases["columns"]]
    assert shown[0] == 0 and shown[-1] == 2999 and len(shown) <= 12
    values = [cell["value"] for cell in explorer._cases["answers"][0]["cells"]]
    assert values == approx([ibviz.exact(net, cases[index])["lung"]["yes"] for index in shown])


def test_next_observes_or_forces(explore):
    explorer = explore(ibviz.example("asia"), {}, "lung")
    send(explorer, "side", "next")
    assert rest(explorer)._observations["rows"][0]["node"] == "either"
    send(explorer, "force_next", True)
    [row] = rest(explorer)._observations["rows"]
    assert (row["node"], row["ends"]) == ("smoke", approx([0.01, 0.1]))


def test_a_query_of_ranges_has_its_mean_everywhere(explore):
    net = ibviz.Network().add("rain", ["no", "yes"], table=[0.5, 0.5])
    net.add("depth", ["0 to 2", "2 to 10"], ["rain"], table=[[1, 0], [0.2, 0.8]])
    explorer = rest(explore(net, {"rain": "yes"}, "depth", cases=[{}, {"rain": "no"}]))
    assert explorer._answer["queries"][0]["mean"] == "mean 5, SD 2, by the middles of its ranges"
    assert (explorer._why["prior"], explorer._why["rows"][0]["after"]) == ("3", "5")
    assert answers(explorer) == ["3", "1"]
    explorer.evidence = {}
    send(explorer, "side", "next")
    assert rest(explorer)._observations["rows"][0]["ends"] == approx([1, 5])
    send(explorer, "aim", "2 to 10")
    assert rest(explorer)._observations["rows"][0]["ends"] == approx([0, 0.8])


@pytest.mark.slow
def test_every_table_and_figure_keeps_text_as_text(explore):
    name, state = '=<script>$a\t"', "@<b>$\n"
    net = ibviz.Network("<title>").add(name, [state, "no"], table=[0.2, 0.8])
    for child in ("x", "y"):
        net.add(child, [state, "no"], [name], table=[[0.9, 0.1], [0.1, 0.9]])
    explorer, taken = explore(net, {"x": state}, name, cases={"+<i>": {}, "b": {"x": state}}), set()
    for side, drawer in (("scenarios", "curve"), ("next", "inspector"), ("sensitivity", None)):
        send(explorer, "side", side)
        send(explorer, "drawer", drawer)
        now = rest(explorer)._store.state
        for exhibit, _, has_figure in explorer._tools["exhibits"]:
            text, html = table_texts(now, exhibit)
            rows = [line.split("\t") for line in text.splitlines()]
            assert len(rows) > 1 and len({*map(len, rows)}) == 1
            assert not any(cell.startswith(("=", "@", "+", '"')) for row in rows for cell in row)
            assert "<script" not in html and "<b>" not in html
            if has_figure and exhibit not in taken:
                assert ElementTree.fromstring(figure_svg(now, exhibit)).tag.endswith("svg")
            taken.add(exhibit)
    assert taken == EXHIBITS.keys()
    page = files.download(now, "page")[1]
    assert "<script" not in page and page.count("<title>") == 1 and "+&lt;i&gt;" in page


def test_the_copied_python_makes_the_same_explorer(explore, tmp_path):
    ibviz.save(ibviz.example("asia"), path := tmp_path / "asia.json")
    evidence = {"xray": {"yes": 0.8, "no": 0.1}, "tub": {"no"}, "smoke": ibviz.do("no")}
    explorer = explore(path, evidence, ["lung", "bronc"], delta=0.1, observable=["dysp"])
    send(explorer, "keep_case")
    for is_edited in (False, True):
        code = files.download(explorer._store.state, "explorer")[1]
        assert ("ibviz.load(" in code) != is_edited
        exec(code.replace("ibviz.Explorer(", "twin = ibviz.Explorer("), made := {})
        twin = made["twin"]
        for trait in ("evidence", "interventions", "query", "delta", "observable"):
            assert getattr(twin, trait) == getattr(explorer, trait)
        assert answers(twin) == answers(explorer)
        twin.close()
        send(explorer, "edit", "asia", 0, "yes", 1)
