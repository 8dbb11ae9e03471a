"""What a click on a state does, and how the network is shown."""

from dataclasses import replace

from ibviz.model.labels import Labels
from ibviz.network import Network
from ibviz.widgets import actions
from ibviz.widgets.page.panel import Json, Panel
from ibviz.widgets.state import Drawer, Mode, State


def _controls(net: Network, mode: Mode, is_focused: bool, labels: Labels) -> Json:
    return {
        "mode": mode,
        "isFocused": is_focused,
        "hasTitles": any(net.title(n) != n or net.state_titles(n) != net.states(n) for n in net),
        "showsNames": not labels.use_titles,
    }


def _set_mode(state: State, mode: Mode) -> State:
    drawer: Drawer = None if state.drawer in ("draft", "editor") else state.drawer
    if mode in ("draft", "edit"):
        drawer = "draft" if mode == "draft" else "editor"
    return replace(actions.open_drawer(state, drawer), mode=mode)


def _show_names(state: State, is_shown: bool) -> State:
    return replace(state, labels=Labels(state.net, use_titles=not is_shown), account=None)


PANEL = Panel(
    quick={"controls": _controls},
    actions={
        "mode": _set_mode,
        "focus": lambda state, is_focused: replace(state, is_focused=is_focused),
        "names": _show_names,
    },
)
