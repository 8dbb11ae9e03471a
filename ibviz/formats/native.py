"""The ibviz network file: JSON that holds everything, rules and positions too."""

import json
from collections import Counter
from typing import Any

from ibviz.formats.draft import Draft, NodeDraft
from ibviz.formats.storage import Fault
from ibviz.model.errors import Error, TooLarge
from ibviz.model.network import Network
from ibviz.model.node import distinct_names

VERSION = 1


def read(text: str) -> Draft:
    """Read a file of this version or an earlier one."""
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise Fault(f"The JSON is malformed or cut short: {error.msg}.", error.lineno) from None
    except RecursionError:
        raise TooLarge("The JSON is nested too deeply.") from None
    except ValueError as error:
        raise Error(str(error)) from None
    if not isinstance(document, dict) or document.get("format") != "ibviz":
        raise Error('This JSON is not a network: it lacks "format": "ibviz".')
    version = document.get("version")
    if type(version) not in (int, float) or version != VERSION:
        is_newer = isinstance(version, int) and version > VERSION
        advice = " It is from a newer ibviz: upgrade to read it." if is_newer else ""
        raise Error(f"The format version is {version!r}, but this ibviz reads {VERSION}.{advice}")
    draft = Draft(_field(document, "name", str, "The network", ""))
    for entry in _field(document, "nodes", list, "The network"):
        draft.declare(_node(entry))
    return draft


def write(net: Network) -> str:
    """Write a network, one node to a line."""
    lines = []
    for node in net:
        entry: dict[str, Any] = {"name": node, "states": net.states(node)}
        entry["parents"] = net.parents(node)
        if (rules := net.rules(node)) is None:
            entry["table"] = net.table(node).tolist()
        else:
            entry["rules"] = [{"when": when, "then": then} for when, then in rules]
        if position := net.position(node):
            entry["position"] = position
        lines.append("  " + json.dumps(entry, ensure_ascii=False))
    name = json.dumps(net.name, ensure_ascii=False)
    head = f'{{"format": "ibviz", "version": {VERSION}, "name": {name}, "nodes": ['
    return "\n".join([head, ",\n".join(lines), "]}", ""])


def _node(entry: object) -> NodeDraft:
    name = _field(entry, "name", str, "Each node")
    assert isinstance(entry, dict)
    owner = f"Node {name!r}"
    states = distinct_names(name, _field(entry, "states", list, owner), "state")
    parents = distinct_names(name, _field(entry, "parents", list, owner, []), "parent")
    node = NodeDraft(name, states, position=entry.get("position"), parents=parents)
    if entry.get("table") is not None:
        node.table = lambda _: entry["table"]
    if entry.get("rules") is not None:
        of_rule = f"Each rule of node {name!r}"
        node.rules = [
            (_field(rule, "when", dict, of_rule), _field(rule, "then", list, of_rule))
            for rule in _field(entry, "rules", list, owner)
        ]
    return node


def _field(entry: object, key: str, kind: type, owner: str, default: object = None) -> Any:
    value = entry.get(key) if isinstance(entry, dict) else None
    value = default if value is None else value
    if not isinstance(value, kind):
        described = {str: "text", list: "a list", dict: "an object"}[kind]
        raise Error(f'{owner} needs "{key}" to be {described}.')
    return value


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entry = dict(pairs)
    if len(entry) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        where = f" in {entry['name']!r}" if isinstance(entry.get("name"), str) else ""
        raise Error(f"The key {key!r} is repeated{where}.")
    return entry
