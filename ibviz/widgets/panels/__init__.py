"""A folder for each panel, with its Python, its scripts and its styles."""

import importlib

from ibviz.widgets.page.registry import Registry

_FOLDERS = (
    "tasks",
    "controls",
    "toolbar",
    "uploads",
    "backup",
    "graph",
    "nodes",
    "cases",
    "posterior",
    "status",
    "tabs",
    "questions",
    "assignments",
    "why",
    "scenarios",
    "observations",
    "sensitivity",
    "inspector",
    "draft",
    "steps",
    "curve",
    "editor",
)
REGISTRY = Registry(
    {folder: importlib.import_module(f"{__name__}.{folder}").PANEL for folder in _FOLDERS}
)
STANDALONE = {name: (name,) for name in _FOLDERS} | {
    "graph": ("controls", "graph", "nodes", "cases"),
    "toolbar": ("toolbar", "cases"),
}
"""The panels of each widget that can stand in a layout of one's own."""
