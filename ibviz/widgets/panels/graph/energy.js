// What is wrong with a card's place, as one number. Annealing asks millions of times, so the
// boxes and arcs are kept in flat arrays, and the loops over them make no objects.

/** @typedef {import("./boxes.js").Box} Box */
/** @typedef {[parent: number, child: number]} Arc */

const [GAP_ACROSS, GAP_DOWN] = [6, 9];
const LEAST_DROP = 13;
const ARC_MARGIN = 3;
/** What each fault costs, beside the others. */
const COST = {
  overlap: 25,
  crowding: 1.6,
  under: 2.6,
  crossing: 0.7,
  merging: 0.8,
  rising: 3,
  length: 0.55,
};

/**
 * Whether a line passes under a box. The line is given by its middle, from the box's, and by half
 * of its run. Branches that cannot be foreseen would cost more than the sums do.
 * @type {(x: number, y: number, dx: number, dy: number, across: number, down: number) => number}
 */
function isUnder(x, y, dx, dy, across, down) {
  const wide = Math.abs(dx);
  const tall = Math.abs(dy);
  return (
    +(Math.abs(x) < across + wide) &
    +(Math.abs(y) < down + tall) &
    +(Math.abs(x * dy - y * dx) <= across * tall + down * wide)
  );
}

export class Energy {
  /**
   * @param {Box[]} boxes
   * @param {Arc[]} arcs
   * @param {Box[]} obstacles
   * @param {Box} frame
   */
  constructor(boxes, arcs, obstacles, frame) {
    const all = [...boxes, ...obstacles];
    this.count = boxes.length;
    this.x = Float64Array.from(all, (box) => box.x);
    this.y = Float64Array.from(all, (box) => box.y);
    this.halfWidth = Float64Array.from(all, (box) => box.width / 2);
    this.halfHeight = Float64Array.from(all, (box) => box.height / 2);
    this.parents = Int32Array.from(arcs, ([parent]) => parent);
    this.children = Int32Array.from(arcs, ([, child]) => child);
    this.own = boxes.map((_, card) => [...arcs.keys()].filter((arc) => arcs[arc].includes(card)));
    /** For each arc its middle, and half of its run. */
    this.lines = new Float64Array(4 * arcs.length);
    for (const [card, { x, y }] of boxes.entries()) this.move(card, x, y);
    this.reach = 0.42 * Math.sqrt((frame.width * frame.height) / boxes.length);
    this.span = 3.2 * this.reach;
  }

  /** @type {(card: number, toX: number, toY: number) => void} */
  move(card, toX, toY) {
    const { x, y, lines } = this;
    x[card] = toX;
    y[card] = toY;
    for (const arc of this.own[card]) {
      const from = this.parents[arc];
      const to = this.children[arc];
      lines[4 * arc] = (x[from] + x[to]) / 2;
      lines[4 * arc + 1] = (y[from] + y[to]) / 2;
      lines[4 * arc + 2] = (x[to] - x[from]) / 2;
      lines[4 * arc + 3] = (y[to] - y[from]) / 2;
    }
  }

  /** @type {(card: number, isCrowdingCounted: boolean) => number} */
  ofPlace(card, isCrowdingCounted) {
    const { x, y, halfWidth, halfHeight, reach } = this;
    const far = Math.max(reach, GAP_DOWN);
    let cost = 0;
    for (let other = 0; other < x.length; other++) {
      const down = Math.abs(y[card] - y[other]) - halfHeight[card] - halfHeight[other];
      const across = Math.abs(x[card] - x[other]) - halfWidth[card] - halfWidth[other];
      if (+(down > far) | +(across > far) | +(other === card)) continue;
      const depth = Math.min(GAP_ACROSS - across, GAP_DOWN - down);
      if (depth > 0) cost += COST.overlap * (0.3 + depth / 10);
      const nearness = Math.max(1 - Math.max(across, down, 0) / reach, 0);
      if (isCrowdingCounted) cost += COST.crowding * nearness * nearness;
    }
    return cost;
  }

  /**
   * The cost of all that a card's place bears on. It stops counting once that passes `most`.
   * @type {(card: number, most: number) => number}
   */
  of(card, most) {
    const { lines, parents, children, halfHeight } = this;
    let cost = this.ofPlace(card, true);
    for (const arc of this.own[card]) {
      const across = 2 * lines[4 * arc + 2];
      const down = 2 * lines[4 * arc + 3];
      const lacking = LEAST_DROP - (down - halfHeight[parents[arc]] - halfHeight[children[arc]]);
      if (lacking > 0) cost += COST.rising * (0.3 + lacking / 25);
      cost += (COST.length * (across * across + 0.49 * down * down)) / (this.span * this.span);
    }
    if (cost > most) return cost;
    cost += COST.under * this.#arcsUnder(card);
    for (const arc of this.own[card]) {
      if (cost > most) return cost;
      cost += COST.under * this.#cardsOver(arc) + this.#ofTangles(arc);
    }
    return cost;
  }

  /** @param {number} card */
  #arcsUnder(card) {
    const { lines } = this;
    const [x, y] = [this.x[card], this.y[card]];
    const across = this.halfWidth[card] + ARC_MARGIN;
    const down = this.halfHeight[card] + ARC_MARGIN;
    let count = -this.own[card].length;
    for (let at = 0; at < lines.length; at += 4) {
      count += isUnder(
        lines[at] - x,
        lines[at + 1] - y,
        lines[at + 2],
        lines[at + 3],
        across,
        down,
      );
    }
    return count;
  }

  /** @param {number} arc */
  #cardsOver(arc) {
    const { x, y, halfWidth, halfHeight, lines } = this;
    const [middleX, middleY] = [lines[4 * arc], lines[4 * arc + 1]];
    const [dx, dy] = [lines[4 * arc + 2], lines[4 * arc + 3]];
    let count = -2;
    for (let card = 0; card < this.count; card++) {
      const across = halfWidth[card] + ARC_MARGIN;
      count += isUnder(
        middleX - x[card],
        middleY - y[card],
        dx,
        dy,
        across,
        halfHeight[card] + ARC_MARGIN,
      );
    }
    return count;
  }

  /** The cost of the arcs that cross this one, or run together with it. @param {number} arc */
  #ofTangles(arc) {
    const { lines, parents, children } = this;
    const [middleX, middleY] = [lines[4 * arc], lines[4 * arc + 1]];
    const [dx, dy] = [lines[4 * arc + 2], lines[4 * arc + 3]];
    let [crossings, mergings] = [0, 0];
    for (let at = 0; at < lines.length; at += 4) {
      const x = lines[at] - middleX;
      const y = lines[at + 1] - middleY;
      // Arcs that only share an end fall just short of this.
      const turn = 0.999999 * Math.abs(dx * lines[at + 3] - dy * lines[at + 2]);
      crossings +=
        +(Math.abs(x * dy - y * dx) < turn) &
        +(Math.abs(x * lines[at + 3] - y * lines[at + 2]) < turn);
    }
    for (let side = 0; side < 2; side++) {
      const ends = side ? children : parents;
      for (const other of this.own[ends[arc]]) {
        if (other === arc || ends[other] !== ends[arc]) continue;
        const [u, v] = [lines[4 * other + 2], lines[4 * other + 3]];
        mergings += +(Math.abs(dx * v - dy * u) < 0.1 * (dx * u + dy * v));
      }
    }
    return COST.crossing * crossings + COST.merging * mergings;
  }
}
