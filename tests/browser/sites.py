"""A built JupyterLite site on loopback, under a sub-path. The benchmarks use it too."""

import json
import os
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from ibviz.cli import main
from tests.browser.servers import PATIENCE, Notebook

NEEDS = "needs a Pyodide 0.27 with numpy and matplotlib, unpacked in the folder IBVIZ_PYODIDE"
PYODIDE = os.environ.get("IBVIZ_PYODIDE")
PLACE = "courses/ai"


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextmanager
def served_site(folder, *networks):
    """Yield the address of a new site."""
    site = Path(folder, PLACE)
    assert main(["lite", str(site), *map(str, networks), "--pyodide", PYODIDE]) == 0
    settings = json.loads((site / "jupyter-lite.json").read_text("utf-8"))
    settings["jupyter-config-data"]["exposeAppInBrowser"] = True
    (site / "jupyter-lite.json").write_text(json.dumps(settings), "utf-8")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/{PLACE}"
        finally:
            server.shutdown()


class SiteNotebook(Notebook):
    def follow_link(self, site, name):
        # Starting Python in a browser is slow work.
        self.context.set_default_timeout(3 * PATIENCE * 1000)
        self.page.goto(f"{site}/lab/index.html?path={name}")
        self.wait_for_kernel()
        return self

    def run_all(self):
        """Run every cell, and return the errors and warnings that they gave."""
        self.command("notebook:run-all-cells")
        cells = self.page.evaluate(f"{self.PANEL}.content.model.toJSON().cells")
        code = [cell for cell in cells if cell["cell_type"] == "code" and cell["source"]]
        outputs = [output for cell in code for output in cell["outputs"]]
        errors = [
            str(output.get("evalue") or output["text"])
            for output in outputs
            if output["output_type"] == "error" or "Warning" in str(output.get("text"))
        ]
        return errors + [f"Not run: {c['source']}" for c in code if not c["execution_count"]]
