"""Only saving, or Discard, ends a drawing's backup."""

import pytest

import ibviz
from ibviz.formats import network_json
from ibviz.widgets.backups.shelves import Cell
from tests.widgets.driving import rest, send, upload


@pytest.fixture
def run(explore, tmp_path, monkeypatch):
    """Run one cell of a notebook, and show its Explorer."""
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path))

    def run_cell(notebook="a.ipynb", **options):
        (tmp_path / notebook).touch()
        cell = Cell(str(tmp_path / notebook), "first")
        monkeypatch.setattr("ibviz.widgets.explorer.running_cell", lambda: cell)
        explorer = explore(ibviz.example("asia"), None, "lung", **options)
        send(explorer, "open_shelf", "", "", {})
        return rest(explorer)

    return run_cell


def edited(explorer):
    send(explorer, "edit", "smoke", 0, "yes", 0.3)
    return rest(explorer)


def drawings(explorer):
    return [each["name"] for each in explorer._offers["drawings"]]


def restored(explorer):
    send(explorer, "restore", drawings(explorer)[0])
    return rest(explorer)


def test_opening_copying_and_undoing_leave_it(run):
    explorer = edited(run())
    send(explorer, "download", "code", "me")
    upload(explorer, "network", "b.json", network_json(ibviz.example("burglary")).encode())
    send(rest(explorer), "edit", "burglary", 0, "yes", 0.5)
    rest(explorer).close()
    again = run()
    assert len(drawings(again)) == 2
    send(again, "pass_over", drawings(again)[0])
    assert restored(again).network.table("smoke").tolist() == [0.3, 0.7] and not drawings(again)
    again.undo()
    assert rest(again).network == ibviz.example("asia") and len(drawings(again)) == 1
    assert len(drawings(run())) == 2


def test_saving_and_discarding_end_it(run):
    edited(run())
    explorer = restored(run())
    send(explorer, "edit", "smoke", 0, "yes", 0.4)
    rest(explorer)
    assert len(drawings(run())) == 1
    send(explorer, "download", "network", "me")
    assert rest(explorer)._tools["isSaved"] and not drawings(run())
    edited(explorer)
    send(later := run(), "discard", drawings(later)[0])
    assert not drawings(rest(later)) and not drawings(run())


def test_it_has_every_kind_of_click_and_opens_as_a_network(run, tmp_path):
    explorer = edited(run())
    explorer.evidence = evidence = {"xray": {"yes": 0.8, "no": 0.2}, "dysp": {"yes"}, "tub": "no"}
    explorer.interventions, explorer.query = {"bronc": "yes"}, ["smoke", "lung"]
    rest(explorer)
    again = restored(run())
    assert (again.evidence, again.interventions) == (evidence, {"bronc": "yes"})
    assert again.query == ["smoke", "lung"] and not again._tools["isSaved"]
    [path] = tmp_path.glob("ibviz-backups/*/*.json")
    assert ibviz.load(path) == explorer.network


def test_it_follows_a_renamed_notebook_but_not_a_copy(run, tmp_path):
    edited(run())
    assert not drawings(run("b.ipynb"))
    (tmp_path / "a.ipynb").unlink()
    assert drawings(run("b.ipynb"))


def test_it_can_be_turned_off(run, tmp_path, monkeypatch):
    assert not edited(run(backup=False))._tools["backedUp"]
    monkeypatch.setenv("IBVIZ_BACKUP", "off")
    edited(run())
    assert not list(tmp_path.glob("ibviz-backups"))


def test_a_damaged_backup_hides_no_other_and_a_full_disk_is_said(run, tmp_path):
    edited(run())
    [path] = tmp_path.glob("ibviz-backups/*/*.json")
    for name, content in (("a", b"\xff"), ("b", b"[]"), ("c", b'{"backup": {}}')):
        path.with_stem(name).write_bytes(content)
    explorer = run()
    assert len(drawings(explorer)) == 1
    path.parent.rename(tmp_path / "moved")
    path.parent.touch()
    assert "no backup" in edited(explorer)._report["notice"] and not explorer._tools["backedUp"]
