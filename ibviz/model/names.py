"""Finding nodes, states and options by the names that people type."""

import difflib
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from numbers import Real

from ibviz.model.errors import Error

Titled = Iterable[tuple[str, str]]
"""Names with their titles. A title counts only where no name fits."""

_MOST_LISTED = 12


def folded(text: str) -> str:
    """Return a text without its letter case and outer spaces."""
    return unicodedata.normalize("NFC", text).strip().casefold()


def as_number(text: str) -> float | None:
    """Return the number that a text spells, if any."""
    try:
        return None if "_" in text else float(text)
    except ValueError:
        return None


def loose_matches(typed: object, names: Collection[str]) -> list[str]:
    """Return the names that ``typed`` may mean: itself, else those equal but for case or spaces."""
    text = str(typed)
    if text in names:
        return [text]
    plain = folded(text)
    matches = [name for name in names if folded(name) == plain]
    if not matches and isinstance(typed, Real) and not isinstance(typed, bool):
        return [name for name in names if as_number(name) == typed]
    return matches


def suggestion(typed: object, names: Collection[str]) -> str:
    """Return a sentence with the closest name and, if there are few, all of them."""
    by_folded = {folded(name): name for name in names}
    closest = difflib.get_close_matches(folded(str(typed))[:200], by_folded, n=1, cutoff=0.5)
    hint = f" Did you mean {by_folded[closest[0]]!r}?" if closest else ""
    if 0 < len(names) <= _MOST_LISTED:
        hint += f" Choose from {', '.join(map(repr, names))}."
    return hint


def titled(typed: object, titles: Titled) -> list[str]:
    """Return the names whose title ``typed`` may mean."""
    pairs = list(titles)
    found = set(loose_matches(typed, [title for _, title in pairs if title]))
    return [name for name, title in pairs if title in found]


def find_name(
    typed: object, names: Collection[str], *, owner: str, kind: str, titles: Titled = ()
) -> str:
    """Return the one name that ``typed`` means, or raise an error with the closest match."""
    matches = loose_matches(typed, names) or titled(typed, titles)
    return only_match(typed, matches, names, owner=owner, kind=kind)


def only_match(
    typed: object, matches: Sequence[str], names: Collection[str], *, owner: str, kind: str
) -> str:
    """Return the one name that matched, or raise an error that says why there is not one."""
    if len(matches) == 1:
        return matches[0]
    if matches:
        options = " or ".join(map(repr, matches))
        raise Error(f"{owner} has more than one {kind} like {typed!r}: write {options}.")
    raise Error(f"{owner} has no {kind} {typed!r}.{suggestion(typed, names)}")
