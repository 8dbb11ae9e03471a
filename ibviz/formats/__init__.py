"""Networks and cases in files, and networks in other libraries."""

from ibviz.formats.cases import Case, cases_csv, load_cases, save_cases
from ibviz.formats.networks import load, network_json, save
from ibviz.formats.peers import as_network, from_pgmpy, from_pyagrum, to_pgmpy, to_pyagrum
from ibviz.formats.sheets import assignments_csv

__all__ = [
    "Case",
    "as_network",
    "assignments_csv",
    "cases_csv",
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
