// Turns the plant and the day into what the server takes: the keys of a plant file.

import { choicesOfDay, choicesOfKeys, columnKeys, effective } from "./columns.js";
import { costText } from "./costs.js";
import { EXCEPTIONS, hasException } from "./exceptions.js";
import { AMOUNT, COST, COUNT, POSITIVE_COUNT, parseNumber } from "./numbers.js";
import { ruleOfTable, ruleTable } from "./own-rules.js";

/**
 * Each key that has a field: what it is called, the section that it stands in, and its kind of number.
 * @type {Record<string, {name: string, section: string, number?: import("./numbers.js").NumberKind}>}
 */
export const FIELDS = {
  lock_first: { name: "The number of cars on their way", section: "today", number: COUNT },
  previous_color: { name: "The color in the nozzle", section: "today" },
  buffer: { name: "The buffer's lanes", section: "moves" },
  fill: { name: "The number of bodies in the buffer", section: "moves", number: POSITIVE_COUNT },
  max_delay: { name: "The limit on coming later", section: "moves", number: COUNT },
  max_advance: { name: "The limit on coming earlier", section: "moves", number: COUNT },
  move_cost: { name: "The cost of a moved order", section: "costs", number: COST },
  max_run: { name: "The longest run", section: "rules", number: POSITIVE_COUNT },
  default_cost: { name: "The cost of other changes", section: "costs", number: COST },
  purge_after: { name: "The run before a purge", section: "costs", number: POSITIVE_COUNT },
  purge_cost: { name: "The cost of a purge", section: "costs", number: COST },
  coat: { name: "The coats that count", section: "costs" },
  switch_money: { name: "The money for a switch", section: "savings", number: AMOUNT },
  currency: { name: "The currency", section: "savings" },
  switch_solvent: { name: "The solvent for a switch", section: "savings", number: AMOUNT },
  switch_minutes: { name: "The minutes for a switch", section: "savings", number: AMOUNT },
};
/** Each key that has a checkbox, and what it is called. @type {Record<string, string>} */
export const SWITCHES = {
  no_trades: "Each order keeps its body",
  allow_late: "Late orders",
  two_tone: "Two-tone cars",
};
/** These price a plan, and do not change it. */
export const SAVINGS_KEYS = Object.keys(FIELDS).filter((key) => FIELDS[key].section === "savings");
const BUFFER_KEYS = ["buffer", "fill", "no_trades"];

/** Whether a field belongs to the day and not to the plant. @param {string} key */
export function isOfToday(key) {
  return FIELDS[key].section === "today";
}

/** What stands in a field. A plant file can have a value for one of today's. @param {Plant} plant @param {Today} today @param {string} key */
export function fieldText(plant, today, key) {
  return isOfToday(key) ? (today.fields[key] ?? String(plant.others[key] ?? "")) : (plant.fields[key] ?? "");
}

/**
 * The values of the fields that are filled in.
 * @param {[string, string][]} fields
 * @param {Mistake[]} mistakes
 * @returns {Rules}
 */
function fieldValues(fields, mistakes) {
  /** @type {Rules} */
  const values = {};
  for (const [key, text] of fields.filter(([, text]) => text.trim() !== "")) {
    const { name, section, number } = FIELDS[key];
    const value = number ? parseNumber(text, number) : text.trim();
    if (number && typeof value === "string")
      mistakes.push({ field: key, sections: [section], message: `${name} ${value}` });
    else values[key] = value;
  }
  return values;
}

/** The keys that say what may move, and those with a field or a checkbox. @param {Plant} plant @param {Mistake[]} mistakes */
function plainKeys(plant, mistakes) {
  /** @param {[string, unknown]} entry */
  const applies = ([key]) => plant.mode === "buffer" || !BUFFER_KEYS.includes(key);
  const rules = fieldValues(Object.entries(plant.fields).filter(applies), mistakes);
  for (const [key, isOn] of Object.entries(plant.switches).filter(applies)) if (isOn) rules[key] = true;
  if (plant.mode === "reorder") rules.reorder = true;
  if (plant.mode !== "buffer") return rules;

  rules.buffer = (rules.buffer ?? "").replace(/\s*[x×*]\s*/i, "x").replace(/\s*[,;+]\s*/g, ",");
  if (!/^\d+(x\d+|(,\d+)*)$/.test(rules.buffer)) {
    const message = "Write the buffer as 5x6 for five lanes of six places, or as 8,8,10 for each lane's places.";
    mistakes.push({ field: "buffer", sections: ["moves"], message });
    for (const key of BUFFER_KEYS) delete rules[key];
  }
  if (rules.coat === "sequential") {
    const message = "With a buffer, the two coats can be planned only together, and not one after the other.";
    mistakes.push({ field: "coat", sections: ["costs"], message });
    delete rules.coat;
  }
  return rules;
}

/** @param {Plant} plant @param {Mistake[]} mistakes @returns {Rules} */
function costKeys({ costs }, mistakes) {
  if (!costs || costs.kind === "awaited") return {};
  return { cost_table: costs.kind === "text" ? costs.text : costText(costs.entries, mistakes) };
}

