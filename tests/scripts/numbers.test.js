import assert from "node:assert/strict";
import test from "node:test";
import {
  changeOf,
  largestAt,
  oneIn,
  percent,
  pointsText,
  ratioText,
} from "../../ibviz/widgets/page/numbers.js";
import { Reading } from "../../ibviz/widgets/page/readings.js";

test("a probability has two digits that matter, and the possible is never 0 or 1", () => {
  const shares = [0, 7.5e-7, 9.96e-5, 5.4e-4, 0.0054, 0.00996, 0.621, 0.9999, 1];
  const texts = ["0.0%", "7.5e-7", "0.010%", "0.054%", "0.54%", "1.0%", "62.1%", ">99.9%", "100%"];
  assert.deepEqual(shares.map(percent), texts);
  assert.deepEqual([2e-5, 0.5].map(oneIn), ["1 in 50,000", ""]);
});

test("a change is in points, and for a small risk a ratio", () => {
  assert.deepEqual([0, 0.012, -0.25].map(pointsText), ["0", "+1.2", "−25"]);
  assert.deepEqual(
    [ratioText(2e-5, 7.5e-7), ratioText(1, 3.21), ratioText(0, 1e-9), ratioText(1, 1)],
    ["÷27", "×3.2", "from 0", "×1"],
  );
  assert.equal(changeOf(0.18, 0.4).text, "+22");
  assert.ok(changeOf(0.5, 0.511).size > changeOf(1e-20, 1e-5).size);
  assert.deepEqual([changeOf(0.5, 0.505), changeOf(0, 0)], [null, null]);
});

test("a node's change is that of the state that is not its usual one", () => {
  const changed = (before, now, ...doubts) => new Reading(["n", now, ...doubts], before).change;
  assert.deepEqual(
    [changed([0.82, 0.18], [0.6, 0.4]).place, changed([0.6, 0.4], [0.82, 0.18]).text],
    [1, "−22"],
  );
  assert.equal(changed([2e-5, 1], [7.5e-7, 1]).text, "↓27×");
  assert.equal(
    changed(
      [2e-5, 1],
      [7.5e-7, 1],
      [
        [0, 1],
        [0, 1],
      ],
      0.005,
    ),
    null,
  );
});

test("of values that tie, the first is the largest", () => {
  assert.equal(largestAt([0.2, 0.4, 0.4 + 1e-12]), 1);
});
