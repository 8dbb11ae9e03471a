"""Loading and saving networks: the table of formats, and telling them apart."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ibviz.formats import bif, bn_fit, dsc, dsl, hugin, native, netica, uai, xdsl, xmlbif
from ibviz.formats.reading.faults import FilePath, in_file
from ibviz.formats.reading.files import plain_name, read_bytes, text_of, write_text
from ibviz.formats.reading.reading import Reading
from ibviz.formats.reading.scanner import C_COMMENT, pattern
from ibviz.formats.writing import check_tables
from ibviz.model.base import check_network
from ibviz.model.errors import Error, excerpt
from ibviz.network import Network


@dataclass(frozen=True)
class Format:
    """A file format. ``opening`` matches how a file starts, after any comments."""

    name: str
    suffixes: tuple[str, ...]
    opening: str
    read: Callable[[str, Reading], Network]
    write: Callable[[Network], Iterator[str]] | None


JSON = Format("ibviz JSON", (".json",), r"\{", native.read, native.write)
FORMATS = (
    JSON,
    Format("DSC", (".dsc",), r"(belief|trouble|diagnostic)\s+network\b", dsc.read, None),
    Format("GeNIe DSL", (".dsl",), r"net\s+[^\s{%/]", dsl.read, None),
    Format("BIF", (".bif",), r"(network|variable|probability)\b", bif.read, bif.write),
    Format(
        "XMLBIF",
        (".xmlbif", ".bifxml", ".xbif", ".xml"),
        r"<(\w+:)?bif\b",
        xmlbif.read,
        xmlbif.write,
    ),
    Format(
        "Hugin NET",
        (".net", ".oobn"),
        r"(net|class|node|discrete|continuous|potential)\b",
        hugin.read,
        hugin.write,
    ),
    Format("GeNIe XDSL", (".xdsl",), r"<(\w+:)?smile\b", xdsl.read, xdsl.write),
    Format("UAI", (".uai",), r"(bayes|markov)\b", uai.read, uai.write),
    Format("Netica DNE", (".dne", ".dnet"), r"(bnet|define)\b", netica.read, None),
)

_XML_PROLOG = r"<\?.*?\?>|<!--.*?-->|<![^<>]*+>?|\]\s*+>"
_PREAMBLE = pattern(rf"(?:\s++|[%#][^\n]*+|c[ \t][^\n]*+|c\n|/#.*?#/|{C_COMMENT}|{_XML_PROLOG})*+")


_OUT_OF_REACH = {
    ".neta": "In Netica, save it as .dne.",
    ".hkb": "In Hugin, save it as .net.",
    ".xbn": "In MSBNx, save it as .dsc.",
}
# These are JSON and XML, which the readers of other formats would take for faulty files.
_FOREIGN = {
    ".cmpx": (
        r'\{\s*+"model"\s*+:\s*+\{',
        "This is an AgenaRisk model, which ibviz does not read.",
    ),
    ".pgmx": (
        r"<ProbModelXML\b",
        "This is an OpenMarkov model, which ibviz does not read. Save it there as .xdsl or .net.",
    ),
}


def load(path: FilePath, *, encoding: str | None = None, chance_only: bool = False) -> Network:
    """Read a network from a BIF, XMLBIF, NET, XDSL, DSL, DSC, DNE, UAI, JSON or R file.

    The format is told from the content. What is filled in or rescaled gets one warning.

    Args:
        path: the file, which may be gzipped.
        encoding: the code page of a file that is not Unicode, such as ``"cp1251"``.
        chance_only: opens an influence diagram: decisions become even chance nodes, and utilities
            are dropped.

    Returns:
        The network.

    Raises:
        Error: if the file is missing or faulty, or holds other kinds of node. It names the line.
        TooLarge: if it passes a limit, such as 128 MiB.

    Example:
        >>> ibviz.save(ibviz.example("asia"), "asia.bif")
        >>> len(ibviz.load("asia.bif"))
        8
    """
    reading = Reading(chance_only)
    net = read_network(path, encoding, reading)
    reading.warn()
    return net


def read_network(path: FilePath, encoding: str | None, reading: Reading) -> Network:
    """Read a network, and leave what had to be mended in ``reading``."""
    with in_file(path):
        if bn_fit.OPENING.match(data := read_bytes(path)):
            return bn_fit.read(data, reading)
        try:
            text = text_of(data, encoding, reading).replace("\r\n", "\n").replace("\r", "\n")
            found = _format_of(text, path)
        except Error as error:
            advice = _OUT_OF_REACH.get(Path(path).suffix.lower(), "")
            raise type(error)(f"{error} {advice}".strip()) from None
        del data
        net = found.read(text, reading)
        if not net and found is not JSON:
            raise Error("The file holds no nodes. Is it cut short?")
    return net


def save(net: Network, path: FilePath) -> None:
    """Write a network in the format that the path's suffix names.

    JSON keeps rules and causes, and XDSL causes; otherwise they become tables.

    Args:
        net: the network.
        path: ends in ``.json``, ``.bif``, ``.xmlbif``, ``.net``, ``.xdsl`` or ``.uai``, with
            ``.gz`` after it to compress.

    Raises:
        Error: for what the format cannot hold. The file is then as it was.

    Example:
        >>> ibviz.save(ibviz.example("asia"), "asia.xdsl")
    """
    check_network(net)
    with in_file(path):
        chosen = _format_by_suffix(path)
        if chosen is None or chosen.write is None:
            cause = f"{chosen.name} is read but not written" if chosen else "The suffix is unknown"
            suffixes = ", ".join(each.suffixes[0] for each in FORMATS if each.write)
            raise Error(f"{cause}. End the name in one of {suffixes}.")
        if chosen is not JSON:
            if not net:
                raise Error(f"{chosen.name} cannot hold a network with no nodes.")
            check_tables(net, () if chosen.write is xdsl.write else net)
        write_text(path, chosen.write(net))


def network_json(net: Network) -> str:
    """Return the text of a network's JSON file."""
    return "".join(native.write(net))


def _format_by_suffix(path: FilePath) -> Format | None:
    name = plain_name(path)
    return next((each for each in FORMATS if name.endswith(each.suffixes)), None)


def _format_of(text: str, path: FilePath) -> Format:
    preamble = _PREAMBLE.match(text)
    assert preamble is not None
    start = text[preamble.end() : preamble.end() + 200]
    by_content = (each for each in FORMATS if re.match(each.opening, start, re.IGNORECASE))
    found = next(by_content, None)
    if found is None or (found is JSON and '"ibviz"' not in text):
        for suffix, (opening, refusal) in _FOREIGN.items():
            if re.match(opening, start) or plain_name(path).endswith(suffix):
                raise Error(refusal)
    # The reader that the suffix names can say best what is wrong with an unknown opening.
    if found := found or _format_by_suffix(path):
        return found
    names = ", ".join(each.name for each in FORMATS)
    raise Error(
        f"The format is unknown: the file starts {excerpt(start)}. ibviz reads {names} and R data."
    )
