"""A question's results, most important first, as a tuple that shows as a table."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar

from ibviz.inference.results.display import html_report, html_table
from ibviz.model.labels import NAMES, KeptLabels
from ibviz.model.optional import import_optional

if TYPE_CHECKING:
    import pandas

Result = TypeVar("Result")

TIE_DIGITS = 12
"""Results whose importance agrees to this many digits of the answer's doubt keep their order."""
_MOST_ROWS = 60


def doubt_of(posterior: Mapping[str, float]) -> float:
    """Return the chance of all states but the likeliest, as a power of ten that is no smaller.

    It is the scale of every change to the answer, so a small risk is ranked as finely as any.
    """
    doubt = math.fsum(sorted(posterior.values())[:-1])
    return 10.0 ** math.ceil(math.log10(doubt)) if doubt > 1e-290 else 1.0


def html_of(summary: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Write the first rows of a table for a notebook, under a sentence."""
    texts = [[f"{c:.4g}" if isinstance(c, float) else str(c) for c in row] for row in rows]
    if len(texts) > _MOST_ROWS:
        texts[_MOST_ROWS:] = [[f"{len(texts) - _MOST_ROWS:,} more rows"]]
    return html_report(summary, html_table(columns, texts))


class Ranked(tuple[Result, ...]):
    """``query`` is the node that was asked about, and ``posterior`` its ``{state: p}``."""

    query: str
    posterior: Mapping[str, float]
    _labels: KeptLabels
    _index: ClassVar[tuple[str, ...]]

    def __new__(
        cls,
        results: Iterable[Result],
        query: Any,
        posterior: Mapping[str, Any],
        labels: KeptLabels = NAMES,
    ) -> Self:
        made = super().__new__(cls, results)
        vars(made).update(query=query, posterior=posterior, _labels=labels)
        return made

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(self), self.query, self.posterior

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("Results are read-only.")

    def __getitem__(self, place: Any) -> Any:
        found = super().__getitem__(place)
        if isinstance(place, slice):
            found = type(self)(found, self.query, self.posterior)
            vars(found).update(vars(self))
        return found

    def to_frame(self) -> "pandas.DataFrame":
        """Return the results as a pandas frame."""
        frame = import_optional("pandas").DataFrame(list(self._rows()), columns=self._columns())
        return frame.set_index(list(self._index))

    def _repr_html_(self) -> str:
        return html_of(self._summary(), self._columns(), self._rows())

    def _summary(self) -> str:
        now = ", ".join(f"P({self.query}={x}) = {p:.4g}" for x, p in self.posterior.items())
        return f"With the evidence as it is, {now}."

    def _columns(self) -> list[str]:
        raise NotImplementedError

    def _rows(self) -> Iterator[Sequence[Any]]:
        raise NotImplementedError
