// What follows from the state: what would be sent, and whether the day can be planned.

import { ROLES, choicesOfDay } from "./columns.js";
import { hasException } from "./exceptions.js";
import { SAVINGS_KEYS, dayRequest } from "./request.js";

/** @typedef {ReturnType<typeof situationOf>} Situation */

/** @param {Plant} plant @param {Day} day */
export function situationOf(plant, day) {
  const { request, key, readingKey, ruleIds, mistakes } = dayRequest(plant, day.today);
  const isRead = day.readingKey === readingKey;
  const awaitedCosts = plant.costs?.kind === "awaited" && !hasException(day.today, "skip_costs") ? plant.costs : null;
  const unassigned = isRead ? unassignedRole(plant, day, request.rules) : null;
  return {
    plant,
    day,
    request,
    key,
    ruleIds,
    mistakes,
    /** Whether the day's reading is one under these rules. */
    isRead,
    awaitedCosts,
    unassigned,
    /** Whether the sheet, or a rule that does not fit it, keeps the day from being planned. */
    hasProblem: Boolean(day.refusal ?? day.reading?.problem ?? awaitedCosts ?? unassigned),
    /** Why the last search under these very rules had no plan. */
    noPlan: day.failure?.key === key ? day.failure.noPlan : null,
    /** Whether the rules are no longer those that a plan or a search was made under. @param {Basis} basis */
    isOutdated: (basis) =>
      basis.key !== key || mistakes.some(({ field }) => !SAVINGS_KEYS.includes(field)) || awaitedCosts !== null,
    /** Whether a plan's rows are those of the tab that is read now. @param {Basis} basis */
    isOfThisTab: (basis) => basis.tab === (day.reading?.sheet ?? null),
  };
}

/**
 * A list cannot do without its color and its model. If the planner takes one away and gives it to no
 * other column, the server finds the same column again. This is the name of that role.
 * @param {Plant} plant
 * @param {Day} day
 * @param {Rules} rules
 */
function unassignedRole(plant, day, rules) {
  const needed = rules.reorder || rules.no_trades ? ["color"] : ["color", "model"];
  const choices = choicesOfDay(plant, day.today);
  /** @param {Column} column */
  const isTakenAway = ({ header, role }) => {
    const ofColumn = choices.filter((choice) => choice.header === header);
    return ofColumn.length > 0 && ofColumn.every((choice) => choice.role !== role && choice.was === role);
  };
  const column = day.reading?.columns.find((column) => needed.includes(column.role ?? "") && isTakenAway(column));
  return column?.role ? ROLES[column.role] : null;
}

/** Whether several tabs could each be the list. The command line's advice says so. @param {Reading} reading */
export function needsTab({ problem, day }) {
  return !day && Boolean(problem?.hint?.includes("--sheet"));
}
