// @ts-nocheck
// What the graph says of the card under the pointer: its arcs, its words, and its trail to the query.

import { h, patch, setAttribute } from "../../page/dom.js";

// Arrow keys that only pass over a card ask Python nothing.
const DWELL_MILLISECONDS = 40;

export class Pointing {
  element = h("div.ibviz-about");
  #asked = null;
  #timer = 0;
  #marked = [];

  constructor(graph) {
    this.graph = graph;
  }

  describe() {
    const { open: card, arcs, cards, camera, link } = this.graph;
    const trail = card && link.get("trail")?.node === card.name ? link.get("trail") : null;
    this.#ask(
      link.get("marks").query.length && !this.graph.drawing.isOn ? (card?.name ?? null) : null,
    );
    arcs.light((parent, child) => parent === card || child === card);
    arcs.trace(trail?.nodes ?? [], trail?.blocks.length > 0);
    for (const each of this.#marked) setAttribute(each.element, "data-trail", null);
    const names = [...(trail?.nodes.slice(1, -1) ?? []), ...(trail?.blocks ?? [])];
    this.#marked = names.map((name) => cards.get(name)).filter(Boolean);
    for (const each of this.#marked) {
      const role = trail.blocks.includes(each.name) ? "blocks" : !trail.blocks.length && "carries";
      setAttribute(each.element, "data-trail", role);
    }
    if (link.get("route")) return this.#tell(link.get("route"));
    const lines = [card?.description, card?.why ?? trail?.text].filter(Boolean);
    patch(this.element, lines.length > 0 && [h("strong", {}, card.label), ` ${lines.join(" ")}`]);
    if (card) setAttribute(this.element, "data-above", card.box.y > camera.view.y);
  }

  /** A step's sentence stands on the side where it covers less of the step's route. */
  #tell({ subject, sentence, marks }) {
    const { cards, camera } = this.graph;
    const heights = marks.map(
      ({ node }) => (cards.get(node)?.seat.y ?? camera.view.y) - camera.view.y,
    );
    patch(this.element, h("strong", {}, `${subject}: `), sentence);
    setAttribute(this.element, "data-above", Math.max(...heights) + Math.min(...heights) > 0);
  }

  #ask(name) {
    if (name === this.#asked) return;
    this.#asked = name;
    const { link } = this.graph;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(
      () => link.signal.aborted || link.send("point", name),
      DWELL_MILLISECONDS,
    );
  }
}
