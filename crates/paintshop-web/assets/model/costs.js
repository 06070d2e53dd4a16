// The table of changeover costs, as entries that can be edited and as the text that the server reads.

import { folded } from "../words.js";
import { COST, parseNumber } from "./numbers.js";

const FORBIDDEN = "x";

/** @param {CostEntry} entry */
export function isForbidden({ cost }) {
  return [FORBIDDEN, "forbidden"].includes(folded(cost));
}

/** What tells one change from all others. @param {string} from @param {string} to */
export function changeKey(from, to) {
  return JSON.stringify([folded(from), folded(to)]);
}

/** The id of a change's field. @param {string} from @param {string} to */
export function costFieldId(from, to) {
  return `cost-${encodeURIComponent(changeKey(from, to))}`;
}

/**
 * The entries of the plant's costs. A table that was loaded has them only once the server has read
 * it beside a day, and not at all if it cannot be read whole.
 * @param {Plant} plant
 * @param {Day} day
 * @returns {CostEntry[] | null}
 */
export function costEntries({ costs }, day) {
  if (!costs) return [];
  if (costs.kind === "entries") return costs.entries;
  // While forbidden changes are eased, the server reads another table than the plant's.
  const beforeEasing = day.today.exceptions.find(({ entries }) => entries)?.entries;
  if (beforeEasing) return beforeEasing;
  const wasRead = costs.kind === "text" && costs.text === day.readingCosts;
  const read = wasRead ? day.reading?.day?.costs : null;
  return read?.map(({ from, to, cost }) => ({ from, to, cost: String(cost ?? FORBIDDEN) })) ?? null;
}

/**
 * The entries as CSV text, or null if there are none. Those with `mistakes` are left out.
 * @param {CostEntry[]} entries
 * @param {Mistake[]} mistakes
 */
export function costText(entries, mistakes) {
  /** @param {string} name */
  const quoted = (name) => (/[",;\t\r\n]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name);
  const lines = entries.flatMap((entry) => {
    const { from, to } = entry;
    const cost = isForbidden(entry) ? null : parseNumber(entry.cost, COST);
    if (typeof cost !== "string") return `${quoted(from)},${quoted(to)},${cost ?? FORBIDDEN}\n`;
    const message = `The cost from ${from} to ${to} ${cost}`;
    mistakes.push({ field: costFieldId(from, to), sections: ["costs", "cost-table"], message });
    return [];
  });
  return lines.length > 0 ? `from,to,cost\n${lines.join("")}` : null;
}

/** The entries with each forbidden change allowed, at ten times the dearest other. @param {CostEntry[]} entries @param {number} least */
export function withBansPriced(entries, least) {
  const dearest = entries.reduce((most, { cost }) => Math.max(most, Number(parseNumber(cost, COST)) || 0), least);
  const price = String(Math.min(10 * dearest, COST.most));
  return entries.map((entry) => (isForbidden(entry) ? { ...entry, cost: price } : entry));
}
