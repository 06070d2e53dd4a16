// The plan in view: its figures, its strips, and the sections that tell more of it.

import { goOnFrom } from "../actions/days.js";
import { downloadPlan } from "../actions/search.js";
import { restoreRulesOf } from "../actions/settings.js";
import { h } from "../dom.js";
import { SAVINGS_KEYS } from "../model/request.js";
import { shownPlan } from "../state.js";
import { capitalized, counted, sentence } from "../words.js";
import { button, message, paged, section, userText } from "./controls.js";
import { planList } from "./history.js";
import { lanesSection } from "./lanes.js";
import { ordersSection } from "./orders.js";
import { axis, legend, strip } from "./places.js";
import { runListSection } from "./run-list.js";

/** @typedef {import("../model/situation.js").Situation} Situation */

/** @param {State} state @param {Situation} situation */
export function planCard(state, situation) {
  const { day } = situation;
  const plan = day.search?.view ? null : shownPlan(state);
  const view = day.search?.view ?? plan?.view;
  const basis = plan?.basis ?? day.search?.basis;
  if (!view || !basis) return listAsGiven(situation);
  const isOutdated = situation.isOutdated(basis);
  const hasOtherPrices = SAVINGS_KEYS.some((key) => basis.request.rules[key] !== situation.request.rules[key]);
  // A proof holds only under the rules that it was made for.
  const tiles = isOutdated || !view.bound ? view.tiles : [...view.tiles, view.bound];
  const badge = (isOutdated && "Outdated") || (!plan && "Searching") || (view.is_optimal && "Optimal") || "Best found";
  const title = h(
    "h2",
    { id: "plan-title" },
    plan ? `Plan ${plan.number}` : "New plan",
    " ",
    h("span", { id: "badge", class: `badge ${badge.toLowerCase()}` }, badge),
  );
  return h(
    "section",
    { id: "plan", class: "card", "aria-labelledby": "plan-title" },
    h("div", { class: "heading" }, title, actions(situation, plan, isOutdated)),
    isOutdated && outdatedMessage(day, plan),
    !isOutdated &&
      hasOtherPrices &&
      message(
        "notice",
        { id: "other-prices" },
        "What a switch takes has changed.",
        "Solve again to see the savings at these figures.",
      ),
    h(
      "p",
      { id: "headline", role: "status" },
      plan ? "" : "So far: ",
      `${view.headline}.`,
      view.fault_as_given && ` ${view.fault_as_given}.`,
    ),
    h(
      "div",
      { class: `tiles${isOutdated ? " outdated" : ""}` },
      tiles.map(({ value, meaning }) => h("div", {}, h("b", {}, value), " ", meaning)),
    ),
    plan &&
      plan.notes.length > 0 &&
      message(
        plan.sheet ? "warning" : "problem",
        { id: "file-notes" },
        "About the plan's file.",
        h(
          "ul",
          {},
          plan.notes.map((note) => h("li", {}, sentence(note))),
        ),
      ),
    strips(view.list, view.colors),
    view.rules.length > 0 && violationsSection(view),
    view.late.length > 0 && lateSection(view.late),
    lanesSection(state, view, plan?.bufferFiles ?? null),
    runListSection(state, view),
    ordersSection(state, day, view, situation.isOfThisTab(basis)),
    planList(state, situation),
  );
}

/** @param {Situation} situation @param {Plan | null} plan @param {boolean} isOutdated */
function actions({ day, isOfThisTab }, plan, isOutdated) {
  // After a buffer, the plan's list is in the booth's order, and no longer in that of arrival.
  // The plan of an instance file is a plain list, which lacks that file's own rules.
  const canGoOn =
    plan?.sheet && !plan.view.buffer && !day.search && isOfThisTab(plan.basis) && Boolean(day.reading?.columns.length);
  return [
    canGoOn &&
      button("Go on from this plan", () => goOnFrom(day, plan), {
        id: "go-on",
        class: "quiet",
        title: "Make this plan the day's list",
      }),
    button("Printable report", () => downloadPlan("report"), { id: "download-report" }),
    (!plan || plan.sheet) &&
      button("Download the plan", () => downloadPlan("sheet"), {
        id: "download-plan",
        class: isOutdated ? null : "primary",
      }),
  ];
}

/** @param {Day} day @param {Plan | null} plan */
function outdatedMessage(day, plan) {
  const restore = plan && !day.search && button("Go back to its rules", () => restoreRulesOf(plan), { class: "quiet" });
  return message(
    "warning",
    { id: "outdated" },
    "The rules have changed.",
    "This plan was made under other ones, and may break them. ",
    restore,
  );
}

