"""Errors that say in which file, and on which line, the cause lies."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from ibviz.model.errors import Error, excerpt
from ibviz.network import Network

FilePath = str | os.PathLike[str]

_LINE = "line "
_CHANCE_ONLY = "To open the chance part, pass chance_only=True, or --chance-only in a command."
_WAYS_FORWARD = {
    "decision": _CHANCE_ONLY,
    "utility": _CHANCE_ONLY,
    "continuous": "Make it discrete in its program, and save it again.",
    "equation": "Make it discrete in its program, and save it again.",
    "temporal": "Unroll the network in its program, and save that.",
    "instance": "In Hugin, save the runtime domain as a NET file.",
    "disconnected": "In Netica, connect the link again or delete it.",
}


def fault(line: int | None, message: str, kind: type[Error] = Error) -> Error:
    """Return an error that names its line, if there is one."""
    is_placed = line is None or message.startswith(_LINE)
    return kind(message if is_placed else f"{_LINE}{line}: {message}")


def naming_file(path: FilePath, error: Error) -> Error:
    """Return the error with the file's name before its message."""
    message = str(error)
    error.args = (f"{os.fspath(path)}{',' if message.startswith(_LINE) else ':'} {message}",)
    return error


@contextmanager
def on_line(line: int | None) -> Iterator[None]:
    """Give this line to any error that has none yet."""
    try:
        yield
    except Error as error:
        error.args = fault(line, str(error)).args
        raise


@contextmanager
def in_file(path: FilePath) -> Iterator[None]:
    """Name the file in any error, and turn the system's errors into ours."""
    if not isinstance(path, str | os.PathLike) or not str(path) or "\0" in str(path):
        raise Error(f"Expected the path of a file, not {excerpt(path)}.")
    try:
        yield
    except Error as error:
        raise naming_file(path, error) from None
    except (OSError, UnicodeEncodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise naming_file(path, Error(f"{cause}.")) from None


def unsupported(line: int | None, node: str, kind: str) -> Error:
    """Return the error for a node that is not a discrete chance node."""
    article = "an" if kind[0] in "aeio" else "a"
    reason = f"ibviz reads only discrete chance nodes, not {kind} nodes"
    advice = _WAYS_FORWARD.get(kind, "Give it a plain table in its program, and save it again.")
    return fault(line, f"Node {node!r} is {article} {kind} node: {reason}. {advice}")


def agrum_order_remarks(net: Network) -> list[str]:
    """Return a warning for a UAI or XDSL file from aGrUM, if the order of its rows can matter."""
    remark = (
        "This file seems to come from aGrUM, which writes the rows of a node with several "
        "parents in another order than the format's. It was read in the format's order, so "
        "its probabilities may be wrong. Save it from aGrUM as XMLBIF instead."
    )
    return [remark] * any(len(net.parents(node)) > 1 for node in net)
