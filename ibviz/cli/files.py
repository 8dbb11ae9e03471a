"""``ibviz convert`` and ``ibviz info``."""

from argparse import Namespace

import ibviz
from ibviz.cli.arguments import Commands, add_reading, reading_options
from ibviz.inference.results.display import joined


def add_commands(commands: Commands) -> None:
    """Add ``convert`` and ``info``."""
    convert = commands.add_parser("convert", help="save a network in another format")
    convert.add_argument("source", metavar="FILE")
    convert.add_argument("target", metavar="OUT", help="its suffix names the format")
    add_reading(convert)
    convert.set_defaults(run=_convert)
    info = commands.add_parser("info", help="list a network's nodes, states and parents")
    info.add_argument("file", metavar="FILE")
    add_reading(info)
    info.set_defaults(run=_info)


def _convert(arguments: Namespace) -> None:
    from ibviz.formats.networks import read_network
    from ibviz.formats.reading.reading import Reading

    options = reading_options(arguments)
    reading = Reading(options.get("chance_only", False))
    net = read_network(arguments.source, options.get("encoding"), reading)
    if reading.unkept:
        lost = joined(reading.unkept)
        reading.remarks.append(f"{arguments.target} lacks the {lost} of {arguments.source}.")
    ibviz.save(net, arguments.target)
    reading.warn()


def _info(arguments: Namespace) -> None:
    net = ibviz.load(arguments.file, **reading_options(arguments))
    arcs = sum(len(net.parents(node)) for node in net)
    print(f"{net.name or arguments.file}: {len(net):,} nodes, {arcs:,} arcs")
    for node in net:
        given = f"  | {', '.join(net.parents(node))}" if net.parents(node) else ""
        rules = f"  ({len(listed)} rules)" if (listed := net.rules(node)) else ""
        causes = "" if net.causes(node) is None else "  (causes)"
        print(f"  {node}: {', '.join(net.states(node))}{given}{rules}{causes}")
