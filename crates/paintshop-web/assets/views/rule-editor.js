// The plant's own rules, each as a sentence whose parts are controls.

import { addRule, removeRule } from "../actions/settings.js";
import { h } from "../dom.js";
import { controlId, isCount } from "../model/own-rules.js";
import { change, shownPlan, state } from "../state.js";
import { capitalized, counted, folded, sentence } from "../words.js";
import { button, section, select, textField, userText } from "./controls.js";

/** @typedef {import("../model/situation.js").Situation} Situation */
/** @typedef {{header: string, stays: boolean, hasRole: boolean, values: string[] | null}} RuleColumn */
/** @typedef {{rule: RuleDraft, columns: RuleColumn[], mistakes: Mistake[]}} Editing */

/** @type {[RuleDraft["kind"], string][]} */
const KINDS = [
  ["at_most", "At most"],
  ["at_least", "At least"],
  ["between", "Between"],
  ["min_run", "Runs of at least"],
  ["before", "First come all"],
  ["change_cost", "A change costs"],
];
/** @type {[RuleDraft["scope"], string][]} */
const SCOPES = [
  ["any", "in any"],
  ["block", "in each block of"],
  ["column", "in each"],
  ["all", "of the day's"],
];
/** @type {[RuleDraft["counts"], string][]} */
const SUBJECTS = [
  ["cars", "with"],
  ["each", "of each"],
];
/** @type {[RuleDraft["strictness"], string][]} */
const STRICTNESS = [
  ["hard", "must hold"],
  ["no_worse", "may be no worse than as given"],
  ["weight", "may be broken, at a cost of"],
];

/** @param {Situation} situation */
export function ruleList(situation) {
  const { reading } = situation.day;
  const all = (reading?.columns ?? []).map(({ header, stays, role }, index) => ({
    header,
    stays,
    hasRole: role !== null,
    values: reading?.day?.values[index] ?? null,
  }));
  const columns = all.filter(({ header }) => header);
  const add = () => addRule(firstCondition(columns, []));
  return [
    h(
      "div",
      {},
      situation.plant.rules.map((rule) => ruleEntry(situation, { rule, columns, mistakes: situation.mistakes })),
    ),
    columns.some(({ stays }) => !stays) && button("Add a rule", add, { id: "add-rule" }),
  ];
}

/** The value that a planner most likely means. @param {RuleColumn | undefined} column @param {string[]} [taken] */
function likelyValue(column, taken = []) {
  const values = column?.values?.filter((value) => value !== "" && !taken.includes(value)) ?? [];
  return values.find((value) => /^(y|yes|ja|oui|s[ií]|x|1|true)$/i.test(value)) ?? values[0] ?? "";
}

/** A condition to start from, on a column that looks like an option. @param {RuleColumn[]} columns @param {Condition[]} taken @returns {Condition} */
function firstCondition(columns, taken) {
  const free = columns.filter(({ header, stays }) => !stays && !taken.some(({ column }) => column === header));
  const column =
    free.find(({ hasRole, values }) => !hasRole && values && values.length > 1) ??
    free.find(({ values }) => values) ??
    free[0];
  return { column: column?.header ?? "", values: [likelyValue(column)] };
}

/** @param {Situation} situation @param {Editing} editing */
function ruleEntry({ day, noPlan, ruleIds, isOutdated }, editing) {
  const { rule, mistakes } = editing;
  const id = controlId(rule, "editor");
  // After a refusal, the last reading is of another rule.
  const check = day.refusal ? undefined : day.reading?.day?.rules[day.readingRules.indexOf(rule.id)];
  const prefix = `the rule ${JSON.stringify(rule.name.trim())}: `;
  const remarks = (day.reading?.diagnostics ?? []).filter(({ cause }) => check && cause.startsWith(prefix));
  const collides = noPlan?.rules.some((fault) => fault.rule !== null && ruleIds[fault.rule] === rule.id);
  const isSkipped = day.today.exceptions.some(({ kind, ruleId }) => kind === "skip_rule" && ruleId === rule.id);
  const flag =
    (mistakes.some(({ sections }) => sections.includes(id)) && "Has a mistake") ||
    (check?.problem && "Does not fit this sheet") ||
    (collides && "Collides");
  const plan = shownPlan(state);
  const planned = plan && !isOutdated(plan.basis) ? plan.view.rules[ruleIds.indexOf(rule.id)] : null;
  const noun = rule.kind === "change_cost" ? "change" : "violation";
  const inPlan = plan && planned ? `, ${planned.after.count} in plan ${plan.number}` : "";
  const given = check?.given && `${counted(check.given.count, noun)} as given${inPlan}`;
  const note = [
    check && [userText(capitalized(check.words)), h("br")],
    flag ? h("span", { class: "flag" }, flag) : isSkipped ? "Left out today" : given,
    remarks.map(({ cause }) => [h("br"), h("b", {}, sentence(cause.slice(prefix.length)))]),
  ];
  return section({ id, title: userText(rule.name), note, class: "rule" }, () => editor(editing));
}

