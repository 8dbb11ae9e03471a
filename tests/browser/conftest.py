import shutil

import pytest
from playwright.sync_api import expect

from tests.browser.servers import PATIENCE, Notebook, Server, chromium, find_chromium
from tests.support import missing


@pytest.fixture(scope="package")
def browser():
    if find_chromium() is None:
        missing("needs Chromium on PATH, or its path in IBVIZ_CHROMIUM")
    expect.set_options(timeout=PATIENCE * 1000)
    with chromium() as running:
        yield running


@pytest.fixture(scope="package")
def lab_server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("lab")).jupyter() as server:
        yield server


@pytest.fixture(scope="module")
def _open_notebook(browser, lab_server):
    notebook = Notebook(browser).open(lab_server)
    yield notebook
    notebook.context.close()
    lab_server.end_kernels()


@pytest.fixture
def lab(_open_notebook, lab_server):
    """A notebook in JupyterLab, which a module's tests share."""
    notebook = _open_notebook
    notebook.errors.clear()
    notebook.page.set_viewport_size({"width": 1366, "height": 680})
    yield notebook
    notebook.python("__import__('ipywidgets').Widget.close_all()")
    notebook.page.evaluate("localStorage.clear()")
    shutil.rmtree(lab_server.backups, ignore_errors=True)
    assert not notebook.outside
    # Our modules are loaded from blobs. Lab's own errors are not ours to judge.
    assert not [error for error in notebook.errors if "blob:" in error]


@pytest.fixture
def asia(lab):
    """The worked example on the page, as `explorer` in the kernel."""
    evidence = {"xray": "yes", "dysp": "yes"}
    root = lab.show(
        f"explorer = ibviz.Explorer(ibviz.example('asia'), {evidence}, 'lung')\nexplorer"
    )
    root.locator("[data-rank='20']").wait_for(state="attached")
    return root
