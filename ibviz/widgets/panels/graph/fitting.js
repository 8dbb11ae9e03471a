// The whole drawing in a pane: the fullest form that all cards can have, and their places.
//
// It knows the network and the pane, and nothing of the evidence, the query or the pointer.
import { annealed } from "./annealing.js";
import { areClear, isInside, meets } from "./boxes.js";

/** @typedef {import("./boxes.js").Box} Box */
/** @typedef {import("./boxes.js").Point} Point */
/** @typedef {import("./energy.js").Arc} Arc */
/** @typedef {"open" | "worded" | "compact"} Named with every state, with one, or with none */
/** @typedef {Named | "dot"} Form */
/** @typedef {Record<Named, Point>} Sizes */
/**
 * @typedef {object} Drawing
 * @property {Point[]} centres in the drawing's units
 * @property {Sizes[]} sizes in pixels
 * @property {Arc[]} arcs
 * @property {boolean} isPlaced whether someone chose these places, so that they must be kept
 * @property {boolean} isPart whether it has the relevant nodes alone, which open at almost any cost
 */
/**
 * @typedef {object} Fit
 * @property {Point[]} centres in the drawing's units
 * @property {Form} form
 * @property {Point} middle the point of the drawing that is in the middle of the pane
 * @property {Point} stretch from the drawing's units to the world's pixels, across and down
 * @property {number} magnified from the world's pixels to the screen's
 */

/** @type {Point} */
export const LEAST_GAPS = [2, 4];
/** @type {Point} */
const EASY_GAPS = [6, 14];
// Marks and observed states stand a little above and below their cards.
const [MARGIN_ACROSS, MARGIN_DOWN] = [5, 12];
const MOST_CARDS_TO_ARRANGE = 160;
export const MOST_WORDED_CARDS = 40;
const MOST_FITS_KEPT = 24;
const MOST_STRETCH = 1.3;
const MOST_DISTORTION = 5;
const MOST_MAGNIFIED = 1.35;
/**
 * The forms to try, each with its scale, and the share of the pane that its cards may fill.
 * @type {[form: Named, magnified: number, fill: number, isForPart?: boolean][]}
 */
const CHOICES = [
  ["open", 1, 0.4],
  ["open", 0.88, 0.36],
  ["open", 0.88, 0.44, true],
  ["open", 0.8, 0.54, true],
  ["worded", 1, 0.46],
  ["worded", 0.9, 0.56],
  ["compact", 1, 0.46],
  ["compact", 0.9, 0.54],
];

/** @type {(drawing: Drawing, form: Named, fit: Pick<Fit, "centres" | "stretch">) => Box[]} */
export function boxesOf({ sizes }, form, { centres, stretch }) {
  return centres.map(([x, y], place) => {
    const [width, height] = sizes[place][form];
    return { x: x * stretch[0], y: y * stretch[1], width, height };
  });
}

/**
 * Spread the drawing as it is over the pane, with no card past an edge.
 * @type {(drawing: Drawing, form: Form, room: Point, most: number) => Fit}
 */
function spread({ centres, sizes }, form, room, most) {
  /** @type {(axis: number, scale: number) => Point} */
  const ends = (axis, scale) => {
    let [low, high] = [Infinity, -Infinity];
    for (const [place, centre] of centres.entries()) {
      const half = form === "dot" ? 6 : sizes[place][form][axis] / 2;
      low = Math.min(low, centre[axis] * scale - half);
      high = Math.max(high, centre[axis] * scale + half);
    }
    return [low, high];
  };
  const scales = [0, 1].map((axis) => {
    let [fits, fails] = [1e-4, most];
    for (let step = 0; step < 20; step++) {
      const scale = step ? Math.sqrt(fits * fails) : most;
      const [low, high] = ends(axis, scale);
      if (high - low <= room[axis]) fits = scale;
      else fails = scale;
    }
    return fits;
  });
  const [across, down] = scales.map((own) => Math.min(own, MOST_DISTORTION * Math.min(...scales)));
  const [x, y] = [across, down].map((scale, axis) => {
    const [low, high] = ends(axis, scale);
    return (low + high) / 2 / scale;
  });
  return { centres, form, middle: [x, y], stretch: [across, down], magnified: 1 };
}

/** How many cards the longest chain of arcs has, whose parents come first. @param {Drawing} drawing */
function depthOf({ centres, arcs }) {
  const depths = centres.map(() => 1);
  for (const [parent, child] of arcs.toSorted((a, b) => centres[a[0]][1] - centres[b[0]][1])) {
    depths[child] = Math.max(depths[child], depths[parent] + 1);
  }
  return Math.max(...depths);
}

