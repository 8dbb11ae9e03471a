"""Time to load BIF files, beside pgmpy and pyAgrum: ``python -m benchmarks.loading``."""

import gzip
import tempfile
from pathlib import Path

import pyagrum
from pgmpy.readwrite import BIFReader

import ibviz
from benchmarks.common import SHARED, best_time, print_table


def compare(name: str, folder: Path) -> list[str]:
    """Time each library on the same unpacked file."""
    path = folder / f"{name}.bif"
    path.write_bytes(gzip.decompress((SHARED / "networks" / f"{name}.bif.gz").read_bytes()))
    ours = best_time(lambda: ibviz.load(path), 3)
    pgmpy = best_time(lambda: BIFReader(str(path)).get_model(), 3)
    try:
        agrum = best_time(lambda: pyagrum.loadBN(str(path)), 3)
        beside_agrum = [f"{agrum * 1000:.1f}", f"{agrum / ours:.2f}"]
    except pyagrum.GumException:
        beside_agrum = ["refuses the file", ""]
    return [name, f"{ours * 1000:.1f}", f"{pgmpy * 1000:.1f}", f"{pgmpy / ours:.1f}", *beside_agrum]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print_table(
            [
                "network",
                "ibviz, ms",
                "pgmpy, ms",
                "pgmpy / ibviz",
                "pyAgrum, ms",
                "pyAgrum / ibviz",
            ],
            (compare(name, Path(scratch)) for name in ("alarm", "pathfinder", "barley")),
        )
