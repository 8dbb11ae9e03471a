"""The errors that ibviz raises."""

from collections.abc import Mapping


class Error(ValueError):
    """Bad input, or a request that cannot be met. The message names the cause."""


class ImpossibleEvidence(Error):
    """The evidence has probability zero.

    ``conflict`` maps nodes to findings that are already impossible together.
    """

    def __init__(self, message: str, conflict: Mapping[str, object] | None = None) -> None:
        super().__init__(message)
        self.conflict = dict(conflict or {})


class TooLarge(Error):
    """The request would pass a stated limit on size or memory."""
