// One node's card. It is built once, and then only what has changed is touched.
import { h, setAttribute } from "./dom.js";

const MOST_ROWS = 8;

export class Card {
  x = 0;
  y = 0;
  finding = null;
  #shown = new Map();
  #staleSince = Infinity;

  constructor([name, states, width, height, isTight]) {
    Object.assign(this, { name, states, width, height });
    this.rows = states.map((state) =>
      h(
        "button.ibviz-state",
        { "data-state": state, "aria-pressed": false, tabindex: -1, title: state },
        h("span", {}, state),
        h("b"),
      ),
    );
    const title = `${name}\nClick to query it; with Shift, to add it to the query`;
    this.title = h("button.ibviz-name", { tabindex: -1, title }, name);
    const label = `More for ${name}`;
    const purpose = "Rule states out, enter likelihoods, inspect";
    this.more = h("button.ibviz-more", { tabindex: -1, "aria-label": label, title: purpose });
    const style = `width:${width}px;height:${height}px;--letters:${Math.max(name.length, 4)}`;
    this.element = h(
      "div.ibviz-card",
      { "data-node": name, role: "group", "aria-label": name, "data-tight": isTight, style },
      this.title,
      this.more,
      h("div.ibviz-rows", { tabindex: -1, "data-scrolls": states.length > MOST_ROWS }, this.rows),
    );
  }

  get buttons() {
    return [this.title, this.more, ...this.rows];
  }

  moveTo(x, y) {
    Object.assign(this, { x, y });
    this.element.style.left = `${x - this.width / 2}px`;
    this.element.style.top = `${y - this.height / 2}px`;
  }

  #isNew(aspect, value) {
    const text = JSON.stringify(value ?? null);
    if (text === (this.#shown.get(aspect) ?? "null")) return false;
    this.#shown.set(aspect, text);
    return true;
  }

  /** `finding` is [kind, a weight for each state], or nothing. */
  showFinding(finding) {
    if (!this.#isNew("finding", finding)) return;
    this.finding = finding;
    const [kind, weights] = finding ?? [];
    setAttribute(this.element, "data-evidence", kind);
    this.rows.forEach((row, index) => {
      const weight = kind === "likelihood" ? `×${Number(weights[index].toPrecision(3))}` : null;
      setAttribute(row, "aria-pressed", kind === "state" && weights[index] > 0);
      setAttribute(row, "data-excluded", Boolean(kind) && kind !== "state" && weights[index] === 0);
      setAttribute(row.firstChild, "data-weight", weight);
    });
  }

  showQueried(isQueried) {
    setAttribute(this.element, "data-queried", isQueried);
    setAttribute(this.title, "aria-current", isQueried || null);
  }

  /** `bars` has [value, low, high, label] for each state. Without them no number shows. */
  showBars(bars) {
    if (!this.#isNew("bars", bars)) return;
    this.#staleSince = bars ? Infinity : performance.now();
    this.rows.forEach((row, index) => {
      const [value, low, high, label] = bars?.[index] ?? [];
      const isEstimate = Boolean(label?.startsWith("≈"));
      const bounds = `surely ${Math.floor(low * 1000) / 10}% to ${Math.ceil(high * 1000) / 10}%`;
      if (bars) setAttribute(row, "style", `--p:${value};--low:${low};--high:${high}`);
      setAttribute(row, "data-estimate", isEstimate);
      setAttribute(row, "title", this.states[index] + (isEstimate ? `: ${bounds}` : ""));
      row.lastChild.textContent = label ?? "";
    });
  }

  /** A bar outlasts its number for a moment, so that quick answers do not blink. This ends it. */
  dropBarsOlderThan(time) {
    if (this.#staleSince > time) return;
    this.#staleSince = Infinity;
    for (const row of this.rows) row.removeAttribute("style");
  }

  /** `mark` is the card's part in a draft, a step or the selected assignment. */
  showMark(mark, isDimmed) {
    setAttribute(this.element, "data-dimmed", isDimmed);
    if (!this.#isNew("mark", mark)) return;
    setAttribute(this.element, "data-role", mark?.role || null);
    setAttribute(this.element, "data-badge", mark?.badge || null);
    setAttribute(this.element, "title", mark?.why);
    this.title.title = [...this.title.title.split("\n", 2), mark?.why ?? ""].join("\n").trim();
    this.rows.forEach((row, index) => {
      setAttribute(row, "data-assigned", Boolean(mark?.states?.includes(this.states[index])));
    });
  }
}
