// The arrows between cards. Python routes them; only a drag draws its own, until the drop.
import { h, setAttribute } from "./dom.js";

function rim(card, other) {
  const [across, down] = [other.x - card.x, other.y - card.y];
  const reach = Math.max(
    Math.abs(across) / (card.width / 2),
    Math.abs(down) / (card.height / 2),
    1e-9,
  );
  return `${card.x + across / reach} ${card.y + down / reach}`;
}

export class Arcs {
  #arcs = [];
  #lines = h("g");
  #lit = h("g.ibviz-lit");

  element = h("svg.ibviz-arcs", { "aria-hidden": true }, this.#lines, this.#lit);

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
      path.setAttribute("d", `M${rim(parent, child)}L${rim(child, parent)}`);
    }
    this.light(card);
  }

  /** Draw a card's arcs over the others, so that they can be followed through a crowd. */
  light(card) {
    const copies = this.#touching(card).map(({ path }) => h("path", { d: path.getAttribute("d") }));
    this.#lit.replaceChildren(...copies);
  }

  /** Mark the overlay's [parent, child] pairs, and dim the others if it says so. */
  showOverlay(overlay) {
    const used = new Set(overlay?.arcs.map((pair) => JSON.stringify(pair)));
    for (const { key, path } of this.#arcs) {
      setAttribute(path, "data-used", used.has(key));
      setAttribute(path, "data-dimmed", Boolean(overlay?.dims) && !used.has(key));
    }
  }
}
