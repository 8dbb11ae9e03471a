"""Networks and cases in files, and networks in other libraries."""

from ibviz.formats.networks import load, network_json, save

__all__ = ["load", "network_json", "save"]
