"""A click's answer and a first drawing, beside an earlier commit and a bare button.

Run it as ``python -m benchmarks.clicks COMMIT``. Times are taken in the page, to the next frame.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser

from benchmarks.common import ROOT, SHARED, checked_out, print_table
from benchmarks.explorer import CLICKS, DRAWN, UNTIL, button_times
from tests.browser.servers import Notebook, Server, chromium, reach, state

_ROUNDS = 3
# A frame is blank if the answer, the query's card or the list has lost its numbers.
CLICK_FOR_AN_ANSWER = f"""async (row) => {{
  {UNTIL}
  const root = row.closest(".ibviz");
  const answer = () => root.querySelector(".ibviz-posterior [data-state]").dataset.value;
  const isBlank = () =>
    !answer() || !root.querySelector("[data-queried] .ibviz-state b").textContent ||
    !root.querySelector("[data-rank]");
  const [before, start] = [answer(), performance.now()];
  let blanks = 0;
  row.click();
  const end = await until(() => {{
    blanks += isBlank();
    return answer() && answer() !== before;
  }});
  return [end - start, blanks];
}}"""


def _timings(browser: Browser, server: Server, source: Path) -> list[float]:
    """Return a button's and an answer's ms, the share of blank clicks, and two drawings' ms."""
    notebook = Notebook(browser).open(server)
    page, folder = notebook.page, SHARED / "networks"
    notebook.python(f"import sys; sys.path.insert(0, {str(source)!r}); import ibviz")
    bare = button_times(notebook)
    asked = str(folder / "alarm.bif.gz"), {"HRBP": "HIGH", "CVP": "HIGH"}, "HYPOVOLEMIA"
    root, samples = notebook.show(f"ibviz.Explorer(*{asked!r})"), []
    for _ in range(CLICKS // _ROUNDS):
        reach(root)
        page.wait_for_timeout(600)
        samples.append(state(root, "BP", "LOW").evaluate(CLICK_FOR_AN_ANSWER))
    times, blanks = np.array(samples).T
    count = notebook.python(f"net = ibviz.load({str(folder / 'hepar2.bif.gz')!r})", "len(net)")
    drawings = []
    for _ in range(2):
        notebook.python("__import__('ipywidgets').Widget.close_all()")
        root.wait_for(state="detached")
        notebook.start("ibviz.Explorer(net)")
        drawings.append(page.evaluate(DRAWN, count))
        page.wait_for_timeout(1500)
    notebook.context.close()
    server.end_kernels()
    return [float(np.median(bare)), float(np.median(times)), float(np.mean(blanks > 0)), *drawings]


def main(commit: str) -> None:
    """Print the medians of a few rounds, in which the two versions take turns."""
    with (
        checked_out(commit) as earlier,
        tempfile.TemporaryDirectory() as folder,
        Server(folder).jupyter() as server,
        chromium() as browser,
    ):
        rounds = [
            [_timings(browser, server, own) for own in (earlier, ROOT)] for _ in range(_ROUNDS)
        ]
    rows = [
        [
            name,
            f"{bare:.0f}",
            f"{ms:.0f}",
            f"{ms / bare:.1f}",
            f"{blank:.0%}",
            f"{new:.0f}",
            f"{again:.0f}",
        ]
        for name, (bare, ms, blank, new, again) in zip(
            (commit, "now"), np.median(rounds, axis=0), strict=True
        )
    ]
    header = "bare button, ms", "alarm's new answer, ms", "ratio", "clicks with a blank frame"
    print_table(["version", *header, "hepar2 drawn, ms", "and again, ms"], rows)


if __name__ == "__main__":
    main(sys.argv[1])
