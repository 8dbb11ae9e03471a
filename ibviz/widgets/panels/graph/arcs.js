// The arrows between cards. Each is routed once for a zoom, and a click changes only its colour.
import { h, setAttribute } from "../../page/dom.js";
import { BoxGrid, cuts, meets, spanOf } from "./boxes.js";
import { direct, Router } from "./routing.js";

/** @typedef {import("./boxes.js").Box} Box */
/** @typedef {import("./card.js").Card} Card */
/** @typedef {{key: string, ends: [Card, Card], route?: import("./routing.js").Route}} Arc */
/** @typedef {(parent: Card, child: Card) => boolean} Choice */

const MOST_ARCS_ALWAYS_DRAWN = 400;
const LONGEST_TO_ROUTE = 1500;
const REACH_OF_A_CLICK = 5;

export class Arcs {
  /** @type {Arc[]} */
  #arcs = [];
  /** @type {Arc[]} */
  #drawn = [];
  /** @type {Router | null} */
  #router = null;
  /** @type {Map<string, "strong" | "used" | "route">} */
  #kinds = new Map();
  /** The nodes whose arcs from their parents are cut. @type {string[]} */
  #forced = [];
  // A few long paths are far quicker to draw than one for each arc.
  #paths = Object.fromEntries(
    ["plain", "severed", "cuts", "strong", "used", "route", "lit", "trail", "chosen", "pulled"].map(
      (kind) => [kind, h(`path.ibviz-${kind}`)],
    ),
  );
  element = h("svg.ibviz-arcs", { "aria-hidden": true }, Object.values(this.#paths));

  get paths() {
    return this.#arcs.map((arc) => this.#routeOf(arc).path);
  }

  /** @param {[Card, Card][]} pairs */
  connect(pairs) {
    this.#arcs = pairs.map((ends) => ({ key: JSON.stringify(ends.map(({ name }) => name)), ends }));
    this.#drawn = [];
  }

  /** Forget the routes, since the cards have new seats. @type {(cards: Card[], form: string) => void} */
  reseat(cards, form) {
    setAttribute(this.element, "data-form", form);
    this.#router = form === "dot" ? null : new Router(new BoxGrid(cards.map(({ seat }) => seat)));
    for (const arc of this.#arcs) arc.route = undefined;
    this.#drawn = [];
  }

  /** Among many arcs, only those in view are drawn. @param {Box} view */
  draw(view) {
    const isCulled = this.#arcs.length > MOST_ARCS_ALWAYS_DRAWN && this.#router;
    if (!isCulled && this.#drawn.length) return;
    this.#drawn = this.#arcs.filter(({ ends: [{ seat: from }, { seat: to }] }) => {
      return (
        !isCulled ||
        (meets(spanOf([from.x, from.y], [to.x, to.y]), view, [60, 60]) &&
          cuts(from.x, from.y, to.x, to.y, view, 200))
      );
    });
    this.#showPlain();
    this.#showKinds();
  }

  /** @param {string[]} forced */
  cutInto(forced) {
    if (JSON.stringify(forced) === JSON.stringify(this.#forced)) return;
    this.#forced = forced;
    this.#showPlain();
  }

  #showPlain() {
    const cut = this.#drawn.filter(({ ends }) => this.#forced.includes(ends[1].name));
    this.#show("plain", cut.length ? this.#drawn.filter((arc) => !cut.includes(arc)) : this.#drawn);
    this.#show("severed", cut);
    const crosses = cut.map((arc) => {
      const { points } = this.#routeOf(arc);
      const [from, to] = [points[(points.length - 1) >> 1], points[points.length >> 1]];
      return `M${(from[0] + to[0]) / 2 - 4} ${(from[1] + to[1]) / 2 - 4}l8 8m0 -8l-8 8`;
    });
    setAttribute(this.#paths.cuts, "d", crosses.join("") || null);
  }

  /**
   * Colour the arcs of a selection, and those that carry the evidence. The rest may be dimmed.
   * @param {{arcs: string[][], strong?: string[][], routes?: string[][], dims?: boolean} | null} overlay
   */
  mark(overlay) {
    this.#kinds = new Map();
    for (const pair of overlay?.strong ?? []) this.#kinds.set(JSON.stringify(pair), "strong");
    for (const pair of overlay?.arcs ?? []) this.#kinds.set(JSON.stringify(pair), "used");
    for (const pair of overlay?.routes ?? []) this.#kinds.set(JSON.stringify(pair), "route");
    setAttribute(this.element, "data-dims", Boolean(overlay?.dims || overlay?.strong?.length));
    this.#showKinds();
  }

  /** Draw some arcs over the others, so that they can be followed. @param {Choice} isLit */
  light(isLit) {
    this.#show(
      "lit",
      this.#arcs.filter(({ ends }) => isLit(...ends) && !this.#forced.includes(ends[1].name)),
    );
  }

  /** Draw the arcs between each of some nodes and the next. @type {(names: string[], isBlocked: boolean) => void} */
  trace(names, isBlocked) {
    /** @param {Arc} arc */
    const isStep = ({ ends }) => {
      const [first, second] = ends.map(({ name }) => names.indexOf(name));
      return Math.min(first, second) >= 0 && Math.abs(first - second) === 1;
    };
    this.#show("trail", names.length ? this.#arcs.filter(isStep) : []);
    setAttribute(this.#paths.trail, "data-blocked", isBlocked);
  }

  /** Draw an arc that is being dragged between two boxes, or none. @type {(from: Box | null, to: Box) => void} */
  pull(from, to) {
    setAttribute(this.#paths.pulled, "d", from ? direct(from, to).path : null);
  }

  /** Choose the arc at a point, if there is one, and return its ends. @param {{x: number, y: number} | null} point */
  chooseAt(point) {
    /** @type {(reach: number) => Arc | undefined} */
    const within = (reach) =>
      this.#drawn.find((arc) => {
        const { points } = this.#routeOf(arc);
        const spot = { x: point?.x ?? NaN, y: point?.y ?? NaN, width: 0, height: 0 };
        return points.some((to, at) => at && cuts(...points[at - 1], ...to, spot, reach));
      });
    const arc = point ? (within(REACH_OF_A_CLICK / 3) ?? within(REACH_OF_A_CLICK)) : undefined;
    this.#show("chosen", arc ? [arc] : []);
    return arc?.ends ?? null;
  }

  #showKinds() {
    for (const kind of ["strong", "used", "route"]) {
      this.#show(
        kind,
        this.#drawn.filter(({ key }) => this.#kinds.get(key) === kind),
      );
    }
  }

  /** @type {(kind: string, arcs: Arc[]) => void} */
  #show(kind, arcs) {
    setAttribute(this.#paths[kind], "d", arcs.map((arc) => this.#routeOf(arc).path).join(""));
  }

  /** @param {Arc} arc */
  #routeOf(arc) {
    const [from, to] = arc.ends.map(({ seat }) => seat);
    const isNear = Math.hypot(to.x - from.x, to.y - from.y) < LONGEST_TO_ROUTE;
    if (this.#router) arc.route ??= isNear ? this.#router.route(from, to) : direct(from, to);
    // Among dots there is no room for arrowheads, and there may be thousands.
    arc.route ??= {
      path: `M${from.x.toFixed(1)} ${from.y.toFixed(1)}L${to.x.toFixed(1)} ${to.y.toFixed(1)}`,
      points: [
        [from.x, from.y],
        [to.x, to.y],
      ],
    };
    return arc.route;
  }
}
