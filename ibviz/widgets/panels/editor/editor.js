// @ts-nocheck
import { button, choice, h, note, segments } from "../../page/dom.js";
import { icon, iconButton } from "../../page/icons.js";
import { panel } from "../../page/link.js";
import { pager, Typing } from "../inspector/typing.js";

const KINDS = [
  ["table", "Table", "A row for each combination of the parents' states"],
  [
    "causes",
    "Causes",
    "A row for each cause acting alone (noisy OR). It stays small with many parents.",
  ],
];
const HOW_TO_DRAW =
  "Double-click the canvas to add a node. Drag one card onto another for an arc. Click a name to edit its node.";

/** A text that is sent when it is left or on Enter. If Python refuses it, the old one comes back. */
function textField(label, value, set, attributes = {}) {
  const commit = ({ target }) => {
    if (target.value !== (target.sent ?? value)) set(target.value);
    target.sent = target.value;
  };
  const onfocus = ({ target }) => {
    target.sent = null;
    target.select();
  };
  const onkeydown = (event) => event.key === "Enter" && commit(event);
  const oninput = ({ target }) => (target.sent = null);
  const onblur = ({ target }) => target.sent === null && commit({ target });
  return h("input", {
    value,
    "aria-label": label,
    spellcheck: "false",
    onfocus,
    oninput,
    onblur,
    onkeydown,
    ...attributes,
  });
}

function wordFields(send, view) {
  const field = (label, ...rest) => h("label.ibviz-field", {}, label, textField(label, ...rest));
  const optional = (key, title) => [
    view[key],
    (text) => send("retitle", key, text),
    { placeholder: "optional", title },
  ];
  return [
    field("Name", view.node, (name) => send("rename", name), {
      title: "What Python code calls it",
    }),
    field("Title", ...optional("title", "What the card shows")),
    field("Note", ...optional("description", "Shown when you point at the card")),
  ];
}

function stateList({ send, link }, { states }) {
  const rows = states.map(([name], place) =>
    h(
      "li",
      {},
      textField(`State ${place + 1}`, name, (text) => send("rename_state", place, text)),
      iconButton("up", `Move ${name} up`, () => send("move_state", place, place - 1), {
        disabled: !place,
      }),
      iconButton("close", `Remove ${name}`, () => send("move_state", place, null), {
        disabled: states.length < 2,
      }),
    ),
  );
  const onclick = ({ currentTarget }) => {
    // What is typed before Python answers is kept for the new state, and Enter adds no other.
    currentTarget.blur();
    link.root.focus({ preventScroll: true });
    link.set("newState", { old: states.map(([name]) => name), typed: "", isEntered: false });
    send("add_state");
  };
  const add = button([icon("in"), "State"], null, onclick, {
    "aria-label": "Add a state",
  });
  return h("section.ibviz-state-list", {}, h("h4", {}, "States"), h("ol", {}, rows), add);
}

function parentList(send, { node, parents, choices }) {
  const taken = new Set([node, ...parents.map(([name]) => name)]);
  const chips = parents.map(([name, label]) =>
    h(
      "span.ibviz-chip",
      {},
      h("span", {}, label),
      iconButton("close", `Remove the arc from ${name}`, () => send("remove_parent", name)),
    ),
  );
  const options = [["", "Add…"], ...choices.filter(([name]) => !taken.has(name))];
  const onchange = ({ target }) => {
    send("add_parent", target.value);
    target.value = "";
  };
  const items = options.map(([value, text]) => h("option", { value }, text));
  const select = h(
    "select",
    { "aria-label": "Add a parent", onchange, disabled: options.length < 2 },
    items,
  );
  return h(
    "section.ibviz-parent-list",
    {},
    h("h4", {}, "Parents"),
    h("div.ibviz-chips", {}, chips, select),
  );
}

function proposal(send, warning, off) {
  return h(
    "div.ibviz-proposal",
    { role: "alert" },
    `${warning} `,
    button("Change it anyway", "Table gives the old numbers back", () =>
      send("restate", "causes", off, true),
    ),
    button("Keep it", null, () => send("keep_kind")),
  );
}

