// What is known of each node. Python writes every number, and the page only places them.

/**
 * @typedef {object} Reading
 * @property {number[]} values
 * @property {string[]} texts
 * @property {string[]} hints
 * @property {number} told the state that a card shows where it has room for one
 * @property {number[][] | null} [bounds] only an estimate has this, and a sampled one as null
 * @property {{place: number, text: string, size: number}} [change] by the last click
 * @property {{usual: number, text: string, size: number}} [unusual]
 */

export const READING_VIEWS = ["bars", "answers"];

/** @type {(bars: [string, Reading][] | null, answers: [string, Reading][] | null) => Map<string, Reading>} */
export function readings(bars, answers) {
  return new Map([...(answers ?? []), ...(bars ?? [])]);
}
