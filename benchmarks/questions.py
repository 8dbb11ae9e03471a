"""The questions about evidence: beside a pyAgrum loop, and from a click in JupyterLab."""

import tempfile
from collections.abc import Iterator

import numpy as np
import pyagrum

import ibviz
from benchmarks.answers import Case
from benchmarks.common import (
    SHARED,
    best_time,
    print_table,
    run_sections,
    shared_cases,
    shared_network,
)
from benchmarks.explorer import UNTIL
from tests.browser.servers import Notebook, Server, chromium, open_tab, reach

CLICKS = 10
_FILLED = f"""async (root, name) => {{
  {UNTIL}
  const tabs = [...root.querySelectorAll(".ibviz-question, .ibviz-scenarios")];
  const tab = tabs.find((each) => each.checkVisibility());
  const chips = () => root.querySelectorAll(".ibviz-given .ibviz-chip").length;
  const [before, start] = [chips(), performance.now()];
  root.querySelector(`[aria-label^=${{name}}]`).click();
  return (await until(() => chips() !== before && tab.ariaBusy === "false")) - start;
}}"""


def _cases() -> list[Case]:
    return [c for c in shared_cases() if c["id"].startswith(("alarm", "hepar2", "win95pts"))]


def _peer_loop(model: pyagrum.BayesNet, case: Case) -> None:
    """Observe each state of each candidate in turn, on one engine."""
    engine = pyagrum.LazyPropagation(model)
    engine.setNumberOfThreads(1)
    engine.setEvidence(case["evidence"])
    candidates = model.names() - {case["query"], *case["evidence"]}
    chances = {node: engine.posterior(node).tolist() for node in candidates}
    engine.addTarget(case["query"])
    for node in candidates:
        for state in np.flatnonzero(chances[node]).tolist():
            engine.addEvidence(node, state)
            engine.posterior(case["query"])
            engine.eraseEvidence(node)


def calls() -> None:
    def row(case: Case) -> list[str]:
        net = shared_network(case["network"])
        asked, model = (net, case["evidence"], case["query"]), ibviz.to_pyagrum(net)
        first = net.states(case["query"])[0]
        impacts, ours, peer, fragile, one_pass = (
            best_time(call, 3)
            for call in (
                lambda: ibviz.impacts(*asked),
                lambda: ibviz.next_observations(*asked),
                lambda: _peer_loop(model, case),
                lambda: ibviz.sensitivity(*asked, first),
                lambda: ibviz.exact(*asked[:2]),
            )
        )
        times = (f"{seconds * 1e3:.0f}" for seconds in (impacts, ours, peer, fragile))
        return [case["id"], *times, f"{ours / peer:.2f}", f"{fragile / one_pass:.1f}"]

    names = "impacts, ms", "next, ms", "pyAgrum's loop, ms", "sensitivity, ms"
    print_table(["case", *names, "next / loop", "sensitivity / `exact`"], map(row, _cases()))


def tabs() -> None:
    names = "Why", "Scenarios", "Next", "Sensitivity"

    def row(case: Case) -> Iterator[str]:
        asked = str(SHARED / "networks" / case["network"]), case["evidence"], case["query"]
        root = notebook.show(f"explorer = ibviz.Explorer(*{asked!r})\nexplorer")
        yield case["id"]
        for name in names:
            open_tab(root, name)
            times = []
            for button in ("Retract", "Undo") * (CLICKS // 2):
                reach(root)
                times.append(root.evaluate(_FILLED, button))
            yield f"{np.median(times):.0f} / {max(times):.0f}"
        notebook.python("explorer.close()")

    with (
        tempfile.TemporaryDirectory() as folder,
        Server(folder).jupyter() as server,
        chromium() as browser,
    ):
        notebook = Notebook(browser).open(server)
        print_table(["ms, median / most", *names], (list(row(case)) for case in _cases()))


if __name__ == "__main__":
    run_sections(calls, tabs)
