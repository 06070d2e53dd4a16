// A plant's own rules: from the sentence in the editor to a `[[rule]]` table, and back.

import { newId } from "../state.js";
import { COST, COUNT, POSITIVE_COUNT, parseNumber } from "./numbers.js";

/** @param {string} name @returns {RuleDraft} */
function blankRule(name) {
  return {
    id: newId(),
    name,
    kind: "at_most",
    amount: "1",
    upTo: "2",
    scope: "any",
    size: "3",
    scopeColumn: "",
    counts: "cars",
    cars: [],
    each: "",
    later: [],
    from: "",
    to: "",
    strictness: "hard",
    weight: "5",
  };
}

/** A rule to start from. @param {RuleDraft[]} others @param {Condition} condition @returns {RuleDraft} */
export function newRule(others, condition) {
  let number = others.length + 1;
  while (others.some(({ name }) => name === `Rule ${number}`)) number += 1;
  return { ...blankRule(`Rule ${number}`), cars: [condition], each: condition.column };
}

/** Whether a rule limits a count, and so has a scope and a range. @param {RuleDraft} rule */
export function isCount({ kind }) {
  return ["at_most", "at_least", "between"].includes(kind);
}

/** The id of one of a rule's controls. @param {RuleDraft} rule @param {string} part */
export function controlId(rule, part) {
  return `rule-${rule.id}-${part}`;
}

/**
 * The table of a rule. It is of use only if nothing was added to `mistakes`.
 * @param {RuleDraft} rule
 * @param {Mistake[]} mistakes
 * @returns {Rules}
 */
export function ruleTable(rule, mistakes) {
  /** @param {string} part @param {string} message */
  const complain = (part, message) => {
    const sections = ["rules", controlId(rule, "editor")];
    mistakes.push({ field: controlId(rule, part), sections, message: `In the rule “${rule.name}”, ${message}` });
  };
  /** @param {"amount" | "upTo" | "size" | "weight"} part @param {import("./numbers.js").NumberKind} kind */
  const number = (part, kind) => {
    const parsed = parseNumber(rule[part], kind);
    if (typeof parsed === "string")
      complain(part, `${rule[part].trim() ? `“${rule[part]}”` : "the empty field"} ${parsed}`);
    return parsed;
  };
  /** @param {"cars" | "later"} part */
  const filter = (part) => {
    const entries = rule[part].map(({ column, values }) => [column, values]);
    const table = Object.fromEntries(entries);
    if (Object.keys(table).length < entries.length) complain(`${part}-0`, "a column is named twice.");
    return table;
  };

  /** @type {Rules} */
  const table = { name: rule.name.trim() };
  if (rule.counts === "each" || rule.kind === "change_cost") table.each = rule.each;
  else table.cars = filter("cars");
  if (rule.kind === "at_most") table.at_most = number("amount", COUNT);
  if (rule.kind === "at_least" || rule.kind === "between") table.at_least = number("amount", COUNT);
  if (rule.kind === "between") table.at_most = number("upTo", COUNT);
  if (rule.kind === "min_run") table.min_run = number("amount", POSITIVE_COUNT);
  if (rule.kind === "before") table.before = filter("later");
  if (rule.kind === "change_cost") return { ...table, change_cost: number("amount", COST) };
  if (isCount(rule)) {
    if (rule.scope === "any") table.in_any = number("size", POSITIVE_COUNT);
    if (rule.scope === "block") table.in_each = number("size", POSITIVE_COUNT);
    if (rule.scope === "column") table.in_each = rule.scopeColumn;
    if (table.in_each === "") complain("scopeColumn", "choose a column that stays in its place, such as the shift.");
    for (const end of /** @type {const} */ (["from", "to"])) {
      const text = rule[end].trim().replace("−", "-");
      if (text) table[end] = /^-?\d{1,9}$/.test(text) ? Number(text) : text;
    }
  }
  if (rule.strictness === "no_worse") table.no_worse = true;
  if (rule.strictness === "weight") table.weight = number("weight", COST);
  return table;
}

/** The sentence for a table that the server has checked. @param {Rules} table @param {number} index @returns {RuleDraft} */
export function ruleOfTable(table, index) {
  const rule = blankRule(table.name?.trim() || `rule ${index + 1}`);
  /** @param {Record<string, string[]>} filter */
  const conditions = (filter = {}) => Object.entries(filter).map(([column, values]) => ({ column, values }));
  rule.counts = "each" in table ? "each" : "cars";
  rule.cars = conditions(table.cars);
  rule.each = table.each ?? rule.cars[0].column;
  rule.later = conditions(table.before);
  const kinds = /** @type {const} */ (["at_least", "at_most", "min_run", "change_cost"]);
  const kind = kinds.find((key) => key in table);
  rule.kind = kind ?? "before";
  if (kind) rule.amount = String(table[kind]);
  if ("at_least" in table && "at_most" in table) Object.assign(rule, { kind: "between", upTo: String(table.at_most) });

  if (typeof table.in_each === "string") Object.assign(rule, { scope: "column", scopeColumn: table.in_each });
  else if ("in_each" in table) Object.assign(rule, { scope: "block", size: String(table.in_each) });
  else if ("in_any" in table) rule.size = String(table.in_any);
  else rule.scope = "all";
  rule.from = endAsText(table.from);
  rule.to = endAsText(table.to);
  if (table.no_worse) rule.strictness = "no_worse";
  if ("weight" in table) Object.assign(rule, { strictness: "weight", weight: String(table.weight) });
  return rule;
}

/** A time in digits alone, such as "1400", gets colons, or it would be read back as a place. @param {string | number} end */
function endAsText(end = "") {
  if (typeof end === "number") return String(end);
  const time = /^(\d{1,2}?)(\d\d)(\d\d)?$/.exec(end);
  if (time) return time.slice(1).filter(Boolean).join(":");
  return end.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
}
