"""What goes in and out of an Explorer as files: cases, lists, networks and pictures."""

import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from ibviz import formats
from ibviz.cases.case import count_of, findings_of
from ibviz.formats.cases.csv_files import read_file, sound_cases
from ibviz.formats.cases.sheets import encoding_mark
from ibviz.formats.networks import read_network
from ibviz.formats.reading.reading import Reading
from ibviz.model.errors import Error
from ibviz.model.evidence import Evidence
from ibviz.model.labelled import is_pandas
from ibviz.network import Network
from ibviz.widgets.geometry.picture import picture
from ibviz.widgets.state import Cases, NamedCase, State


def named_cases(net: Network, cases: Iterable[Evidence] | str | os.PathLike[str]) -> Cases:
    """Check cases, or read them from a file, and pair each with its id or number."""
    if isinstance(cases, str | os.PathLike) or is_pandas(cases):
        cases = formats.load_cases(cases, net)
    if isinstance(cases, Mapping) or not isinstance(cases, Iterable):
        raise Error("cases must be a list of evidence mappings, a pandas frame, or a file's path.")
    return tuple(
        NamedCase(str(getattr(case, "id", number)), findings_of(net, case, number), count_of(case))
        for number, case in enumerate(cases, start=1)
    )


def uploaded_cases(net: Network, name: str, content: bytes) -> tuple[Cases, str]:
    """Read cases that came from the browser. Return them with what reading them warned of."""
    suffix = next((s for s in (".cas", ".evid") if name.lower().endswith(s)), ".csv")
    with _on_disk(name, suffix, content) as path:
        cases = named_cases(net, sound_cases(read_file(path, net, reading := Reading())))
    if not cases:
        raise Error(f"{name} holds no cases.")
    return cases, reading.warning


def uploaded_network(name: str, content: bytes) -> tuple[Network, str]:
    """Read a network that came from the browser. Return it with what reading it warned of."""
    suffix = re.search(r"(\.\w{1,8})?(\.gz)?$", name.lower())
    with _on_disk(name, suffix[0] if suffix else "", content) as path:
        return read_network(path, None, reading := Reading()), reading.warning


@contextmanager
def _on_disk(name: str, suffix: str, content: bytes) -> Iterator[Path]:
    """Give an upload a path of our own choosing, and errors the name that the user knows."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"upload{suffix}")
        path.write_bytes(content)
        try:
            yield path
        except Error as error:
            raise Error(str(error).replace(str(path), name)) from None


def edited_network(state: State) -> Network:
    """Return a copy of the network. Once a card is dragged, it has every card's place."""
    return state.net.with_positions(state.whole.centres if state.whole.is_moved else {})


def download(state: State, kind: str) -> tuple[str, str]:
    """Return the name and the text of a file to save."""
    net = state.net
    stem = re.sub(r"[^\w-]+", "-", net.name).strip("-") or "network"
    if kind == "picture":
        return f"{stem}.svg", picture(state, in_full=True)
    if kind == "network":
        return f"{stem}.json", formats.network_json(edited_network(state))
    if kind == "code":
        return f"{stem}.py", edited_network(state).to_code()
    if kind == "evidence":
        text = formats.cases_csv(net, [state.problem.evidence])
    else:
        text = formats.assignments_csv(net, state.listed)
    return f"{stem}-{kind}.csv", encoding_mark(text) + text
