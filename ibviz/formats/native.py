"""ibviz's own JSON file. Version 2 adds causes. Both must open in every later release."""

import json
from collections.abc import Iterator
from dataclasses import astuple
from typing import Any

from ibviz.formats.reading.declarations import Definition, Variable, build
from ibviz.formats.reading.faults import fault
from ibviz.formats.reading.limits import check_nesting, check_parts
from ibviz.formats.reading.reading import Reading
from ibviz.formats.reading.scanner import C_COMMENT, without_comments
from ibviz.model.base import node_of
from ibviz.model.errors import Error, excerpt
from ibviz.model.node import distinct_names
from ibviz.network import Network

VERSION = 2
_TITLE_KEYS = "title", "description", "state_titles"


def read(text: str, reading: Reading) -> Network:
    """Return the network in a JSON text."""
    document = _parsed(without_comments(text, C_COMMENT))
    if not isinstance(document, dict) or document.get("format") != "ibviz":
        raise Error('This JSON is not an ibviz network: it lacks "format": "ibviz".')
    version = _field(document, "version", (int, float), "The file")
    if version > VERSION:
        raise Error(f"The file has format version {version}, newer than {VERSION}. Upgrade ibviz.")
    if version not in range(1, VERSION + 1):
        raise Error(f"There is no format version {version}.")
    title = _field(document, "name", (str,), "The file", "")
    entries = _field(document, "nodes", (list,), "The file")
    check_parts(len(entries), "nodes")
    nodes = [_read_node(entry, number, version) for number, entry in enumerate(entries, start=1)]
    return build(title, [node[0] for node in nodes], [node[1] for node in nodes], reading)


def write(net: Network) -> Iterator[str]:
    """Yield a network as JSON, with a line for each node."""
    title = json.dumps(net.name, ensure_ascii=False)
    # A file that an earlier release can read keeps that release's version.
    version = 2 if any(net.causes(node) is not None for node in net) else 1
    yield f'{{"format": "ibviz", "version": {version}, "name": {title}, "nodes": ['
    for number, node in enumerate(net):
        entry: dict[str, Any] = {
            "name": node,
            "states": net.states(node),
            "parents": net.parents(node),
        }
        if rules := net.rules(node):
            entry["rules"] = [{"when": when, "then": then} for when, then in rules]
        elif net.causes(node) is not None:
            entry |= node_of(net, node).stated()
        else:
            entry["table"] = net.table(node).tolist()
        if position := net.position(node):
            entry["position"] = position
        titles = astuple(node_of(net, node).titles)
        entry |= {key: text for key, text in zip(_TITLE_KEYS, titles, strict=True) if text}
        yield f"{',' if number else ''}\n  {json.dumps(entry, ensure_ascii=False)}"
    yield "\n]}\n"


def _parsed(text: str) -> Any:
    check_nesting(text, "[{", "]}")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        hint = "" if text.find("}", error.pos) >= 0 else " Is the file cut short?"
        cause = error.msg.removesuffix(" at")
        message = f"This is not valid JSON. {cause} at column {error.colno}.{hint}"
        raise fault(error.lineno, message) from None
    except Error:
        raise
    except ValueError:
        raise Error("The file has a number with too many digits.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entry: dict[str, Any] = {}
    for key, value in pairs:
        if key in entry:
            where = f" in {excerpt(entry['name'])}" if "name" in entry else ""
            raise Error(f"The key {key!r} is repeated{where}.")
        entry[key] = value
    return entry


def _field(entry: Any, key: str, kinds: tuple[type, ...], owner: str, default: Any = None) -> Any:
    if not isinstance(entry, dict):
        raise Error(f"{owner} must be a JSON object, not {excerpt(entry)}.")
    value = entry.get(key)
    if value is None and default is None:
        raise Error(f"{owner} has no {key!r}. Its keys are {excerpt(list(entry))}.")
    if value is not None and type(value) not in kinds:
        wanted = {str: "text", list: "a list", dict: "an object", int: "a number"}[kinds[0]]
        raise Error(f"{owner} must have {wanted} as its {key!r}, not {excerpt(value)}.")
    return default if value is None else value


def _read_node(entry: Any, number: int, version: float) -> tuple[Variable, Definition]:
    name = str(_field(entry, "name", (str, int), f"Node number {number}"))
    owner = f"Node {name!r}"
    listed = _field(entry, "states", (list,), owner)
    states = [json.dumps(state) if isinstance(state, bool) else state for state in listed]
    parents = distinct_names(name, _field(entry, "parents", (list,), owner, []), "parent")
    variable = Variable(
        name,
        distinct_names(name, states, "state"),
        None,
        entry.get("position"),
        *map(entry.get, _TITLE_KEYS),
    )
    if version > 1 and entry.get("causes") is not None:
        stated = {key: entry.get(key) for key in ("causes", "leak", "off")}
        if entry.get("table") is not None or entry.get("rules") is not None:
            raise Error(f"{owner} needs either a table or rules or causes, and only one.")
        return variable, Definition(name, parents, stated=lambda _: stated)
    if entry.get("rules") is None:
        table = _field(entry, "table", (list,), owner)
        return variable, Definition(name, parents, table=lambda _: table)
    if entry.get("table") is not None:
        raise Error(f"{owner} needs either a table or rules, and not both.")
    whose = f"A rule of node {name!r}"
    rules = [
        (_field(rule, "when", (dict,), whose), _field(rule, "then", (list,), whose))
        for rule in _field(entry, "rules", (list,), owner)
    ]
    return variable, Definition(name, parents, stated=lambda _: {"rules": rules})
