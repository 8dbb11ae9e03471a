"""The time to import ibviz in a new interpreter, beside numpy's."""

import subprocess
import sys

from benchmarks.common import print_table


def import_seconds(module: str) -> float:
    code = f"import time; t = time.perf_counter(); import {module}; print(time.perf_counter() - t)"
    return min(float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(15))


if __name__ == "__main__":
    ours, peer = import_seconds("ibviz"), import_seconds("numpy")
    row = [f"{ours * 1e3:.0f}", f"{peer * 1e3:.0f}", f"{ours / peer:.2f}"]
    print_table(["import ibviz, ms", "import numpy, ms", "ratio"], [row])