/** @param {Editing} editing */
function editor(editing) {
  const { rule } = editing;
  /** @param {RuleDraft["kind"]} kind */
  const setKind = (kind) => {
    rule.kind = kind;
    // Runs of at least one car would ask nothing.
    if (kind === "min_run" && rule.amount === "1") rule.amount = "3";
  };
  const strictness = choice(editing, "strictness", STRICTNESS, "How strict the rule is");
  return [
    h(
      "p",
      { class: "sentence" },
      select(controlId(rule, "kind"), rule.kind, KINDS, setKind, { "aria-label": "What the rule asks" }),
      " ",
      sentenceAfterKind(editing),
    ),
    h(
      "div",
      {},
      isCount(rule) && [
        h(
          "p",
          { class: "sentence" },
          "From ",
          field(editing, "from", "From which car or time", { class: "short", placeholder: "the start" }),
          " to ",
          field(editing, "to", "To which car or time", { class: "short", placeholder: "the end" }),
        ),
        h("small", {}, "Give a time such as 14:00, or count the day's cars from 1. The last is -1."),
      ],
    ),
    rule.kind !== "change_cost" &&
      h(
        "p",
        { class: "sentence" },
        "It ",
        strictness,
        " ",
        rule.strictness === "weight" && field(editing, "weight", "The cost of a violation"),
      ),
    h(
      "div",
      { class: "heading" },
      h("label", {}, "Name ", field(editing, "name", "The rule's name", { class: null })),
      button("Delete", () => removeRule(rule), { class: "quiet", "aria-label": `Delete ${rule.name}` }),
    ),
  ];
}

/** @param {Editing} editing @param {"name" | "amount" | "upTo" | "size" | "from" | "to" | "weight"} part @param {string} label @param {Record<string, any>} [props] */
function field({ rule, mistakes }, part, label, props = {}) {
  return textField(controlId(rule, part), rule[part], (text) => (rule[part] = text), mistakes, {
    class: "number",
    "aria-label": label,
    ...props,
  });
}

/** @param {Editing} editing @param {keyof RuleDraft} part @param {[string, string][]} options @param {string} label */
function choice({ rule }, part, options, label) {
  return select(controlId(rule, part), String(rule[part]), options, (value) => Object.assign(rule, { [part]: value }), {
    "aria-label": label,
  });
}

/**
 * The options for one of some names. A name that today's sheet lacks stays among them.
 * @param {string[]} names
 * @param {string} chosen
 * @param {string} empty The words for the empty name.
 * @returns {[string, string][]}
 */
function optionsWith(names, chosen, empty) {
  const others = names.map((name) => (folded(name) === folded(chosen) ? chosen : name));
  return [...new Set([...others, chosen])].map((name) => [name, name || empty]);
}

/** @param {RuleColumn[]} columns @param {boolean} stays */
function headers(columns, stays) {
  return columns.filter((column) => column.stays === stays).map(({ header }) => header);
}

