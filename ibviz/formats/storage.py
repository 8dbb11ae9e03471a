"""From a file to text and back: gzip, encodings, the size limit and atomic saving."""

import codecs
import contextlib
import gzip
import io
import os
import re
import secrets
import shutil
import zlib
from collections.abc import Iterator
from pathlib import Path

from ibviz.model.errors import Error, TooLarge

PathLike = str | os.PathLike[str]

MAX_BYTES = 2**27
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,200}encoding=["']([\w-]+)""", re.IGNORECASE)
# Windows leaves five bytes undefined, and reads them as Latin-1 does.
_WINDOWS_1252 = "".join(bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(256))


class Fault(Error):
    """A fault in a file, with its line if it has one."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


class Oversize(Fault, TooLarge):
    """A file passes a limit."""


def as_path(path: PathLike) -> Path:
    """Return a path, or say that the argument is not one."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise Error(f"Expected the path of a file, not {path!r}.")
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path's raises for an unknown user)


@contextlib.contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Turn any failure with a file into one error that names the file and the line."""
    try:
        yield
    except Error as error:
        line = error.line if isinstance(error, Fault) else None
        kind = TooLarge if isinstance(error, TooLarge) else Error
        raise kind(f"{path}{f', line {line}' if line else ''}: {error}") from None
    except OSError as error:
        raise Error(f"{path}: {error.strerror or error}.") from None


def read_text(path: Path) -> str:
    """Return a file's text with plain line feeds, whatever its encoding or compression."""
    if path.stat().st_size > MAX_BYTES:
        raise _too_large()
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise _too_large()
    text = _decoded(_unpacked(data) if data.startswith(b"\x1f\x8b") else data)
    if "\0" in text:
        raise Error("This is a binary file. Export it from its program as text.")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    """Replace a file in one step, so that a failure leaves the old one whole."""
    try:
        data = text.encode(encoding)
    except UnicodeEncodeError as error:
        raise Error(f"A name holds {text[error.start]!r}, which is not a character.") from None
    if len(data) > MAX_BYTES:
        raise _too_large()
    if path.suffix.lower() == ".gz":
        data = gzip.compress(data, mtime=0)
    target = Path(os.path.realpath(path))
    draft = target.parent / f".ibviz-{secrets.token_hex(6)}.tmp"
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _too_large() -> TooLarge:
    return TooLarge(f"The file passes the limit of {MAX_BYTES // 2**20} MiB, unpacked.")


def _unpacked(data: bytes) -> bytes:
    try:
        # Measuring first keeps a small file that unpacks to gigabytes out of memory.
        with gzip.open(io.BytesIO(data)) as stream:
            while stream.read(2**20):
                if stream.tell() > MAX_BYTES:
                    raise _too_large()
        return gzip.decompress(data)
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise Error("The gzip file is cut short or damaged.") from None


def _decoded(data: bytes) -> str:
    wide = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if wide is None and data[:2].count(0) == 1:
        wide = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if wide is not None:
        try:
            return data.decode(wide)
        except UnicodeDecodeError:
            raise Error(f"The {wide.upper()} text is cut short or damaged.") from None
    # Editors change the encoding and leave the declaration, so valid UTF-8 outranks it.
    with contextlib.suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    if declared := _DECLARED.match(data):
        with contextlib.suppress(LookupError, UnicodeError):
            encoding = codecs.lookup(declared[1].decode()).name
            if not encoding.startswith(("iso8859-1", "utf")) or encoding == "iso8859-15":
                return data.decode(encoding)
    return codecs.charmap_decode(data.removeprefix(codecs.BOM_UTF8), "strict", _WINDOWS_1252)[0]
