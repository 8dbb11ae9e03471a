"""From a path to text and back: packing, encodings and atomic saving."""

import gzip
import io
import os
import re
import secrets
import shutil
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ibviz.formats.reading.encodings import decoded
from ibviz.formats.reading.faults import FilePath
from ibviz.formats.reading.limits import check_bytes
from ibviz.formats.reading.reading import Reading
from ibviz.model.errors import Error, excerpt
from ibviz.model.optional import import_optional

_CHUNK = 2**20
# R packs its files in any of these ways.
_PACKERS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh\d1AY&SY", "lzma": rb"\xfd7zXZ"}


def plain_name(path: FilePath) -> str:
    """Return a file's name as its suffix is judged: in lower case, and without ``.gz``."""
    return Path(path).name.lower().removesuffix(".gz")


def read_bytes(path: FilePath) -> bytes:
    """Return what a file holds, unpacked if it is packed."""
    with Path(path).expanduser().open("rb") as file:
        check_bytes(os.fstat(file.fileno()).st_size)
        # A pipe has no size until it is read.
        buffer = io.BytesIO()
        while buffer.write(file.read(_CHUNK)):
            check_bytes(buffer.tell())
    data = buffer.getvalue()
    packer = next((name for name, opening in _PACKERS.items() if re.match(opening, data)), None)
    return _unpacked(data, packer) if packer else data


def text_of(data: bytes, encoding: str | None, reading: Reading) -> str:
    """Return the text of a file, with its line ends as they are."""
    if b"~->[NETA" in data[:100]:
        raise Error("This is Netica's binary format, and ibviz reads only its .dne files.")
    # DOS ended a file with Ctrl-Z, and some programs pad one with zeros.
    text = decoded(data, encoding, reading).lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise Error("The file is binary, not text. Export it from its program in a text format.")
    if not text or text.isspace():
        raise Error("The file is empty.")
    return text


def write_text(path: FilePath, pieces: Iterable[str]) -> None:
    """Write UTF-8, gzipped if the name ends in ``.gz``. After an error the file is as it was."""
    data = bytearray()
    for piece in pieces:
        try:
            data += piece.encode()
        except UnicodeEncodeError as error:
            raise Error(f"{excerpt(piece[error.start :])} is not valid Unicode.") from None
        check_bytes(len(data))
    is_packed = Path(path).suffix.lower() == ".gz"
    write_bytes(path, gzip.compress(data, compresslevel=6, mtime=0) if is_packed else data)


def write_bytes(path: FilePath, data: bytes | bytearray) -> None:
    """Replace a file in one step, keeping its permissions and any link to it."""
    target = Path(os.path.realpath(Path(path).expanduser()))
    if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
        raise Error("This is not a file that can be written to.")
    scratch = target.with_name(f".ibviz-{secrets.token_hex(8)}.tmp")
    try:
        with scratch.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, scratch)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def _unpacked(data: bytes, packer: str) -> bytes:
    module = import_optional(packer)
    try:
        with module.open(io.BytesIO(data)) as stream:
            # Measure before keeping anything, so that a bomb costs no memory.
            while stream.read(_CHUNK):
                check_bytes(stream.tell())
            stream.seek(0)
            return bytes(stream.read())
    except (EOFError, OSError, getattr(module, "LZMAError", zlib.error)):
        raise Error(f"The {packer} data is cut short or damaged.") from None
