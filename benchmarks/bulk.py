"""Many cases: ``python -m benchmarks.bulk [answers] [grid] [growth] [counting] [jobs]``."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import ibviz
from benchmarks.common import (
    SHARED,
    best_time,
    geometric_mean,
    in_fresh_process,
    peak_megabytes,
    print_table,
    run_sections,
    sampled_findings,
    shared_network,
)

NETWORKS = "alarm", "insurance", "win95pts", "hepar2", "hailfinder"
ALARM = SHARED / "networks" / "alarm.bif.gz"
QUERY = "HYPOVOLEMIA"

Cases = list[dict[str, str]]


def seconds_beside_pyagrum(net: ibviz.Network, cases: Cases, query: str) -> tuple[float, float]:
    """Return our seconds, and those of a loop over one engine with the query as its target."""
    import pyagrum

    pyagrum.setNumberOfThreads(1)
    model = ibviz.to_pyagrum(net)
    engine = pyagrum.LazyPropagation(model)
    engine.addTarget(query)

    def theirs() -> list[float]:
        answers = []
        for case in cases:
            engine.setEvidence(case)
            answers.append(engine.posterior(query)[0])
        return answers

    def ours() -> list[float]:
        results, state = ibviz.batch(net, cases, query, limit=0, progress=False), net.states(query)
        return [r.bounds[query][state[0]][0] for r in results if isinstance(r, ibviz.Snapshot)]

    assert max(abs(a - b) for a, b in zip(ours(), theirs(), strict=True)) < 1e-6
    return best_time(ours, 5), best_time(theirs, 5)


def answers() -> None:
    """500 cases without a list: all on the same sinks, and each on five sinks of its own."""
    ratios: list[list[float]] = [[], []]

    def rows() -> Iterator[list[str]]:
        for name in NETWORKS:
            net = shared_network(f"{name}.bif.gz")
            query = next(node for node in net if not net.parents(node))
            row = [name]
            for own, count in zip(ratios, (len(net), 5), strict=True):
                cases = [sampled_findings(net, count, seed) for seed in range(500)]
                ours, theirs = seconds_beside_pyagrum(net, cases, query)
                own.append(ours / theirs)
                row += [f"{ours * 1000:.0f}", f"{theirs * 1000:.0f}", f"{own[-1]:.2f}"]
            yield row
        yield [
            "geometric mean",
            *(c for own in ratios for c in ("", "", f"{geometric_mean(own):.2f}")),
        ]

    columns = ("pyAgrum, ms", "ratio")
    print_table(["network", "all sinks, ms", *columns, "any five, ms", *columns], rows())


def grown(count: int) -> tuple[float, float]:
    """Return the seconds and the megabytes that so many alarm cases take, results included."""
    alarm = ibviz.load(ALARM)
    cases = [sampled_findings(alarm, 5, seed) for seed in range(1000)] * (count // 1000)
    before, started = peak_megabytes(), time.perf_counter()
    ibviz.batch(alarm, cases, QUERY, limit=0, progress=False)
    return time.perf_counter() - started, peak_megabytes() - before


def grid() -> None:
    """A grid of cases on alarm, beside ``batch`` with no list on the same cases."""
    net, by = ibviz.load(ALARM), ["BP", "CVP", "HRBP", "PCWP", "SAO2", "EXPCO2"]
    cases = [dict(zip(by, name, strict=True)) for name in ibviz.compare(net, None, QUERY, by=by)]
    ours = best_time(lambda: ibviz.compare(net, None, QUERY, by=by), 15)
    peer = best_time(lambda: ibviz.batch(net, cases, QUERY, limit=0, progress=False), 15)
    row = [len(cases), f"{1e3 * ours:.0f}", f"{1e3 * peer:.0f}", f"{ours / peer:.2f}"]
    print_table(["cases", "`compare`, ms", "`batch`, ms", "ratio"], [row])


def growth() -> None:
    """Time and memory, as the cases grow a hundredfold."""
    found = ((count, *in_fresh_process(grown, count)) for count in (1000, 10_000, 100_000))
    print_table(["cases", "s", "MB"], ([f"{n:,}", f"{s:.2f}", f"{mb:.0f}"] for n, s, mb in found))


def counting() -> None:
    """100,000 whole alarm cases as text: fitting and reading them, each beside pandas alone."""
    import pandas

    alarm = ibviz.load(ALARM)
    frame = ibviz.sample(alarm, 100_000, seed=0).to_frame().astype(str)

    def grouped() -> list[object]:
        return [frame.groupby([*alarm.parents(node), node]).size() for node in alarm]

    with tempfile.TemporaryDirectory() as scratch:
        frame.to_csv(path := Path(scratch) / "cases.csv", index=False)
        pairs = {
            "`fitted`, beside a `groupby` for each node": (
                lambda: alarm.fitted(frame, prior=1),
                grouped,
            ),
            "`load_cases` of a frame, beside `to_dict`": (
                lambda: ibviz.load_cases(frame, alarm),
                lambda: frame.to_dict("records"),
            ),
            "`load_cases` of a file, beside `read_csv` and `to_dict`": (
                lambda: ibviz.load_cases(path, alarm),
                lambda: pandas.read_csv(path, dtype=str).to_dict("records"),
            ),
        }
        times = {name: [best_time(each, 3) for each in pair] for name, pair in pairs.items()}
    rows = ([name, f"{a:.2f}", f"{b:.2f}", f"{a / b:.2f}"] for name, (a, b) in times.items())
    print_table(["100,000 alarm cases", "s", "pandas, s", "ratio"], rows)


def jobs() -> None:
    """The whole command with lists, start-up included, on one job and two."""
    alarm = ibviz.load(ALARM)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "cases.csv"
        ibviz.save_cases([sampled_findings(alarm, 5, seed) for seed in range(1000)], path, alarm)
        words = ["batch", ALARM, path, "-q", QUERY, "-o", path.with_name("out.csv"), "--quiet"]

        def seconds(count: str) -> float:
            command = [sys.executable, "-m", "ibviz", *map(str, words), "-j", count]
            return best_time(lambda: subprocess.run(command, check=True), 1)

        one, two = seconds("1"), seconds("2")
    print_table(
        ["cases", "--jobs 1, s", "--jobs 2, s", "speed-up"],
        [["1,000 on alarm", f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}"]],
    )


if __name__ == "__main__":
    run_sections(answers, grid, growth, counting, jobs)
