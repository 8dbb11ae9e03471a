// Places cards in a pane by simulated annealing, after Davidson and Harel (1996).
//
// Layers suit a drawing that may be as large as it likes. In a small pane they leave arcs no room,
// so they are only the start. The draws are seeded, and the same input gives the same places.
import { inside, within } from "./boxes.js";
import { Energy } from "./energy.js";

/** @typedef {import("./boxes.js").Box} Box */
/** @typedef {import("./energy.js").Arc} Arc */

const COST_OF_STRAYING = 0.04;
const TRIES_PER_VISIT = 6;
const MOST_VISITS_PER_CARD = 260;
// A try looks at every card and arc, so this bounds the time.
const MOST_LOOKS = 12e6;
const [HOT, COLD] = [2.4, 0.04];

/** Park and Miller's generator. */
function seededDraws() {
  let state = 12345;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/**
 * Return the boxes at better places in a frame. With `arcs` they are free to go anywhere. Without,
 * they move only as far as it takes to stand clear.
 * @type {(start: Box[], arcs: Arc[] | null, frame: Box, obstacles: Box[]) => Box[]}
 */
export function annealed(start, arcs, frame, obstacles) {
  const boxes = start.map((box) => inside(box, frame, 0));
  const energy = new Energy(boxes, arcs ?? [], obstacles, frame);
  const { x, y } = energy;
  /** @type {(card: number, most: number) => number} */
  const cost = (card, most) =>
    arcs
      ? energy.of(card, most)
      : energy.ofPlace(card, false) +
        COST_OF_STRAYING * Math.hypot(x[card] - start[card].x, y[card] - start[card].y);
  const draw = seededDraws();
  const looks = TRIES_PER_VISIT * boxes.length * (boxes.length + (arcs?.length ?? 0));
  const rounds = Math.min(Math.ceil(MOST_LOOKS / looks), MOST_VISITS_PER_CARD);
  for (let round = 0; round < rounds; round++) {
    const done = round / rounds;
    const heat = arcs ? HOT * (COLD / HOT) ** done : 0;
    let isAnyOverlapping = false;
    const reach = frame.width * (arcs ? 0.6 * (1 - 0.6 * done) : 0.06 + 0.5 * done);
    for (const [card, box] of boxes.entries()) {
      if (!arcs && energy.ofPlace(card, false) <= 0) continue;
      isAnyOverlapping = true;
      const slackAcross = Math.max(frame.width - box.width, 0) / 2;
      const slackDown = Math.max(frame.height - box.height, 0) / 2;
      let now = cost(card, Infinity);
      for (let turn = 0; turn < TRIES_PER_VISIT; turn++) {
        const [oldX, oldY] = [x[card], y[card]];
        const stride = 3 + reach * draw() ** 3;
        const toX = within(oldX + stride * (2 * draw() - 1), frame.x, slackAcross);
        energy.move(card, toX, within(oldY + stride * (2 * draw() - 1), frame.y, slackDown));
        const most = now - heat * Math.log(draw());
        const then = cost(card, most);
        if (then < most) now = then;
        else energy.move(card, oldX, oldY);
      }
    }
    if (!isAnyOverlapping) break;
  }
  return boxes.map((box, card) => ({ ...box, x: x[card], y: y[card] }));
}
