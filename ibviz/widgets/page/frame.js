// Puts the panels together: all of them for an Explorer, or those of one part.
import assignmentsPanel from "../panels/assignments/assignments.js";
import { backupPanel, lastClicksPanel } from "../panels/backup/backup.js";
import { caseStepper, casesPanel } from "../panels/cases/cases.js";
import { controlsPanel } from "../panels/controls/controls.js";
import { graphPanel } from "../panels/graph/graph.js";
import { nodesPanel } from "../panels/nodes/nodes.js";
import { posteriorPanel } from "../panels/posterior/posterior.js";
import { statusPanel } from "../panels/status/status.js";
import { drawerTabs, sideTabs } from "../panels/tabs/tabs.js";
import { tasksPanel } from "../panels/tasks/tasks.js";
import { toolbarPanel } from "../panels/toolbar/toolbar.js";
import { h } from "./dom.js";
import { driveWhenAsked } from "./driving.js";
import { fitTheWindow, followTheTheme, tellMarimo, watchTheKernel } from "./host.js";
import { keepKeys } from "./keys.js";
import { Link } from "./link.js";
import { closeMenusOnLeaving } from "./menus.js";
import { splitter } from "./splitter.js";
import { explainOnFocus } from "./tips.js";

/** @typedef {(link: Link) => HTMLElement} MakePanel */
/** @typedef {import("./loader.js").Tab & {make: MakePanel}} Tab */

/** @type {Record<string, MakePanel>} */
const PARTS = {
  assignments: assignmentsPanel,
  toolbar: (link) => h("div.ibviz-group", {}, caseStepper(link), toolbarPanel(link)),
  posterior: posteriorPanel,
  status: statusPanel,
  graph: (link) => h("div.ibviz-own-graph", {}, controlsPanel(link), stage(link)),
};

/** @type {(link: Link, ...floating: HTMLElement[]) => HTMLElement} */
function stage(link, ...floating) {
  const stages = { graph: graphPanel(link), nodes: nodesPanel(link), cases: casesPanel(link) };
  link.follow(["stage"], (chosen) => {
    for (const [name, made] of Object.entries(stages)) made.hidden = name !== (chosen ?? "graph");
  });
  return h("div.ibviz-stage", {}, Object.values(stages), floating);
}

/** @type {(link: Link, tabs: Tab[]) => HTMLElement} */
function drawer(link, tabs) {
  const panels = tabs.map((tab) => tab.make(link));
  const element = h("div.ibviz-drawer", {}, panels);
  link.follow(["drawer"], (open) => {
    element.hidden = !open;
    for (const [place, made] of panels.entries()) made.hidden = tabs[place].name !== open;
  });
  return element;
}

/** @type {(link: Link, tabs: Tab[]) => HTMLElement} */
function side(link, tabs) {
  const panels = tabs.map((tab) => tab.make(link));
  let open = "";
  link.follow(["question"], (question) => {
    for (const [place, made] of panels.entries()) made.hidden = tabs[place].name !== question.side;
    if (open !== question.side) link.set("choosing", null);
    open = question.side;
  });
  // What was being pointed at belongs to an answer that has gone.
  link.follow(["question", "marks"], () => {
    link.set("preview", null);
    link.set("route", null);
  });
  return h(
    "div.ibviz-side",
    {},
    posteriorPanel(link),
    sideTabs(tabs)(link),
    h("div.ibviz-open-tab", {}, panels),
    splitter(link, "list"),
    assignmentsPanel(link),
  );
}

/** @type {(link: Link, tabs: Tab[]) => HTMLElement} */
function wholeFrame(link, tabs) {
  const [beside, below] = ["side", "drawer"].map((at) => tabs.filter(({ place }) => place === at));
  return h(
    "div.ibviz-frame",
    {},
    tasksPanel(link),
    h("div.ibviz-top", {}, controlsPanel(link), toolbarPanel(link)),
    h(
      "div.ibviz-main",
      {},
      stage(link, backupPanel(link)),
      splitter(link, "side"),
      side(link, beside),
    ),
    h(
      "div.ibviz-bottom",
      {},
      statusPanel(link),
      lastClicksPanel(link),
      caseStepper(link),
      drawerTabs(below)(link),
    ),
    drawer(link, below),
  );
}

/** @type {(model: unknown, el: HTMLElement, tabs: Tab[]) => () => void} */
export function showPage(model, el, tabs) {
  const link = new Link(model, el);
  const part = link.get("part");
  // MathJax would typeset what lies between dollar signs in names.
  el.classList.add(part ? "ibviz-part" : "ibviz", "tex2jax_ignore", "mathjax_ignore");
  const makePart = tabs.find(({ folder }) => folder === part)?.make ?? PARTS[part];
  const content = part ? makePart(link) : wholeFrame(link, tabs);
  el.append(content);
  if (!part) fitTheWindow(link);
  watchTheKernel(link, content);
  followTheTheme(link);
  tellMarimo(link);
  driveWhenAsked(link);
  keepKeys(link);
  closeMenusOnLeaving(link);
  explainOnFocus(link);
  link.send("catch_up");
  return () => {
    link.close();
    el.replaceChildren();
  };
}
