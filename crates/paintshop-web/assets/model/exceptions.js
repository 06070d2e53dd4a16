// Ways to ease a rule, or to leave it out, for one day. The plant keeps its rule as it is.

import { costText, isForbidden, withBansPriced } from "./costs.js";

/** What a violation costs once a rule may be broken. */
const EASED_WEIGHT = 10;

/**
 * @typedef {object} ExceptionKind
 * @property {string} offer The words on its button.
 * @property {string} effect What it does, once it is made. `RULE` stands for the name of a plant's own rule.
 * @property {(rules: Rules, plant: Plant, exception: Exception) => void} [apply] Changes the keys that are sent.
 * @property {(table: Rules) => Rules | null} [applyToRule] Changes one of the plant's own rules, or leaves it out.
 */

/** A kind that eases the rule of one field has that field's key. @type {Record<string, ExceptionKind>} */
export const EXCEPTIONS = {
  ease_rule: {
    offer: "Let it be broken today",
    effect: `“RULE” may be broken, at a cost of ${EASED_WEIGHT} each time.`,
    applyToRule: ({ no_worse: _, ...table }) => ("change_cost" in table ? table : { ...table, weight: EASED_WEIGHT }),
  },
  skip_rule: { offer: "Leave this rule out today", effect: "“RULE” is left out.", applyToRule: () => null },
  late: {
    offer: "Allow late orders today",
    effect: "Orders may be late, as few as possible.",
    apply: (rules) => (rules.allow_late = true),
  },
  max_run: {
    offer: "Allow longer runs today",
    effect: "A run may be longer than the limit, with a purge.",
    apply: (rules) => {
      rules.purge_after ??= rules.max_run;
      delete rules.max_run;
    },
  },
  max_delay: {
    offer: "Lift this limit today",
    effect: "An order may come any number of places later.",
    apply: (rules) => delete rules.max_delay,
  },
  max_advance: {
    offer: "Lift this limit today",
    effect: "An order may come any number of places earlier.",
    apply: (rules) => delete rules.max_advance,
  },
  lock_first: {
    offer: "Let these cars move too",
    effect: "The cars on their way may move.",
    apply: (rules) => delete rules.lock_first,
  },
  previous_color: {
    offer: "Clean the nozzle first",
    effect: "The nozzle is cleaned before the first car.",
    apply: (rules) => delete rules.previous_color,
  },
  // Pins are no key of a plant file, so `dayRequest` leaves them out itself.
  pins: { offer: "Let the pinned orders move", effect: "The pinned orders may move." },
  earliest: {
    offer: "Ignore them today",
    effect: "The earliest positions are ignored.",
    apply: (rules) => (rules.columns.earliest = ""),
  },
  locked: {
    offer: "Ignore the column of locks today",
    effect: "The column of locks is ignored.",
    apply: (rules) => (rules.columns.locked = ""),
  },
  bans: {
    offer: "Allow them today, at a high cost",
    effect: "Forbidden changes are allowed, at ten times the dearest other cost.",
    apply: (rules, { costs }, exception) => {
      const entries = costs?.kind === "entries" ? costs.entries : costs && exception.entries;
      if (!entries) return;
      if (entries.every(isForbidden)) rules.default_cost ??= 1;
      rules.cost_table = costText(withBansPriced(entries, rules.default_cost || 1), []);
    },
  },
  skip_costs: {
    offer: "Plan without these costs today",
    effect: "The costs and forbidden changes are left out.",
    apply: (rules) => {
      delete rules.cost_table;
      delete rules.default_cost;
    },
  },
};

/** @param {Today} today @param {string} kind */
export function hasException(today, kind) {
  return today.exceptions.some((exception) => exception.kind === kind);
}

/** Ends the exceptions of some kinds, since the planner has set their rules anew. @param {Today} today @param {string[]} kinds */
export function endExceptions(today, kinds) {
  today.exceptions = today.exceptions.filter(({ kind }) => !kinds.includes(kind));
}
