"""The Explorer and its panels."""

from ibviz.widgets.explorer import Explorer

__all__ = ["Explorer"]
