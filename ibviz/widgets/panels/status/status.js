// @ts-nocheck
import { h } from "../../page/dom.js";
import { panel } from "../../page/link.js";

export const statusPanel = panel("status", ["report"], ({ el, send }, view) => {
  el.setAttribute("role", "status");
  el.dataset.status = view.status;
  return [
    h("p", {}, h("strong", {}, view.label), " ", view.text),
    view.notice &&
      h("p.ibviz-notice", { role: "alert", onclick: () => send("say", "") }, view.notice),
  ];
});
