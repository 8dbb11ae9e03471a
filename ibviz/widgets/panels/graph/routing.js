// An arc's way from one card to another: straight, or else round the cards in between.
import { cuts, spanOf } from "./boxes.js";

/** @typedef {import("./boxes.js").Box} Box */
/** @typedef {import("./boxes.js").Point} Point */
/** @typedef {{path: string, points: Point[]}} Route */

const ARROW_LENGTH = 5;
const CLEARANCE = 1.5;
const BENDS = [0.1, 0.18, 0.28, 0.4].flatMap((bend) => [bend, -bend]);
const STEPS_OF_A_CURVE = 10;
const CORNER_MARGIN = 4;
// A detour is longer by this much at each corner, and again for each arc that turns there already.
const COST_OF_A_TURN = 14;
const MOST_CARDS_TO_GO_ROUND = 60;

/** @type {(point: Point) => string} */
const textOf = ([x, y]) => `${Math.round(x * 2) / 2} ${Math.round(y * 2) / 2}`;
/** @type {(from: Point, to: Point) => number} */
const distance = (from, to) => Math.sqrt((to[0] - from[0]) ** 2 + (to[1] - from[1]) ** 2);
/** @type {(from: Point, to: Point, share: number) => Point} */
const between = (from, to, share) => [
  from[0] + share * (to[0] - from[0]),
  from[1] + share * (to[1] - from[1]),
];
/** @type {(box: Box) => Point} */
const centreOf = ({ x, y }) => [x, y];

/**
 * Continue a path with a small triangle that points this way, and that its stroke fills.
 * @type {(from: Point, to: Point) => string}
 */
