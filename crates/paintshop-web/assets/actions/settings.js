// Changes to the plant and to today that take more than one assignment.

import { focus } from "../dom.js";
import { withChoice } from "../model/columns.js";
import { changeKey, costEntries, isForbidden } from "../model/costs.js";
import { controlId, newRule } from "../model/own-rules.js";
import { change, show, state } from "../state.js";

/** Unfolds the way to a value that cannot be used, and says why. @param {Mistake} mistake */
export function showMistake({ field, sections, message }) {
  change(() => sections.forEach((section) => (state.open[section] = true)));
  show({ error: message, isEditingCosts: sections.includes("cost-table") });
  focus(field);
}

/** @param {Day} day @param {Column} column @param {string} role */
export function chooseRole({ reading, today }, column, role) {
  change(() => {
    state.plant.choices = withChoice(state.plant.choices, reading?.columns ?? [], column, role);
    today.missingHeaders = today.missingHeaders.filter((header) => header !== column.header);
    // The list of columns stays open when this choice solves the problem that had opened it.
    state.open.columns = true;
  });
}

/** Reads the day from another tab, or below another row. @param {Day} day @param {Partial<Today>} table */
export function chooseTable(day, table) {
  change(() => {
    // Rows of another tab are other orders.
    if ("sheet" in table) Object.assign(day.today, { headerRow: null, pins: [] });
    Object.assign(day.today, table, { missingHeaders: [] });
    state.open.columns = true;
  });
}

/** @param {Day} day @param {number} row @param {boolean} isPinned */
export function pin(day, row, isPinned) {
  const others = day.today.pins.filter((own) => own !== row);
  change(() => (day.today.pins = isPinned ? [...others, row] : others));
}

/** @param {Condition} condition The cars that it counts at first. */
export function addRule(condition) {
  const rule = newRule(state.plant.rules, condition);
  change(() => {
    state.plant.rules.push(rule);
    state.open[controlId(rule, "editor")] = true;
  });
  focus(controlId(rule, "kind"));
}

/** @param {RuleDraft} rule */
export function removeRule(rule) {
  change(() => {
    state.plant.rules = state.plant.rules.filter((own) => own !== rule);
    delete state.open[controlId(rule, "editor")];
  });
  focus("add-rule");
}

/** Sets the cost of one change, or clears it with an empty text. @param {Day} day @param {CostEntry} edited */
export function setCost(day, edited) {
  const { plant } = state;
  const entries = costEntries(plant, day) ?? [];
  const key = changeKey(edited.from, edited.to);
  const others = entries.filter(({ from, to }) => changeKey(from, to) !== key);
  change(() => {
    // Until now every change cost 1, and the others go on doing so.
    if (entries.every(isForbidden) && !isForbidden(edited)) plant.fields.default_cost ||= "1";
    plant.costs = { kind: "entries", entries: edited.cost === "" ? others : [...others, edited] };
  });
}

/** Eases a rule for today. @param {Day} day @param {string} kind @param {string | null} [ruleId] */
export function addException(day, kind, ruleId = null) {
  change(() => {
    const entries = kind === "bans" ? costEntries(state.plant, day) : null;
    if (entries) state.plant.costs = { kind: "entries", entries };
    day.today.exceptions.push({ kind, ruleId });
    state.open.today = true;
  });
}

/** Sets the plant and today back to what a plan was made under. @param {Day} day @param {Plan} plan */
export function restoreRulesOf(day, plan) {
  const { plant, today } = structuredClone(plan.basis);
  change(() => {
    state.plant = plant;
    day.today = today;
  });
  focus("download-plan");
}