/** The day before its first plan. @param {Situation} situation */
function listAsGiven({ day, hasProblem, noPlan }) {
  const given = day.reading?.day;
  if (!given) return null;
  const { list } = given;
  const switches = list.places?.color ? list.parts.reduce((sum, part) => sum + (part.given_switches ?? 0), 0) : null;
  const figures = switches === null ? "" : `The list has ${counted(switches, "switch")}. `;
  const next = day.search
    ? "Searching for the first plan…"
    : !hasProblem && !noPlan && "Solve to see how few it needs.";
  return h(
    "section",
    { id: "as-given", class: "card", "aria-labelledby": "given-title" },
    h("h2", { id: "given-title" }, "As given"),
    h("p", { role: "status" }, figures, given.fault_as_given && `${given.fault_as_given}. `, next),
    strips(list, null),
  );
}

/** Each day of each line, before and after. @param {ListView} list @param {number[] | null} planned */
function strips(list, planned) {
  const { places } = list;
  /** @param {Part} part */
  const ofPart = (part) => {
    const given = part.given_switches === null ? "" : counted(part.given_switches, "switch");
    const switches =
      part.switches === null ? given : `${counted(part.switches, "switch")}${given && `, from ${part.given_switches}`}`;
    return h(
      "div",
      { class: "part" },
      part.name && h("p", {}, h("b", {}, userText(part.name)), ` ${counted(part.cars, "car")}, ${switches}`),
      places?.color && strip(planned ? "Before" : "Given", list, places.color, part),
      planned && strip("After", list, planned, part),
      places && (places.color || planned) && axis(places, part),
    );
  };
  const [parts, more] = paged("parts", list.parts, 12);
  const [colors, moreColors] = paged(
    "legend",
    list.colors.filter(({ cars }) => cars > 0),
    40,
  );
  return h(
    "div",
    { class: list.parts.length > 1 ? "parts several" : "parts" },
    places
      ? legend(colors)
      : h("p", { class: "note" }, "The list is too long to draw here. The printable report has its strips."),
    places && moreColors,
    h("div", {}, parts.map(ofPart)),
    more,
  );
}

/** @param {PlanView} view */
function violationsSection({ rules, list }) {
  const cars = list.parts.reduce((sum, part) => sum + part.cars, 0);
  const dividers = list.parts
    .slice(1)
    .map(({ start }) => `M${(100 * start) / cars} 0v1`)
    .join("");
  /** @param {string} caption @param {Violations} violations */
  const bar = (caption, { count, marks, positions }) => {
    const label = `${caption}: ${counted(count, "violation")}${positions && `, at ${positions}`}`;
    const d = marks.map(([left, width]) => `M${left} 0h${width}v1h${-width}z`).join("");
    const picture = h(
      "svg",
      { viewBox: "0 0 100 1", preserveAspectRatio: "none", "aria-hidden": "true" },
      h("path", { d }),
      h("path", { class: "ticks", d: dividers }),
    );
    return h(
      "div",
      { class: "line" },
      h("span", {}, caption, " ", h("b", {}, count)),
      h("div", { class: "marks", role: "img", "aria-label": label, title: label }, picture),
    );
  };
  /** @param {PlanView["rules"][number]} rule */
  const ofRule = ({ name, words, before, after }) => {
    const where =
      (after.positions && `The plan breaks it at ${after.positions}.`) ||
      (before.positions && `The list as given broke it at ${before.positions}.`);
    return h(
      "div",
      { class: "violations" },
      h("p", {}, h("b", {}, userText(name)), " ", userText(capitalized(words))),
      before.count + after.count > 0
        ? [bar("Before", before), bar("After", after)]
        : h("p", { class: "note" }, "No violations, before or after."),
      where && h("p", { class: "note" }, where),
    );
  };
  /** @param {"before" | "after"} side */
  const total = (side) => rules.reduce((sum, rule) => sum + rule[side].count, 0);
  const note = `${counted(total("after"), "violation")}, from ${total("before")}`;
  return section({ id: "violations", title: "The plant's rules", note, isOpen: true }, () => rules.map(ofRule));
}

/** @param {string[]} late */
function lateSection(late) {
  const [shown, more] = paged("late", late, 10);
  return section({ id: "late", title: "Late orders", note: String(late.length), isOpen: true }, () => [
    h(
      "ul",
      {},
      shown.map((order) => h("li", {}, userText(sentence(order)))),
    ),
    more,
  ]);
}
