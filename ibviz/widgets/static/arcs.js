// The arrows between cards. Python routes them; only a drag draws its own, until the drop.
import { h, setAttribute } from "./dom.js";

const ARROW_LENGTH = 7;

function rim(card, other, margin) {
  const [across, down] = [other.x - card.x, other.y - card.y];
  const reach = Math.max(
    Math.abs(across) / (card.width / 2 + margin),
    Math.abs(down) / (card.height / 2 + margin),
    1e-9,
  );
  return `${card.x + across / reach} ${card.y + down / reach}`;
}

export class Arcs {
  #arcs = [];
  #lines = h("g");
  #lit = h("g.ibviz-lit");

  constructor() {
    const marker = (group, selector) => {
      const id = `ibviz-arrow-${Math.random().toString(36).slice(2)}`;
      group.setAttribute("marker-end", `url(#${id})`);
      const size = { markerUnits: "userSpaceOnUse", markerWidth: 9, markerHeight: 9, refY: 4.5 };
      const head = h("path", { d: `M0 0L${ARROW_LENGTH} 4.5L0 9z` });
      return h(selector, { id, orient: "auto", ...size }, head);
    };
    const markers = [marker(this.#lines, "marker"), marker(this.#lit, "marker.ibviz-lit")];
    const parts = [h("defs", {}, markers), this.#lines, this.#lit];
    this.element = h("svg.ibviz-arcs", { "aria-hidden": true }, parts);
  }

  /** `routes` has [parent, child, path] for each arc. */
  route(routes, cards) {
    this.#arcs = routes.map(([parent, child, d]) => ({
      key: JSON.stringify([parent, child]),
      ends: [cards.get(parent), cards.get(child)],
      path: h("path", { d }),
    }));
    this.#lines.replaceChildren(...this.#arcs.map((arc) => arc.path));
    this.element.toggleAttribute("data-crowded", routes.length > 2.5 * cards.size);
    this.light(null);
  }

  #touching(card) {
    return this.#arcs.filter((arc) => arc.ends.includes(card));
  }

  follow(card) {
    for (const {
      ends: [parent, child],
      path,
    } of this.#touching(card)) {
      path.setAttribute("d", `M${rim(parent, child, 0)}L${rim(child, parent, ARROW_LENGTH)}`);
    }
    this.light(card);
  }

  /** Draw a card's arcs over the others, so that they can be followed through a crowd. */
  light(card) {
    const copies = this.#touching(card).map(({ path }) => h("path", { d: path.getAttribute("d") }));
    this.#lit.replaceChildren(...copies);
  }

  /** Dim all but these [parent, child] pairs. Without any list, dim nothing. */
  dimAllBut(pairs) {
    const used = new Set(pairs?.map((pair) => JSON.stringify(pair)));
    for (const { key, path } of this.#arcs) {
      setAttribute(path, "data-used", used.has(key));
      setAttribute(path, "data-dimmed", Boolean(pairs) && !used.has(key));
    }
  }
}
