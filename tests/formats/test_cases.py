"""Cases in files and frames."""

import csv
import io
import itertools

import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import ibviz
from ibviz.formats import assignments_csv
from tests.formats.samples import CAFE, written

SHEET = "Visits, 2024\n\nCase ID,Météo, OPEN \nA1,sun,TRUE\n,,\nA2,*,false\nA3, Rain ,\n"
AWKWARD = [
    "-1",
    "=x",
    "*",
    "<5",
    "'",
    "'=x",
    "{a}",
    "a",
    "a|b",
    "a:1",
    " a",
    "id",
    "@",
    "\\",
    "a;b",
]
NAMES = st.sampled_from(AWKWARD) | st.text(
    st.characters(min_codepoint=1, codec="utf-8"), min_size=1, max_size=3
)


def test_sheets_as_people_save_them(tmp_path):
    for separator, encoding in itertools.product(",;\t", ["utf-8-sig", "utf-16", "cp1252"]):
        text = SHEET.replace(",", separator).replace("\n", "\r\n")
        cases = ibviz.load_cases(written(tmp_path, text, "csv", encoding), CAFE)
        assert cases == [{"météo": "sun", "open": "true"}, {"open": "false"}, {"météo": "rain"}]
        assert [case.id for case in cases] == ["A1", "A2", "A3"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "open,meteo,age\ntrue,sun,3",
            "line 1: .*'meteo', 'age' are not nodes. Did you mean 'météo'",
        ),
        ("open,Open\ntrue,true", "'open' is repeated"),
        ("open\n\nmaybe", "line 3: Node 'open' has no state 'maybe'"),
        ("open,café\ntrue", "line 2: The row is cut short"),
        ("open\ntrue,full", "Column 2 has no title"),
        ('open,id\ntrue,"a\nfalse,b\n', "line 2: A quote is never closed"),
        ("open\n{true:1|false}", "likelihood"),
    ],
)
def test_faults(text, message, tmp_path):
    with pytest.raises(ibviz.Error, match=message):
        ibviz.load_cases(written(tmp_path, text, "csv"), CAFE)


def test_ignored_columns_and_numbered_rows(tmp_path):
    [case] = ibviz.load_cases(written(tmp_path, "age,open\n3,true", "csv"), CAFE, ignore=["age"])
    assert (case, case.id) == ({"open": "true"}, "1")


def assert_no_formulas(cells):
    assert not [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))]


@pytest.mark.slow
def test_findings_survive_saving_and_are_never_formulas(tmp_path):
    @settings(derandomize=True, database=None, deadline=None, max_examples=200)
    @given(NAMES, st.lists(NAMES, min_size=1, max_size=4, unique=True))
    @example("=x", AWKWARD)
    def check(node, states):
        net = ibviz.Network().add(node, states, table=[1 / len(states)] * len(states))
        findings = [*states, {states[0]}, set(states), dict.fromkeys(states, 0.1)]
        cases = [{}, *({node: finding} for finding in findings)]
        ibviz.save_cases(cases, tmp_path / "cases.csv", net)
        assert ibviz.load_cases(tmp_path / "cases.csv", net) == cases
        with (tmp_path / "cases.csv").open(encoding="utf-8-sig", newline="") as file:
            assert_no_formulas(itertools.chain(*csv.reader(file)))

    check()


def test_assignments():
    net = ibviz.Network().add("=a", ["-1", "b"], table=[0.75, 0.25])
    text = assignments_csv(net, ibviz.assignments(net, query="=a"))
    rows = [
        (row["rank"], float(row["probability"]), row["'=a"])
        for row in csv.DictReader(io.StringIO(text))
    ]
    assert rows == [("1", pytest.approx(0.75), "'-1"), ("2", pytest.approx(0.25), "b")]


def test_blanks_are_unobserved_unless_they_are_states(tmp_path):
    net = CAFE.copy().add("region", ["NA", "EU"], table=[0.5, 0.5])
    text = "open,region\nNA,NA\nN/A,?\n?,EU\n"
    cases = ibviz.load_cases(written(tmp_path, text, "csv"), net)
    assert cases == [{"region": "NA"}, {}, {"region": "EU"}]


@pytest.mark.parametrize("header", ['"","open"', '"open"'])
def test_the_row_names_of_r_are_ids(header, tmp_path):
    path = written(tmp_path, f'{header}\n"a","true"\n"b",NA\n', "csv")
    assert {case.id: case for case in ibviz.load_cases(path, CAFE)} == {
        "a": {"open": "true"},
        "b": {},
    }


def test_neticas_cases_and_uais_evidence(tmp_path):
    text = "IDnum NumCases météo open\n7 2 {sun, #1} true // a note\r8 1 ~{sun} {true .5, false 1}"
    assert ibviz.load_cases(written(tmp_path, text, "cas"), CAFE) == [
        {"météo": {"sun", "rain"}, "open": "true"},
        {"météo": {"rain", "snow"}, "open": {"true": 0.5, "false": 1}},
    ]
    for text in ("2 0 1 1 0", "1\n2 0 1 1 0\n", "2\n0 1\n1 0\n"):
        [case] = ibviz.load_cases(written(tmp_path, text, "evid"), CAFE)
        assert case == {"météo": "rain", "open": "true"}


def test_a_frame_has_its_gaps_unobserved_and_a_series_is_a_case():
    net = CAFE.copy().add("floor", ["1", "2"], table=[0.5, 0.5])
    columns = {
        "météo": pd.Categorical(["sun", None]),
        "open": pd.array([pd.NA, True], "boolean"),
        "floor": [2, float("nan")],
    }
    frame = pd.DataFrame(columns, index=["a", "b"])
    cases = ibviz.load_cases(frame, net)
    assert cases == [{"météo": "sun", "floor": "2"}, {"open": "true"}]
    assert [case.id for case in cases] == ["a", "b"]
    assert ibviz.load_cases(frame.loc["b"], net) == cases[1:]
    assert ibviz.exact(net, frame.loc["a"]) == ibviz.exact(net, cases[0])


def test_a_decimal_comma_is_read_unless_it_may_mark_thousands(tmp_path):
    net = ibviz.Network().add("mass", ["0 to 2", "2 to 5000"], table=[0.5, 0.5])
    text = "id;mass\na;1,5\nb;0,125\nc;2,500\nd;{1:0,2|3:0,8}"
    found = [case["mass"] for case in ibviz.load_cases(written(tmp_path, text, "csv"), net)]
    assert found == ["0 to 2", "0 to 2", "2 to 5000", {"0 to 2": 0.2, "2 to 5000": 0.8}]
    with pytest.raises(ibviz.Error, match=r"could be 1\.500 or 1500"):
        ibviz.load_cases(written(tmp_path, "id\tmass\na\t1,500", "csv"), net)


def test_a_frame_that_ends_with_its_sums_gets_a_warning_and_loses_no_row():
    frame = pd.DataFrame({"open": [True] * 3}, index=["a", "Total", "Mean"])
    with pytest.warns(UserWarning, match="'Total', 'Mean'"):
        assert len(ibviz.load_cases(frame, CAFE)) == 3


def test_a_frame_may_hold_sets_and_each_faulty_row_has_its_own_error():
    frame = pd.DataFrame({"météo": [{"sun", "rain"}, None, "fog", "fog"]}, index=list("abcd"))
    first, blank, *faulty = ibviz.batch(CAFE, frame, "open", progress=False)
    assert first.posterior["open"] == ibviz.exact(CAFE, {"météo": {"sun", "rain"}})["open"]
    assert blank.observed == () and [str(error)[:7] for error in faulty] == ["Row 'c'", "Row 'd'"]
