import assert from "node:assert/strict";
import test from "node:test";
import { areClear, BoxGrid, cuts } from "../../ibviz/widgets/panels/graph/boxes.js";
import { boxesOf, fitted } from "../../ibviz/widgets/panels/graph/fitting.js";
import { Router } from "../../ibviz/widgets/panels/graph/routing.js";

const [PANE, CORNER] = [
  [580, 470],
  [190, 30],
];

function grid(count, isPlaced = false) {
  const across = Math.ceil(Math.sqrt(count));
  const numbers = [...Array(count).keys()];
  return {
    centres: numbers.map((n) => [130 * (n % across), 90 * Math.floor(n / across)]),
    sizes: numbers.map((n) => ({
      open: [100, 52],
      worded: [80, 26],
      compact: [40 + (n % 5) * 6, 18],
    })),
    arcs: numbers.filter((n) => n >= across).map((n) => [(n * 7) % (n - across + 1), n]),
    isPlaced,
    isPart: false,
  };
}

test("all cards take the fullest form that fits, clear of each other and the same each time", () => {
  for (const [count, form] of [
    [1, "open"],
    [9, "open"],
    [40, "worded"],
    [50, "compact"],
  ]) {
    const fit = fitted(grid(count), PANE, CORNER);
    assert.equal(fit.form, form);
    assert.ok(areClear(boxesOf(grid(count), form, fit), [2, 4]));
    assert.equal(fitted(grid(count), PANE, CORNER), fit);
    assert.deepEqual(fitted({ ...grid(count), isCopy: true }, PANE, CORNER), fit);
  }
  assert.equal(fitted(grid(900), PANE, CORNER).form, "dot");
});

test("cards that someone placed keep their places", () => {
  const drawing = grid(36, true);
  const { centres } = fitted(drawing, PANE, [0, 0]);
  assert.deepEqual(centres, drawing.centres);
});

test("an arc goes round a wall of cards", () => {
  const box = (x, y) => ({ x, y, width: 60, height: 20 });
  const [from, to, wall] = [box(0, 0), box(0, 100), [-62, 0, 62].map((x) => box(x, 50))];
  const { points, path } = new Router(new BoxGrid([from, to, ...wall])).route(from, to);
  const isUnder = (card) =>
    points.some((end, at) => at && cuts(...points[at - 1], ...end, card, 0));
  assert.ok(!wall.some(isUnder) && path.match(/M/g).length === 1);
});
