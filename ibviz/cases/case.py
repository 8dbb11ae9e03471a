"""One case, and lists of them."""

from collections.abc import Iterable, Mapping
from typing import Any

from ibviz.model.base import BaseNetwork
from ibviz.model.errors import Error
from ibviz.model.evidence import resolve_evidence, without_gaps
from ibviz.model.finding import Finding, PlainFinding
from ibviz.model.names import loose_matches

Cells = Mapping[str, PlainFinding] | Iterable[tuple[str, PlainFinding]]


class Case(dict[str, PlainFinding]):
    """One case's evidence. ``id`` is the text in its id column, or its number from 1."""

    _count = 1.0

    def __init__(self, findings: Cells, id: str, count: float = 1.0) -> None:
        super().__init__(findings)
        self.id = id
        if count != 1:
            self._count = count


def case_id(case: object, number: int) -> str:
    """Return the id of a case that came from a file, or else its number."""
    return case.id if isinstance(case, Case) else str(number)


def count_of(case: object) -> float:
    """Return how many cases one stands for, as Netica's NumCases says. A faulty count is NaN."""
    return case._count if isinstance(case, Case) else 1.0


def check_cases(cases: object) -> None:
    """Refuse one case, or a path, where a list of cases belongs."""
    if isinstance(cases, Mapping | str | bytes) or not isinstance(cases, Iterable):
        raise Error(
            f"The cases must be a list of evidence mappings, not a {type(cases).__name__}. "
            "See ibviz.load_cases()."
        )


def named_in(cases: Mapping[Any, Any]) -> list[tuple[Any, Any]]:
    """Return the pairs of ``{name: evidence}``, and refuse one case's evidence in its place."""
    for name, case in cases.items():
        if case is not None and not hasattr(case, "items"):
            raise Error(f"Expected cases as {{name: evidence}}, but {name!r} has {case!r}.")
    return list(cases.items())


def findings_of(net: BaseNetwork, case: Any, number: int | None = None) -> dict[str, Finding]:
    """Check one case, whose gaps are unobserved. An error has its ``number``, if that is given."""
    try:
        return resolve_evidence(net, without_gaps(case) if isinstance(case, Mapping) else case)
    except Error as error:
        if number is None:
            raise
        raise Error(f"Case {number}: {error}") from None


def ignored_names(ignore: Iterable[str]) -> list[str]:
    """Return the columns to leave out, of which there may be just one."""
    return [ignore] if isinstance(ignore, str) else list(ignore)


def without_ignored(case: Any, ignored: list[str]) -> Any:
    """Return a case without some columns."""
    if not (ignored and isinstance(case, Mapping)):
        return case
    return {node: cell for node, cell in case.items() if not loose_matches(node, ignored)}
