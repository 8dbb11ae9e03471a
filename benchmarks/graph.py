"""How well arcs can be followed in a laptop's pane, beside Graphviz's ``dot`` at any size.

Run it as ``python -m benchmarks.graph``. It needs ``dot`` on the path.
"""

import itertools
import json
import subprocess
import tempfile
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from playwright.sync_api import Locator

import ibviz
from benchmarks.common import SHARED, print_table
from tests.browser.servers import Notebook, Server, chromium, press, reach

# Each has its file, a query, and findings that are clicked in turn.
CASES = {
    "alarm": ("networks/alarm.bif.gz", "HYPOVOLEMIA", {"BP": "LOW", "HRBP": "HIGH", "CVP": "HIGH"}),
    "hepar2": (
        "networks/hepar2.bif.gz",
        "Cirrhosis",
        dict.fromkeys(["jaundice", "spiders", "ascites", "alcoholism"], "present"),
    ),
    "win95pts": (
        "networks/win95pts.bif.gz",
        "PrtOn",
        {"Problem1": "No_Output", "PrtIcon": "Grayed_Out"},
    ),
    "oxygen": ("applied/oxygen.json.gz", "HumanError", {"OxygenLeakage": "True"}),
    "corical": (
        "applied/corical.json.gz",
        "DieFromCovid19",
        {"Age": "50-59", "AZVaccineDoses": "Two"},
    ),
}
_FORMS = "open", "worded", "compact", "dot"
_DRAWN = """root => {
  const plain = root.querySelector(".ibviz-plain");
  const { x: left, y: top } = root.getBoundingClientRect();
  const toScreen = plain.getScreenCTM();
  const arcs = plain.getAttribute("d").split(/(?=M)/).map((d) => {
    const path = document.createElementNS(plain.namespaceURI, "path");
    path.setAttribute("d", d.split("l")[0]);
    const length = path.getTotalLength();
    const steps = Math.ceil(length / 3) + 1;
    return Array.from({ length: steps + 1 }, (_, step) => {
      const { x, y } = path.getPointAtLength((length * step) / steps).matrixTransform(toScreen);
      return [x - left, y - top];
    });
  });
  const cards = [...root.querySelectorAll(".ibviz-card:not([hidden])")];
  const boxes = cards.map((card) => card.getBoundingClientRect());
  const sides = boxes.map((b) => [b.left - left, b.top - top, b.right - left, b.bottom - top]);
  const form = "worded" in cards[0].dataset ? "worded" : cards[0].dataset.form;
  return { arcs, boxes: sides, form };
}"""


def drawn(root: Locator) -> dict[str, Any]:
    """Return points along each arc, each card's box, and the cards' form."""
    found: dict[str, Any] = root.evaluate(_DRAWN)
    return found


def under_cards(drawing: dict[str, Any]) -> int:
    """Count the arcs that have a point inside a card."""
    boxes = np.array(drawing["boxes"])
    low, high = boxes[:, :2] + 1.5, boxes[:, 2:] - 1.5
    points = (np.array(arc)[:, None] for arc in drawing["arcs"])
    return sum(bool(((low < own) & (own < high)).all(axis=2).any()) for own in points)


def crossings(arcs: list[Any]) -> int:
    """Count the pairs of arcs that cross."""

    def straddles(line: Any, other: Any) -> Any:
        along, apart = np.diff(line, axis=0)[:, None], other[None] - line[:-1, None]
        sides = along[..., 0] * apart[..., 1] - along[..., 1] * apart[..., 0]
        return sides[:, :-1] * sides[:, 1:] < 0

    pairs = itertools.combinations(map(np.array, arcs), 2)
    return sum(bool((straddles(a, b) & straddles(b, a).T).any()) for a, b in pairs)


def by_dot(arcs: list[list[str]]) -> tuple[int, str]:
    """Return the crossings of ``dot``'s drawing, and its size with letters of 10.5 pixels."""
    lines = "".join(f"{json.dumps(parent)} -> {json.dumps(child)};" for parent, child in arcs)
    style = "node [shape=box fontsize=10.5 fontname=Helvetica width=0 height=0 margin=0.05]"
    source = f"digraph {{ nodesep=0.1; ranksep=0.2; {style}; {lines} }}"
    graph = json.loads(subprocess.check_output(["dot", "-Tjson"], input=source, text=True))
    t = np.linspace(0, 1, 9)[:-1, None]
    curves = []
    for edge in graph["edges"]:
        knots = np.array(next(op["points"] for op in edge["_draw_"] if op["op"] == "b"))
        pieces = (knots[start : start + 4] for start in range(0, len(knots) - 1, 3))
        weights = np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
        curves.append(np.vstack([*(weights @ piece for piece in pieces), knots[-1]]))
    _, _, width, height = map(float, graph["bb"].split(","))
    return crossings(curves), f"{width:.0f} × {height:.0f}"


def _rows(notebook: Notebook) -> Iterator[list[object]]:
    for name, (file, query, evidence) in CASES.items():
        arguments = f"{str(SHARED / file)!r}, {evidence!r}, {query!r}"
        root = notebook.show(f"explorer = ibviz.Explorer({arguments})\nexplorer")
        for view in ("whole", "relevant"):
            reach(root)
            notebook.page.wait_for_timeout(1500)
            ours = drawn(root)
            figures = len(ours["boxes"]), ours["form"], len(ours["arcs"]), under_cards(ours)
            peer = by_dot(notebook.python(value="explorer._places['arcs']"))
            yield [f"{name}, {view}", *figures, crossings(ours["arcs"]), *peer]
            press(root, "Relevant only")
        notebook.python("explorer.close()")


def _forms(notebook: Notebook) -> Iterator[list[object]]:
    """Count the applied networks of each size by the form that their cards get."""
    counts: dict[int, Counter[str]] = {most: Counter() for most in (20, 30, 40)}
    for path in sorted((SHARED / "applied").glob("*.json.gz")):
        if (size := len(ibviz.load(path))) <= max(counts):
            root = notebook.show(f"explorer = ibviz.Explorer({str(path)!r})\nexplorer")
            root.locator(".ibviz-plain[d*=M]").wait_for(state="attached")
            counts[min(most for most in counts if size <= most)][drawn(root)["form"]] += 1
            notebook.python("explorer.close()")
    for most, forms in counts.items():
        yield [most, *(forms[form] for form in _FORMS)]


def main() -> None:
    """Print a row for each network, whole and with its relevant nodes alone."""
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(folder).jupyter() as server,
        chromium() as browser,
    ):
        ours = "cards", "form", "arcs", "under a card", "crossings"
        notebook = Notebook(browser).open(server)
        print_table(["view", *ours, "dot's crossings", "dot's size"], _rows(notebook))
        print_table(["nodes, at most", *_FORMS], _forms(notebook))


if __name__ == "__main__":
    main()
