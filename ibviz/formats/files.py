"""``load`` and ``save``, and the table of formats."""

import importlib
import re
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from ibviz.formats.storage import PathLike, as_path, blaming, read_text, write_text
from ibviz.model.errors import Error
from ibviz.model.names import find_name
from ibviz.model.network import Network, check_network


class Format(NamedTuple):
    """A module with ``read(text)`` and perhaps ``write(net)``, and how to tell its files."""

    module: str
    suffixes: tuple[str, ...]
    opening: str


FORMATS = {
    "json": Format("native", (".json",), r"\{"),
    "bif": Format("bif", (".bif",), r"(network|variable|probability)\b"),
    "xmlbif": Format("xmlbif", (".xmlbif", ".bifxml", ".xbif", ".xml"), r"<(\w+:)?(bif|network)\b"),
    "net": Format(
        "hugin",
        (".net", ".hugin", ".oobn"),
        r"(net|class|node|potential|discrete|continuous|decision|utility)\b",
    ),
    "xdsl": Format("xdsl", (".xdsl",), r"<(\w+:)?smile\b"),
    "uai": Format("uai", (".uai",), r"(bayes|markov)\b"),
    "dne": Format("netica", (".dne", ".dnet"), r"bnet\b"),
}

_PREAMBLE = re.compile(
    r"(?:\s++|(?://|[%#])[^\n]*+|/\*.*?\*/|<!--.*?-->|<\?.*?\?>|<![^<>]*+>?|\]\s*>)*+", re.DOTALL
)


def load(path: PathLike) -> Network:
    """Read a network from a file.

    The formats are ibviz JSON, BIF, XMLBIF, Hugin NET, GeNIe XDSL, UAI and Netica DNE, plain or
    gzipped. The content tells the format, whatever the suffix. Any fault raises ``Error`` with
    the file, the line, the node and the cause.
    """
    file = as_path(path)
    with blaming(file):
        text = read_text(file)
        name = _by_content(text) or format_by_suffix(file)
        if not text.strip():
            raise Error("The file is empty.")
        if name is None:
            raise Error(
                f"This is not a network in a format that ibviz reads: {', '.join(FORMATS)}."
            )
        net: Network = _module(name).read(text).build()
        if not len(net) and name != "json":
            raise Error("The file holds no nodes. Is it cut short?")
    if net.name in ("", "unknown") and name != "json":
        net.name = file.name.partition(".")[0]
    return net


def save(net: Network, path: PathLike, *, format: str | None = None) -> None:
    """Write a network, in the format that the suffix or ``format`` names.

    The formats are ``json``, ``bif``, ``xmlbif``, ``net``, ``xdsl`` and ``uai``; a further
    ``.gz`` compresses. Only JSON keeps rules as rules. What a format cannot hold raises
    ``Error``, and an existing file is replaced whole or not at all.
    """
    check_network(net)
    file = as_path(path)
    with blaming(file):
        name = format_by_suffix(file)
        if format is not None:
            name = find_name(format, FORMATS, owner="ibviz", kind="format")
        if name is None or not hasattr(_module(name), "write"):
            cause = (
                "The suffix names no format" if name is None else f"ibviz only reads {name.upper()}"
            )
            raise Error(f"{cause}. Save as .json, .bif, .xmlbif, .net, .xdsl or .uai.")
        if not len(net) and name != "json":
            raise Error("Only JSON can hold a network with no nodes.")
        write_text(file, _module(name).write(net))


def format_by_suffix(file: Path) -> str | None:
    """Return the format that a file's name suggests."""
    plain = file.name.lower().removesuffix(".gz")
    return next((name for name, form in FORMATS.items() if plain.endswith(form.suffixes)), None)


def _by_content(text: str) -> str | None:
    preamble = _PREAMBLE.match(text)
    start = text[preamble.end() if preamble else 0 :][:100]
    return next((n for n, form in FORMATS.items() if re.match(form.opening, start, re.I)), None)


def _module(name: str) -> ModuleType:
    return importlib.import_module(f"ibviz.formats.{FORMATS[name].module}")
