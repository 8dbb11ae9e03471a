"""Where the backups of one user, notebook and cell are kept.

A kernel that is known to be one user's, for one notebook, has a folder. Any other may serve many
people or lose its disk, so the browser keeps them.
"""

import hashlib
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ibviz.formats.reading.faults import in_file
from ibviz.formats.reading.files import write_text
from ibviz.model.base import node_of
from ibviz.network import Network
from ibviz.widgets.backups.backup import Backup

# A browser keeps about 5 MB for a site, and a number takes up to 20 letters.
MOST_NUMBERS = 100_000


class Cell(NamedTuple):
    """The cell that made an Explorer, as far as the kernel knows it. Either may be empty."""

    notebook: str
    id: str


def digest_of(net: Network) -> str:
    """Return what tells one network from another. 0.3 filed its backups under this too."""
    digest = hashlib.sha256()
    for node in (node_of(net, name) for name in net):
        digest.update(ascii((node.name, node.states, node.parents)).encode())
        digest.update(node.distribution.rows.ravel()[:MOST_NUMBERS].tobytes())
    return digest.hexdigest()[:24]


def _key(*parts: str) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:24]


class Shelf(ABC):
    """The backups by name. The one called ``clicks`` has no drawing, and each run replaces it."""

    def __init__(self, notebook: str, where: str) -> None:
        self.notebook, self.where = notebook, where
        self.clicks = f"clicks-{_key(notebook)}"
        self.has_failed = False
        self.backups: dict[str, Backup] = {}

    def put(self, name: str, backup: Backup) -> None:
        """Keep a backup, in the place of any of that name."""
        self._write(name, backup.text)
        self.backups[name] = backup

    def remove(self, name: str) -> None:
        """End a backup, if there is one."""
        if name in self.backups:
            self._write(name, None)
            del self.backups[name]

    @abstractmethod
    def _write(self, name: str, text: str | None) -> None: ...


class FolderShelf(Shelf):
    """Files that only the user can read. ``user`` is the name that a hub knows them by."""

    def __init__(self, user: str, cell: Cell, origin: Network) -> None:
        from jupyter_core.paths import jupyter_data_dir

        self._root = Path(jupyter_data_dir(), "ibviz-backups")
        self._folder = self._root / _key(user, cell.id, digest_of(origin))
        super().__init__(cell.notebook, f"in {self._folder}")
        for path in self._folder.glob("*.json"):
            with suppress(OSError, ValueError):
                if (backup := Backup.read(path.read_text("utf-8"))) and self._is_ours(backup):
                    self.backups[path.stem] = backup

    def _is_ours(self, backup: Backup) -> bool:
        """A copy of a notebook has its cells' ids. One that is gone was renamed to this one."""
        is_renamed = Path(self.notebook).exists() and not Path(backup.notebook).exists()
        return backup.notebook == self.notebook or (is_renamed and backup.nodes is not None)

    def _write(self, name: str, text: str | None) -> None:
        with in_file(path := self._folder / f"{name}.json"):
            if text is None:
                path.unlink(missing_ok=True)
                return
            self._root.mkdir(0o700, parents=True, exist_ok=True)
            self._folder.mkdir(exist_ok=True)
            write_text(path, [text])


class BrowserShelf(Shelf):
    """The page's storage. It has sent all the texts under its own ``prefix`` for the cell."""

    def __init__(
        self,
        prefix: str,
        texts: Mapping[str, str],
        cell: Cell,
        origin: Network,
        write: Callable[[str, str | None], None],
    ) -> None:
        super().__init__("", "in this browser")
        self._prefix, self._write_key = f"{prefix}{_key(cell.id, digest_of(origin))}/", write
        for key, text in texts.items():
            if key.startswith(self._prefix) and (backup := Backup.read(text)):
                self.backups[key.removeprefix(self._prefix)] = backup

    def _write(self, name: str, text: str | None) -> None:
        self._write_key(self._prefix + name, text)


def are_backups_on() -> bool:
    """Return whether the environment allows backups."""
    return os.environ.get("IBVIZ_BACKUP", "").lower() not in ("off", "0", "no", "false")
