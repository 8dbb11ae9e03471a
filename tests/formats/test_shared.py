"""Files as other tools saved them."""

import pytest

import ibviz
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


def test_every_shared_network_loads_and_survives_saving(tmp_path):
    paths = sorted(shared("networks").iterdir())
    assert len(paths) >= 18
    for path in paths:
        net = ibviz.load(path)
        ibviz.save(net, tmp_path / path.name)
        assert ibviz.load(tmp_path / path.name) == net


def test_hugin_and_genie_files_of_one_network_give_one_layout():
    def layout(file):
        net = ibviz.load(shared("formats", file))
        left, top = net.position("Slope")
        return {node: (net.position(node)[0] - left, net.position(node)[1] - top) for node in net}

    assert layout("net/LandUseChange.net") == layout("xdsl/LandUseChange.xdsl")
