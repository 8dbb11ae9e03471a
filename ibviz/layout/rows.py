"""A row for each node, below its parents', so that the rows fill a pane of a given shape.

fast-sugiyama, where there is one, gives layers and a first order. It takes nodes for points and
lets a layer grow as wide as it likes, so the layers are wrapped, and loose branches are moved to
where there is room.
"""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from statistics import fmean

from ibviz.model.optional import is_installed

Arc = tuple[str, str]
Rows = dict[str, int]

_MOST_TO_BALANCE = 120
_MOST_FOR_BEST_LAYERS = 300
_MOST_FOR_SUGIYAMA = 1000
_LEAST_ROOM = 4
_ROOMS_TO_TRY = 0.8, 0.9, 1.0, 1.1, 1.25, 1.5
_FARTHEST_MOVE = 6
# Findings are mostly on nodes without children, and their cards open.
_LOAD_OF_A_SINK = 1.6


def assign_rows(
    widths: Mapping[str, float], arcs: list[Arc], width_per_row: float
) -> tuple[Rows, dict[str, float]]:
    """Return each node's row, and a first guess at its place. ``widths`` has parents first."""
    names = list(widths)
    layer, across = _rough_layers(names, arcs)
    square = math.sqrt(len(names) * width_per_row / fmean(widths.values()))
    if len(names) > _MOST_FOR_BEST_LAYERS:
        return _wrapped(names, arcs, layer, across, round(1.1 * square)), across
    parents = {parent for parent, _ in arcs}
    loads = {
        n: w / width_per_row * (1 if n in parents else _LOAD_OF_A_SINK) for n, w in widths.items()
    }

    def cost(row: Rows) -> float:
        """The height of the least pane that holds the rows, and more for crowds and long arcs."""
        filled: dict[int, float] = defaultdict(float)
        for name, load in loads.items():
            filled[row[name]] += load
        crowding = sum(load**2 for load in filled.values()) / sum(filled.values())
        spans = fmean([row[child] - row[parent] for parent, child in arcs] or [0])
        return max(len(filled), 0.7 * max(filled.values())) + 0.8 * crowding + 1.5 * spans

    rooms = sorted({max(_LEAST_ROOM, round(square * factor)) for factor in _ROOMS_TO_TRY})
    # Starting every node at the top gives longer arcs, but can fill rows that would stay empty.
    starts = layer, dict.fromkeys(names, 0)
    wrappings = [_wrapped(names, arcs, start, across, room) for start in starts for room in rooms]
    if len(names) <= _MOST_TO_BALANCE:
        wrappings = [
            _balanced(row, arcs, cost)
            for row in (wrappings[len(rooms) - 1], min(wrappings, key=cost))
        ]
    return min(wrappings, key=cost), across


def _balanced(row: Rows, arcs: list[Arc], cost: Callable[[Rows], float]) -> Rows:
    """Move each branch that hangs by one arc up or down, wherever that lowers the cost."""
    count = max(row.values()) + 1
    tied = _ties(row, arcs)
    # Large branches go first, before small moves can take them apart.
    for arc in sorted(arcs, key=lambda arc: -min(len(_branch(end, arc, tied)) for end in arc)):
        moves = [row]
        for end, way in zip(arc, (-1, 1), strict=True):
            branch = _branch(end, arc, tied)
            for step in range(1, _FARTHEST_MOVE + 1) if not branch.issuperset(arc) else ():
                moved = row | {name: row[name] + way * step for name in branch}
                if {*moved.values()} != {*range(count)} or any(
                    moved[p] >= moved[c] for p, c in arcs
                ):
                    break
                moves.append(moved)
        if moves[1:] and (best := min(moves, key=cost)) is not row:
            row, tied = best, _ties(best, arcs)
    return row


def _ties(row: Rows, arcs: list[Arc]) -> dict[str, list[str]]:
    """Return each node's neighbours in the next rows up and down."""
    tied = defaultdict(list)
    for parent, child in arcs:
        if row[child] == row[parent] + 1:
            tied[parent].append(child)
            tied[child].append(parent)
    return tied


