"""How soon JupyterLab shows a network and a click, beside a bare ipywidgets button.

Run it as ``python -m benchmarks.explorer``. Times are taken in the page, to the next frame.
"""

import tempfile
from collections.abc import Iterator

import numpy as np

from benchmarks.common import SHARED, print_table
from tests.browser.servers import Notebook, Server, chromium, press, state

CLICKS = 60
# The list has no end, so the worker is busy at every click.
BUSY = "limit=None, timeout=None"

_UNTIL = """const until = async (isSo) => {
  const frame = () => new Promise(requestAnimationFrame);
  while (!isSo()) await frame();
  await new Promise((resolve) => setTimeout(resolve));
  return performance.now();
};"""
_CLICK_STATE = f"""async (row, hasBars) => {{
  {_UNTIL}
  const root = row.closest(".ibviz");
  const labels = [...root.querySelectorAll("[data-queried] .ibviz-state")];
  const bars = () => labels.map((label) => label.getAttribute("style") ?? "").join("");
  const [pressed, before] = [row.ariaPressed, bars()];
  const wasBusy = root.querySelector(".ibviz-status").dataset.status === "running";
  const start = performance.now();
  row.click();
  const shown = await until(() => row.ariaPressed !== pressed);
  const filled = hasBars ? await until(() => bars() && bars() !== before) : NaN;
  return [shown - start, filled - start, Number(wasBusy)];
}}"""
_CLICK_BUTTON = f"""async (button) => {{
  {_UNTIL}
  const [before, start] = [button.textContent, performance.now()];
  button.click();
  return (await until(() => button.textContent !== before)) - start;
}}"""
_DRAWN = f"""async (count) => {{
  {_UNTIL}
  const start = performance.now();
  const cards = document.getElementsByClassName("ibviz-card");
  return (await until(() => cards.length === count && cards[0].offsetWidth)) - start;
}}"""
_BUTTON = """import ipywidgets
button = ipywidgets.Button(description="0").add_class("bare")
button.on_click(lambda _: setattr(button, "description", str(int(button.description) + 1)))
button"""


def _spread(times: list[float]) -> str:
    median, slow = np.percentile(times, [50, 95])
    return "" if np.isnan(median) else f"{median:.0f} / {slow:.0f}"


def _rows(notebook: Notebook) -> Iterator[list[str]]:
    page = notebook.page
    notebook.start(_BUTTON)
    times = [page.locator(".bare").evaluate(_CLICK_BUTTON) for _ in range(CLICKS)]
    yield ["a bare button, idle kernel", "", _spread(times), "", ""]

    for file in ("alarm.bif.gz", "pigs.bif.gz", "random-2000.json.gz"):
        notebook.python(f"import ibviz; net = ibviz.load({str(SHARED / 'networks' / file)!r})")
        is_alarm = file.startswith("alarm")
        pair = "['BP', 'HYPOVOLEMIA']" if is_alarm else "[net.nodes[-1], net.nodes[-2]]"
        (clicked, query), count = notebook.python("ibviz.Explorer", f"[{pair}, len(net)]")
        notebook.start(f"explorer = ibviz.Explorer(net, query={query!r}, {BUSY})\nexplorer")
        drawn = page.evaluate(_DRAWN, count)
        root = page.locator(".ibviz")
        if is_alarm:
            notebook.python("explorer.evidence = {'HRBP': 'HIGH', 'EXPCO2': 'LOW'}")
        else:
            root.get_by_label("Find node").fill(clicked)
            page.keyboard.press("Enter")
        row = state(root, clicked, notebook.python(value=f"net.states({clicked!r})[0]"))
        samples = []
        for _ in range(CLICKS):
            page.wait_for_timeout(300)
            samples.append(row.evaluate(_CLICK_STATE, is_alarm))
        shown, filled, busy = map(list, zip(*samples, strict=True))
        name = f"{file.split('.')[0]}, {count:,} nodes"
        yield [name, f"{drawn:.0f}", _spread(shown), _spread(filled), f"{np.mean(busy):.0%}"]
        press(root, "Pause")
        notebook.python("explorer.close()")


def main() -> None:
    """Print the median and the 95th percentile of each delay."""
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(folder).jupyter() as server,
        chromium() as browser,
    ):
        delays = ["click shown (ms, median / 95%)", "new bars (ms, median / 95%)"]
        header = ["widget", "drawn (ms)", *delays, "clicks on a busy worker"]
        print_table(header, _rows(Notebook(browser).open(server)))


if __name__ == "__main__":
    main()
