// Changes to the plant and to today that take more than one assignment.

import { focus } from "../dom.js";
import { withChoice } from "../model/columns.js";
import { changeKey, costEntries, isForbidden } from "../model/costs.js";
import { endExceptions } from "../model/exceptions.js";
import { controlId, newRule } from "../model/own-rules.js";
import { SAVINGS_KEYS } from "../model/request.js";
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

/** @param {Day} day @param {number | null} headerRow Null lets the server find it. */
export function chooseHeaderRow(day, headerRow) {
  change(() => {
    Object.assign(day.today, { headerRow, missingHeaders: [] });
    state.open.columns = true;
  });
}

/** @param {Day} day @param {number} row @param {boolean} isPinned */
export function pin(day, row, isPinned) {
  const others = day.today.pins.filter((pinned) => pinned !== row);
  const pins = isPinned ? [...others, row] : others;
  change(() => {
    Object.assign(day.today, { pins, pinnedTab: day.reading?.sheet ?? null });
    endExceptions(day.today, ["pins"]);
  });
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
  const rules = state.plant.rules.filter((other) => other !== rule);
  replaceSettings(structuredClone({ ...state.plant, rules }), null, `The rule “${rule.name}” is deleted.`);
  focus("add-rule");
}

export function removeCosts() {
  const plant = structuredClone({ ...state.plant, costs: null });
  delete plant.fields.default_cost;
  replaceSettings(plant, null, "The costs and forbidden changes are removed.");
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
    day.today.exceptions.push({ kind, ruleId, ...(entries && { entries }) });
    state.open.today = true;
  });
}

/**
 * Replaces the plant and today, with a notice that offers to undo it.
 * @param {Plant} plant
 * @param {Today | null} today
 * @param {string} notice
 */
export function replaceSettings(plant, today, notice) {
  const replaced = { plant: state.plant, today: state.day?.today ?? null };
  change(() => {
    state.plant = plant;
    if (state.day && today) state.day.today = today;
  });
  show({ notice, replaced });
}

/** Sets the plant and today back to what a plan was made under. @param {Plan} plan */
export function restoreRulesOf(plan) {
  const { plant, today } = structuredClone(plan.basis);
  // What a switch takes is no rule, so newer figures stay.
  for (const key of SAVINGS_KEYS) plant.fields[key] = state.plant.fields[key] || (plant.fields[key] ?? "");
  replaceSettings(plant, today, `The rules are again those of plan ${plan.number}.`);
  focus("download-plan");
}
