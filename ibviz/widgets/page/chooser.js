// A checklist of nodes, for the tabs that can be limited to some.
import { breakable, button, h, note } from "./dom.js";
import { iconButton } from "./icons.js";

/** @typedef {import("./link.js").Link} Link */
/**
 * @typedef {object} Chooser
 * @property {string} command takes the names, or null for all
 * @property {string} label
 * @property {string} hint
 * @property {("roots" | "leaves")[]} shortcuts
 */

const MOST_ROWS = 200;
const SHORTCUTS = {
  roots: ["Roots", "The nodes that have no parents"],
  leaves: ["Leaves", "The nodes that have no children"],
};

/** The page's values that a panel with a chooser must follow. */
export const CHOOSER_VIEWS = ["choosing", "cards"];

/** @type {(link: Link, chooser: Chooser, chosen: string[] | null) => HTMLElement} */
export function chooserButton(link, { command, label, hint }, chosen) {
  const isOpen = link.get("choosing")?.command === command;
  const onclick = () => link.set("choosing", isOpen ? null : { command, typed: "", chosen });
  const count = chosen ? `${chosen.length} node${chosen.length === 1 ? "" : "s"}` : "any node";
  return h(
    "button.ibviz-link",
    { title: hint, "aria-expanded": isOpen, onclick },
    `${label} ${count} ▾`,
  );
}

/**
 * The checklist, while it is open. It keeps its own ticks, so that quick clicks are never lost.
 * @type {(link: Link, chooser: Chooser) => HTMLElement | false}
 */
export function checklist(link, { command, hint, shortcuts }) {
  /** @type {{command: string, typed: string, chosen: string[] | null} | null} */
  const open = link.get("choosing");
  if (open?.command !== command) return false;
  /** @type {{name: string, label: string, isRoot: boolean, isLeaf: boolean}[]} */
  const cards = link
    .get("cards")
    .map((/** @type {any[]} */ [name, pieces, , , , isRoot, isLeaf]) => ({
      name,
      label: pieces.join(""),
      isRoot,
      isLeaf,
    }));
  const every = cards.map(({ name }) => name);
  const ticked = new Set(open.chosen ?? every);
  /** @param {string[]} names */
  const choose = (names) => {
    const chosen = names.length === every.length ? null : names;
    link.set("choosing", { ...link.get("choosing"), chosen });
    link.send(command, chosen);
  };
  /** @param {string} name */
  const toggle = (name) => {
    const now = new Set(link.get("choosing").chosen ?? every);
    choose(every.filter((each) => now.has(each) !== (each === name)));
  };
  const typed = open.typed.trim().toLowerCase();
  const matches = cards.filter(({ name, label }) =>
    `${name} ${label}`.toLowerCase().includes(typed),
  );
  const rows = matches
    .slice(0, MOST_ROWS)
    .map(({ name, label }) =>
      h(
        "label",
        {},
        h("input", { type: "checkbox", checked: ticked.has(name), onchange: () => toggle(name) }),
        h("span", {}, breakable(label)),
      ),
    );
  const close = () => link.set("choosing", null);
  /** @param {{target: HTMLInputElement}} event */
  const oninput = ({ target }) =>
    link.set("choosing", { ...link.get("choosing"), typed: target.value });
  /** @param {KeyboardEvent} event */
  const onkeydown = ({ key }) => key === "Escape" && close();
  const filter = { type: "search", placeholder: "Filter", "aria-label": "Filter nodes" };
  return h(
    "div.ibviz-checklist",
    { role: "group", "aria-label": hint, onkeydown },
    h(
      "div.ibviz-group",
      {},
      h("input", { ...filter, value: open.typed, oninput }),
      button("All", null, () => choose(every)),
      button("None", null, () => choose([])),
      shortcuts.map((kind) => {
        const some = cards.filter((card) => (kind === "roots" ? card.isRoot : card.isLeaf));
        const [label, title] = SHORTCUTS[kind];
        return button(label, title, () => choose(some.map(({ name }) => name)));
      }),
      iconButton("close", "Close the list of nodes", close),
    ),
    h(
      "div.ibviz-scroller",
      {},
      rows,
      matches.length > MOST_ROWS && note(`${matches.length - MOST_ROWS} more. Type to find them.`),
    ),
  );
}
