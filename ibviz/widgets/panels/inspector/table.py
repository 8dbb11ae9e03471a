"""One page of a node's stated rows, as the inspector and the editor show it."""

import math

from ibviz.model.distribution import Distribution
from ibviz.model.labels import Labels
from ibviz.model.node import Node
from ibviz.widgets import wording
from ibviz.widgets.page.panel import Json

PAGE_ROWS = 16
_HEADINGS = {"rules": "the first rule that matches", "causes": "each cause alone"}


def table_page(labels: Labels, node: Node, shown: Distribution, page: int, columns: slice) -> Json:
    """Describe some columns of a page of rows. ``shown`` may be the table that rules stand for."""
    pages = math.ceil(len(shown.rows) / PAGE_ROWS)
    page = min(max(page, 0), pages - 1)
    numbers = range(page * PAGE_ROWS, min((page + 1) * PAGE_ROWS, len(shown.rows)))
    states, heading = list(labels.states(node.name).items()), _HEADINGS.get(shown.keyword)
    return {
        "node": node.name,
        "label": labels.nodes[node.name],
        "states": states,
        "columns": states[columns],
        "headings": [heading] if heading else [labels.nodes[parent] for parent in node.parents],
        "rows": [
            {
                "number": number,
                "given": wording.row_labels(labels, node, shown, number),
                "cells": [f"{p:.6g}" for p in shown.rows[number, columns]],
            }
            for number in numbers
        ],
        "isEditable": shown is node.distribution,
        "size": len(shown.rows),
        "page": page,
        "pages": pages,
        "extent": f"{'Rules' if shown.keyword == 'rules' else 'Rows'} {numbers[0] + 1:,} to "
        f"{numbers[-1] + 1:,} of {len(shown.rows):,}",
    }
