"""Cases in ``csv_files``: their ``rows``, Netica's own cells, and ``sheets`` safe to open."""

# Released pickles look for Case here, and in ``csv_files``.
from ibviz.cases.case import Case

__all__ = ["Case"]
