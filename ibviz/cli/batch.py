"""``ibviz batch``."""

import signal
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

import ibviz
from ibviz.batch import completed, warn_of_labels
from ibviz.batch.job import Job
from ibviz.batch.rows import result_columns, result_row
from ibviz.cli.arguments import (
    Commands,
    add_question,
    add_reading,
    inference_options,
    reading_options,
    typed_text,
)
from ibviz.model.errors import Error

if TYPE_CHECKING:
    from concurrent.futures import Executor

Row = dict[str, str | float]


def add_commands(commands: Commands) -> None:
    """Add ``batch``."""
    parser = commands.add_parser("batch", help="answer every case in a file")
    parser.add_argument("network", metavar="NETWORK")
    parser.add_argument("cases", metavar="CASES.csv")
    parser.add_argument("-o", "--output", metavar="OUT.csv", required=True)
    parser.add_argument(
        "--ignore",
        metavar="COLUMN",
        nargs="+",
        action="extend",
        default=[],
        type=typed_text,
        help="columns to leave out",
    )
    parser.add_argument("--quiet", action="store_true", help="show no progress bar")
    add_executor_options(parser)
    add_reading(parser)
    add_question(parser)
    parser.set_defaults(run=_batch)


def _batch(arguments: Namespace) -> None:
    from ibviz.formats.cases.csv_files import read_cases
    from ibviz.formats.cases.sheets import encoding_mark
    from ibviz.formats.reading.faults import in_file

    net = ibviz.load(arguments.network, **reading_options(arguments))
    job = Job.checked(net, arguments.query, inference_options(arguments), result_row)
    cases = read_cases(arguments.cases, net, arguments.ignore, getattr(arguments, "encoding", None))
    warn_of_labels([case for _, case in cases], job.query)
    output = Path(arguments.output).expanduser()
    with _stopping_cleanly(), executor_from(arguments) as executor, in_file(output):
        inputs = (Path(name).expanduser() for name in (arguments.network, arguments.cases))
        if output.exists() and any(map(output.samefile, inputs)):
            raise Error("The output would overwrite an input. Choose another name.")
        results = completed(net, [case for _, case in cases], job, executor, not arguments.quiet)
        with output.open("w", encoding="utf-8", newline="") as file, closing(results):
            file.write(encoding_mark("".join(_texts(net, cases))))
            sheet = _Sheet(file, [name for name, _ in cases], result_columns(net, job.query))
            try:
                for index, row in results:
                    sheet.add(index, row)
            finally:
                sheet.write_waiting()
                count = f"{sheet.written:,} of {len(cases):,} cases"
                print(
                    f"Wrote {count} to {output}, {sheet.failed:,} with an error.", file=sys.stderr
                )


def _texts(net: ibviz.Network, cases: Sequence[tuple[str, object]]) -> Iterator[str]:
    """Yield all that the output may quote, since its mark is written before any result is known."""
    for node in net:
        yield from (node, *net.states(node))
    for name, case in cases:
        yield name + str(case) if isinstance(case, Error) else name


class _Sheet:
    """Rows go to the file in the order of the cases, each as soon as its turn has come."""

    def __init__(self, file: TextIO, ids: list[str], columns: list[str]) -> None:
        self._file, self._ids, self._columns = file, ids, columns
        self._waiting: dict[int, Row] = {}
        self.written = self.failed = 0
        self._write_line(["id", *columns])

    def add(self, index: int, row: Row) -> None:
        self._waiting[index] = row
        while self.written in self._waiting:
            self._write_row(self.written)

    def write_waiting(self) -> None:
        """Keep the rows that finished ahead of one that never will."""
        for index in sorted(self._waiting):
            self._write_row(index)

    def _write_row(self, index: int) -> None:
        row = self._waiting.pop(index)
        self._write_line([self._ids[index], *(row.get(title, "") for title in self._columns)])
        self.written += 1
        self.failed += "error" in row

    def _write_line(self, cells: list[str | float]) -> None:
        from ibviz.cases.cells import guarded
        from ibviz.formats.cases.sheets import csv_line

        self._file.write(csv_line(guarded(c) if isinstance(c, str) else c for c in cells))
        self._file.flush()


@contextmanager
def _stopping_cleanly() -> Iterator[None]:
    """Treat a request to terminate as Ctrl-C."""
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


def add_executor_options(parser: ArgumentParser) -> None:
    """Add ``--jobs`` and ``--scheduler``."""
    where = parser.add_mutually_exclusive_group()
    where.add_argument("-j", "--jobs", metavar="N", type=int, default=1, help="processes to use")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


@contextmanager
def executor_from(arguments: Namespace) -> Iterator["Executor | None"]:
    """Open the executor that those options ask for."""
    if arguments.jobs < 1:
        raise Error(f"--jobs must be 1 or more, not {arguments.jobs}.")
    if arguments.scheduler:
        from ibviz.cli.cluster import cluster_at

        with cluster_at(arguments.scheduler) as cluster:
            yield cluster
    elif arguments.jobs > 1:
        from ibviz.cli.pool import Pool

        with Pool(arguments.jobs) as pool:
            yield pool
    else:
        yield None
