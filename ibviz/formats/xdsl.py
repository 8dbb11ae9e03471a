"""XDSL, the format of GeNIe and SMILE."""

import itertools
from collections.abc import Iterator, Mapping
from functools import partial
from urllib.parse import parse_qsl, quote, unquote, urlencode

from ibviz.formats.noisy_max import fits_genie, read_causes, strengths_and_rows
from ibviz.formats.reading.declarations import Definition, Variable, build, even
from ibviz.formats.reading.elements import DECLARATION, Element, escaped, read_root
from ibviz.formats.reading.faults import agrum_order_remarks, unsupported
from ibviz.formats.reading.numbers import read_coordinates, read_rows, resulting_rows
from ibviz.formats.reading.reading import Reading
from ibviz.formats.writing import (
    PRINTABLE,
    check_names,
    check_tables,
    legal_ids,
    row_texts,
)
from ibviz.model.base import parents_first
from ibviz.model.intervals import with_span
from ibviz.network import Network

_CHANCE = "cpt", "deterministic", "noisymax"
_REAL_NAME, _REAL_STATES = "ibviz_name", "ibviz_states"
_HALF_WIDTH, _HALF_HEIGHT = 40, 20
_SPARE_COLUMNS = 8
_TURNED = "ibviz_reversed_states"
_COLOURS = {"interior": "e5f6f7", "outline": "000080", "font": "000000"}
_ROLES = {"diagtype", "ranked", "mandatory", "fault", "default"}


def read(text: str, reading: Reading) -> Network:
    """Return the network in an XDSL text."""
    root = read_root(text, "smile", newest=1.0)
    for temporal in root.one("dynamic", "The file").children:
        raise unsupported(temporal.line, _id(temporal), "temporal")
    genie = root.one("extensions", "The file").one("genie", "The file")
    looks = dict(_looks(genie))
    is_ours = genie.attributes.get("app") == "ibviz"
    spare = {name: _spare_place(number) for number, name in enumerate(looks) if is_ours}
    elements = root.one("nodes", "The file").children
    names = {_id(e): unquote(_property(e, _REAL_NAME)) or _id(e) for e in elements}
    variables, definitions = [], []
    for element in elements:
        own, kind = _id(element), "utility" if element.tag in ("mau", "maux") else element.tag
        if kind in _CHANCE:
            definitions.append(_read_definition(element, names))
        elif reading.keeps(element.line, own, kind):
            definitions.append(even(names[own], [], element.line))
        else:
            continue
        look = looks.get(own, Element("node", {}, element.line))
        states, titles = _states(element)
        centre = None if _centre(look) == spare.get(own) else _centre(look)
        words = look.remark("name"), look.remark("comment"), titles
        variables.append(Variable(names[own], states, element.line, centre, *words))
    net = build(genie.attributes.get("name", _id(root)), variables, definitions, reading)
    for element in elements:
        if _property(element, _TURNED) and names[_id(element)] in net:
            net = _turned(net, names[_id(element)])
    if genie.attributes.get("app", "").startswith("aGrUM"):
        reading.remarks += agrum_order_remarks(net)
    reading.unkept += _unkept(genie, elements)
    return net


def _unkept(genie: Element, nodes: list[Element]) -> list[str]:
    """Name what the file holds for GeNIe alone."""
    looks = list(_within(genie))
    marked = [*nodes, *(state for node in nodes for state in node.all("state"))]
    found = {
        "colours": any(
            look.attributes.get("color", usual).lower() != usual
            for look in looks
            if (usual := _COLOURS.get(look.tag))
        ),
        "text boxes": any(look.tag == "textbox" for look in looks),
        "submodels": any(look.tag == "submodel" for look in looks),
        "diagnostic roles": any(each.attributes.keys() & _ROLES for each in marked),
    }
    return [name for name, is_there in found.items() if is_there]


def _within(element: Element) -> Iterator[Element]:
    for child in element.children:
        yield child
        yield from _within(child)


def write(net: Network) -> Iterator[str]:
    """Yield a network as XDSL, which has parents first and positions in whole numbers.

    A name that is no legal id gets one, and is kept as a label and in a property.
    """
    check_names(net, title=PRINTABLE, nodes=PRINTABLE, states=PRINTABLE)
    ids, [own] = legal_ids(net.nodes, "Node"), legal_ids([net.name], "Network").values()
    yield f'{DECLARATION}<smile version="1.0" id="{own}" numsamples="10000">\n  <nodes>\n'
    noisy = {node for node in net if fits_genie(net, node)}
    check_tables(net, (node for node in net if node not in noisy))
    # GeNIe has off as the last state, so other nodes are written in reverse, and marked.
    turned = {n for n in noisy if getattr(net.causes(n), "off", None) != net.states(n)[-1]}
    for node in turned:
        net = _turned(net, node)
    for node in parents_first(net, net):
        yield from _definition(net, node, ids, node in noisy, node in turned)
    yield "  </nodes>\n  <extensions>\n"
    yield f'    <genie version="1.0" app="ibviz" name="{escaped(net.name)}">\n'
    shown = (n for n in net if net.position(n) or net.title(n) != ids[n] or net.description(n))
    for number, node in enumerate(shown):
        yield from _look(net, node, ids[node], number)
    yield "    </genie>\n  </extensions>\n</smile>\n"


