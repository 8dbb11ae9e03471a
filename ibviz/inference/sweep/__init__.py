"""The sweep: guaranteed bounds from IB assignments that are summed but never listed."""

from ibviz.inference.sweep.passes import sweep

__all__ = ["sweep"]
