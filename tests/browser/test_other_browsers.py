"""One click in JupyterLab, in the browsers that Playwright cannot drive as Debian ships them."""

import shutil
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest
from selenium import webdriver

from tests.browser.servers import PATIENCE, Notebook, end_family, free_port, is_listening
from tests.support import missing

CELL = "import ibviz\nibviz.Explorer(ibviz.example('asia'), {'xray': 'yes'}, 'lung')"
KERNEL = f"{Notebook.PANEL}?.sessionContext?.session?.kernel"
ANSWER = "document.querySelector('.ibviz-posterior [data-state=yes] strong')?.textContent"
MENU_IS_WHOLE = """[...document.querySelectorAll(".ibviz-menu[open] > div > *")].every(item => {
  const [box, menu] = [item, item.parentNode].map(each => each.getBoundingClientRect());
  const spots = [box.left + 4, box.right - 4].map(x => [x, (box.top + box.bottom) / 2]);
  const isOnTop = spots.every(spot => item.contains(document.elementFromPoint(...spot)));
  return isOnTop && box.right <= menu.right && item.scrollWidth <= item.clientWidth + 1;
})"""


def eventually(condition):
    stop = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < stop
        time.sleep(0.1)


@contextmanager
def listening(port, *command):
    if not shutil.which(command[0]):
        missing(f"needs {command[0]} on PATH")
    process = psutil.Popen(command)
    try:
        eventually(lambda: is_listening(port))
        yield
    finally:
        end_family(process)


@contextmanager
def firefox(folder):
    from marionette_driver.marionette import Marionette

    port = free_port()
    # Without names it can reach nothing but the test's own server.
    preferences = {"marionette.port": port, "network.dns.disabled": "true", "network.proxy.type": 0}
    lines = (f'user_pref("{name}", {value});\n' for name, value in preferences.items())
    (folder / "user.js").write_text("".join(lines), "utf-8")
    with listening(port, "firefox-esr", "--headless", "--marionette", "--profile", str(folder)):
        client = Marionette("127.0.0.1", port=port)
        client.start_session()
        client.set_window_rect(width=1366, height=768)
        yield client, client.navigate, lambda code: client.execute_script(code, sandbox=None)
        client.delete_session()


@contextmanager
def webkit(_):
    options, port = webdriver.WebKitGTKOptions(), free_port()
    if not (found := sorted(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser"))):
        missing("needs webkit2gtk-driver")
    options.binary_location = str(found[-1])
    options.add_argument("--automation")
    screen = "--server-args=-screen 0 1400x900x24"
    with listening(port, "xvfb-run", "-a", screen, "WebKitWebDriver", f"--port={port}"):
        client = webdriver.Remote(f"http://127.0.0.1:{port}", options=options)
        client.set_window_size(1366, 768)
        yield client, client.get, client.execute_script
        with suppress(Exception):
            client.quit()


@pytest.mark.parametrize("start", [firefox, webkit])
def test_a_click_gives_the_answer_and_the_menus_are_whole(lab_server, start, tmp_path):
    name = lab_server.write_notebook([CELL])
    with start(tmp_path) as (client, go_to, run):
        go_to(
            f"{lab_server.url}/lab/workspaces/{start.__name__}/tree/{name}?token={lab_server.token}"
        )
        eventually(lambda: run(f"return {KERNEL}?.connectionStatus === 'connected'"))
        run("window.jupyterapp.commands.execute('notebook:run-all-cells')")
        eventually(lambda: run(f"return {ANSWER}") == "48.9%")
        eventually(lambda: not client.find_elements("css selector", "#jupyterlab-splash"))
        # These drivers do not wait for a card to come to rest, as Playwright does.
        time.sleep(2)
        client.find_element("css selector", "[data-node=dysp] [data-state=yes]").click()
        eventually(lambda: run(f"return {ANSWER}") == "62.1%")
        eventually(lambda: len(client.find_elements("css selector", "[data-finding]")) == 2)
        for menu in client.find_elements("css selector", ".ibviz-menu > summary"):
            menu.click()
            assert run(f"return {MENU_IS_WHOLE}"), menu.text
    lab_server.end_kernels()
