"""``ibviz sample``."""

import sys
from argparse import Namespace
from pathlib import Path

import numpy as np

from ibviz.cli.arguments import Commands, add_findings, add_reading, asked_of
from ibviz.inference.core.options import DEFAULT_MEMORY, Options
from ibviz.inference.core.problem import Problem
from ibviz.model.errors import Error


def add_commands(commands: Commands) -> None:
    """Add ``sample``."""
    parser = commands.add_parser("sample", help="draw cases from the exact posterior")
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("-n", "--size", type=int, default=1000, help="cases (default: 1000)")
    parser.add_argument("-o", "--output", metavar="OUT.csv", required=True)
    add_findings(parser)
    parser.add_argument("--seed", type=int, help="makes the cases repeatable")
    parser.add_argument(
        "--memory", type=float, metavar="BYTES", default=DEFAULT_MEMORY, help="default: 1 GiB"
    )
    parser.add_argument("--quiet", action="store_true", help="show no progress bar")
    add_reading(parser)
    parser.set_defaults(run=_sample)


def _sample(arguments: Namespace) -> None:
    from tqdm import tqdm

    from ibviz.analysis.drawn_cases import Drawer
    from ibviz.cases.cells import state_cell
    from ibviz.formats import cases_csv
    from ibviz.formats.cases.sheets import csv_line, encoding_mark
    from ibviz.formats.reading.faults import in_file

    options = Options(memory=arguments.memory, seed=arguments.seed)
    net, evidence = asked_of(arguments)
    drawer = Drawer(Problem.of(net, evidence, None, options), arguments.size)
    output = Path(arguments.output).expanduser()
    separator = "\t" if output.suffix.lower() == ".tsv" else ","
    header = cases_csv(net, [], separator)
    cells = [np.array([csv_line([state_cell(x)])[:-1] for x in net.states(n)], object) for n in net]
    with in_file(output):
        if output.exists() and output.samefile(Path(arguments.file).expanduser()):
            raise Error("The output would overwrite the network. Choose another name.")
        bar = tqdm(total=arguments.size, unit="case", disable=arguments.quiet)
        with output.open("w", encoding="utf-8", newline="") as file, bar:
            file.write(encoding_mark(header + "".join(map("".join, cells))) + header)
            written = 0
            for chunk in drawer.chunks():
                ids = map(str, range(written + 1, (written := written + chunk.shape[1]) + 1))
                columns = (own[codes].tolist() for own, codes in zip(cells, chunk, strict=True))
                file.writelines(
                    f"{separator.join(row)}\n" for row in zip(ids, *columns, strict=True)
                )
                bar.update(chunk.shape[1])
    print(f"Wrote {written:,} cases to {output}.", file=sys.stderr)