/**
 * The tables of the plant's own rules that have no mistake, with their ids.
 * @param {Plant} plant
 * @param {Exception[]} exceptions
 * @param {Mistake[]} mistakes
 */
function ownRules(plant, exceptions, mistakes) {
  return plant.rules.flatMap((rule) => {
    /** @type {Mistake[]} */
    const ofRule = [];
    /** @type {Rules | null} */
    let table = ruleTable(rule, ofRule);
    for (const { kind, ruleId } of exceptions) {
      const { applyToRule } = EXCEPTIONS[kind];
      if (table && applyToRule && ruleId === rule.id) table = applyToRule(table);
    }
    if (table) mistakes.push(...ofRule);
    return table && ofRule.length === 0 ? [{ id: rule.id, table }] : [];
  });
}

/**
 * What a day is read and planned under. A value with a mistake is left out. Two requests with the same
 * `key` have the same plans, and two with the same `readingKey` also the same reading.
 * @param {Plant} plant
 * @param {Today} today
 * @returns {{request: DayRequest, key: string, readingKey: string, ruleIds: string[], mistakes: Mistake[]}}
 */
export function dayRequest(plant, today) {
  /** @type {Mistake[]} */
  const mistakes = [];
  const { buffer_moves: _, lock_first: __, previous_color: ___, sheet, header_row, ...others } = plant.others;
  /** @type {[string, string][]} */
  const todaysFields = Object.keys(FIELDS)
    .filter(isOfToday)
    .map((key) => [key, fieldText(plant, today, key)]);
  const tables = ownRules(plant, today.exceptions, mistakes);
  /** @type {Rules} */
  const rules = {
    ...others,
    sheet: today.sheet ?? (today.lacksTab ? undefined : sheet),
    header_row: today.headerRow ?? header_row,
    ...columnKeys(choicesOfDay(plant, today)),
    ...fieldValues(todaysFields, mistakes),
    ...plainKeys(plant, mistakes),
    ...costKeys(plant, mistakes),
    rule: tables.map(({ table }) => table),
  };
  for (const exception of today.exceptions) EXCEPTIONS[exception.kind].apply?.(rules, plant, exception);
  // The same rules have the same key, in whatever order they were set.
  const isSet = Object.keys(rules).filter((key) => rules[key] !== undefined && rules[key] !== null);
  const sorted = Object.fromEntries(isSet.sort().map((key) => [key, rules[key]]));
  const request = {
    rules: sorted,
    locked_rows: hasException(today, "pins") ? [] : today.pins.toSorted((a, b) => a - b),
  };
  const ruleIds = tables.map(({ id }) => id);
  const steering = Object.entries(sorted).filter(([key]) => !SAVINGS_KEYS.includes(key));
  const key = JSON.stringify([steering, request.locked_rows]);
  return { request, key, readingKey: JSON.stringify([request, ruleIds]), ruleIds, mistakes };
}

/**
 * The keys of the plant's file, which has nothing of today.
 * @param {Plant} plant
 * @param {Today | undefined} today Where two choices name one role, the one that fits today's sheet wins.
 * @param {Mistake[]} mistakes
 * @returns {Rules}
 */
export function plantFileKeys(plant, today, mistakes) {
  const fitting = today ? choicesOfDay(plant, today) : [];
  const hasModel = fitting.some(({ role }) => role === "model");
  const others = plant.choices.filter((choice) => !fitting.includes(choice) && !(hasModel && choice.role === "model"));
  const awaited = plant.costs?.kind === "awaited" ? { costs: plant.costs.file, costs_sheet: plant.costs.sheet } : {};
  return {
    ...plant.others,
    ...columnKeys(effective([...others, ...fitting])),
    ...plainKeys(plant, mistakes),
    ...costKeys(plant, mistakes),
    ...awaited,
    rule: ownRules(plant, [], mistakes).map(({ table }) => table),
  };
}

/** The plant that a plant file describes. @param {PlantFile} file @returns {Plant} */
export function plantOfFile({ rules, unread_costs, costs_sheet, buffer_moves }) {
  const { columns: _, model_columns: __, place_columns: ___, cost_table, reorder, rule = [], ...keys } = rules;
  if (reorder && keys.buffer) throw new Error("The plant file has both a buffer and reordering. Keep one of the two.");
  if ((keys.fill || keys.no_trades) && !keys.buffer)
    throw new Error("The plant file has fill or no_trades, which need a buffer, and no buffer.");
  /** @type {Plant} */
  const plant = {
    mode: reorder ? "reorder" : keys.buffer ? "buffer" : "trades",
    fields: {},
    switches: {},
    others: {},
    choices: choicesOfKeys(rules),
    rules: rule.map(ruleOfTable),
    costs: null,
  };
  if (cost_table) plant.costs = { kind: "text", text: cost_table };
  if (unread_costs) plant.costs = { kind: "awaited", file: unread_costs, sheet: costs_sheet };
  for (const [key, value] of Object.entries({ ...keys, buffer_moves })) {
    if (value === null || (key === "coat" && value === "base")) continue;
    if (key in SWITCHES) plant.switches[key] = Boolean(value);
    else if (key in FIELDS && !isOfToday(key)) plant.fields[key] = String(value);
    else plant.others[key] = value;
  }
  return plant;
}
