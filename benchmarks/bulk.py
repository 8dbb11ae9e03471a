"""1,000 alarm cases through ``ibviz batch``, on one job and two: ``python -m benchmarks.bulk``."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import ibviz
from benchmarks.common import SHARED, best_time, print_table
from ibviz.model.network import parents_first

ALARM = SHARED / "networks" / "alarm.bif.gz"
QUERY = "HYPOVOLEMIA"


def sampled_case(net: ibviz.Network, rng: np.random.Generator) -> dict[str, str]:
    """Draw a world from the network, and observe five of its leaves."""
    world: dict[str, int] = {}
    for node in parents_first(net, net):
        row = net.table(node)[tuple(world[parent] for parent in net.parents(node))]
        world[node] = rng.choice(len(row), p=row)
    leaves = [node for node in net if not net.children(node)]
    return {str(n): net.states(n)[world[n]] for n in rng.choice(leaves, 5, replace=False)}


def seconds(cases: Path, jobs: int) -> float:
    """Time the whole command, start-up included."""
    words = ["batch", ALARM, cases, "-q", QUERY, "-o", cases.with_name("out.csv"), "-j", str(jobs)]
    command = [sys.executable, "-m", "ibviz", *words, "--quiet"]
    return best_time(lambda: subprocess.run(command, check=True), 1)


if __name__ == "__main__":
    alarm, generator = ibviz.load(ALARM), np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "cases.csv"
        ibviz.save_cases([sampled_case(alarm, generator) for _ in range(1000)], path, alarm)
        one, two = seconds(path, 1), seconds(path, 2)
    print_table(
        ["cases", "--jobs 1, s", "--jobs 2, s", "speed-up"],
        [["1,000 on alarm", f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}"]],
    )
