"""Weighted samples in growing batches, counted into estimates."""

import math
from collections.abc import Generator, Sequence

import numpy as np

from ibviz.inference.core.simplify import simplified
from ibviz.inference.core.subnetwork import Subnetwork
from ibviz.inference.sampling.estimate import MAY_BE_MISSED, Estimate
from ibviz.inference.sampling.proposal import STARVED, proposal_for

_FIRST_BATCH = 2048
_LARGEST_BATCH = 2**13
_MOST_STATES_HELD = 2**24


def estimates(
    subnet: Subnetwork, groups: Sequence[tuple[str, ...]], seed: int | None, memory: float
) -> Generator[list[Estimate] | None, None, None]:
    """Yield an ever better estimate for each group of nodes, and ``None`` often in between.

    The list is empty for as long as no sample has agreed with the evidence.
    """
    subnet = yield from simplified(subnet, drop_arcs=False)
    draws = np.random.default_rng(seed)
    proposal = yield from proposal_for(subnet, draws, memory)
    shapes = [tuple(len(subnet.nodes[name].states) for name in group) for group in groups]
    sums = [np.zeros((2, math.prod(shape))) for shape in shapes]
    most = int(min(_MOST_STATES_HELD, memory / 4) / (len(subnet.nodes) + 16))
    size, count, log_heaviest = _FIRST_BATCH, 0, -math.inf
    while True:
        size = max(min(size, most, _LARGEST_BATCH // proposal.lines), 64)
        states, logs = yield from proposal.draw(draws, size)
        count, before, log_heaviest = (
            count + size,
            log_heaviest,
            max(log_heaviest, float(logs.max())),
        )
        found = []
        if log_heaviest > -math.inf:
            weights = np.exp(logs - log_heaviest)
            shrinking = np.exp((before - log_heaviest) * np.array([[1], [2]]))
            for group, shape, own in zip(groups, shapes, sums, strict=True):
                lines = [np.broadcast_to(states[name], size) for name in group]
                cells = np.ravel_multi_index(lines, shape) if group else np.zeros(size, np.intp)
                own *= shrinking
                own += [np.bincount(cells, w, own.shape[1]) for w in (weights, weights**2)]
                plain, squares = (line.reshape(shape) for line in own)
                if proposal.log_ceiling is None:
                    headroom = STARVED * float(plain.sum()) / count
                else:
                    headroom = math.exp(min(proposal.log_ceiling - log_heaviest, 700))
                log_unit = log_heaviest - math.log(count)
                uncovered = min(proposal.uncovered, MAY_BE_MISSED * proposal.starved / count)
                found.append(Estimate.of(plain, squares, log_unit, headroom, uncovered))
                yield None
        yield found
        size *= 2