def _turned(net: Network, node: str) -> Network:
    return net.with_states(node, net.states(node)[::-1])


def _definition(
    net: Network, node: str, ids: Mapping[str, str], is_noisy: bool, is_turned: bool
) -> Iterator[str]:
    tag, states = "noisymax" if is_noisy else "cpt", legal_ids(net.states(node), "State")
    yield f'    <{tag} id="{ids[node]}">\n'
    for state, title in zip(net.states(node), net.state_titles(node), strict=True):
        label = f' label="{escaped(title)}"' * (not title == state == states[state])
        yield f'      <state id="{states[state]}"{label} />\n'
    if parents := net.parents(node):
        yield f"      <parents>{' '.join(ids[parent] for parent in parents)}</parents>\n"
    if is_noisy:
        strengths, rows = strengths_and_rows(net, node)
        yield f"      <strengths>{' '.join(map(str, strengths))}</strengths>\n"
        yield f"      <parameters>{' '.join(row_texts(rows))}</parameters>\n"
    else:
        yield f"      <probabilities>{' '.join(row_texts(net.table(node)))}</probabilities>\n"
    properties = {
        _REAL_NAME: quote(node) * (node != ids[node]),
        _REAL_STATES: urlencode({own: state for state, own in states.items() if own != state}),
        _TURNED: "true" * is_turned,
    }
    for key, text in properties.items():
        if text:
            yield f'      <property id="{key}">{escaped(text)}</property>\n'
    yield f"    </{tag}>\n"


def _look(net: Network, node: str, own: str, number: int) -> Iterator[str]:
    x, y = map(round, net.position(node) or _spare_place(number))
    corners = f"{x - _HALF_WIDTH} {y - _HALF_HEIGHT} {x + _HALF_WIDTH} {y + _HALF_HEIGHT}"
    yield (
        f'      <node id="{own}">\n        <name>{escaped(net.title(node))}</name>\n'
        f'        <interior color="{_COLOURS["interior"]}" />\n'
        f'        <outline color="{_COLOURS["outline"]}" />\n'
        f'        <font color="{_COLOURS["font"]}" name="Arial" size="8" />\n'
        f"        <position>{corners}</position>\n"
    )
    if description := net.description(node):
        yield f"        <comment>{escaped(description)}</comment>\n"
    yield "      </node>\n"


def _spare_place(number: int) -> tuple[int, int]:
    """GeNIe keeps a title only with a rectangle, so an unplaced node gets one in a grid."""
    row, column = divmod(number, _SPARE_COLUMNS)
    return 61 + 3 * _HALF_WIDTH * column, 41 + 4 * _HALF_HEIGHT * row


def _looks(model: Element) -> Iterator[tuple[str, Element]]:
    """Yield how GeNIe shows each node, in submodels too."""
    yield from ((_id(node), node) for node in model.all("node"))
    for submodel in model.all("submodel"):
        yield from _looks(submodel)


def _centre(look: Element) -> tuple[float, float] | None:
    corners = read_coordinates(look.remark("position"), 4)
    if not corners:
        return None
    left, top, right, bottom = (corner / 2 for corner in corners)
    return left + right, top + bottom


def _id(element: Element) -> str:
    return element.attributes.get("id", "")


def _property(element: Element, key: str) -> str:
    return next((note.text for note in element.all("property") if _id(note) == key), "")


def _states(element: Element) -> tuple[list[str], list[str]]:
    """Return a node's states, and their titles with any ranges that they stand for."""
    real, own = dict(parse_qsl(_property(element, _REAL_STATES))), element.all("state")
    states = [real.get(_id(state), _id(state)) for state in own]
    titles = [state.attributes.get("label", "") for state in own]
    if len(edges := element.remark("intervals").split()) == len(states) + 1:
        spans = (f"{low} to {high}" for low, high in itertools.pairwise(edges))
        titles = [with_span(t or x, span) for x, t, span in zip(states, titles, spans, strict=True)]
    return states, titles


def _read_definition(element: Element, names: Mapping[str, str]) -> Definition:
    name = names[_id(element)]
    owner = f"Node {name!r}"
    parents = [names.get(own, own) for own in element.one("parents", owner).text.split()]
    if element.tag == "noisymax":
        source = element.one("parameters", owner)
        causes = partial(read_causes, element.one("strengths", owner).text, source.text)
        return Definition(name, parents, source.line, stated=causes)
    if element.tag == "deterministic":
        source, states = element.one("resultingstates", owner), list(map(_id, element.all("state")))
        return Definition(
            name,
            parents,
            source.line,
            lambda family: resulting_rows(source.text.split(None, family.rows), states, family),
        )
    source = element.one("probabilities", owner)
    return Definition(name, parents, source.line, partial(read_rows, source.text))
