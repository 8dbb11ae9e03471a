import { h } from "./dom.js";
import { panel } from "./panel.js";

export default panel("status", ["_view"], ({ el }, view) => {
  el.setAttribute("role", "status");
  el.dataset.status = view?.status ?? "running";
  return (
    view && [
      h("p", {}, h("strong", {}, view.label), " ", view.text),
      view.notice && h("p.ibviz-notice", { role: "alert" }, view.notice),
    ]
  );
});
