"""Static figures. Each function draws on ``ax``, or on a new figure, and returns the axes."""

from ibviz.plots.answers import bounds, mass, posterior
from ibviz.plots.exhibits import compare, drivers
from ibviz.plots.graph import network
from ibviz.plots.questions import impacts, next_observations, scenarios, sensitivity, why

__all__ = [
    "bounds",
    "compare",
    "drivers",
    "impacts",
    "mass",
    "network",
    "next_observations",
    "posterior",
    "scenarios",
    "sensitivity",
    "why",
]
