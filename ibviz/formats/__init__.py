"""Networks and cases in files, and networks in other libraries.

Each format has a file here, and ``networks`` tells them apart. ``reading`` and ``writing`` are
what they share, ``cases`` is evidence in files, and ``peers`` is pgmpy and pyAgrum.
"""

from ibviz.cases.case import Case
from ibviz.formats.cases.csv_files import cases_csv, load_cases, save_cases
from ibviz.formats.cases.sheets import assignments_csv
from ibviz.formats.networks import load, network_json, save
from ibviz.formats.peers import (
    as_network,
    from_networkx,
    from_pgmpy,
    from_pyagrum,
    to_pgmpy,
    to_pyagrum,
)

__all__ = [
    "Case",
    "as_network",
    "assignments_csv",
    "cases_csv",
    "from_networkx",
    "from_pgmpy",
    "from_pyagrum",
    "load",
    "load_cases",
    "network_json",
    "save",
    "save_cases",
    "to_pgmpy",
    "to_pyagrum",
]
