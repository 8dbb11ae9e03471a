import { h } from "./dom.js";
import { panel } from "./panel.js";

function drawStatus({ el }, view) {
  el.setAttribute("role", "status");
  el.dataset.status = view?.status ?? "running";
  return (
    view && [
      h("p", {}, h("strong", {}, view.label), " ", view.text),
      view.notice && h("p.ibviz-notice", { role: "alert" }, view.notice),
    ]
  );
}

// The end of a run waits for the next frame, in which the other panels catch up.
function startStatus({ model }) {
  return { mustWait: () => model.get("_view")?.status !== "running" };
}

export default panel("status", ["_view"], drawStatus, startStatus);
