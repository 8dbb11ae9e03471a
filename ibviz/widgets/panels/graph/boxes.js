// Boxes, by their centres, and the lines between them.

/** @typedef {{x: number, y: number, width: number, height: number}} Box */
/** @typedef {[number, number]} Point */

const CELL = 96;
/** @type {Point} */
const NO_GAPS = [0, 0];

/**
 * Whether two boxes overlap, or are closer than some gaps across and down.
 * @type {(first: Box, second: Box, gaps?: Point) => boolean}
 */
export function meets(first, second, [across, down] = NO_GAPS) {
  return (
    (first.width + second.width) / 2 + across - Math.abs(first.x - second.x) > 0.01 &&
    (first.height + second.height) / 2 + down - Math.abs(first.y - second.y) > 0.01
  );
}

/** @type {(at: number, centre: number, slack: number) => number} */
export function within(at, centre, slack) {
  return Math.min(Math.max(at, centre - Math.max(slack, 0)), centre + Math.max(slack, 0));
}

/**
 * The box, moved as little as will put it inside the frame.
 * @type {(box: Box, frame: Box, margin?: number) => Box}
 */
export function inside(box, frame, margin = 4) {
  const x = within(box.x, frame.x, (frame.width - box.width) / 2 - margin);
  return { ...box, x, y: within(box.y, frame.y, (frame.height - box.height) / 2 - margin) };
}

/** @type {(box: Box, frame: Box) => boolean} */
export function isInside(box, frame) {
  const { x, y } = inside(box, frame, 0);
  return x === box.x && y === box.y;
}

/** @type {(from: Point, to: Point) => Box} */
export function spanOf([x0, y0], [x1, y1]) {
  return {
    x: (x0 + x1) / 2,
    y: (y0 + y1) / 2,
    width: Math.abs(x1 - x0),
    height: Math.abs(y1 - y0),
  };
}

/**
 * Whether the line from one point to another comes within a margin of a box.
 * @type {(x0: number, y0: number, x1: number, y1: number, box: Box, margin: number) => boolean}
 */
export function cuts(x0, y0, x1, y1, box, margin) {
  const across = box.width / 2 + margin;
  const down = box.height / 2 + margin;
  const dx = (x1 - x0) / 2;
  const dy = (y1 - y0) / 2;
  const x = x0 + dx - box.x;
  const y = y0 + dy - box.y;
  return (
    Math.abs(x) < across + Math.abs(dx) &&
    Math.abs(y) < down + Math.abs(dy) &&
    Math.abs(x * dy - y * dx) <= across * Math.abs(dy) + down * Math.abs(dx)
  );
}

/** Boxes by the cells that they touch, so that a lookup does not scan them all. */
export class BoxGrid {
  /** @type {Map<number, Box[]>} */
  #cells = new Map();

  /** @param {Box[]} boxes */
  constructor(boxes = []) {
    for (const box of boxes) this.add(box);
  }

  /** @type {(box: Box, gaps?: Point) => number[]} */
  #keys({ x, y, width, height }, gaps = NO_GAPS) {
    const [left, right] = [-1, 1].map((way) =>
      Math.floor((x + way * (width / 2 + gaps[0])) / CELL),
    );
    const [top, foot] = [-1, 1].map((way) => Math.floor((y + way * (height / 2 + gaps[1])) / CELL));
    const keys = [];
    for (let column = left; column <= right; column++) {
      for (let row = top; row <= foot; row++) keys.push(column * 32749 + row);
    }
    return keys;
  }

  /** @param {Box} box */
  add(box) {
    for (const key of this.#keys(box)) {
      if (!this.#cells.get(key)?.push(box)) this.#cells.set(key, [box]);
    }
  }

  /** @type {(box: Box, gaps?: Point) => Box[]} */
  meeting(box, gaps) {
    const near = new Set(this.#keys(box, gaps).flatMap((key) => this.#cells.get(key) ?? []));
    return [...near].filter((other) => other !== box && meets(box, other, gaps));
  }
}

/**
 * Whether all the boxes keep some gaps between them.
 * @type {(boxes: Box[], gaps: Point) => boolean}
 */
export function areClear(boxes, gaps) {
  const earlier = new BoxGrid();
  return boxes.every((box) => {
    earlier.add(box);
    return !earlier.meeting(box, gaps).length;
  });
}
