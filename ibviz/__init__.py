"""Jupyter widgets and anytime inference for Bayesian networks."""

from ibviz.model.errors import Error, ImpossibleEvidence, TooLarge
from ibviz.model.network import Network

__all__ = ["Error", "ImpossibleEvidence", "Network", "TooLarge"]
