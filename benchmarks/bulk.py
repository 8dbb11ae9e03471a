"""1,000 alarm cases through ``ibviz batch``, on one job and two: ``python -m benchmarks.bulk``."""

import subprocess
import sys
import tempfile
from pathlib import Path

import ibviz
from benchmarks.common import SHARED, best_time, print_table, sampled_findings

ALARM = SHARED / "networks" / "alarm.bif.gz"
QUERY = "HYPOVOLEMIA"


def seconds(cases: Path, jobs: int) -> float:
    """Time the whole command, start-up included."""
    words = ["batch", ALARM, cases, "-q", QUERY, "-o", cases.with_name("out.csv"), "-j", str(jobs)]
    command = [sys.executable, "-m", "ibviz", *words, "--quiet"]
    return best_time(lambda: subprocess.run(command, check=True), 1)


if __name__ == "__main__":
    alarm = ibviz.load(ALARM)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "cases.csv"
        ibviz.save_cases([sampled_findings(alarm, 5, seed) for seed in range(1000)], path, alarm)
        one, two = seconds(path, 1), seconds(path, 2)
    print_table(
        ["cases", "--jobs 1, s", "--jobs 2, s", "speed-up"],
        [["1,000 on alarm", f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}"]],
    )
