// Reading what is typed or pasted into a table's cells.

const ROW_SUM_TOLERANCE = 0.02;

/**
 * Read 0.25, 0,25, 25% or 1/4.
 * @param {string} text
 */
export function typedNumber(text) {
  const [, top, bottom, share] =
    /^([^/%]+)(?:\/([^/%]+)|(%))?$/.exec(text.trim().replaceAll(",", ".")) ?? [];
  return Number((Number(top) / (share ? 100 : Number(bottom ?? 1))).toPrecision(15));
}

/** @typedef {[text: string, number: number | null]} Cell */

/**
 * The ways to split a text from a spreadsheet into a block of cells. There are two where a comma
 * between digits may be a decimal one or not. A blank cell keeps its place.
 * @type {(text: string) => Cell[][][]}
 */
export function pastedBlocks(text) {
  const lines = text.trimEnd().split(/\r\n?|\n/);
  const mark = ["\t", ";"].find((each) => text.includes(each));
  if (mark) return [blockOf(lines, mark)];
  // A line with a comma may have a label with spaces.
  const separators = [/,/.test(text) ? "," : /\s+/];
  if (/\d,\d/.test(text) && !/\.\d/.test(text)) separators.unshift(/,?\s+|,(?!\d)|(?<!\d),/);
  const trimmed = lines.map((line) => line.trim());
  return separators.map((separator) => blockOf(trimmed, separator));
}

/** @type {(lines: string[], separator: string | RegExp) => Cell[][]} */
function blockOf(lines, separator) {
  const split = lines.map((line) =>
    line.split(separator).map((cell) => cell.trim().replace(/^"(.*)"$/, "$1")),
  );
  const width = split.reduce((most, cells) => Math.max(most, cells.findLastIndex(Boolean) + 1), 1);
  return split.map((cells) =>
    Array.from({ length: width }, (_, place) => {
      const number = cells[place] ? typedNumber(cells[place]) : NaN;
      return [cells[place] ?? "", Number.isFinite(number) ? number : null];
    }),
  );
}

/**
 * A row of counts or percentages as probabilities, if it is whole and has any.
 * @param {(number | null)[]} cells
 */
export function rescaled(cells) {
  const numbers = cells.map((cell) => cell ?? NaN);
  const sum = numbers.reduce((total, cell) => total + cell, 0);
  const isSound = sum > 0 && sum < Infinity && numbers.every((cell) => cell >= 0);
  return isSound ? numbers.map((cell) => cell / sum) : null;
}

/**
 * What is wrong with a row, in which `null` stands for a cell that was left alone.
 * @param {(number | null)[]} cells
 */
export function faultOf(cells) {
  const typed = cells.filter((cell) => cell !== null);
  if (!typed.every((cell) => cell >= 0 && cell <= 1)) return "use numbers from 0 to 1";
  const sum = typed.reduce((total, cell) => total + cell, 0);
  const isShort = typed.length === cells.length && sum < 1 - ROW_SUM_TOLERANCE;
  return isShort || sum > 1 + ROW_SUM_TOLERANCE
    ? `adds up to ${Number(sum.toPrecision(4))}, not 1`
    : null;
}
