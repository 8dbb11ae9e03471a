import { button, choice, h } from "./dom.js";
import { icon, iconButton } from "./icons.js";
import { panel } from "./panel.js";

const PACES = [0.5, 1, 2, 5, 10, null];
const DOWNLOADS = [
  ["evidence", "Save the evidence (CSV)"],
  ["assignments", "Save the assignments (CSV)"],
  ["network", "Save the network (JSON)"],
  ["picture", "Save the graph (SVG)"],
];

function group(...children) {
  return h("div.ibviz-group", {}, children);
}

function slider(label, title, range, shown, slide) {
  const oninput = (event) => slide(event.target.valueAsNumber);
  const attributes = { type: "range", ...range, "aria-valuetext": shown, oninput };
  return h("label.ibviz-field", { title }, label, h("input", attributes), h("output", {}, shown));
}

function menu(label, ...items) {
  return h("details.ibviz-menu", {}, h("summary.ibviz-button", {}, label), h("div", {}, items));
}

function runControls(send, view) {
  const [command, label] = view.canRun ? ["run", "Run"] : ["pause", "Pause"];
  const range = { min: 0, max: PACES.length - 1, value: PACES.indexOf(view.pace) };
  return group(
    h("button.ibviz-button.ibviz-run", { onclick: () => send(command) }, icon(command), label),
    button([icon("step"), "Step"], "List one more assignment", () => send("step")),
    button([icon("restart"), "Restart"], "Empty the list and start again", () => send("restart")),
    slider(
      "Pace",
      "Assignments listed each second",
      { ...range, "aria-label": "Pace" },
      view.pace ? `${view.pace}/s` : "full",
      (index) => send("pace", PACES[index]),
    ),
  );
}

function optionControls(send, view) {
  const set = (name) => (value) => send("option", name, value);
  const range = { min: 0, max: 0.99, step: 0.01, value: view.delta, "aria-label": "delta" };
  const onchange = (event) => set("prune")(event.target.checked);
  const prune = h("input", { type: "checkbox", checked: view.prune, onchange });
  return group(
    choice("Method", view.methods, view.method, set("method")),
    slider("δ", "Treat entries this close as the same", range, view.delta.toFixed(2), set("delta")),
    menu(
      "Options",
      h("label.ibviz-field", {}, prune, "Drop findings that cannot affect the query"),
      choice("Search heuristic", view.heuristics, view.heuristic, set("heuristic")),
    ),
  );
}

function evidenceControls({ send, download, chooseCases }, view) {
  return group(
    view.cases && [
      iconButton("previous", "Previous case", () => send("turn_case", -1)),
      h("span.ibviz-case", { title: view.cases }, view.cases),
      iconButton("next", "Next case", () => send("turn_case", 1)),
    ],
    iconButton("undo", "Undo", () => send("undo"), { disabled: !view.canUndo }),
    iconButton("redo", "Redo", () => send("redo"), { disabled: !view.canRedo }),
    button("Clear", "Retract all evidence", () => send("clear"), { disabled: !view.hasEvidence }),
    menu(
      "File",
      button("Open cases (CSV)…", null, chooseCases),
      DOWNLOADS.map(([kind, label]) => button(label, null, () => download(kind))),
    ),
  );
}

function startToolbar({ model, el, send, listen, signal }) {
  // Every view of the toolbar hears the reply, and only the one that asked may save it.
  const asker = String(Math.random());
  listen("msg:custom", (message, [content]) => {
    if (message.asker !== asker) return;
    const href = URL.createObjectURL(new Blob([content]));
    h("a", { href, download: message.name }).click();
    URL.revokeObjectURL(href);
  });

  const closeMenus = ({ target, key }) => {
    if (key && key !== "Escape") return;
    for (const open of el.querySelectorAll("details[open]")) {
      if (key || !open.contains(target) || target.closest("button")) open.open = false;
    }
  };
  document.addEventListener("click", closeMenus, { signal });
  el.addEventListener("keydown", closeMenus, { signal });

  const upload = async ({ target }) => {
    const [file] = target.files;
    const message = { command: "open_cases", arguments: [file.name] };
    model.send(message, undefined, [await file.arrayBuffer()]);
  };
  return {
    download: (kind) => send("download", kind, asker),
    chooseCases: () => h("input", { type: "file", onchange: upload }).click(),
  };
}

function drawToolbar(context, view) {
  const { send } = context;
  return (
    view && [runControls(send, view), optionControls(send, view), evidenceControls(context, view)]
  );
}

export default panel("toolbar", ["_view"], drawToolbar, startToolbar);