function arrowhead(from, to) {
  const length = distance(from, to) || 1;
  const [cos, sin] = [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
  /** @type {(x: number, y: number) => string} */
  const corner = (x, y) => `${(x * cos - y * sin).toFixed(1)} ${(x * sin + y * cos).toFixed(1)}`;
  return `l${corner(3.6, 0)} ${corner(-3.6, 1.8)} ${corner(0, -3.6)} ${corner(3.6, 1.8)}`;
}

/**
 * Where a line from a box's centre towards a point leaves it, and a little further.
 * @type {(box: Box, towards: Point, further: number) => Point}
 */
function rim(box, towards, further) {
  const [across, down] = [towards[0] - box.x, towards[1] - box.y];
  const reach = Math.max(
    (2 * Math.abs(across)) / box.width,
    (2 * Math.abs(down)) / box.height,
    1e-9,
  );
  return between(centreOf(box), towards, 1 / reach + further / (Math.hypot(across, down) || 1));
}

/** @type {(points: Point[], others: Box[]) => number} */
function hits(points, others) {
  /** @type {(box: Box) => boolean} */
  const isHit = (box) =>
    points.some(
      (to, at) => at && cuts(points[at - 1][0], points[at - 1][1], to[0], to[1], box, CLEARANCE),
    );
  return others.filter(isHit).length;
}

/**
 * A straight line, or one curve that is bent by a share of its length.
 * @type {(from: Box, to: Box, bend?: number) => Route}
 */
export function direct(from, to, bend = 0) {
  const middle = between(centreOf(from), centreOf(to), 0.5);
  /** @type {Point} */
  const control = [middle[0] - bend * (to.y - from.y), middle[1] + bend * (to.x - from.x)];
  const start = rim(from, bend ? control : centreOf(to), 0);
  const end = rim(to, bend ? control : centreOf(from), ARROW_LENGTH);
  const head = arrowhead(end, centreOf(to));
  if (!bend) return { path: `M${textOf(start)}L${textOf(end)}${head}`, points: [start, end] };
  const points = Array.from({ length: STEPS_OF_A_CURVE + 1 }, (_, step) => {
    const share = step / STEPS_OF_A_CURVE;
    return between(between(start, control, share), between(control, end, share), share);
  });
  return { path: `M${textOf(start)}Q${textOf(control)} ${textOf(end)}${head}`, points };
}

/** @type {(from: Box, to: Box, corners: Point[]) => Route} */
function rounded(from, to, corners) {
  const end = rim(to, corners[corners.length - 1], ARROW_LENGTH);
  const points = [rim(from, corners[0], 0), ...corners, end];
  const turns = corners.map((corner, at) => {
    const [before, after] = [points[at], points[at + 2]].map((other) =>
      between(corner, other, Math.min((2 * CORNER_MARGIN) / distance(corner, other), 0.5)),
    );
    return `L${textOf(before)}Q${textOf(corner)} ${textOf(after)}`;
  });
  const path = `M${textOf(points[0])}${turns.join("")}L${textOf(end)}${arrowhead(end, centreOf(to))}`;
  return { path, points };
}

/** Routes arcs one after another, each a little wider of a corner than the last. */
export class Router {
  /** @type {Map<Box, number[]>} */
  #turnsAt = new Map();

  /** @param {import("./boxes.js").BoxGrid} grid */
  constructor(grid) {
    this.grid = grid;
  }

  /** @type {(from: Box, to: Box) => Route} */
  route(from, to) {
    const span = spanOf(centreOf(from), centreOf(to));
    const reach = 40 + 0.22 * Math.hypot(span.width, span.height);
    const others = this.grid
      .meeting(span, [reach, reach])
      .filter((box) => box !== from && box !== to);
    const straight = direct(from, to);
    if (!hits(straight.points, others)) return straight;
    for (const bend of BENDS) {
      const curve = direct(from, to, bend);
      if (!hits(curve.points, others)) return curve;
    }
    const corners = others.length <= MOST_CARDS_TO_GO_ROUND && this.#corners(from, to, others);
    return corners && corners.length > 0 ? rounded(from, to, corners) : straight;
  }

  /**
   * The corners on the shortest way round, by A* over those that can see each other.
   * @type {(from: Box, to: Box, others: Box[]) => Point[] | null}
   */
  #corners(from, to, others) {
    /** @typedef {{at: Point, turns: number[], side: number, cost: number, before?: Stop}} Stop */
    /** @type {(at: Point, turns?: number[], side?: number) => Stop} */
    const stop = (at, turns = [0], side = 0) => ({ at, turns, side, cost: Infinity });
    const [first, last] = [{ ...stop(centreOf(from)), cost: 0 }, stop(centreOf(to))];
    const open = new Set([last]);
    for (const box of others) {
      const turns = this.#turnsAt.get(box) ?? [0, 0, 0, 0];
      this.#turnsAt.set(box, turns);
      for (const [side, count] of turns.entries()) {
        const margin = CORNER_MARGIN + 2.5 * Math.min(count, 2);
        const x = box.x + (side & 1 ? 1 : -1) * (box.width / 2 + margin);
        const y = box.y + (side & 2 ? 1 : -1) * (box.height / 2 + margin);
        const isInAnEnd = [from, to].some((end) => cuts(x, y, x, y, end, ARROW_LENGTH + 1));
        if (!isInAnEnd) open.add(stop([x, y], turns, side));
      }
    }
    /** @type {(each: Stop) => number} */
    const promise = (each) => each.cost + distance(each.at, last.at);
    /** @type {Stop} */
    let here = first;
    while (here !== last) {
      /** @type {Stop} */
      let best = last;
      for (const next of open) {
        const cost =
          here.cost + distance(here.at, next.at) + COST_OF_A_TURN * (1 + next.turns[next.side]);
        const [[x0, y0], [x1, y1]] = [here.at, next.at];
        if (cost < next.cost && !others.some((box) => cuts(x0, y0, x1, y1, box, CLEARANCE))) {
          Object.assign(next, { cost, before: here });
        }
        if (promise(next) < promise(best)) best = next;
      }
      if (best.cost === Infinity) return null;
      open.delete(best);
      here = best;
    }
    const corners = [];
    for (let each = last.before; each?.before; each = each.before) {
      each.turns[each.side]++;
      corners.unshift(each.at);
    }
    return corners;
  }
}
