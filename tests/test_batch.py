"""Many cases, on each kind of executor, from Python and from the command."""

import csv
import multiprocessing
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import psutil
import pytest
from distributed import Client, LocalCluster

import ibviz
from ibviz.batch import batch
from ibviz.cli import main
from tests.support import ROOT

ASIA = ibviz.example("asia")
CASES = [
    {"xray": "yes", "dysp": "yes"},
    {"xray": lambda: "cannot be pickled"},
    {"either": "no", "tub": "yes"},
    {},
    {"smoke": {"yes": 0.2, "no": 0.9}},
]


def assert_right(results):
    assert [type(result) for result in results[1:3]] == [ibviz.Error, ibviz.ImpossibleEvidence]
    assert results[2].conflict == CASES[2]
    for index in (0, 3, 4):
        expected = ibviz.exact(ASIA, CASES[index])["lung"]
        assert results[index].posterior["lung"] == pytest.approx(expected)


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    options["scheduler_kwargs"] = {"dashboard": False}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as running:
        yield running


def test_serially_with_a_bar_and_as_a_frame(capsys):
    results = batch(ASIA, iter(CASES), "lung")
    assert_right(results)
    assert "100%" in capsys.readouterr().err
    frame = results.to_frame()
    assert frame.loc["1", "P(lung=yes)"] == pytest.approx(0.621253)
    assert list(frame["status"]) == ["done", "error", "error", "done", "done"]


@pytest.mark.parametrize("start", [None, "spawn"])
def test_process_pools(start):
    with ProcessPoolExecutor(2, multiprocessing.get_context(start)) as pool:
        assert_right(batch(ASIA, CASES, "lung", executor=pool, progress=False))


def test_dask(cluster):
    with Client(cluster) as client:
        assert_right(batch(ASIA, CASES, "lung", executor=client.get_executor(), progress=False))


def test_threads_get_the_network_far_less_often_than_cases():
    class Counting(ThreadPoolExecutor):
        sent = 0

        def submit(self, *arguments):
            self.sent += 1
            return super().submit(*arguments)

    with Counting(2) as pool:
        assert_right(batch(ASIA, CASES * 30, "lung", executor=pool, progress=False)[-5:])
    assert pool.sent <= len(CASES * 30) / 10


@pytest.mark.parametrize(
    ("cases", "query", "options"),
    [(CASES[0], "lung", {}), (CASES, "lunk", {}), (CASES, "lung", {"limt": 1})],
)
def test_what_is_wrong_for_every_case_raises(cases, query, options):
    with pytest.raises(ibviz.Error, match=r"list of evidence|Did you mean"):
        batch(ASIA, cases, query, **options)


def command(folder, rows):
    ibviz.save(ASIA, folder / "asia.json")
    (folder / "cases.csv").write_text(f"id,xray,dysp\n{rows}")
    network, cases, output = (str(folder / name) for name in ("asia.json", "cases.csv", "out.csv"))
    return ["batch", network, cases, "-q", "lung", "-o", output]


def output(folder):
    return list(csv.DictReader((folder / "out.csv").read_text("utf-8").splitlines()))


@pytest.mark.parametrize("where", ["--jobs=1", "--jobs=2", "--scheduler"])
def test_command_keeps_order_and_bad_rows(where, tmp_path, request):
    if where == "--scheduler":
        where += f"={request.getfixturevalue('cluster').scheduler_address}"
    assert main([*command(tmp_path, "=a,yes,yes\nb,maybe,\nc,,\n"), where]) == 0
    first, bad, last = output(tmp_path)
    assert (first["id"], float(first["P(lung=yes)"])) == ("'=a", pytest.approx(0.621253))
    assert "line 3: Node 'xray' has no state 'maybe'" in bad["error"]
    assert float(last["P(lung=yes)"]) == pytest.approx(0.055)


def test_command_does_not_overwrite_its_input(tmp_path):
    assert main([*command(tmp_path, "a,yes,yes\n")[:-1], str(tmp_path / "cases.csv")]) == 1
    assert "a,yes,yes" in (tmp_path / "cases.csv").read_text()


@pytest.mark.parametrize(("jobs", "stop"), [("1", "terminate"), ("2", "terminate"), ("2", "kill")])
def test_a_stopped_command_keeps_its_rows_and_leaves_no_worker(jobs, stop, tmp_path):
    words = [sys.executable, "-m", "ibviz", *command(tmp_path, ",yes,yes\n" * 10_000), "-j", jobs]
    with subprocess.Popen([*words, "--quiet"], cwd=ROOT, stderr=subprocess.PIPE) as process:
        while process.poll() is None and not ((tmp_path / "out.csv").exists() and output(tmp_path)):
            time.sleep(0.05)
        workers = psutil.Process(process.pid).children()
        getattr(process, stop)()
        # The pipe closes only once the workers, which share it, have ended too.
        assert b"Traceback" not in process.communicate(timeout=60)[1]
    assert bool(workers) == (jobs == "2")
    assert 0 < len(output(tmp_path)) < 10_000
    assert {row["status"] for row in output(tmp_path)} == {"done"}