/** @type {(drawing: Drawing, form: Named, magnified: number, pane: Point, corner: Point) => Fit | null} */
function arranged(drawing, form, magnified, pane, corner) {
  const [width, height] = [pane[0] - 2 * MARGIN_ACROSS, pane[1] - 2 * MARGIN_DOWN].map(
    (length) => length / magnified,
  );
  // A low pane has only its width to give arcs room.
  const mostStretch = Math.max(MOST_STRETCH, Math.min(pane[0] / pane[1], 2.2));
  const fit = { ...spread(drawing, form, [width, height], mostStretch), magnified };
  const [x, y] = fit.middle.map((at, axis) => at * fit.stretch[axis]);
  const frame = { x, y, width, height };
  const [left, top] = [0, 1].map((axis) => (corner[axis] - pane[axis]) / 2 / magnified);
  const buttons = {
    x: x + left,
    y: y + top,
    width: corner[0] / magnified,
    height: corner[1] / magnified,
  };
  const start = boxesOf(drawing, form, fit);
  const isEasy = drawing.isPlaced
    ? areClear(start, LEAST_GAPS)
    : form === "open" && areClear(start, EASY_GAPS);
  if (isEasy && !start.some((box) => meets(box, buttons))) return fit;
  const free = isEasy || drawing.isPlaced ? start : annealed(start, drawing.arcs, frame, [buttons]);
  const boxes = annealed(free, null, frame, [buttons]);
  const pad = { ...frame, width: width + 1, height: height + 1 };
  if (!areClear([...boxes, buttons], LEAST_GAPS) || !boxes.every((box) => isInside(box, pad)))
    return null;
  return {
    ...fit,
    centres: boxes.map((box) => [box.x / fit.stretch[0], box.y / fit.stretch[1]]),
  };
}

/** A cell that is run again finds its drawing here. @type {Map<string, Fit>} */
const kept = new Map();

/**
 * Fit a drawing into a pane whose top left `corner` is taken.
 * @type {(drawing: Drawing, pane: Point, corner: Point) => Fit}
 */
export function fitted(drawing, pane, corner) {
  if (drawing.isPlaced || drawing.centres.length > MOST_CARDS_TO_ARRANGE) {
    return fittedAfresh(drawing, pane, corner);
  }
  const key = JSON.stringify([drawing, pane, corner]);
  const fit = kept.get(key) ?? fittedAfresh(drawing, pane, corner);
  kept.set(key, fit);
  if (kept.size > MOST_FITS_KEPT) kept.delete([...kept.keys()][0]);
  return fit;
}

/** @type {(drawing: Drawing, pane: Point, corner: Point) => Fit} */
function fittedAfresh(drawing, pane, corner) {
  const { centres, sizes } = drawing;
  if (!centres.length) {
    return {
      centres,
      form: "open",
      middle: [pane[0] / 2, pane[1] / 2],
      stretch: [1, 1],
      magnified: 1,
    };
  }
  /** @type {Point} */
  const room = [pane[0] - 2 * MARGIN_ACROSS, pane[1] - 2 * MARGIN_DOWN];
  if (centres.length <= MOST_CARDS_TO_ARRANGE) {
    const natural = boxesOf(drawing, "open", { centres, stretch: [1, 1] });
    const spare = [0, 1].map((axis) => {
      const edges = natural.flatMap(({ x, y, width, height }) =>
        [-0.5, 0.5].map((way) => (axis ? y + way * height : x + way * width)),
      );
      return room[axis] / (Math.max(...edges) - Math.min(...edges));
    });
    const large = Math.min(...spare, MOST_MAGNIFIED);
    const depth = drawing.isPlaced ? 1 : depthOf(drawing);
    /** @type {typeof CHOICES} */
    const choices = large > 1 ? [["open", large, 1], ...CHOICES] : CHOICES;
    for (const [form, magnified, fill, isForPart] of choices) {
      const area = sizes.reduce((sum, size) => sum + size[form][0] * size[form][1], 0);
      const height = sizes.reduce((sum, size) => sum + size[form][1], 0) / sizes.length;
      const isTooFull = area * magnified ** 2 > fill * room[0] * room[1];
      const isTooDeep = form === "open" && !isForPart && depth * (height + 6) * magnified > room[1];
      if (form === "worded" && sizes.length > MOST_WORDED_CARDS) continue;
      if (isTooFull || isTooDeep || (isForPart && !drawing.isPart)) continue;
      const fit = arranged(drawing, form, magnified, pane, corner);
      if (fit) return fit;
    }
  }
  return spread(drawing, "dot", room, MOST_STRETCH);
}
