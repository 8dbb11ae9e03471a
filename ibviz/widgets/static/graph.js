import { Arcs } from "./arcs.js";
import { Camera } from "./camera.js";
import { Card } from "./card.js";
import { button, h, patch, segments } from "./dom.js";
import { FindingEditor } from "./finding.js";
import { listenToKeys, listenToPointer } from "./gestures.js";
import { iconButton } from "./icons.js";
import { mount } from "./panel.js";

const MODES = [
  ["observe", "Observe", "A click on a state observes it, and another retracts it"],
  ["exclude", "Rule out", "A click on a state rules it out, and another allows it"],
  ["draft", "Draft", "A click on a state adds it to a draft assignment"],
];
const MOST_SUGGESTIONS = 30;
const MOST_CARDS_ALWAYS_DRAWN = 100;
const SETTLE_MILLISECONDS = 250;

class Graph {
  shown = [];
  #current = null;
  #inView = "";
  #timer = 0;

  constructor(model, el, { send, signal }) {
    Object.assign(this, { model, el, send, signal });
    this.cards = new Map(model.get("_nodes").map((node) => [node[0], new Card(node)]));
    this.arcs = new Arcs();
    this.editor = new FindingEditor(send, signal);
    const elements = [...this.cards.values()].map((card) => card.element);
    this.world = h(
      "div.ibviz-world",
      { "data-collapsed": true, "data-far": true },
      this.arcs.element,
      elements,
    );
    const label = "Network. Arrow keys move between cards, and Enter presses.";
    this.viewport = h(
      "div.ibviz-viewport",
      { tabindex: 0, role: "group", "aria-label": label },
      this.world,
    );
    this.camera = new Camera(this.viewport, this.world, () => this.#followCamera());
    this.modes = h("div.ibviz-group");
    this.caption = h("div.ibviz-caption");
    const bar = h("div.ibviz-graph-bar", {}, this.modes, this.#viewControls());
    el.append(bar, this.viewport, this.caption, this.editor.element);

    // Resizing from inside the observer would call it again in the same frame.
    const watcher = new ResizeObserver(() => requestAnimationFrame(() => this.camera.resize()));
    watcher.observe(this.viewport);
    signal.addEventListener("abort", () => watcher.disconnect());
    listenToPointer(this);
    listenToKeys(this);
  }

  cardOf(element) {
    return this.cards.get(element.closest(".ibviz-card")?.dataset.node) ?? null;
  }

  /** Only one card is in the tab order, so that Tab gets past a large network. */
  makeCurrent(card) {
    for (const element of this.#current?.buttons ?? []) element.tabIndex = -1;
    for (const element of card?.buttons ?? []) element.tabIndex = 0;
    this.#current = card;
  }

  #viewControls() {
    const { camera } = this;
    const toggleFullScreen = () =>
      document.fullscreenElement
        ? document.exitFullscreen()
        : (this.el.closest(".ibviz") ?? this.el).requestFullscreen();
    return h(
      "div.ibviz-group",
      {},
      this.#finder(),
      iconButton("out", "Zoom out", () => camera.zoom(1 / 1.4)),
      iconButton("in", "Zoom in", () => camera.zoom(1.4)),
      button("Fit", "Show the whole graph. Ctrl and the wheel zooms.", () => camera.fit()),
      iconButton("full", "Full screen", toggleFullScreen),
    );
  }

  #finder() {
    const options = h("datalist", { id: `ibviz-nodes-${Math.random().toString(36).slice(2)}` });
    const input = h("input", {
      type: "search",
      placeholder: "Find node",
      "aria-label": "Find node",
    });
    input.setAttribute("list", options.id);
    const matches = () => {
      const typed = input.value.trim().toLowerCase();
      const found = this.shown.filter((card) => card.name.toLowerCase().includes(typed));
      const rank = (card) => (card.name === input.value ? 0 : card.name.length);
      return found.sort((first, second) => rank(first) - rank(second));
    };
    const go = () => {
      const [card] = matches();
      if (!card || !input.value) return;
      this.camera.centreOn(card.x, card.y, Math.max(this.camera.scale, 1));
      this.visit(card);
      this.arcs.light(card);
      this.send("inspect", card.name);
    };
    input.oninput = (event) => {
      const found = matches().slice(0, MOST_SUGGESTIONS);
      input.setAttribute("aria-invalid", !found.length);
      patch(
        options,
        found.map((card) => h("option", { value: card.name })),
      );
      if (event.inputType === "insertReplacementText") go();
    };
    input.onkeydown = (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      go();
    };
    return [input, options];
  }

  /** Bring a card into view if need be, and give it the focus. */
  visit(card) {
    if (!this.camera.shows(card, true)) this.camera.centreOn(card.x, card.y);
    card.title.focus({ preventScroll: true });
  }

  #followCamera() {
    if (this.cards.size > MOST_CARDS_ALWAYS_DRAWN) {
      for (const card of this.shown) {
        const isAway = card !== this.#current && !this.camera.shows(card);
        card.element.toggleAttribute("data-away", isAway);
      }
    }
    this.#reportView();
  }

