// Long names, cut where a reader would cut them.

const BREAK = /(?<=[\s_=≠/-])(?=[^\s_=])|(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/u;

/**
 * The pieces between which a line may break: after a space, an underscore or a sign, and before a
 * capital that starts a word.
 * @param {string} text
 */
export function piecesOf(text) {
  return text.split(BREAK);
}

/**
 * The width and the rows of a text that is wrapped into as few rows as fit in `most`, and then
 * made as narrow as those rows allow. A word is cut only if it is far too long.
 * @type {(text: string, most: number, measure: (text: string) => number) => [number, string[]]}
 */
export function wrapped(text, most, measure) {
  const whole = measure(text);
  if (whole <= most) return [whole, [text]];
  const pieces = piecesOf(text).flatMap((piece) =>
    measure(piece) > 1.5 * most ? [...piece] : piece,
  );
  const widths = pieces.map(measure);
  /** @type {(room: number) => [number, string[]]} */
  const within = (room) => {
    let [widest, row] = [0, 0];
    const rows = [""];
    for (const [place, width] of widths.entries()) {
      if (row && row + width > room) {
        rows.push("");
        row = 0;
      }
      row += width;
      rows[rows.length - 1] += pieces[place];
      widest = Math.max(widest, row);
    }
    return [widest, rows];
  };
  let best = within(Math.max(most, ...widths));
  for (;;) {
    const narrower = within(best[0] - 1);
    if (narrower[1].length > best[1].length || narrower[0] >= best[0]) return best;
    best = narrower;
  }
}
