import assert from "node:assert/strict";
import test from "node:test";
import {
  faultOf,
  pastedBlocks,
  rescaled,
  typedNumber,
} from "../../ibviz/widgets/panels/inspector/cells.js";

test("a number can be typed four ways", () => {
  assert.deepEqual(["0.25", " 0,25", "25%", "1/4"].map(typedNumber), [0.25, 0.25, 0.25, 0.25]);
  assert.deepEqual(["", "a", "1/2/3", "%"].map(typedNumber), [NaN, NaN, NaN, NaN]);
});

test("a pasted block is read with tabs, semicolons, commas or spaces", () => {
  for (const text of ["0.1\t0.9\r\n1\t0\r\n", "0,1;0,9\n1;0", "0.1,0.9\n1, 0", "10% 90%\n1 0"]) {
    assert.deepEqual(
      pastedBlocks(text)[0].map((line) => line.map(([, number]) => number)),
      [
        [0.1, 0.9],
        [1, 0],
      ],
    );
  }
});

test("a row may be short only while a cell is left to make up the rest", () => {
  assert.equal(faultOf([0.3, null]), null);
  assert.equal(faultOf([0.3, 0.69]), null);
  assert.equal(faultOf([0.3, 0.3]), "adds up to 0.6, not 1");
  assert.equal(faultOf([0.8, 0.8, null]), "adds up to 1.6, not 1");
  assert.equal(faultOf([NaN, null]), "use numbers from 0 to 1");
});

test("a pasted block keeps its labels and its empty corner", () => {
  for (const text of ["\tno\tyes\nwet\t0.1\t0.9", ",no,yes\nwet,0.1,0.9"]) {
    const texts = pastedBlocks(text)[0].map((line) => line.map(([cell]) => cell).join("|"));
    assert.deepEqual(texts, ["|no|yes", "wet|0.1|0.9"]);
  }
});

const numbersIn = (text) =>
  pastedBlocks(text).map((block) =>
    block.map((line) => line.map(([, n]) => n).join("|")).join("/"),
  );

test("a blank cell keeps its place", () => {
  assert.deepEqual(numbersIn("0.1\r\n\r\n0.3\r\n"), ["0.1//0.3"]);
  assert.deepEqual(numbersIn("\n0.3"), ["/0.3"]);
  assert.deepEqual(numbersIn("0.1\t0.9\t\n0.3\t"), ["0.1|0.9/0.3|"]);
});

test("a comma between digits is split both ways", () => {
  assert.deepEqual(numbersIn("1,0\n0,1"), ["1/0.1", "1|0/0|1"]);
});

test("only a whole row of amounts can be rescaled", () => {
  assert.deepEqual(rescaled([80, 20]), [0.8, 0.2]);
  for (const row of [
    [80, null],
    [0, 0],
    [-1, 3],
    [NaN, 1],
  ])
    assert.equal(rescaled(row), null);
});
