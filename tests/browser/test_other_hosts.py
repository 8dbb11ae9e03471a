"""marimo, a classic Notebook with Colab's pins, and hosts that do not hear from threads."""

import os
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from tests.browser.servers import ROOT, Server, Tab, card, open_menu, pick, press, reach
from tests.browser.test_hosts import ASIA, responds
from tests.support import missing

PINS = ROOT / "tests" / "browser" / "colab-pins.txt"
MARIMO = """import marimo

app = marimo.App(width="full")


@app.cell
def _():
    import marimo as mo
    import ibviz

    explorer = mo.ui.anywidget(ibviz.Explorer(ibviz.example("asia")))
    explorer
    return explorer, mo


@app.cell
def _(explorer, mo):
    mo.md(f"Observed: {' '.join(explorer.evidence)}. Listed: {len(explorer.wait().assignments)}.")
    return
"""
DEAF = """import threading
send = ibviz.Explorer._send
def deaf(*arguments, **keywords):
    own = threading.current_thread()
    if own.name != "ibviz" and type(own) is not threading.Timer:
        send(*arguments, **keywords)
explorer = type("Deaf", (ibviz.Explorer,), {"_send": deaf})(ibviz.example("asia"))
explorer"""
NOTE_THE_KERNELS_WIDGETS = """window.WebSocket = class extends WebSocket {
  constructor(...given) {
    super(...given);
    this.addEventListener("message", ({ data }) => {
      window.hasHeardOfWidgets ||= String(data).includes('"comm_info_reply"');
    });
  }
};"""


def paper(root):
    return root.evaluate("root => getComputedStyle(root).backgroundColor")


def turns_dark(root, script):
    assert paper(root) == "rgb(255, 255, 255)"
    root.page.evaluate(script)
    expect(root).to_have_css("background-color", "rgb(27, 29, 31)")
    expect(root).to_have_css("color", "rgb(241, 241, 241)")


def test_the_page_drives_in_lab_when_asked_to(lab):
    root = lab.show(ASIA.replace("))", "), driver='page')"))
    responds(root)
    pick(root, "dysp", "yes")
    open_menu(root, "Options")
    press(root, "Step from the start")
    reach(root, "paused")
    listed = lab.python(value="len(explorer.wait().assignments)")
    press(root, "Step")
    expect(root.locator("[data-rank]")).to_have_count(listed + 1)
    assert lab.python(value="explorer._runner._thread is None")


def test_the_thread_stays_where_it_is_heard_and_hands_over_where_it_is_not(lab):
    responds(lab.show(ASIA))
    lab.page.wait_for_timeout(4000)
    assert lab.python(value="explorer._runner.is_on_trial")
    responds(root := lab.show(DEAF))
    lab.page.wait_for_timeout(4000)
    assert not lab.python(value="explorer._runner.is_on_trial")
    # A quick answer goes with its click, so only later work shows that the page drives.
    lab.python("explorer.evidence = {'smoke': 'no'}")
    expect(root.locator(".ibviz-posterior [data-state=yes] strong")).to_have_text("1.0%")


def test_marimo(browser, tmp_path):
    (tmp_path / "lesson.py").write_text(MARIMO, "utf-8")
    words = "marimo", "run", "lesson.py", "--host=127.0.0.1"
    with Server(tmp_path).running(*words, quiet="--headless") as server:
        tab = Tab(browser)
        tab.page.goto(server.url)
        root = tab.page.locator(".ibviz")
        responds(root)
        assert root.bounding_box()["height"] < 600
        expect(tab.page.get_by_text("Observed: smoke. Listed: 2.")).to_be_attached()
        open_menu(root, "Options")
        root.get_by_label("Drop findings").check()
        expect(root.get_by_label("Method")).to_be_visible()
        card(root, "tub").locator(".ibviz-name").focus()
        tab.page.keyboard.press("Control+z")
        expect(tab.page.get_by_text("Observed: . Listed: 4.")).to_be_attached()
        open_menu(root, "File")
        with tab.page.expect_download() as saved:
            press(root, "Save the graph (SVG)")
        assert "<svg" in saved.value.path().read_text("utf-8")
        turns_dark(root, "document.body.classList.add('dark')")
        tab.context.close()
    assert not [error for error in tab.errors if "blob:" in error]


@pytest.fixture
def colab_python():
    """An environment with Colab's pins, which installing ibviz must leave as they are."""
    home = ROOT / ".venv-colab"
    python = home / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", home], check=True)
    pip = [python, "-m", "pip"]
    if subprocess.run([*pip, "install", "-q", "-r", PINS], capture_output=True).returncode:
        missing("needs pip to install Colab's pins")
    subprocess.run([*pip, "install", "-q", "-e", ROOT], check=True, capture_output=True)
    installed = subprocess.check_output([*pip, "freeze"], text=True).lower().split()
    assert {*PINS.read_text("utf-8").split()} <= {*installed}
    return python


def open_classic(page, url):
    """Wait until the widget manager has heard which widgets the kernel holds.

    It then draws every cell again, which erases any widget that was shown before.
    """
    page.add_init_script(NOTE_THE_KERNELS_WIDGETS)
    page.goto(url)
    page.wait_for_function("window.hasHeardOfWidgets && Jupyter.notebook.kernel.info_reply.status")


def test_a_classic_notebook_with_colabs_pins(browser, colab_python, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(colab_python.parent), prepend=os.pathsep)
    server = Server(tmp_path)
    name = server.write_notebook([f"import ibviz\n{ASIA}"])
    words = "notebook", "--ip=127.0.0.1", "--allow-root", f"--NotebookApp.token={server.token}"
    with server.running(*words, python=colab_python):
        tab = Tab(browser)
        open_classic(tab.page, f"{server.url}/notebooks/{name}?token={server.token}")
        tab.page.evaluate("Jupyter.notebook.execute_all_cells()")
        root = tab.page.locator(".ibviz")
        responds(root)
        assert root.bounding_box()["height"] < tab.page.locator("#site").bounding_box()["height"]
        # In the notebook, X cuts the cell.
        card(root, "tub").locator("[data-state=yes]").press("x")
        expect(root.locator(".ibviz-chip")).to_have_count(2)
        pick(root, "xray", "yes")
        expect(root.locator(".ibviz-chip")).to_have_count(3)
        turns_dark(root, "document.documentElement.setAttribute('theme', 'dark')")
        tab.context.close()
    assert not tab.outside
