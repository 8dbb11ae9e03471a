import assert from "node:assert/strict";
import test from "node:test";
import { piecesOf, wrapped } from "../../ibviz/widgets/page/words.js";

test("a name breaks at spaces, underscores and capitals", () => {
  assert.deepEqual(piecesOf("DieFromCovid19"), ["Die", "From", "Covid19"]);
  assert.deepEqual(piecesOf("AZVaccine doses_given"), ["AZ", "Vaccine ", "doses_", "given"]);
  assert.deepEqual(piecesOf("HYPOVOLEMIA"), ["HYPOVOLEMIA"]);
});

test("a wrapped name takes the fewest rows, and then the least width", () => {
  const size = (text, most) => {
    const [width, rows] = wrapped(text, most, (piece) => piece.length);
    assert.equal(rows.join(""), text);
    return [width, rows.length];
  };
  assert.deepEqual(
    [size("AaaBbb", 9), size("AaaBbbCccDdd", 9), size("x".repeat(40), 10)],
    [
      [6, 1],
      [6, 2],
      [10, 4],
    ],
  );
});
