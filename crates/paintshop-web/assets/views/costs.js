// The table of changeover costs, in a dialog of its own.

import { setCost } from "../actions/settings.js";
import { h } from "../dom.js";
import { changeKey, costEntries, costFieldId, isForbidden } from "../model/costs.js";
import { hasException } from "../model/exceptions.js";
import { show } from "../state.js";
import { button, chip, mistakeList, select, table, textField, userText } from "./controls.js";

/** @typedef {import("../model/situation.js").Situation} Situation */

/** With more colors than this, the table shows the changes from one of them at a time. */
const MAX_MATRIX_COLORS = 30;

/** @param {State} state @param {Situation} situation */
export function costDialog({ screen }, situation) {
  const close = () => show({ isEditingCosts: false });
  /** @param {HTMLDialogElement} dialog */
  const ref = (dialog) => {
    if (screen.isEditingCosts && !dialog.open) dialog.showModal();
    if (!screen.isEditingCosts && dialog.open) dialog.close();
  };
  const heading = h(
    "div",
    { class: "heading" },
    h("h2", { id: "cost-title" }, "What each change costs"),
    button("Done", close, { class: "primary" }),
  );
  const props = { id: "cost-dialog", "aria-labelledby": "cost-title", ref, oncancel: close };
  return h("dialog", props, screen.isEditingCosts && [heading, content(situation, screen.costsFrom)]);
}

/** @param {Situation} situation @param {string | null} costsFrom */
function content({ plant, day, mistakes, isRead }, costsFrom) {
  const colors = day.reading?.day?.list.colors;
  const entries = costEntries(plant, day);
  if (!colors) return h("p", {}, "The table appears once the day's sheet can be read, since it has the day's colors.");
  if (!entries && hasException(day.today, "skip_costs")) {
    return h("p", {}, "The costs are left out today. Undo that under Today to see them.");
  }
  if (!entries) {
    const cause = "it has cells that are no costs, none of this day's colors, or over 1,000 colors";
    return h(
      "p",
      {},
      isRead
        ? `The loaded table cannot be edited here: ${cause}. Change it in its file, and load it again.`
        : "Reading…",
    );
  }

  const byKey = new Map(entries.map((entry) => [changeKey(entry.from, entry.to), entry]));
  // What an empty cell costs. Beside costs of their own, it needs a default.
  const fallback = plant.fields.default_cost || (entries.every(isForbidden) ? "1" : "");
  /** @param {ColorStyle} before @param {ColorStyle} after */
  const cell = ({ name: from }, { name: to }) => {
    if (from === to) return "";
    const entry = byKey.get(changeKey(from, to));
    const kind = entry ? isForbidden(entry) && "forbidden" : !fallback && "missing";
    const props = {
      class: `number ${kind || ""}`,
      placeholder: fallback || "?",
      "aria-label": `From ${from} to ${to}`,
    };
    return textField(
      costFieldId(from, to),
      entry?.cost ?? "",
      (cost) => setCost(day, { from, to, cost }),
      mistakes,
      props,
    );
  };
  /** @param {ColorStyle} color */
  const named = (color) => [chip(color), " ", userText(color.name)];
  const todays = new Set(
    colors.flatMap((from) =>
      colors.length > MAX_MATRIX_COLORS ? [] : colors.map((to) => changeKey(from.name, to.name)),
    ),
  );
  const others = todays.size > 0 ? [...byKey.keys()].filter((key) => !todays.has(key)).length : 0;
  const setDefault = (/** @type {string} */ text) => (plant.fields.default_cost = text);
  const defaultField = textField("cost-of-empty-cell", plant.fields.default_cost ?? "", setDefault, [], {
    class: "number",
    placeholder: fallback || "?",
  });
  const lead = [
    h(
      "p",
      { class: "note" },
      "Type a cost, or x to forbid a change.",
      others > 0 && ` The ${others} entries for colors that this day lacks are kept.`,
    ),
    h(
      "p",
      {},
      h("label", {}, "An empty cell costs ", defaultField),
      !fallback && " Without this, no cell may be empty.",
    ),
  ];
  const wrong = mistakeList(
    mistakes.filter(({ field, sections }) => field === "default_cost" || sections.includes("cost-table")),
  );

  if (colors.length <= MAX_MATRIX_COLORS) {
    const head = ["From ↓ to →", ...colors.map((color) => h("span", { title: color.name }, chip(color)))];
    const rows = colors.map((from) => [named(from), ...colors.map((to) => cell(from, to))]);
    return [lead, h("div", { class: "scroll" }, table(head, rows, { class: "costs" })), wrong];
  }
  const from = colors.find(({ name }) => name === costsFrom) ?? colors[0];
  const choice = select(
    "costs-from",
    from.name,
    colors.map(({ name }) => [name, name]),
    (name) => show({ costsFrom: name }),
  );
  const rows = colors.filter((to) => to !== from).map((to) => [named(to), cell(from, to)]);
  return [
    lead,
    h("label", {}, "From ", choice),
    h("div", { class: "scroll" }, table(["To", "Cost"], rows, { class: "costs" })),
    wrong,
  ];
}
