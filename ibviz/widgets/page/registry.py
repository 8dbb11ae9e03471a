"""All the panels together: their views, commands and tabs, each under a name of its own."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from ibviz.model.errors import Error
from ibviz.widgets import actions
from ibviz.widgets.page.panel import Panel, Tab
from ibviz.widgets.state import State

OWN_VIEWS = "part", "turn", "revision"
"""What the widget itself tells the page."""
_OWN_TRAITS = "script", "seen", "esm", "css", "store", "runner", "probe"
_OWN_COMMANDS = "catch_up", "turn", "unheard", "side", "drawer"


class Registry:
    """Takes the panels by their folders' names. Tabs stand in that order."""

    def __init__(self, panels: Mapping[str, Panel]) -> None:
        self.panels = panels
        every = panels.values()
        self.views = [name for panel in every for name in (*panel.quick, *panel.slow)]
        self.actions = {name: act for panel in every for name, act in panel.actions.items()}
        self.actions |= {"side": self._open_side, "drawer": self._open_drawer}
        self.requests = {name: obey for panel in every for name, obey in panel.requests.items()}
        self.tabs = {folder: panel.tab for folder, panel in panels.items() if panel.tab}
        commands = (name for panel in every for name in (*panel.actions, *panel.requests))
        _refuse_repeats("view", [*OWN_VIEWS, *_OWN_TRAITS, *self.views])
        _refuse_repeats("command", [*_OWN_COMMANDS, *commands])
        _refuse_repeats("tab", (tab.name for tab in self.tabs.values()))

    def tab(self, place: str, name: str) -> Tab:
        """Return a tab, or raise an error if there is no such one."""
        for tab in self.tabs.values():
            if (tab.place, tab.name) == (place, name):
                return tab
        raise Error(f"There is no tab {name!r} at the {place}.")

    def _open_side(self, state: State, name: str) -> State:
        if self.tab("side", name).name != state.side:
            state = replace(actions.narrow(state, None, None), insight=None, chosen_entry=None)
        return replace(state, chosen_side=name)

    def _open_drawer(self, state: State, name: str | None) -> State:
        return actions.open_drawer(state, name and self.tab("drawer", name).name)


def _refuse_repeats(kind: str, names: Iterable[str]) -> None:
    for name, uses in Counter(names).items():
        if uses > 1:
            raise ValueError(f"Two panels have a {kind} called {name!r}.")
