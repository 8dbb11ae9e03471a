"""The list's speed beside an earlier commit: ``python -m benchmarks.release COMMIT``.

The two take turns, each in a process of its own. Every timing has a freshly loaded network.
"""

import gc
import itertools
import json
import subprocess
import sys
import time
from collections.abc import Iterator
from typing import Any

import ibviz
from benchmarks.common import (
    ROOT,
    checked_out,
    geometric_mean,
    print_table,
    sampled_findings,
    shared_cases,
    shared_network,
)

ORDINARY = "alarm", "insurance", "win95pts", "hepar2", "andes", "pigs"
_SERVE = "import sys; sys.path[:0] = sys.argv[1:]; from benchmarks.release import serve; serve()"


def seconds(work: str, case: dict[str, Any]) -> float:
    net, evidence, query = shared_network(case["network"]), case["evidence"], case["query"]
    cases = [sampled_findings(net, 5, seed) for seed in range(200 if work == "batch" else 0)]
    # Collecting what loading left behind takes longer than some of the lists.
    gc.collect()
    started = time.perf_counter()
    if work == "batch":
        ibviz.batch(net, cases, query, progress=False)
    elif work == "posterior":
        ibviz.posterior(net, evidence, query)
    else:
        list(itertools.islice(ibviz.assignments(net, evidence, query), int(work)))
    return time.perf_counter() - started


def serve() -> None:
    """Time each line of the input, with whichever ibviz comes first on the path."""
    for line in sys.stdin:
        print(seconds(*json.loads(line)), flush=True)


def _rows(servers: list["subprocess.Popen[str]"]) -> Iterator[list[str]]:
    def both(work: str, case: dict[str, Any], repeats: int) -> list[float]:
        times = []
        for server in servers * repeats:
            assert server.stdin and server.stdout
            print(json.dumps([work, case]), file=server.stdin, flush=True)
            times.append(float(server.stdout.readline()))
        return [min(times[0::2]), min(times[1::2])]

    cases = [case for case in shared_cases() if case["id"].startswith(ORDINARY)]
    alarm = [case for case in cases if case["id"] == "alarm-20"]
    for title, work, own, repeats in (
        (f"top 25, {len(cases)} cases", "25", cases, 5),
        ("`posterior`, the same cases", "posterior", cases, 5),
        ("top 1,000 on alarm-20", "1000", alarm, 1),
        ("default batch, 200 alarm cases", "batch", alarm, 1),
    ):
        pairs = [both(work, case, repeats) for case in own]
        ratios = [before / now for before, now in pairs]
        times = (f"{geometric_mean(side) * 1000:.0f}" for side in zip(*pairs, strict=True))
        least = f"{min(ratios):.1f} ({own[ratios.index(min(ratios))]['id']})" if own[1:] else ""
        yield [title, *times, f"{geometric_mean(ratios):.1f}", least]


def main(commit: str) -> None:
    with checked_out(commit) as folder:
        commands = ([sys.executable, "-c", _SERVE, str(top), str(ROOT)] for top in (folder, ROOT))
        pipe = subprocess.PIPE
        servers = [subprocess.Popen(own, stdin=pipe, stdout=pipe, text=True) for own in commands]
        print_table(["work", f"{commit}, ms", "now, ms", "speed-up", "least"], _rows(servers))
        for server in servers:
            server.communicate()


if __name__ == "__main__":
    main(sys.argv[1])
