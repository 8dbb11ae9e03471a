"""Packages that only some calls need."""

import importlib
from types import ModuleType

from ibviz.model.errors import Error


def import_optional(module: str) -> ModuleType:
    """Return a module, or say how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise Error(
            f"This needs {package}, which is not installed: pip install {package}"
        ) from None
