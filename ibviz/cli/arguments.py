"""What several commands take."""

import argparse
import importlib
import os
from contextlib import suppress
from dataclasses import fields
from types import ModuleType
from typing import Any, TypeAlias

import ibviz
from ibviz.inference.core.methods import METHODS
from ibviz.inference.core.options import HEURISTICS, Options
from ibviz.model.base import node_of
from ibviz.model.errors import Error, warn
from ibviz.model.evidence import (
    resolve_evidence,
    resolve_states,
    unforced,
)
from ibviz.model.finding import PlainFinding, plain_findings
from ibviz.model.names import loose_matches
from ibviz.network import Network

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def typed_text(argument: str) -> str:
    """Return a name as typed, even where the locale could not decode its UTF-8."""
    with suppress(UnicodeError):
        if any("\udc80" <= character <= "\udcff" for character in argument):
            return os.fsencode(argument).decode()
    return argument


def add_reading(parser: argparse.ArgumentParser) -> None:
    """Add the options of ``load``."""
    group = parser.add_argument_group("reading", argument_default=argparse.SUPPRESS)
    group.add_argument("--encoding", help="the code page of files that are not Unicode, as cp1251")
    group.add_argument(
        "--chance-only", action="store_true", help="open an influence diagram's chance part"
    )


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the options of ``load`` that were given."""
    return {
        name: getattr(arguments, name) for name in ("encoding", "chance_only") if name in arguments
    }


def add_findings(parser: argparse.ArgumentParser) -> None:
    """Add the evidence and the interventions."""
    parser.add_argument(
        "-e",
        "--evidence",
        metavar="NODE=STATE",
        nargs="+",
        action="extend",
        default=[],
        type=typed_text,
        help="findings; also NODE={a|b} and NODE={a:0.8|b:0.2}",
    )
    parser.add_argument(
        "--do",
        metavar="NODE=STATE",
        nargs="+",
        action="extend",
        default=[],
        type=typed_text,
        help="force nodes into states, which cuts the arcs into them",
    )


def asked_of(arguments: argparse.Namespace) -> tuple[Network, dict[str, PlainFinding]]:
    """Return the network, and the evidence with the interventions."""
    net = ibviz.load(arguments.file, **reading_options(arguments))
    forced = resolve_states(net, _evidence(net, arguments.do))
    findings, remark = unforced(resolve_evidence(net, _evidence(net, arguments.evidence)), forced)
    if remark:
        warn(remark)
    return net, {node: ibviz.do(state) for node, state in forced.items()} | plain_findings(findings)


def _evidence(net: Network, pairs: list[str]) -> dict[str, PlainFinding]:
    from ibviz.cases.cells import read_finding

    evidence = {}
    for pair in pairs:
        # Names may hold "=" themselves, as the state ">=7.5" does.
        splits = [(pair[:at], pair[at + 1 :]) for at, sign in enumerate(pair) if sign == "="]
        if not splits:
            raise Error(f"Write evidence as NODE=STATE, not {pair!r}.")
        name, cell = next((s for s in reversed(splits) if loose_matches(s[0], net)), splits[0])
        node = node_of(net, name).name
        if node in evidence:
            raise Error(f"The evidence names node {node!r} more than once.")
        evidence[node] = read_finding(net, node, cell)
    return evidence


def add_question(parser: argparse.ArgumentParser) -> None:
    """Add the query and the options of inference."""
    parser.add_argument(
        "-q",
        "--query",
        metavar="NODE",
        nargs="+",
        action="extend",
        type=typed_text,
        help="the nodes to ask about",
    )
    group = parser.add_argument_group("inference", argument_default=argparse.SUPPRESS)
    group.add_argument("--method", choices=list(METHODS), help="default: auto")
    group.add_argument("--heuristic", choices=HEURISTICS, help="default: cost-sharing")
    group.add_argument("--prune", action="store_true", help="drop evidence that cannot matter")
    group.add_argument("--delta", type=float, help="relax the IB condition (default: 0)")
    group.add_argument("--tolerance", type=float, help="the widest bounds (default: 0.001)")
    group.add_argument("--limit", type=int, help="assignments to list (default: 25)")
    group.add_argument("--timeout", type=float, metavar="SECONDS", help="default: 60")
    group.add_argument("--memory", type=float, metavar="BYTES", help="default: 1 GiB")
    group.add_argument("--seed", type=int, help="makes sampling repeatable")


def inference_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the options that were given."""
    return {f.name: getattr(arguments, f.name) for f in fields(Options) if f.name in arguments}


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional package, or say how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise Error(
            f"This needs the {extra!r} extra ({error}). "
            f'In the ibviz folder, run: pip install ".[{extra}]"'
        ) from None
