// The day's plans, and two of them side by side.

import { saveRulesOf } from "../actions/files.js";
import { focus, h } from "../dom.js";
import { ROLES } from "../model/columns.js";
import { FIELDS, SWITCHES } from "../model/request.js";
import { change, show, shownPlan } from "../state.js";
import { clockTime, counted } from "../words.js";
import { button, paged, section, table, userText } from "./controls.js";
import { axis, orderName, strip } from "./places.js";

/** @typedef {import("../model/situation.js").Situation} Situation */

/** @param {State} state @param {Situation} situation */
export function planList(state, situation) {
  const { day } = situation;
  const shown = shownPlan(state);
  if (!shown) return null;
  const plans = day.plans.map((id) => state.plans[id]);
  const compared = plans.find((plan) => plan.id === state.screen.comparedWith && plan !== shown);
  const hasCosts = plans.some(({ view }) => view.cost !== null);
  /** @param {Plan} plan @param {number} index */
  const row = (plan, index) => {
    const { id, number, time, view } = plan;
    const changes =
      index > 0
        ? differences(plans[index - 1], plan)
            .map(([name]) => name)
            .join("; ") || "Nothing"
        : "";
    const showIt = () => {
      change(() => (day.shown = id));
      focus("download-plan");
    };
    const compare = () => show({ comparedWith: plan === compared ? null : id });
    const buttons = [
      plan === shown
        ? h("b", {}, "In view")
        : button("Show", showIt, { class: "quiet", "aria-label": `Show plan ${number}` }),
      plan !== shown &&
        button("Compare", compare, {
          class: "quiet",
          "aria-label": `Compare with plan ${number}`,
          "aria-pressed": String(plan === compared),
        }),
    ];
    const status = situation.isOutdated(plan.basis) ? "Other rules" : view.is_optimal ? "Optimal" : "Best found";
    return [
      `Plan ${number}`,
      clockTime(time),
      view.switches,
      ...(hasCosts ? [view.cost ?? "–"] : []),
      status,
      userText(changes),
      buttons,
    ];
  };
  return section({ id: "plans", title: "Plans of this day", note: String(plans.length) }, () => [
    table(
      ["Plan", "Made", "Switches", ...(hasCosts ? ["Cost"] : []), "Status", "What had changed", ""],
      plans.map(row).reverse(),
      { id: "plan-list", class: "wide" },
    ),
    compared && comparison(compared, shown),
    button(`Save the rules of plan ${shown.number}, to check it elsewhere`, () => saveRulesOf(shown), {
      id: "save-plan-rules",
      class: "quiet",
    }),
  ]);
}

/** All that a plan was made under, by name. @param {Plan} plan @returns {Map<string, string>} */
function settingsOf({ basis: { request }, view }) {
  const { rules, locked_rows: pins } = request;
  const places = view.list.places;
  const pinned = pins.map((row) =>
    places?.row.includes(row) ? orderName(places, places.row.indexOf(row)) : `Row ${row}`,
  );
  const columns = { model: rules.model_columns.join(" + "), stays: rules.place_columns.join(", ") };
  /** @type {[string, unknown][]} */
  const all = [
    ["What may move", rules.reorder ? "The whole day" : rules.buffer ? "Bodies, in a buffer" : "Orders of one model"],
    ["Pinned orders", pinned.join(", ")],
    ["The tab", rules.sheet],
    ["The row of headers", rules.header_row],
  ];
  for (const [key, { name }] of Object.entries(FIELDS)) all.push([name, rules[key]]);
  for (const [key, name] of Object.entries(SWITCHES)) all.push([name, rules[key] && "Yes"]);
  for (const [role, header] of Object.entries(columns)) all.push([`Column: ${ROLES[role]}`, header]);
  for (const [role, header] of Object.entries(rules.columns)) all.push([`Column: ${ROLES[role]}`, header || "None"]);
  for (const { name, words } of view.rules) all.push([`Rule “${name}”`, words]);
  return new Map(all.map(([name, value]) => [name, String(value ?? "")]));
}

/** The name of each setting in which two plans differ, with its two values. @param {Plan} first @param {Plan} second */
function differences(first, second) {
  const settings = [first, second].map(settingsOf);
  const names = new Set(settings.flatMap((ofPlan) => [...ofPlan.keys()]));
  const rows = [...names]
    .map((name) => [name, ...settings.map((ofPlan) => ofPlan.get(name) || "–")])
    .filter(([, a, b]) => a !== b);
  const [a, b] = [first, second].map(({ basis }) => basis.request.rules.cost_table);
  if (a !== b) rows.push(["The table of costs", a ? "A table" : "–", b ? (a ? "Another table" : "A table") : "–"]);
  return rows;
}

/** @param {Plan} first @param {Plan} second */
function comparison(first, second) {
  const views = [first.view, second.view];
  /** @type {[string, (view: PlanView) => number | null | undefined][]} */
  const figures = [
    ["Switches", (view) => view.switches],
    ["Cost", (view) => view.cost],
    ["Orders moved", (view) => view.moved],
    ["Late orders", (view) => (views.some(({ late }) => late.length > 0) ? view.late.length : null)],
  ];
  for (const name of new Set(views.flatMap(({ rules }) => rules.map((rule) => rule.name)))) {
    figures.push([`Violations of “${name}”`, (view) => view.rules.find((rule) => rule.name === name)?.after.count]);
  }
  const rows = figures
    .map(([name, of]) => [name, ...views.map((view) => of(view) ?? "–")])
    .filter(([, a, b]) => a !== "–" || b !== "–");
  const head = ["", `Plan ${first.number}`, `Plan ${second.number}`];
  const all = [...rows, ...differences(first, second)].map((cells) => cells.map(userText));
  return h(
    "div",
    { id: "comparison" },
    h("h3", {}, `Plan ${first.number} beside plan ${second.number}`),
    table(head, all),
    comparedStrips(first, second),
  );
}

/** @param {Plan} first @param {Plan} second */
function comparedStrips(first, second) {
  const [a, b] = [first.view, second.view];
  const { places } = b.list;
  const [colorsA, colorsB] = [a.colors, b.colors];
  if (!places || !a.list.places || !colorsA || !colorsB) return null;
  if (colorsA.length !== colorsB.length)
    return h("p", { class: "note" }, "The two plans read the sheet differently, so their places cannot be compared.");
  /** @param {PlanView} view @param {number} place */
  const rowAt = ({ list, sources }, place) => list.places?.row[sources?.[place] ?? place];
  const others = [...colorsB.keys()].filter((place) => rowAt(a, place) !== rowAt(b, place)).length;
  const [parts, more] = paged("compared-parts", b.list.parts, 12);
  /** @param {Part} part */
  const ofPart = (part) =>
    h(
      "div",
      { class: "part" },
      part.name && h("p", {}, h("b", {}, userText(part.name))),
      strip(`Plan ${first.number}`, a.list, colorsA, part),
      strip(`Plan ${second.number}`, b.list, colorsB, part),
      axis(places, part),
    );
  return [
    h("p", {}, `They have different orders in ${counted(others, "place")}.`),
    h("div", { class: "parts several" }, parts.map(ofPart)),
    more,
  ];
}