  /** Tell Python which cards can be read, so that it bounds those and no others. */
  #reportView() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      if (this.signal.aborted || !this.camera.width) return;
      const readable = this.camera.isCollapsed ? [] : this.shown;
      const names = readable.filter((card) => this.camera.shows(card)).map((card) => card.name);
      if (JSON.stringify(names) !== this.#inView) this.send("in_view", ...names);
      this.#inView = JSON.stringify(names);
    }, SETTLE_MILLISECONDS);
  }

  drawPlaces() {
    const { centres, arcs, extent } = this.model.get("_placed");
    const before = this.shown;
    this.shown = centres.map(([name]) => this.cards.get(name));
    for (const [name, x, y] of centres) this.cards.get(name).moveTo(x, y);
    const shown = new Set(this.shown);
    for (const card of this.cards.values()) card.element.hidden = !shown.has(card);
    if (!shown.has(this.#current)) this.makeCurrent(this.shown[0]);
    this.arcs.route(arcs, this.cards);
    this.arcs.showOverlay(this.model.get("_overlay"));
    this.camera.extent = extent;
    this.camera.isFitted = before.length !== shown.size || !before.every((card) => shown.has(card));
    if (this.camera.isFitted) this.camera.resize();
    else this.#followCamera();
  }

  drawMarks() {
    const view = this.model.get("_view");
    if (!view) return;
    const findings = new Map(view.findings.map(([name, ...finding]) => [name, finding]));
    for (const [name, card] of this.cards) {
      card.showFinding(findings.get(name));
      card.showQueried(view.query.includes(name));
    }
    this.el.dataset.mode = view.mode;
    const purpose = "Hide the nodes that cannot matter to the query and the evidence";
    const focus = () => this.send("focus", !view.isFocused);
    patch(
      this.modes,
      segments("What a click does", MODES, view.mode, (mode) => this.send("mode", mode)),
      button("Relevant only", purpose, focus, { "aria-pressed": view.isFocused }),
    );
  }

  drawBars() {
    const bars = new Map(this.model.get("_bars"));
    for (const [name, answer] of this.model.get("_answers") ?? []) {
      if (!bars.has(name)) bars.set(name, answer);
    }
    for (const [name, card] of this.cards) card.showBars(bars.get(name));
    const now = performance.now();
    setTimeout(() => {
      for (const card of this.cards.values()) card.dropBarsOlderThan(now);
    }, SETTLE_MILLISECONDS);
  }

  drawOverlay() {
    const { dims, canDismiss, caption, marks } = this.model.get("_overlay") ?? { marks: [] };
    const byName = new Map(marks.map((mark) => [mark.node, mark]));
    for (const [name, card] of this.cards) {
      const mark = byName.get(name);
      const isLeftOut = Boolean(dims) && !mark?.states.length && !mark?.role;
      card.showMark(mark, isLeftOut);
    }
    this.arcs.showOverlay(this.model.get("_overlay"));
    const dismiss = iconButton("close", "Show every node again", () => this.send("deselect"));
    patch(this.caption, caption, canDismiss && dismiss);
  }
}

export default {
  render({ model, el }) {
    const mounted = mount({ model, el }, "graph");
    const graph = new Graph(model, el, mounted);
    mounted.follow(["_placed"], () => graph.drawPlaces());
    mounted.follow(["_view"], () => graph.drawMarks());
    mounted.follow(["_bars", "_answers"], () => graph.drawBars());
    mounted.follow(["_overlay"], () => graph.drawOverlay());
    return mounted.remove;
  },
};
