"""Reading formats with C-like syntax piece by piece, knowing the line."""

import itertools
import re
from collections.abc import Container

from ibviz.formats.reading.faults import fault
from ibviz.formats.reading.limits import MAX_PARTS, check_parts
from ibviz.model.errors import Error, excerpt

STRING = r'"(?:[^"\\]++|\\.)*+"'
# An address in a property that has no quotes, as in "http://", starts no comment.
C_COMMENT = r"(?<!:)//[^\n]*+|/\*.*?(?:\*/|\Z)"

_SPACE = re.compile(r"\s*+")
_NAME = re.compile(rf'{STRING}|[^\s,"]++', re.DOTALL)
_ITEM = re.compile(rf'{STRING}|[^\s,()"]++', re.DOTALL)
_MOST_WORDS_IN_A_NAME = 20
_MOST_WORDS_IN_A_FAMILY = 50_000
_ESCAPE = re.compile(r'\\(["\\])|\\\n[ \t]*')
_PROSE_ESCAPE = re.compile(r'\\(?:([89A-F][0-9A-F])|([ntr"\\|])|[ \t]*\n[ \t]*)')


def pattern(source: str) -> re.Pattern[str]:
    """Compile a pattern whose keywords match in any letter case."""
    return re.compile(source, re.IGNORECASE | re.DOTALL)


def without_comments(text: str, comment: str) -> str:
    """Blank the comments that lie outside strings, keeping every line where it is."""

    def blanked(match: re.Match[str]) -> str:
        return match[0] if match[0][0] == '"' else " " + "\n" * match[0].count("\n")

    return re.sub(f"{STRING}?|{comment}", blanked, text, flags=re.DOTALL)


def unquoted(text: str) -> str:
    """Return the name that a word or a string spells."""
    text = text.strip()
    if len(text) > 1 and text[0] == text[-1] == '"':
        return _ESCAPE.sub(lambda match: match[1] or "", text[1:-1])
    return text


def prose(text: str) -> str:
    """Return the text that a string spells, with its line breaks, tabs and Netica's ``\\E9``."""

    def plain(escape: re.Match[str]) -> str:
        code, letter = escape.groups("")
        if code:
            return bytes.fromhex(code).decode("cp1252", "replace")
        return {"n": "\n", "t": "\t", "r": "", "|": ""}.get(letter, letter)

    is_string = len(text) > 1 and text[0] == text[-1] == '"'
    return _PROSE_ESCAPE.sub(plain, text[1:-1]) if is_string else text


def split(text: str, most: int = MAX_PARTS, what: str = "names in a list") -> list[str]:
    """Split at white space, and refuse a list that runs on before all of it is split."""
    words = text.split(None, most)
    check_parts(len(words), what, most)
    return words


def _found(item: re.Pattern[str], text: str) -> list[str]:
    items = [match[0] for match in itertools.islice(item.finditer(text), MAX_PARTS + 1)]
    check_parts(len(items), "names in a list")
    return items


def strings_of(text: str) -> list[str]:
    """Split a list into its words and strings, as they are written."""
    return _found(_ITEM, text)


def names_of(text: str) -> list[str]:
    """Split words and strings at spaces and commas."""
    if '"' in text:
        return [unquoted(name) for name in _found(_NAME, text)]
    return split(text.replace(",", " "))


def known_names(text: str, names: Container[str]) -> list[str]:
    """Split at spaces, except inside the names that were declared with some."""
    words = split(text, _MOST_WORDS_IN_A_FAMILY, "words in a list of parents")
    # Going backwards, keep for each word a way to read the rest as names.
    ends = {len(words): len(words)}
    for start in reversed(range(len(words))):
        for end in range(start + 1, min(start + _MOST_WORDS_IN_A_NAME, len(words)) + 1):
            if end in ends and " ".join(words[start:end]) in names:
                ends[start] = end
    if 0 not in ends:
        return names_of(text)
    found, start = [], 0
    while start < len(words):
        found.append(" ".join(words[start : ends[start]]))
        start = ends[start]
    return found


class Scanner:
    """A place in a text that moves forwards. ``line`` is that of the last thing looked at."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._place = 0
        self._counted = 0
        self.line = 1

    def at_end(self) -> bool:
        """Move past any white space, and say whether anything is left."""
        space = _SPACE.match(self._text, self._place)
        assert space is not None
        self._place = space.end()
        if self._place == len(self._text):
            return True
        self.line += self._text.count("\n", self._counted, self._place)
        self._counted = self._place
        return False

    def take(self, wanted: re.Pattern[str]) -> re.Match[str] | None:
        """Move past what comes next, if it matches."""
        match = None if self.at_end() else wanted.match(self._text, self._place)
        if match:
            self._place = match.end()
        return match

    def expected(self, what: str) -> Error:
        """Return the error for finding something other than ``what``."""
        if self.at_end():
            return fault(self.line, f"The file is cut short: expected {what}.")
        found = excerpt(self._text[self._place : self._place + 200].partition("\n")[0])
        hint = "" if self._text.find("}", self._place) >= 0 else " Is the file cut short?"
        return fault(self.line, f"Expected {what}, but found {found}.{hint}")
