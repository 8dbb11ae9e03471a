// How large a card is in each form. cards.css and cards.py have the same fonts and heights.
import { wrapped } from "../../page/words.js";

/** @typedef {import("./fitting.js").Named} Named */
/** @typedef {import("./fitting.js").Sizes} Sizes */

const FONT = 'Helvetica, Arial, "Liberation Sans", sans-serif';
const OPEN = { letters: 12, line: 13, row: 15, most: 118 };
const COMPACT = { letters: 10.5, line: 11, bar: 4, most: 86 };
const WORDED = { reading: 13, number: 41 };
export const MOST_ROWS = 8;

/** @type {CanvasRenderingContext2D | null} */
let ruler = null;
/** @type {Map<string, number>} */
const known = new Map();

/** @type {(letters: number, weight: number) => (text: string) => number} */
const measuring = (letters, weight) => (text) => {
  const key = `${weight} ${text}`;
  ruler ??= document.createElement("canvas").getContext("2d");
  if (!known.has(key) && ruler) {
    ruler.font = `${weight} 100px ${FONT}`;
    known.set(key, ruler.measureText(text).width / 100);
  }
  return letters * (known.get(key) ?? 0);
};

/** What can be read of a label whose pieces are shown and left out by turns. @param {string[]} pieces */
export const shownText = (pieces) => pieces.filter((_, place) => place % 2 === 0).join("…");

/**
 * Return the card's size in each form with the lines of its name, and its open head's height.
 * @type {(label: string[], stateLabels: string[][], yes: number | null) => Sizes & {head: number, lines: Record<Named, string[]>}}
 */
export function sizesOf(label, stateLabels, yes) {
  const [name, states] = [shownText(label), stateLabels.map(shownText)];
  const state = Math.max(...states.map(measuring(OPEN.letters, 400)));
  const body = Math.max(state + 58 + (states.length > MOST_ROWS ? 10 : 0), 84);
  const [bold, open] = wrapped(name, Math.max(OPEN.most, body - 23), measuring(OPEN.letters, 700));
  const head = 6 + OPEN.line * open.length;
  const small = measuring(COMPACT.letters, 400);
  const [plain, compact] = wrapped(name, COMPACT.most, small);
  // Without a state that reads as yes, any may be the likeliest, and no card may grow for it.
  const told = Math.max(...(yes === null ? states : [states[yes]]).map(small)) + WORDED.number;
  const [wide, worded] = wrapped(name, Math.max(COMPACT.most, told - 6), small);
  return {
    head,
    lines: { open, worded, compact },
    open: [
      Math.ceil(Math.max(bold + 23, body)),
      head + OPEN.row * Math.min(states.length, MOST_ROWS) + 3,
    ],
    worded: [
      Math.ceil(Math.max(wide + 8, told + 3)),
      COMPACT.line * worded.length + 2 + WORDED.reading,
    ],
    compact: [Math.ceil(Math.max(plain + 8, 32)), COMPACT.line * compact.length + 3 + COMPACT.bar],
  };
}
