"""Files that come from the page, in pieces, since a kernel's socket drops a large message."""

from dataclasses import replace

from ibviz.formats.reading.limits import check_bytes
from ibviz.model.errors import Error
from ibviz.model.frozen import FrozenDict
from ibviz.network import Network
from ibviz.widgets import actions, editing, files
from ibviz.widgets.geometry.drawing import Drawing
from ibviz.widgets.page.panel import Panel, Request
from ibviz.widgets.state import Cases, Moment, State, fresh_lineage
from ibviz.widgets.store import Store


def _take_piece(request: Request, kind: str, name: str, start: int, size: int) -> None:
    """Take the bytes from ``start`` on, and open the file once it has all ``size`` of them."""
    store = request.store
    earlier = store.state.upload if start else ()
    store.post(upload=())
    check_bytes(size)
    if sum(map(len, earlier)) != start:
        raise Error(f"A part of {name} was lost on its way. Open it again.")
    pieces = (*earlier, request.content)
    if start + len(request.content) < size:
        store.post(upload=pieces)
    else:
        store.defer(lambda: _open(store, kind, name, b"".join(pieces)))


def _open(store: Store, kind: str, name: str, content: bytes) -> None:
    if kind == "cases":
        store.apply(_take_cases, *files.uploaded_cases(store.state.net, name, content))
        return
    net, remarks = files.uploaded_network(name, content)
    whole = Drawing.of(net, shape=store.state.pane_shape)
    store.apply(_take_network if kind == "network" else _take_old_backup, net, whole, remarks)


def _take_cases(state: State, cases: Cases, remarks: str) -> State:
    shown = actions.show_case(replace(actions.set_cases(state, cases), case_page=0), 0)
    return replace(shown, notice=remarks or shown.notice)


def _take_network(state: State, net: Network, whole: Drawing, remarks: str) -> State:
    """Turn to another network, as one step of Undo. The backup of the last one stays."""
    revised = actions.revise(state, {}, net=net, evidence=FrozenDict(), query=())
    opened = actions.redrawn(revised, Moment(revised.problem, whole, {}, None, (), None, None))
    return replace(opened, saved=(*state.saved, net), lineage=fresh_lineage(), notice=remarks)


def _take_old_backup(state: State, net: Network, whole: Drawing, remarks: str) -> State:
    return replace(editing.restructure(state, net, whole=whole), lineage=fresh_lineage())


PANEL = Panel(requests={"upload": _take_piece})
