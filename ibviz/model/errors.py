"""The errors that ibviz raises, and its warnings."""

import inspect
import warnings
from collections.abc import Iterable, Mapping

_LONGEST_QUOTE = 60


class Error(ValueError):
    """Bad input, or a request that cannot be met. The message names the cause.

    Example:
        >>> try:
        ...     ibviz.example("asia").states("lunge")
        ... except ibviz.Error as error:
        ...     print(str(error).split(" Choose")[0])
        The network has no node 'lunge'. Did you mean 'lung'?
    """


class ImpossibleEvidence(Error):
    """The evidence has probability zero.

    ``conflict`` maps nodes to findings that are already impossible together.

    Example:
        >>> try:
        ...     ibviz.exact(ibviz.example("asia"), {"lung": "yes", "either": "no", "xray": "no"})
        ... except ibviz.ImpossibleEvidence as error:
        ...     print(error.conflict)
        {'lung': 'yes', 'either': 'no'}
    """

    def __init__(self, message: str, conflict: Mapping[str, object] | None = None) -> None:
        super().__init__(message)
        self.conflict = dict(conflict or {})


class TooLarge(Error):
    """The request would pass a stated limit on size or memory.

    Example:
        >>> try:
        ...     ibviz.sample(ibviz.example("asia"), 10**12)
        ... except ibviz.TooLarge as error:
        ...     print(str(error).split(". ")[0])
        1,000,000,000,000 cases of 8 nodes pass the memory budget
    """


def warn(message: str) -> None:
    """Warn at the line that called into ibviz, however deep the cause was found."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("ibviz."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def excerpt(value: object) -> str:
    """Quote something that a user gave, briefly."""
    text = repr(value[: 2 * _LONGEST_QUOTE] if isinstance(value, str) else value)
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}..."


def quoted(values: Iterable[object], most: int = 8) -> str:
    """Quote the first few of some values, and say how many more there are."""
    every = list(values)
    more = f" and {len(every) - most:,} more" * (len(every) > most)
    return ", ".join(map(excerpt, every[:most])) + more