def _branch(start: str, cut: Arc, tied: Mapping[str, list[str]]) -> set[str]:
    """Return the nodes that are tied to one end of the cut arc."""
    found, pending = {start}, [start]
    while pending:
        for other in tied[name := pending.pop()]:
            if other not in found and not (name in cut and other in cut):
                found.add(other)
                pending.append(other)
    return found


def _rough_layers(names: list[str], arcs: list[Arc]) -> tuple[dict[str, int], dict[str, float]]:
    number = {name: index for index, name in enumerate(names)}
    if len(names) > _MOST_FOR_SUGIYAMA:
        # Its time grows with the square of the size. Wrapping and ordering can start from nothing.
        return dict.fromkeys(names, 0), dict(number)
    if not is_installed("fast_sugiyama"):
        return _plain_layers(names, arcs)
    from fast_sugiyama import from_edges

    is_small = len(names) <= _MOST_FOR_BEST_LAYERS and len(arcs) <= 2 * _MOST_FOR_BEST_LAYERS
    parts = (
        from_edges(
            [(number[parent], number[child]) for parent, child in arcs],
            vertex_spacing=1,
            dummy_vertices=False,
            ranking_type="minimize" if is_small else "up",
            transpose=is_small,
        )
        if arcs
        else []
    )
    layer, across = dict.fromkeys(names, 0), {}
    left = 0.0
    # The parts come in no fixed order.
    for places in sorted(sorted(p for p in part[0] if p[0] < len(names)) for part in parts):
        heights = sorted({y for _, (_, y) in places}, reverse=True)
        depth = {y: index for index, y in enumerate(heights)}
        for index, (x, y) in places:
            layer[names[index]], across[names[index]] = depth[y], left + x
        left += max(x for _, (x, _) in places) + 1
    return layer, {name: across.get(name, left + number[name]) for name in names}


def _plain_layers(names: list[str], arcs: list[Arc]) -> tuple[dict[str, int], dict[str, float]]:
    """Put each node just below its parents, and beside those that a walk meets next to it."""
    parents, around = defaultdict(list), defaultdict(list)
    for parent, child in arcs:
        parents[child].append(parent)
        around[child].append(parent)
        around[parent].append(child)
    layer: dict[str, int] = {}
    for name in names:
        layer[name] = max((layer[parent] + 1 for parent in parents[name]), default=0)
    across: dict[str, float] = {}
    pending = names[::-1]
    while pending:
        if (name := pending.pop()) not in across:
            across[name] = len(across)
            pending += around[name]
    return layer, across


def _wrapped(
    names: list[str], arcs: list[Arc], layer: dict[str, int], across: dict[str, float], room: int
) -> dict[str, int]:
    """Give each node a row. From a full row, those with the fewest generations below move down."""
    parents, children = defaultdict(list), defaultdict(list)
    generations = dict.fromkeys(names, 0)
    for parent, child in reversed(arcs):
        parents[child].append(parent)
        children[parent].append(child)
        generations[parent] = max(generations[parent], generations[child] + 1)
    row: dict[str, int] = {}
    taken: Counter[int] = Counter()
    top = 0
    for name in sorted(names, key=lambda name: (-generations[name], across[name])):
        first = max([layer[name], *(row[parent] + 1 for parent in parents[name])])
        while taken[top] >= room:
            top += 1
        row[name] = next(r for r in itertools.count(max(first, top)) if taken[r] < room)
        taken[row[name]] += 1
    for name in reversed(names):
        if len(children[name]) > len(parents[name]):
            last = min(row[child] for child in children[name]) - 1
            taken[row[name]] -= 1
            row[name] = next(r for r in range(last, -1, -1) if taken[r] < room)
            taken[row[name]] += 1
    renumbered = {old: new for new, old in enumerate(sorted(set(row.values())))}
    return {name: renumbered[old] for name, old in row.items()}
