"""Results as pandas frames. pandas is optional."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ibviz.inference.results import Assignment, Snapshot
from ibviz.model.optional import import_optional

if TYPE_CHECKING:
    import pandas


def answer_frame(snapshot: Snapshot) -> "pandas.DataFrame":
    """Return a row for each state of each query node."""
    rows = [
        (
            node,
            state,
            math.nan if snapshot.posterior is None else snapshot.posterior[node][state],
            *ends,
            math.nan if snapshot.estimate is None else snapshot.estimate[node][state],
        )
        for node, by_state in snapshot.bounds.items()
        for state, ends in by_state.items()
    ]
    columns = ["node", "state", "posterior", "low", "high", "estimate"]
    return import_optional("pandas").DataFrame(rows, columns=columns).set_index(["node", "state"])


def assignments_frame(assignments: Iterable[Assignment]) -> "pandas.DataFrame":
    """Return a pandas frame with a row for each assignment, indexed by rank from 1.

    The columns are ``probability``, ``log_probability`` and then the nodes, whose cells are
    missing where an assignment leaves them unassigned.
    """
    pandas = import_optional("pandas")
    listed = list(assignments)
    nodes = list(dict.fromkeys(node for entry in listed for node in entry.values))
    rows = [[e.probability, e.log_probability, *map(e.values.get, nodes)] for e in listed]
    ranks = pandas.RangeIndex(1, len(rows) + 1, name="rank")
    return pandas.DataFrame(rows, columns=["probability", "log_probability", *nodes], index=ranks)
