"""What the benchmarks share: the data, timing and tables."""

import json
import math
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import ibviz

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"


def shared_cases(name: str = "cases.json") -> list[dict[str, Any]]:
    """Return the queries in a shared file."""
    cases: list[dict[str, Any]] = json.loads((SHARED / name).read_text("utf-8"))
    return cases


def shared_network(file: str) -> ibviz.Network:
    """Load a shared network afresh, so that it has no hypercubes yet."""
    return ibviz.load(SHARED / "networks" / file)


def best_time(function: Callable[[], object], repeats: int) -> float:
    """Return the least of several timings, in seconds."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        function()
        times.append(time.perf_counter() - started)
    return min(times)


def geometric_mean(values: Sequence[float]) -> float:
    """Return the geometric mean of ratios."""
    return math.exp(sum(map(math.log, values)) / len(values))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it is ready."""
    print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
