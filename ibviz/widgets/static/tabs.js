import { h } from "./dom.js";
import { panel } from "./panel.js";

const TABS = [
  ["inspector", "Inspector", "tables and hypercubes"],
  ["draft", "Draft", "test the IB condition"],
  ["steps", "Steps", "the algorithms, slowly"],
];

export default panel("tabs", ["_view"], ({ el, send }, view) => {
  el.setAttribute("role", "tablist");
  el.dataset.tab = view?.tab ?? "inspector";
  return TABS.map(([tab, label, purpose]) => {
    const isOpen = tab === el.dataset.tab;
    const attributes = { role: "tab", "aria-selected": isOpen, onclick: () => send("open", tab) };
    return h("button", attributes, label, h("small", { "aria-hidden": true }, purpose));
  });
});
