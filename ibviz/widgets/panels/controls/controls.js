// @ts-nocheck
import { h, segments } from "../../page/dom.js";
import { panel } from "../../page/link.js";
import { checkbox, menu } from "../../page/menus.js";

const MODES = [
  ["observe", "Observe", "A click on a state says that it is so, and another takes that back"],
  ["exclude", "Rule out", "A click on a state says that it is not so, and another allows it"],
  [
    "draft",
    "Draft",
    "A click on a state adds it to an explanation of your own, to test against the IB condition",
  ],
  ["edit", "Edit", "Change the network: its nodes, arcs, states and tables"],
];
const STAGES = [
  ["graph", "Graph", "The network as a graph"],
  ["nodes", "Nodes", "The nodes as a table, to filter and sort"],
  ["cases", "Cases", "Sets of findings side by side, each with its answer"],
];
const MOST_SUGGESTIONS = 30;

/** The nodes whose name or label holds the text, the closest first. */
export function matchingNodes(cards, text) {
  const typed = (text ?? "").trim().toLowerCase();
  const distance = ([name, label]) => {
    const texts = [name, label.join("")].map((each) => each.toLowerCase());
    return Math.min(...texts.map((each) => (each.includes(typed) ? each.length : Infinity)));
  };
  const found = cards.map((card) => [card, distance(card)]).filter(([, far]) => far < Infinity);
  return (typed ? found.sort((first, second) => first[1] - second[1]) : found).map(
    ([card]) => card,
  );
}

function finder({ link, listId }, cards, showsTable, typed) {
  const matches = typed ? matchingNodes(cards, typed) : [];
  const go = (text) => {
    const [name] = (text && !showsTable && matchingNodes(cards, text)[0]) || [];
    if (name === undefined) return;
    link.set("stage", "graph");
    link.set("found", { name });
    link.send("inspect", name);
  };
  const input = h("input", {
    type: "search",
    placeholder: showsTable ? "Filter nodes" : "Find node",
    "aria-label": "Find node",
    "aria-invalid": Boolean(typed) && !matches.length,
    list: showsTable ? null : listId,
    value: typed,
    oninput: ({ target, inputType }) => {
      link.set("typed", target.value);
      if (inputType === "insertReplacementText") go(target.value);
    },
    onkeydown: (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      go(event.target.value);
    },
  });
  const options = matches
    .slice(0, MOST_SUGGESTIONS)
    .map(([, label]) => h("option", { value: label.join("") }));
  return [input, h("datalist", { id: listId }, options)];
}

function drawControls(context, view, cards, stage, typed) {
  const { send, link } = context;
  const relevant = "Hide the nodes that cannot matter to the query and the evidence";
  return [
    // A graph that stands alone has no drawer to edit in.
    segments(
      "What a click does",
      MODES.filter(([mode]) => mode !== "edit" || !link.get("part")),
      view.mode,
      (mode) => send("mode", mode),
    ),
    segments("How nodes are shown", STAGES, stage ?? "graph", (chosen) => {
      link.set("typed", "");
      link.set("stage", chosen);
    }),
    finder(context, cards, stage === "nodes", typed),
    menu(
      "View",
      null,
      checkbox("Relevant nodes only", relevant, view.isFocused, (isOn) => send("focus", isOn)),
      view.hasTitles &&
        checkbox(
          "Names instead of titles",
          "Names are what Python code uses",
          view.showsNames,
          (isOn) => send("names", isOn),
        ),
    ),
  ];
}

function startControls(link) {
  let told = "";
  link.follow(["stage", "rowsInView", "cardsInView"], (stage, rows, cards) => {
    const names = stage === "nodes" ? rows : cards;
    if (!names || JSON.stringify(names) === told) return;
    told = JSON.stringify(names);
    link.send("in_view", ...names);
  });
  return { listId: `ibviz-nodes-${Math.random().toString(36).slice(2)}` };
}

export const controlsPanel = panel(
  "controls",
  ["controls", "cards", "stage", "typed"],
  drawControls,
  startControls,
);
