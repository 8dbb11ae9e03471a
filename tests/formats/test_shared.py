"""Files as other tools saved them."""

import json
import warnings

import pytest

import ibviz
from ibviz.model.base import saved_findings
from tests.support import shared, shared_cases

pytestmark = pytest.mark.filterwarnings("ignore:A row of node")


@pytest.mark.parametrize("entry", shared_cases("formats/expected.json", key="file"))
def test_expected_counts_priors_and_refusals(entry, tmp_path):
    path = shared("formats") / entry["file"]
    if "refused_for" in entry:
        with pytest.raises(ibviz.Error, match=entry["refused_for"].split()[0]):
            ibviz.load(path)
        return
    net = ibviz.load(path)
    assert (len(net), net.graph.number_of_edges()) == (entry["nodes"], entry["arcs"])
    priors = ibviz.exact(net)
    for node, expected in entry["priors"].items():
        assert priors[node] == pytest.approx(expected, abs=1e-6)
    for name in ("no suffix", "wrong.json"):
        (tmp_path / name).write_bytes(path.read_bytes())
        assert ibviz.load(tmp_path / name) == net


@pytest.mark.slow
def test_every_shared_network_loads_and_survives_saving(tmp_path):
    paths = sorted(shared("networks").iterdir())
    assert len(paths) >= 18
    for path in paths:
        net = ibviz.load(path)
        ibviz.save(net, tmp_path / path.name)
        assert ibviz.load(tmp_path / path.name) == net


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".json", ".bif", ".xmlbif", ".net", ".xdsl", ".uai"])
def test_every_applied_network_comes_back_the_same_or_is_refused_by_name(suffix, tmp_path):
    paths, path = sorted(shared("applied").glob("*.json.gz")), tmp_path / f"net{suffix}"
    refused = []
    for net in map(ibviz.load, paths):
        try:
            ibviz.save(net, path)
        except ibviz.Error as error:
            refused.append(str(error))
        else:
            assert ibviz.load(path) == net
    assert len(refused) < len(paths) / 10 and all("cannot hold" in why for why in refused)


def test_hugin_and_genie_files_of_one_network_give_one_layout():
    def layout(file):
        net = ibviz.load(shared("formats", file))
        left, top = net.position("Slope")
        return {node: (net.position(node)[0] - left, net.position(node)[1] - top) for node in net}

    assert layout("net/LandUseChange.net") == layout("xdsl/LandUseChange.xdsl")


@pytest.mark.parametrize(
    "entry",
    shared_cases("formats/asked/expected.json", key="file")
    + shared_cases("brought/expected.json", key="file")
    + shared_cases("typed/expected.json", key="file"),
)
def test_a_file_of_each_kind_that_people_have(entry):
    folders = shared("formats", "asked"), shared("brought"), shared("typed")
    [folder] = (each for each in folders if (each / entry["file"]).exists())
    path = folder / entry["file"]
    if "cases" in entry:
        cases = [
            {node: set(own) if isinstance(own, list) else own for node, own in case.items()}
            for case in entry["cases"]
        ]
        assert ibviz.load_cases(path, ibviz.load(folder / entry["network"])) == cases
        return
    if "network" in entry and "warns_of" in entry:
        with pytest.warns(UserWarning, match=entry["warns_of"]):
            ibviz.load_cases(path, ibviz.load(folder / entry["network"]))
        return
    if "message_has" in entry:
        with pytest.raises(ibviz.Error) as refusal:
            if "network" in entry:
                ibviz.load_cases(path, ibviz.load(folder / entry["network"]))
            ibviz.load(path)
        assert entry["message_has"] in str(refusal.value).removeprefix(str(path))
        return
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        net = ibviz.load(path, **entry.get("options", {}))
    # R's files can have rows of NaN, which their entries do not note.
    warned = [w for w in warned if not (path.suffix == ".rda" and "made even" in str(w.message))]
    assert len(warned) == ("warns_of" in entry)
    assert all(repr(entry["warns_of"]) in str(warning.message) for warning in warned)
    assert (len(net), net.graph.number_of_edges()) == (entry["nodes"], entry["arcs"])
    priors = ibviz.exact(net)
    for node, expected in entry["priors"].items():
        found = {state: priors[node][state] for state in expected}
        assert found == pytest.approx(expected, rel=1e-6, abs=1e-9)
    for kind in ("titles", "descriptions", "state_titles"):
        words = getattr(net, kind if kind == "state_titles" else kind[:-1])
        for node, expected in entry.get(kind, {}).items():
            assert words(node) == (expected if isinstance(expected, str) else tuple(expected))
    assert saved_findings(net) == entry.get("saved_evidence", {})


def test_an_option_is_named_where_it_would_help():
    with pytest.raises(ibviz.Error, match="chance_only"):
        ibviz.load(shared("formats", "asked", "decision.xdsl"))
    with pytest.warns(UserWarning, match="encoding="):
        ibviz.load(shared("formats", "asked", "cp1251.bif"))


def test_a_competitions_network_and_evidence_as_published():
    net = ibviz.load(shared("hard", "Promedus_27.uai"))
    [evidence] = ibviz.load_cases(shared("hard", "Promedus_27.uai.evid"), net)
    cases = json.loads(shared("hard", "cases.json").read_text())
    truth = next(case["state_1"] for case in cases if case["id"] == "promedas-27")
    found = [own["1"] for own in ibviz.exact(net, evidence).values()]
    assert found == pytest.approx(list(truth.values()), abs=1e-5)
