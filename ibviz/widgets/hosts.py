"""What Python can tell of the notebook that it runs in."""

import os
import sys
from typing import Any

from IPython.core.getipython import get_ipython

from ibviz.model.optional import HAS_THREADS
from ibviz.widgets.backups.shelves import Cell


def is_colab() -> bool:
    """Return whether this is a kernel of Google Colab."""
    return "google.colab.output" in sys.modules


def is_marimo() -> bool:
    """Return whether marimo is loaded."""
    return "marimo" in sys.modules


def drops_messages_from_threads() -> bool:
    """Return whether the host is known to. The page finds out about the others."""
    return is_colab() or "shinywidgets" in sys.modules


def running_cell() -> Cell:
    """Return the cell that is running. It has a notebook only if the kernel is one user's own."""
    shell: Any = get_ipython()
    request = getattr(shell, "parent_header", None)
    metadata = request.get("metadata", {}) if isinstance(request, dict) else {}
    cell = metadata.get("cellId") or metadata.get("colab", {}).get("cell_id") or ""
    # VS Code names the notebook in a variable, and Jupyter's server in the environment.
    notebook = getattr(shell, "user_ns", {}).get("__vsc_ipynb_file__")
    notebook = notebook or os.environ.get("JPY_SESSION_NAME", "")
    is_served = os.environ.get("SERVER_SOFTWARE", "").startswith("voila")
    is_lasting = HAS_THREADS and not is_colab()
    return Cell(str(notebook) if is_lasting and not is_served else "", str(cell))