function rowTable({ send, typing }, view) {
  const headings = [
    ...view.headings.map((text) => h("th", {}, text)),
    view.columns.map(([, label]) => h("th.ibviz-outcome-heading", {}, label)),
  ];
  const rows = view.rows.map((row) =>
    h(
      "tr",
      {},
      row.given.map((text) => h("td", {}, text)),
      row.cells.map((_, column) => h("td", {}, typing.input(row, column))),
      h("td", {}, typing.fault(row)),
    ),
  );
  const kinds =
    view.kind === "rules"
      ? [...KINDS, ["rules", "Rules", "The first rule that matches gives the row"]]
      : KINDS;
  const ends = [...new Set([view.states[0], view.states.at(-1)])];
  const offHint = "The state that the node keeps unless a cause acts";
  return h(
    "section.ibviz-rows-typed",
    {},
    h(
      "div.ibviz-group",
      {},
      segments("How its probabilities are given", kinds, view.kind, (kind) =>
        send("restate", kind),
      ),
      view.off !== null &&
        choice("Off", ends, view.off, (off) => send("restate", "causes", off), offHint),
      pager(send, view) || note("Type with Tab and Enter, or paste a block."),
    ),
    view.proposal && proposal(send, ...view.proposal),
    h("table.ibviz-table", {}, h("thead", {}, h("tr", {}, headings)), h("tbody", {}, rows)),
  );
}

function drawEditor(context, view) {
  const { send, link, typing } = context;
  typing.follow(view);
  if (!view) return null;
  const add = button(
    [icon("in"), "Node"],
    "Or double-click the canvas",
    () => link.set("newNodeAt", performance.now()),
    { "aria-label": "Add a node" },
  );
  const options = [["", "Choose…"], ...view.choices].map(([value, text]) =>
    h("option", { value, selected: value === (view.node ?? "") }, text),
  );
  const onchange = ({ target }) => send("inspect", target.value || null);
  const chooser = h(
    "select",
    { "aria-label": "Node to edit", onchange, hidden: !view.choices.length },
    options,
  );
  if (!view.node) return h("header", {}, add, chooser, note(HOW_TO_DRAW));
  const remove = button("Delete", "Delete this node. Undo brings it back.", () =>
    send("remove_node"),
  );
  return [
    h("header", {}, add, chooser, wordFields(send, view), remove),
    h(
      "div.ibviz-parts",
      {},
      stateList(context, view),
      parentList(send, view),
      rowTable(context, view),
    ),
  ];
}

/** Put the cursor in a state that was just added, with what has been typed for it so far. */
function nameNewState(link, el) {
  const { old, typed, isEntered } = link.get("newState") ?? {};
  const place = link.get("form")?.states?.findIndex(([name]) => old && !old.includes(name)) ?? -1;
  if (place < 0) return;
  link.set("newState", null);
  const input = el.querySelectorAll(".ibviz-state-list input")[place];
  input.focus({ preventScroll: true });
  if (typed) input.value = typed;
  if (typed && isEntered) input.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
}

function startEditor(link, el) {
  link.on(link.root, "keydown", ({ key, target, ctrlKey, metaKey }) => {
    const waiting = link.get("newState");
    if (!waiting || target !== link.root || ctrlKey || metaKey) return;
    if (key.length === 1) waiting.typed += key;
    waiting.isEntered ||= key === "Enter";
  });
  link.on(link.root, "pointerdown", () => link.get("newState") && link.set("newState", null));
  const typing = new Typing(link, el);
  let known = null;
  const afterDrawing = () => {
    typing.afterDrawing();
    const count = link.get("form")?.choices.length ?? null;
    // A node that was just added is ready to be named.
    if (link.get("isNaming") && count === known + 1) {
      el.querySelector("[aria-label=Name]").focus({ preventScroll: true });
      link.set("isNaming", false);
    }
    known = count;
    nameNewState(link, el);
  };
  return { typing, afterDrawing };
}

export default panel("form", ["form", "refused"], drawEditor, startEditor);
