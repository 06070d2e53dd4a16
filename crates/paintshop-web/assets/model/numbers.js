// Reads numbers as planners type them.

/** @typedef {{isWhole: boolean, least: number, most: number}} NumberKind */

/** @type {NumberKind} */
export const COUNT = { isWhole: true, least: 0, most: 1_000_000 };
/** @type {NumberKind} */
export const POSITIVE_COUNT = { ...COUNT, least: 1 };
/** @type {NumberKind} */
export const COST = { isWhole: false, least: 0, most: 100_000 };
/** @type {NumberKind} */
export const AMOUNT = { ...COST, most: 1_000_000_000 };

/**
 * The number in a text, or else the end of a sentence that says what is wrong with it. The decimal
 * mark is a point or a comma.
 * @param {string} typed
 * @param {NumberKind} kind
 * @returns {number | string}
 */
export function parseNumber(typed, { isWhole, least, most }) {
  const text = typed.normalize("NFKC").trim();
  if (!isWhole && /^[1-9]\d{0,2},\d{3}$/.test(text)) {
    return `could be ${text.replace(",", "")} or ${text.replace(",", ".")}. Write it in one of these ways.`;
  }
  const pattern = isWhole ? /^\d+$/ : /^(\d+[.,]?\d*|[.,]\d+)$/;
  const number = Number(text.replace(",", "."));
  if (pattern.test(text) && number >= least && number <= most) return number;
  return `must be a ${isWhole ? "whole " : ""}number from ${least} to ${most.toLocaleString("en")}.`;
}
