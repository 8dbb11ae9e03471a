// The two rows of tabs. Each panel's Python says what its tab is called.
import { h } from "../../page/dom.js";
import { panel } from "../../page/link.js";

/** @typedef {import("../../page/loader.js").Tab} Tab */

/** @type {(tab: Tab, isOpen: boolean, onclick: () => void, title?: string) => HTMLElement} */
function tabButton({ name, label, hint }, isOpen, onclick, title = hint) {
  const attributes = { role: "tab", "data-tab": name, "aria-selected": isOpen, title, onclick };
  return h("button.ibviz-tab", attributes, label);
}

/** @param {Tab[]} tabs */
export function sideTabs(tabs) {
  return panel("sides", ["question"], ({ el, send }, { side }) => {
    el.setAttribute("role", "tablist");
    return tabs.map((tab) => tabButton(tab, tab.name === side, () => send("side", tab.name)));
  });
}

/** @param {Tab[]} tabs */
export function drawerTabs(tabs) {
  return panel("tabs", ["drawer"], ({ el, send }, open) => {
    el.setAttribute("role", "tablist");
    return tabs
      .filter(({ label }) => label)
      .map((tab) =>
        tab.name === open
          ? tabButton(tab, true, () => send("drawer", null), "Close the drawer")
          : tabButton(tab, false, () => send("drawer", tab.name)),
      );
  });
}
