// What keeps the day from being planned, or should be checked first, each with a way out.

import { chooseTab } from "../actions/days.js";
import { openCosts } from "../actions/files.js";
import { solve } from "../actions/search.js";
import { addException } from "../actions/settings.js";
import { h } from "../dom.js";
import { ROLES } from "../model/columns.js";
import { costEntries } from "../model/costs.js";
import { EXCEPTIONS, hasException } from "../model/exceptions.js";
import { needsTab } from "../model/situation.js";
import { change, show } from "../state.js";
import { capitalized, sentence } from "../words.js";
import { button, filePicker, message, userText } from "./controls.js";

/** @typedef {import("../model/situation.js").Situation} Situation */

/** Solve sends the focus to the first problem. */
const FIRST_PROBLEM = { id: "problem", tabindex: "-1" };

/** @param {Situation} situation */
export function problems(situation) {
  const { day, awaitedCosts, noPlan } = situation;
  return [
    readingProblem(situation) ?? (awaitedCosts && awaitedCostsMessage(awaitedCosts, day)),
    noPlan && noPlanMessage(situation, noPlan),
    warnings(situation),
  ];
}

/** @param {Situation} situation */
function warnings(situation) {
  const ofReading = (situation.day.reading?.diagnostics ?? []).filter(({ level }) => level === "warning");
  const all = [
    ...unusedChoices(situation).map((text) => h("li", {}, text)),
    ...ofReading.map((warning) => h("li", {}, sentence(warning.cause), " ", confirmations(situation, warning))),
  ];
  return all.length > 0 && message("warning", { id: "warnings" }, "Please check.", h("ul", {}, all));
}

/**
 * A guess at a column's role gets no warning once the planner has named that role. This offers it for each
 * column that a warning quotes, if its advice for the command line is about such a guess.
 * @param {Situation} situation
 * @param {Note | Refusal} warning
 */
function confirmations({ plant, day }, { cause, hint }) {
  if (!/^if |confirms it$/.test(hint ?? "")) return [];
  /** @param {Column} column */
  const isGuessed = ({ header, role }) => {
    const flag = role === "model" ? "--model-columns" : `--column ${role}=`;
    return (
      hint?.includes(flag) && cause.includes(`"${header}"`) && !plant.choices.some((choice) => choice.header === header)
    );
  };
  return (day.reading?.columns ?? []).filter(isGuessed).map(({ header, role }) => {
    const confirm = () => change(() => role && plant.choices.push({ header, role, was: role }));
    return button(`Confirm ${header} as ${ROLES[role ?? ""]}`, confirm, { class: "quiet" });
  });
}

/** @param {Day} day @param {string} kind @param {string | null} [ruleId] */
function exceptionButton(day, kind, ruleId) {
  return button(EXCEPTIONS[kind].offer, () => addException(day, kind, ruleId));
}

/** @param {{file: string}} costs @param {Day | null} day */
export function awaitedCostsMessage({ file }, day) {
  const choose = filePicker("Choose that file", "awaited-costs-file", ([chosen]) => openCosts(chosen), {
    class: "primary",
  });
  const text = [
    "The plant file names them in ",
    userText(file),
    ". A page cannot open a file by its name, so please choose it.",
  ];
  return message(
    "problem",
    FIRST_PROBLEM,
    "The costs are missing.",
    text,
    h("div", { class: "row" }, choose, day && exceptionButton(day, "skip_costs")),
  );
}

