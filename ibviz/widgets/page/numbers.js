// Probabilities and their changes in words, as Python's `display` writes them.

/** Below this a probability is a small risk, whose changes are ratios and not points. */
export const SMALL = 0.01;
const LEAST_SHIFT = 0.01;
const LEAST_RATIO = 1.5;

/**
 * A probability with at least two digits that matter, and never the possible as 0 or 1.
 * @param {number} share
 */
export function percent(share) {
  if (share >= 1 - 1e-12) return "100%";
  if (share >= 0.9995) return ">99.9%";
  if (!(share > 0 && share < 0.00995)) return `${(100 * share).toFixed(1)}%`;
  const exponent = Number(share.toExponential(1).split("e")[1]);
  return exponent < -4 ? share.toExponential(1) : `${(100 * share).toFixed(-1 - exponent)}%`;
}

/** A small risk as "1 in 50,000", or nothing. @param {number} share */
export function oneIn(share) {
  if (!(share > 1e-15 && share < SMALL)) return "";
  return `1 in ${Number((1 / share).toPrecision(2)).toLocaleString("en")}`;
}

/** A change as a factor: ×3.2 or ÷27. @type {(before: number, now: number) => string} */
export function ratioText(before, now) {
  if (!before || !now) return before === now ? "×1" : now ? "from 0" : "to 0";
  const ratio = Math.max(now / before, before / now);
  if (ratio < 1.005) return ratio < 1 + 1e-9 ? "×1" : "≈×1";
  const rounded = Number(ratio.toPrecision(ratio < 1.095 ? 3 : 2));
  const text =
    rounded < 1e4
      ? rounded.toFixed(ratio < 1.095 ? 2 : +(rounded < 10))
      : rounded.toExponential(0).replace("+", "");
  return `${now > before ? "×" : "÷"}${text}`;
}

/** A change in percentage points, however small. @param {number} shift */
export function pointsText(shift) {
  const size = 100 * Math.abs(shift);
  if (size < 0.05) return size < 1e-10 ? "0" : "≈0";
  return `${shift > 0 ? "+" : "−"}${size.toFixed(size < 9.95 ? 1 : 0)}`;
}

/**
 * A change that is worth a mark: in whole points or, for a small risk, as a ratio. One of a point
 * or more has a greater `size` than any that is less.
 * @type {(before: number, now: number) => {text: string, size: number} | null}
 */
export function changeOf(before, now) {
  const shift = Math.abs(now - before);
  const ratio = Math.max(now / before, before / now);
  // In print this small, ÷10 looks like +10.
  const text = ratioText(before, now).replace(/^[×÷](.*)/, `${now > before ? "↑" : "↓"}$1×`);
  if (shift >= LEAST_SHIFT) {
    const isRisk = Math.min(now, before) < SMALL && shift < 5 * SMALL && ratio < Infinity;
    if (isRisk) return { text, size: shift };
    return { text: `${now > before ? "+" : "−"}${Math.round(100 * shift)}`, size: shift };
  }
  if (!(ratio >= LEAST_RATIO)) return null;
  return { text, size: LEAST_SHIFT * (0.9 - 0.8 / Math.log2(2 * ratio)) };
}

/** @param {number[]} values */
export function largestAt(values) {
  return values.reduce((best, value, place) => (value > values[best] + 1e-9 ? place : best), 0);
}