/** @param {Editing} editing @returns {Content} */
function sentenceAfterKind(editing) {
  const { rule, columns } = editing;
  const amount = field(editing, "amount", rule.kind === "change_cost" ? "The cost of a change" : "How many cars");
  const eachColumn = choice(editing, "each", optionsWith(headers(columns, false), rule.each, "Choose…"), "The column");
  if (rule.kind === "change_cost") return [amount, " whenever ", eachColumn, " changes"];

  /** @param {RuleDraft["counts"]} counts */
  const setSubject = (counts) => {
    rule.counts = counts;
    if (rule.cars.length === 0) rule.cars.push(firstCondition(columns, []));
  };
  const subject = select(controlId(rule, "counts"), rule.counts, SUBJECTS, setSubject, { "aria-label": "Which cars" });
  const cars = h("span", {}, " cars ", subject, " ", rule.counts === "each" ? eachColumn : conditions(editing, "cars"));
  if (rule.kind === "min_run") return [amount, cars];
  if (rule.kind === "before")
    return [
      cars,
      rule.later.length > 0 ? ", before those with " : ", before all others ",
      conditions(editing, "later"),
    ];

  const placeColumns = optionsWith(headers(columns, true), rule.scopeColumn, "Choose…");
  const extent =
    rule.scope === "column"
      ? [choice(editing, "scopeColumn", placeColumns, "The column of the place"), "'s"]
      : rule.scope !== "all" && field(editing, "size", "Among how many cars");
  return [
    h("span", {}, amount, rule.kind === "between" && [" and ", field(editing, "upTo", "The most cars")], " "),
    h("span", {}, choice(editing, "scope", SCOPES, "Where they are counted"), " ", extent),
    cars,
  ];
}

/** Such as "Sunroof = yes and Color = red or black". @param {Editing} editing @param {"cars" | "later"} part */
function conditions(editing, part) {
  const { rule, columns } = editing;
  const all = rule[part];
  const canRemove = part === "later" || all.length > 1;
  const shown = all.map((condition, index) => {
    const remove =
      canRemove &&
      button("×", () => change(() => all.splice(index, 1)), {
        class: "quiet",
        "aria-label": `Remove the condition on ${condition.column}`,
      });
    return h(
      "span",
      {},
      index > 0 && " and ",
      conditionControls(editing, condition, controlId(rule, `${part}-${index}`)),
      remove,
    );
  });
  const add = () => change(() => all.push(firstCondition(columns, all)));
  const canAdd = headers(columns, false).length > all.length;
  return h(
    "span",
    {},
    h("span", {}, shown),
    canAdd &&
      button(all.length > 0 ? "and…" : "with…", add, {
        id: controlId(rule, `${part}-and`),
        class: "quiet",
        "aria-label": "Add a condition on another column",
      }),
  );
}

/** @param {Editing} editing @param {Condition} condition @param {string} id */
function conditionControls({ columns, mistakes }, condition, id) {
  /** @param {string} name */
  const named = (name) => columns.find(({ header }) => folded(header) === folded(name));
  const column = named(condition.column);
  /** @param {string} name */
  const setColumn = (name) => Object.assign(condition, { column: name, values: [likelyValue(named(name))] });
  const { values } = condition;
  /** @param {string} value @param {number} index */
  const valueControl = (value, index) => {
    /** @param {string} text */
    const set = (text) => (values[index] = text);
    const props = { "aria-label": `The value of ${condition.column}` };
    const valueId = `${id}-value-${index}`;
    // A column of very many values, such as order numbers, has them typed.
    const control = column?.values
      ? select(valueId, value, optionsWith(column.values, value, "(empty)"), set, props)
      : textField(valueId, value, set, mistakes, { class: "short", ...props });
    const remove =
      values.length > 1 &&
      button("×", () => change(() => values.splice(index, 1)), {
        class: "quiet",
        "aria-label": `Remove the value ${value}`,
      });
    return h("span", {}, index > 0 && " or ", control, remove);
  };
  const addValue = () => change(() => values.push(likelyValue(column, values)));
  return [
    select(id, condition.column, optionsWith(headers(columns, false), condition.column, "Choose…"), setColumn, {
      "aria-label": "The column",
    }),
    " = ",
    h("span", {}, values.map(valueControl)),
    button("or…", addValue, {
      id: `${id}-or`,
      class: "quiet",
      "aria-label": `Add another value of ${condition.column}`,
    }),
  ];
}