/** @param {Situation} situation */
function readingProblem(situation) {
  const { plant, day, unassigned } = situation;
  if (day.refusal) return message("problem", FIRST_PROBLEM, "The day cannot be planned.", day.refusal);
  if (unassigned)
    return message(
      "problem",
      FIRST_PROBLEM,
      `No column is the ${unassigned.toLowerCase()}.`,
      "Choose one under Columns.",
    );
  const { reading } = day;
  if (!reading?.problem) return null;
  const { problem } = reading;
  if (needsTab(reading)) {
    const tabs = reading.sheets.map((tab) => button(userText(tab), () => chooseTab(day, tab)));
    return message(
      "problem",
      FIRST_PROBLEM,
      "Which tab is to be planned?",
      "Several have a list of orders.",
      h("div", { class: "row" }, tabs),
    );
  }

  const misfits = plant.rules.flatMap((rule) => {
    const cause = reading.day?.rules[day.readingRules.indexOf(rule.id)]?.problem;
    if (!cause) return [];
    return h(
      "li",
      {},
      h("span", {}, h("b", {}, userText(rule.name)), ": ", sentence(cause)),
      exceptionButton(day, "skip_rule", rule.id),
    );
  });
  if (misfits.length > 0)
    return message("problem", FIRST_PROBLEM, "A rule does not fit this sheet.", h("ul", { class: "offers" }, misfits));

  const mistakes = [problem, ...(problem.others ?? [])];
  if (reading.problem_is_in_costs) {
    const edit =
      costEntries(plant, day) && button("Edit the costs", () => show({ isEditingCosts: true }), { class: "primary" });
    const causes = h(
      "ul",
      {},
      mistakes.map(({ cause }) => h("li", {}, sentence(cause))),
    );
    return message(
      "problem",
      FIRST_PROBLEM,
      "The costs do not fit this day.",
      causes,
      h("div", { class: "row" }, edit, exceptionButton(day, "skip_costs")),
    );
  }
  /** @param {Note | Refusal} mistake */
  const atRow = (mistake) => {
    const { row, cause } = mistake;
    const cells = reading.rows.find(({ number }) => number === row)?.cells;
    const shown =
      cells &&
      h(
        "span",
        { class: "values" },
        userText(
          cells
            .slice(0, 12)
            .map((cell) => cell || "(empty)")
            .join(" | "),
        ),
      );
    return h("li", {}, row ? `Row ${row}: ${cause}.` : sentence(cause), " ", confirmations(situation, mistake), shown);
  };
  const lacksRole = !reading.day && reading.columns.length > 0 && problem.row === reading.header_row;
  const advice = lacksRole
    ? "Say under Columns which is the model and which the color, or choose another tab or row of headers."
    : null;
  const title = reading.day ? "The day cannot be planned." : "The sheet cannot be read.";
  return message("problem", FIRST_PROBLEM, title, advice, h("ul", { class: "bad-rows" }, mistakes.map(atRow)));
}

/** A sentence on each of the plant's choices that today's sheet has no use for. @param {Situation} situation */
function unusedChoices({ plant, day: { today, reading } }) {
  const tab =
    today.lacksTab && !today.sheet && plant.others.sheet
      ? [
          `The workbook has no tab “${plant.others.sheet}”, so ${reading?.sheet ? `“${reading.sheet}”` : "another"} is read.`,
        ]
      : [];
  const missing = plant.choices.filter(
    ({ header, role }) => header && today.missingHeaders.includes(header) && role !== "travels",
  );
  /** @param {Choice} choice */
  const explain = ({ header, role }) => {
    const others =
      reading?.columns.filter((column) => column.role === role).map((column) => `“${column.header}”`) ?? [];
    const instead = others.length > 0 ? `Today that is ${others.join(" + ")}.` : "Today no column is.";
    const start = `This sheet has no column “${header}”`;
    return role === "stays"
      ? `${start}, which was to stay in its place.`
      : `${start}, which was chosen as ${ROLES[role]}. ${instead}`;
  };
  return [...tab, ...missing.map(explain)];
}

/**
 * The kind of exception that would ease a rule, if there is one.
 * @param {Situation} situation
 * @param {RuleAtFault} fault
 */
function easingKind({ plant, day }, { key, rule }) {
  if (rule !== null) return "ease_rule";
  switch (key) {
    case "due":
    case "latest":
      return "late";
    case "costs":
      return costEntries(plant, day) ? "bans" : "skip_costs";
    case "locked":
      if (day.today.pins.length > 0 && !hasException(day.today, "pins")) return "pins";
      return day.reading?.columns.some(({ role }) => role === "locked") ? "locked" : null;
    default:
      return key in EXCEPTIONS ? key : null;
  }
}

/** The button that eases a rule for today and solves again. @param {Situation} situation @param {RuleAtFault} fault */
function remedy(situation, fault) {
  const { day, ruleIds } = situation;
  const kind = easingKind(situation, fault);
  const ruleId = fault.rule === null ? undefined : ruleIds[fault.rule];
  if (!kind || (!ruleId && hasException(day.today, kind))) return null;
  return button(EXCEPTIONS[kind].offer, () => {
    addException(day, kind, ruleId);
    return solve();
  });
}

/** @param {Situation} situation @param {NoPlan} noPlan */
function noPlanMessage(situation, { proof, rules, is_minimal: isMinimal }) {
  const offers = rules.map((fault) =>
    h("li", {}, h("span", {}, userText(capitalized(fault.meaning))), remedy(situation, fault)),
  );
  const list = h("ul", { class: "offers" }, offers);
  if (!proof) {
    const closest = rules.length > 0 ? " The closest sequence still broke these:" : "";
    return message(
      "problem",
      { id: "no-plan" },
      "No plan was found in the time.",
      `One may exist, so try a longer search.${closest}`,
      list,
    );
  }
  let lead = isMinimal
    ? "These rules cannot hold together. Ease one, and the day is solved again:"
    : "Some of these rules cannot hold together. Ease one, and the day is solved again:";
  if (rules.length <= 1) lead = rules.length === 1 ? "This rule cannot hold:" : "";
  return message(
    "problem",
    { id: "no-plan" },
    "No plan can keep all the rules.",
    sentence(proof),
    h("p", {}, lead),
    list,
  );
}
