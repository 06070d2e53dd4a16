// The day's sheet, and what each of its columns means.

import { chooseTab, goBackTo } from "../actions/days.js";
import { openFiles, openSample } from "../actions/files.js";
import { chooseHeaderRow, chooseRole } from "../actions/settings.js";
import { h } from "../dom.js";
import { ROLES, choicesOfDay, roleAsRead } from "../model/columns.js";
import { needsTab } from "../model/situation.js";
import { clockTime, counted, sentence } from "../words.js";
import { button, filePicker, section, select, table, userText } from "./controls.js";

/** @typedef {import("../model/situation.js").Situation} Situation */

/** @param {State} state @param {Situation} situation */
export function dayCard({ files, earlierDays }, situation) {
  const { day } = situation;
  const { reading } = day;
  const notes = reading?.diagnostics.filter(({ level }) => level === "note") ?? [];
  const size = reading?.size ?? (reading || day.refusal ? "" : "Reading…");
  const tab = reading?.day && reading.sheets.length > 1 ? `, ${reading.sheet}` : "";
  const name = h(
    "h2",
    { id: "day-name" },
    userText(files[day.file].name + tab),
    " ",
    h("span", { class: "note" }, size),
  );
  return h(
    "section",
    { class: "card", "aria-labelledby": "day-name", "aria-busy": !situation.isRead && "true" },
    h(
      "div",
      { class: "heading" },
      name,
      button("Sample", openSample, { class: "quiet" }),
      filePicker("Choose a sheet", "sheet-file", openFiles, { multiple: true }),
    ),
    reading && (reading.columns.length > 0 || reading.sheets.length > 0) && columnsSection(situation, reading),
    reading?.day &&
      reading.columns.length === 0 &&
      h("p", { class: "note" }, "This is no order list. Any rules in the file hold too, and are not shown here."),
    notes.length > 0 &&
      section({ id: "notes", title: "Notes", note: `${notes.length} on how it was read` }, () =>
        h(
          "ul",
          {},
          notes.map(({ cause }) => h("li", {}, sentence(cause))),
        ),
      ),
    earlierDays.length > 0 && earlierLists(files, earlierDays),
  );
}

/** @param {State["files"]} files @param {Day[]} days */
function earlierLists(files, days) {
  /** @param {Day} day */
  const entry = (day) => {
    const tab = day.reading && day.reading.sheets.length > 1 ? `, ${day.reading.sheet}` : "";
    const name = files[day.file].name + tab;
    const note = h(
      "span",
      { class: "note" },
      `${clockTime(day.time)}, ${counted(day.plans.length + (day.search ? 1 : 0), "plan")}`,
    );
    return h(
      "li",
      {},
      h("span", {}, userText(name), " ", note),
      button("Go back", () => goBackTo(day), { class: "quiet", "aria-label": `Go back to ${name}` }),
    );
  };
  return section({ id: "earlier-lists", title: "Earlier lists", note: String(days.length) }, () =>
    h("ul", { class: "offers" }, days.map(entry)),
  );
}

/** Such as "Model: Body + Roof · Color: Finish". @param {Column[]} columns */
function roleSummary(columns) {
  const parts = Object.entries(ROLES).flatMap(([role, words]) => {
    const headers = columns
      .filter((column) => column.role === role)
      .map(({ header }) => header)
      .join(" + ");
    if (!headers) return [];
    return headers.toLowerCase() === words.toLowerCase() ? words : `${words}: ${headers}`;
  });
  return parts.join(" · ");
}

/** @param {Situation} situation @param {Reading} reading */
function columnsSection(situation, reading) {
  const isOpen = (!reading.day && !needsTab(reading)) || situation.unassigned !== null;
  const head = { id: "columns", title: "Columns", note: roleSummary(reading.columns), isOpen };
  return section(head, () => [
    tableChoice(situation.day, reading),
    h("div", { class: "scroll" }, reading.columns.length > 0 && columnTable(situation, reading)),
  ]);
}

/** The workbook's tab, and the row of the header. @param {Day} day @param {Reading} reading */
function tableChoice(day, reading) {
  /** @type {[string, string][]} */
  const tabs = reading.sheets.map((name) => [name, name]);
  /** @type {[string, string][]} */
  const rows = reading.header_choices.map(({ number, cells }) => [
    String(number),
    `Row ${number}: ${cells.join(", ")}`,
  ]);
  const tab = needsTab(reading) ? "" : (reading.sheet ?? day.today.sheet ?? "");
  const found =
    day.today.headerRow || !reading.header_row ? "Find them automatically" : `Row ${reading.header_row}, as found`;
  return h(
    "div",
    { class: "row" },
    tabs.length > 1 &&
      h(
        "label",
        {},
        "Tab ",
        select("tab", tab, tab ? tabs : [["", "Choose a tab…"], ...tabs], (sheet) => chooseTab(day, sheet)),
      ),
    h(
      "label",
      {},
      "Headers ",
      select("header-row", String(day.today.headerRow ?? ""), [["", found], ...rows], (row) =>
        chooseHeaderRow(day, Number(row) || null),
      ),
    ),
  );
}

/** One row for each column, so that a wide sheet hides none. @param {Situation} situation @param {Reading} reading */
function columnTable({ plant, day }, { columns, rows }) {
  const choices = choicesOfDay(plant, day.today);
  /** @param {Column} column @param {number} index */
  const row = (column, index) => {
    const role = choices.findLast(({ header }) => header === column.header)?.role ?? roleAsRead(column);
    // A column of lanes is read only with a buffer.
    const roles = Object.entries(ROLES).filter(
      ([offered]) => offered !== "lane" || plant.mode === "buffer" || role === offered,
    );
    const choice = select(`role-${index}`, role, roles, (chosen) => chooseRole(day, column, chosen), {
      "aria-label": `What the column ${column.header} means`,
      class: ["travels", "stays"].includes(role) ? "plain" : null,
      // A column is named by its header, so one without any cannot be given a role.
      disabled: !column.header,
    });
    const values = rows.slice(0, 4).map(({ cells }) => cells[index] || "–");
    return [
      userText(column.header || "(no header)"),
      choice,
      h("span", { class: "values" }, userText(values.join(", "))),
    ];
  };
  return table(["Column", "Means", "First values"], columns.map(row), { class: "columns" });
}
