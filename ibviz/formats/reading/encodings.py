"""From bytes to text: by a mark, as UTF-8, in the encoding given, or else by a guess."""

import codecs
import re

from ibviz.formats.reading.faults import fault
from ibviz.formats.reading.reading import Reading
from ibviz.model.errors import Error, excerpt

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,200}?encoding\s*=\s*["']([\w-]+)""", re.IGNORECASE)
# Windows programs declare these and write Windows-1252.
_WESTERN = ("ascii", "cp1252", "iso8859-1", "utf-8")
_WINDOWS_1252 = "".join(bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(256))
_FOREIGN_WORD = re.compile(rb"[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*+|[A-Za-z]++")
# No Western word is all accents, has three in a row, or has a sign among its letters.
_NOT_WESTERN = re.compile(
    rb"\A[\xc0-\xff]{2}\Z|[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[a-z][\xa3\xb3\xb9\xbe\xbf][a-z]"
)
_BYTES_TO_JUDGE = 2**16


def decoded(data: bytes, given: str | None, reading: Reading) -> str:
    """Return a file's text. A byte-order mark, or UTF-8 letters, overrule what is ``given``."""
    _check_encoding(given)
    encoding = _marked_encoding(data)
    if encoding is None and given is not None and (data.isascii() or not _is_utf8(data)):
        try:
            return data.decode(given)
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise fault(line, f"The file is not in the encoding {given!r}.") from None
    if encoding is None:
        try:
            return data.decode()
        except UnicodeDecodeError as error:
            encoding = _declared_encoding(data)
            if encoding is None and _is_mostly_utf8(data):
                line = data.count(b"\n", 0, error.start) + 1
                message = "The file mixes UTF-8 with another encoding, or needs encoding=."
                raise fault(line, message) from None
    if encoding is None:
        reading.remarks += _doubts(data)
        return codecs.charmap_decode(data, "strict", _WINDOWS_1252)[0]
    try:
        return data.decode(encoding)
    except (UnicodeError, LookupError):
        raise Error(f"The file is marked as {encoding}, but is cut short or is not that.") from None


def _check_encoding(given: str | None) -> None:
    try:
        b"a".decode("ascii" if given is None else given, "ignore")
    except (LookupError, TypeError, ValueError):
        raise Error(
            f"The encoding {excerpt(given)} is unknown. Name one such as 'cp1251'."
        ) from None


def _is_utf8(data: bytes) -> bool:
    return len(data.decode(errors="ignore").encode()) == len(data)


def _doubts(data: bytes) -> list[str]:
    """Return a warning if the words do not look like Windows-1252."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 20, 0) if first else 0
    words = [
        w for w in _FOREIGN_WORD.findall(data[start : start + _BYTES_TO_JUDGE]) if not w.isascii()
    ]
    odd = [word for word in words if _NOT_WESTERN.search(word)]
    if 4 * len(odd) <= len(words):
        return []
    return [
        f"The file is not UTF-8, and as Windows-1252 it has words like "
        f"{excerpt(odd[0].decode('cp1252', 'replace'))}. If they are garbled, name its code page "
        "with encoding=, or --encoding in a command: 'cp1251' for Cyrillic, for example."
    ]


def _is_mostly_utf8(data: bytes) -> bool:
    """Taking such a file for Windows-1252 would garble every accent in it."""
    valid = data.decode(errors="ignore")
    accents = len(valid) - len(valid.encode("ascii", "ignore"))
    return accents >= len(data) - len(valid.encode())


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each Latin letter.
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if max(even, odd) > 2 * min(even, odd) + len(data[:200]) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _declared_encoding(data: bytes) -> str | None:
    if not (declared := _DECLARED.match(data)):
        return None
    name = declared[1].decode()
    try:
        return None if codecs.lookup(name).name in _WESTERN else name
    except LookupError:
        raise fault(1, f"The encoding {excerpt(name)} is unknown. Save as UTF-8.") from None
