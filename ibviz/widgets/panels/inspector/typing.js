// @ts-nocheck
// Typing into a table. A row goes to Python once it is left, so nothing changes under the hand.

import { button, h } from "../../page/dom.js";
import { iconButton } from "../../page/icons.js";
import { faultOf, pastedBlocks, rescaled, typedNumber } from "./cells.js";

const TABLES = new WeakMap();

/** For each node, the shape of its table and the rows that have been typed in it. */
function tablesOf(link) {
  if (!TABLES.has(link)) TABLES.set(link, new Map());
  return TABLES.get(link);
}

export class Typing {
  #view = null;
  /** For each row that has been typed in: its texts by the state's place, its fault, and whether it has gone. */
  #rows = new Map();
  #nextFocus = null;

  constructor(link, el) {
    Object.assign(this, { link, el });
  }

  /** Call this before drawing a view. */
  follow(view) {
    this.#rows = view?.node && view.isEditable ? this.#rowsOf(view) : new Map();
    for (const [number, row] of this.#rows) {
      if (row.isSent && view !== this.#view) this.#rows.delete(number);
    }
    this.#view = view;
  }

  /** What was typed stays with its node, in the editor and the inspector, while its rows do. */
  #rowsOf(view) {
    const tables = tablesOf(this.link);
    const shape = JSON.stringify([view.states.length, view.headings.length, view.size]);
    const earlier = this.#view?.node;
    const isRenamed =
      !tables.has(view.node) && this.link.get("cards")?.every(([n]) => n !== earlier);
    const kept = tables.get(isRenamed ? earlier : view.node);
    if (isRenamed) tables.delete(earlier);
    tables.set(view.node, kept?.shape === shape ? kept : { shape, rows: new Map() });
    return tables.get(view.node).rows;
  }

  /** Draw the table again, and mark the cards of the nodes that have a refused row. */
  #announce() {
    // A blur can come from inside a redrawing, which must end first.
    queueMicrotask(() => {
      const hasFault = ([, { rows }]) => [...rows.values()].some((row) => row.fault);
      const refused = [...tablesOf(this.link)].filter(hasFault).map(([node]) => node);
      this.link.set("refused", refused);
    });
  }

  afterDrawing() {
    const isMarked = Boolean(this.link.get("refused")?.includes(this.#view?.node));
    const hasFault = [...this.#rows.values()].some((row) => row.fault);
    if (this.#view?.isEditable && isMarked !== hasFault) this.#announce();
    if (this.#nextFocus && this.#focus(...this.#nextFocus)) this.#nextFocus = null;
  }

  fault(row) {
    const typed = this.#rows.get(row.number);
    if (!typed?.fault) return null;
    const shares = rescaled(this.#cellsOf(typed));
    const rescale = () => {
      this.#rows.delete(row.number);
      this.link.send("set_rows", row.number, [shares]);
      this.#announce();
    };
    const result = shares?.map((share) => Number(share.toPrecision(3))).join(", ");
    return [
      h("span.ibviz-fault", { role: "alert" }, typed.fault),
      shares && button("Rescale", `Make it ${result}`, rescale),
    ];
  }

  #cellsOf(row) {
    const texts = this.#view.states.map((_, place) => row.texts.get(place)?.trim());
    return texts.map((text) => (text ? typedNumber(text) : null));
  }

  input(row, column) {
    const view = this.#view;
    const [state, stateLabel] = view.columns[column];
    const place = view.states.findIndex(([name]) => name === state);
    const label = [`${view.label}=${stateLabel}`, row.given.join(", ")].filter(Boolean).join(" | ");
    return h("input", {
      value: this.#rows.get(row.number)?.texts.get(place) ?? row.cells[column],
      readonly: !view.isEditable,
      inputmode: "decimal",
      "aria-label": `P(${label})`,
      "data-cell": `${row.number} ${column}`,
      onfocus: ({ target }) => target.select(),
      oninput: ({ target }) => this.#type(row.number, column, place, target.value),
      onblur: ({ target, relatedTarget }) => {
        if (!target.closest("tr")?.contains(relatedTarget)) this.#send(row.number);
      },
      onkeydown: (event) => this.#key(event, row.number, column),
      onpaste: (event) => this.#paste(event, row.number, place),
    });
  }

  #type(number, column, place, text) {
    const old = this.#rows.get(number);
    const row = old && !old.isSent ? old : { texts: new Map(), column };
    row.texts.set(place, text);
    this.#rows.set(number, row);
  }

  /** Send a row, unless it has a fault, which is then shown beside what was typed. */
  #send(number) {
    const row = this.#rows.get(number);
    if (!row || row.isSent) return true;
    const cells = this.#cellsOf(row);
    row.fault = faultOf(cells);
    row.isSent = !row.fault;
    if (cells.every((cell) => cell === null)) this.#rows.delete(number);
    else if (row.isSent) this.link.send("set_rows", number, [cells]);
    this.#announce();
    return row.isSent;
  }

  #key(event, number, column) {
    const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape" && this.#rows.delete(number)) this.#announce();
    const isModified = event.ctrlKey || event.metaKey || event.shiftKey;
    if (!step || (isModified && event.key !== "Enter")) return;
    event.preventDefault();
    // As in a spreadsheet, Enter goes back to the column in which the row was begun.
    const next = [
      number + step,
      (event.key === "Enter" ? this.#rows.get(number)?.column : null) ?? column,
    ];
    const page = this.#view.page + step;
    if (!this.#send(number) || this.#focus(...next)) return;
    if (page < 0 || page >= this.#view.pages) return event.target.select();
    this.#nextFocus = next;
    this.link.send("page", page);
  }

  #focus(number, column) {
    const input = this.el.querySelector(`[data-cell="${number} ${column}"]`);
    input?.focus();
    return Boolean(input);
  }

  #paste(event, number, place) {
    const text = event.clipboardData.getData("text");
    const blocks = pastedBlocks(text);
    if (!this.#view.isEditable || blocks[0].flat().length < 2) return;
    event.preventDefault();
    for (const offset of blocks[0].keys()) this.#rows.delete(number + offset);
    this.link.send("paste", number, place, blocks);
  }
}

export function pager(send, { page, pages, extent }) {
  const turn = (name, label, to) =>
    iconButton(name, label, () => send("page", to), { disabled: to < 0 || to >= pages });
  const controls = [
    turn("previous", "Previous rows", page - 1),
    extent,
    turn("next", "Next rows", page + 1),
  ];
  return pages > 1 && h("div.ibviz-group", {}, controls);
}
