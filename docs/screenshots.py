"""Take the manual's screenshots in JupyterLab: ``python -m docs.screenshots [NAME ...]``."""

import io
import sys
import tempfile

from PIL import Image

from benchmarks.common import ROOT, SHARED, shared_cases
from tests.browser.servers import Notebook, Server, card, chromium, press, reach, state

ASIA = 'ibviz.example("asia"), {"xray": "yes", "dysp": "yes"}, "lung"'


def shared(name):
    return repr(str(SHARED / "networks" / name))


def on_case(file, case):
    [found] = (c for c in shared_cases() + shared_cases("dense-cases.json") if c["id"] == case)
    return f"{shared(file)}, {found['evidence']!r}, {found['query']!r}"


ALARM = f'{shared("alarm.bif.gz")}, {{"BP": "LOW", "CVP": "HIGH", "HRBP": "HIGH"}}, "HYPOVOLEMIA"'


def select_first(root):
    root.locator("[data-rank='1']").click()
    root.get_by_label("Node", exact=True).select_option("either")
    root.locator(".ibviz-reason", has_text="either=yes").wait_for()


def draft(root):
    root.get_by_role("tab", name="Draft").click()
    for node in ("dysp", "either", "lung"):
        state(root, node, "yes").click()
    card(root, "lung").and_(root.locator("[data-role=fails]")).wait_for()


def steps(algorithm, count):
    def take(root):
        root.get_by_role("tab", name="Steps").click()
        press(root, algorithm)
        for _ in range(count):
            press(root, "Next step")
        root.locator(f"[data-step='{count}']").wait_for()

    return take


def fill(root):
    root.locator(".ibviz-card:not([data-queried]) [data-estimate]").first.wait_for()
    root.locator(".ibviz-status", has_text="Bounding").wait_for(state="detached")


# Each has the Explorer's arguments, the theme, the window's width, and what is done on the page.
SHOTS = {
    "explorer": (ALARM, "Light", 1400, None),
    "asia": (ASIA, "Light", 1240, select_first),
    "draft": (ASIA, "Light", 1240, draft),
    "search": (f'{ASIA}, method="search", limit=6', "Light", 1240, steps("Best-first search", 4)),
    "narrow": (ASIA, "Light", 620, None),
    "hepar2": (on_case("hepar2.bif.gz", "hepar2-5"), "Light", 1700, None),
    "diagnosis-40": (on_case("diagnosis-40.json.gz", "diagnosis-40"), "Light", 1700, fill),
    "alarm-dark": (ALARM, "Dark", 1240, None),
    "ilp-dark": (ASIA, "Dark", 1240, steps("Integer program", 5)),
}


def main(names):
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(folder).jupyter() as server,
        chromium() as browser,
    ):
        notebook = Notebook(browser, device_scale_factor=1.5).open(server)
        for name in names or SHOTS:
            arguments, theme, width, act = SHOTS[name]
            notebook.page.set_viewport_size({"width": width, "height": 1900})
            notebook.theme(theme)
            root = notebook.show(f"explorer = ibviz.Explorer({arguments})\nexplorer")
            reach(root, notebook.python(value="explorer.wait().status"))
            if act:
                act(root)
            notebook.page.mouse.move(0, 0)
            shot = Image.open(io.BytesIO(root.screenshot(animations="disabled"))).convert("RGB")
            # A palette makes the files a third of the size.
            small = shot.quantize(
                method=Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE
            )
            small.save(ROOT / "docs" / "images" / f"{name}.png", optimize=True)
            notebook.python("explorer.close()")


if __name__ == "__main__":
    main(sys.argv[1:])
