"""One reading of a file: what was asked for, and what had to be mended on the way."""

from dataclasses import dataclass, field

from ibviz.formats.reading.faults import fault, unsupported
from ibviz.formats.reading.limits import (
    MAX_NUMBERED_STATES,
    MAX_NUMBERED_STATES_IN_ALL,
    check_parts,
)
from ibviz.model.errors import TooLarge, quoted, warn

_MOST_NAMED = 30


@dataclass
class Reading:
    """The nodes that were mended are kept in order, for one warning at the end.

    ``unkept`` is what the file holds that a network has no place for. Only converting says so.
    """

    chance_only: bool = False
    filled: list[str] = field(default_factory=list)
    counted: list[str] = field(default_factory=list)
    drifts: dict[str, float] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    unkept: list[str] = field(default_factory=list)
    numbered_states: int = 0

    def keeps(self, line: int | None, node: str, kind: str) -> bool:
        """Return whether a decision or a utility stays, as an even chance node. Refuse the rest."""
        if not (self.chance_only and kind in ("decision", "utility")):
            raise unsupported(line, node, kind)
        return kind == "decision"

    def count_states(self, node: str, count: float, line: int | None) -> None:
        """Refuse a count of states, given as a bare number, that passes a limit."""
        if not count <= MAX_NUMBERED_STATES:
            message = f"Node {node!r} passes the limit of {MAX_NUMBERED_STATES:,} unnamed states."
            raise fault(line, message, TooLarge)
        self.numbered_states += int(max(count, 0))
        check_parts(self.numbered_states, "unnamed states in all", MAX_NUMBERED_STATES_IN_ALL)

    def note_drift(self, node: str, drift: float) -> None:
        """Note how far a rescaled row of a node was from a sum of 1."""
        self.drifts[node] = max(drift, self.drifts.get(node, 0))

    def warn(self) -> None:
        """Tell the caller of the public function what was mended."""
        if self.warning:
            warn(self.warning)

    @property
    def warning(self) -> str:
        """What was mended, if anything was."""
        sentences = []
        if self.drifts:
            worst = max(self.drifts, key=self.drifts.__getitem__)
            sentences.append(
                f"A row of node {worst!r} misses a sum of 1 by {self.drifts[worst]:.2g}. "
                f"Such rows are rescaled, in {_listed(list(self.drifts))}."
            )
        if self.counted:
            sentences.append(f"Counts are rescaled to probabilities in {_listed(self.counted)}.")
        if self.filled:
            sentences.append(f"Rows that the file lacks are made even in {_listed(self.filled)}.")
        return " ".join(sentences + self.remarks)


def _listed(nodes: list[str]) -> str:
    return quoted(dict.fromkeys(nodes), _MOST_NAMED)
