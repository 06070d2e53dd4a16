// What follows from the state: what would be sent, and whether the day can be planned.

import { ROLES, choicesOfDay } from "./columns.js";
import { hasException } from "./exceptions.js";
import { dayRequest } from "./request.js";

/** @typedef {ReturnType<typeof situationOf>} Situation */

/** @param {Plant} plant @param {Day} day */
export function situationOf(plant, day) {
  const { request, key, ruleIds, mistakes } = dayRequest(plant, day.today);
  const isRead = day.readingKey === key;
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
    failure: day.failure?.key === key ? day.failure : null,
    /** Whether the rules are no longer those that a plan or a search was made under. @param {Basis} basis */
    isOutdated: (basis) => basis.key !== key || mistakes.length > 0 || awaitedCosts !== null,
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
    const own = choices.filter((choice) => choice.header === header);
    return own.length > 0 && own.every((choice) => choice.role !== role && choice.was === role);
  };
  const column = day.reading?.columns.find((column) => needed.includes(column.role ?? "") && isTakenAway(column));
  return column?.role ? ROLES[column.role] : null;
}
