"""The controls of the run, the history and files."""

from dataclasses import replace

from ibviz.inference.core.methods import METHODS
from ibviz.inference.core.options import HEURISTICS
from ibviz.inference.core.problem import forced_in
from ibviz.model.base import node_of
from ibviz.model.errors import Error
from ibviz.network import Network, with_counted_tables
from ibviz.widgets import actions, editing, files, wording
from ibviz.widgets.exhibits import EXHIBITS, figure_svg, table_texts
from ibviz.widgets.page.panel import Json, Panel, Request
from ibviz.widgets.state import State


def _controls(state: State) -> Json:
    options = state.problem.options
    return {
        "main": _main_command(state),
        "isPaused": state.playback.paused,
        "pace": state.playback.pace,
        "methods": list(METHODS),
        "methodHint": " ".join(f"{name} {method.hint}." for name, method in METHODS.items()),
        "method": options.method,
        "heuristics": HEURISTICS,
        "heuristic": options.heuristic,
        "prune": bool(options.prune),
        "delta": float(options.delta),
        "canUndo": bool(state.past),
        "canRedo": bool(state.future),
        "hasEvidence": bool(state.problem.evidence or forced_in(state.problem)),
        "cases": wording.count(len(state.cases), "case") if state.cases else "",
        "exhibits": _exhibits(state),
        "isSaved": state.is_saved,
        "backedUp": state.shelf and not state.shelf.has_failed and state.shelf.where,
    }


def _main_command(state: State) -> str:
    if state.playback.paused or state.status == "timeout":
        return "run"
    return "pause" if state.status == "running" or state.is_filling else "restart"


def _exhibits(state: State) -> list[tuple[str, str, bool]]:
    """Return what can be taken away now, and whether it has a figure."""
    there = ((name, each) for name, each in EXHIBITS.items() if each.source(state) is not None)
    return [(name, each.label, bool(each.plot)) for name, each in there]


def _download(request: Request, kind: str, asker: str) -> None:
    state = request.store.state

    def send() -> None:
        form, _, exhibit = kind.partition(" ")
        if form == "table":
            name, texts = f"{exhibit}.tsv", table_texts(state, exhibit)
        elif form == "figure":
            name, texts = f"{exhibit}.svg", (figure_svg(state, exhibit), "")
        else:
            name, text = files.download(state, kind)
            texts = text, ""
        message = {"asker": asker, "name": name, "kind": form}
        request.reply(message, [text.encode() for text in texts if text])
        if kind == "network":
            request.store.post(saved=(state.net,))
            if state.shelf is not None:
                state.shelf.remove(state.lineage)

    request.store.defer(send)


def _fit(request: Request) -> None:
    store, asked = request.store, request.store.state

    def take(state: State, net: Network, remark: str) -> State:
        if state.net is not asked.net:
            raise Error("The network changed while its tables were counted. Try again.")
        counted = [name for name in net if node_of(net, name) is not node_of(state.net, name)]
        if not counted:
            raise Error("No case observes a node and all its parents, so nothing was counted.")
        for name in counted:
            editing.check_growth(net, name, 1)
        done = f"Counted {wording.count(len(counted), 'table')}. Undo takes that back. {remark}"
        return replace(editing.restructure(state, net), notice=done.strip())

    store.defer(
        lambda: store.apply(take, *with_counted_tables(asked.net, files.plain_cases(asked)))
    )


PANEL = Panel(
    quick={"tools": _controls},
    actions={
        "run": actions.run,
        "pause": actions.pause,
        "step": actions.step,
        "step_from_start": actions.step_from_start,
        "restart": actions.restart,
        "pace": actions.set_pace,
        "option": actions.set_option,
        "undo": actions.undo,
        "redo": actions.redo,
        "clear": actions.clear,
    },
    requests={"download": _download, "fit": _fit},
)
