// The settings beside the plan: today's state, and then the plant's.

import { openCosts, openPlantFile, savePlantFile } from "../actions/files.js";
import { withoutMoveLimits, workOutTradeoff } from "../actions/search.js";
import { pin, removeCosts } from "../actions/settings.js";
import { h } from "../dom.js";
import { ROLES } from "../model/columns.js";
import { costEntries, isForbidden } from "../model/costs.js";
import { EXCEPTIONS, endExceptions, hasException } from "../model/exceptions.js";
import { FIELDS, fieldText, isOfToday } from "../model/request.js";
import { change, show, state } from "../state.js";
import { counted } from "../words.js";
import { button, checkbox, filePicker, mistakeList, section, select, table, textField, userText } from "./controls.js";
import { orderName, span } from "./places.js";
import { ruleList } from "./rule-editor.js";

/** @typedef {import("../model/situation.js").Situation} Situation */

/** @type {[Plant["mode"], string, string][]} */
const MODES = [
  ["trades", "Orders trade within a model", "The bodies keep their sequence."],
  ["buffer", "Bodies go through a buffer", "Lanes before the booth let one body pass another."],
  ["reorder", "The whole day is reordered", "The bodies are not built yet."],
];
/** @type {[string, string][]} */
const COATS = [
  ["", "the base coat"],
  ["filler", "the filler"],
  ["sequential", "the filler, then the base coat"],
  ["both", "both coats together"],
];

/** @param {Situation} situation */
export function settings(situation) {
  const { plant, day } = situation;
  const { fields } = plant;
  const ruleCount = plant.rules.length + (fields.max_run ? 1 : 0);
  const hasSavings = fields.switch_money || fields.switch_solvent || fields.switch_minutes;
  return [
    h(
      "div",
      { class: "card" },
      group(situation, { id: "today", title: "Today", note: todayNote(day), isOpen: true }, todaySettings),
    ),
    h(
      "div",
      { class: "card" },
      h("div", { class: "heading" }, h("h2", {}, "The plant"), plantFileButtons()),
      group(
        situation,
        { id: "moves", title: "What may move", note: MODES.find(([mode]) => mode === plant.mode)?.[1] },
        moveSettings,
      ),
      group(
        situation,
        { id: "rules", title: "Rules", note: ruleCount > 0 ? counted(ruleCount, "rule") : "None" },
        ruleSettings,
      ),
      group(situation, { id: "costs", title: "Costs", note: costNote(situation) }, costSettings),
      group(
        situation,
        { id: "savings", title: "What a switch takes", note: hasSavings ? "Savings are shown" : "Not set" },
        savingsSettings,
      ),
      otherKeys(plant),
    ),
  ];
}

function plantFileButtons() {
  const load = filePicker("Load a plant file", "plant-file", ([file]) => openPlantFile(file), {
    class: "quiet",
    accept: ".toml",
  });
  return [load, button("Save the plant file", savePlantFile, { class: "quiet" })];
}

/** The keys of the fields whose rules collide. @param {Situation} situation */
function collidingKeys({ noPlan }) {
  const keys = noPlan?.rules.filter(({ rule }) => rule === null).map(({ key }) => key);
  return keys ?? [];
}

/** The section that has the control for each rule that can collide and has no field. @type {Record<string, string>} */
const SECTIONS_OF_KEYS = { costs: "costs", due: "moves", latest: "moves", locked: "today" };

/**
 * A section of settings. It shows that it has a mistake or a colliding rule even while it is folded.
 * @param {Situation} situation
 * @param {{id: string, title: string, note?: string, isOpen?: boolean}} head
 * @param {(situation: Situation) => Content} content
 */
function group(situation, head, content) {
  const { mistakes, noPlan } = situation;
  const ownMistakes = mistakes.filter(({ sections }) => sections[0] === head.id);
  const sectionsOfFaults = noPlan?.rules.map(({ key, rule }) =>
    rule === null ? (FIELDS[key]?.section ?? SECTIONS_OF_KEYS[key]) : "rules",
  );
  const collides = sectionsOfFaults?.includes(head.id) ?? false;
  const flag =
    (ownMistakes.length > 0 || collides) &&
    h("span", { class: "flag" }, ownMistakes.length > 0 ? "Has a mistake" : "Collides");
  return section({ ...head, note: flag || head.note, isOpen: head.isOpen || collides }, () => [
    mistakeList(ownMistakes),
    content(situation),
  ]);
}

/**
 * A sentence with a field in it.
 * @param {Situation} situation
 * @param {string} key
 * @param {[string, string?]} words Those before the field, and those after it.
 * @param {Record<string, any>} [props]
 */
function fieldLine(situation, key, [before, after = ""], props = {}) {
  const { plant, day, mistakes } = situation;
  const { number } = FIELDS[key];
  const fields = isOfToday(key) ? day.today.fields : plant.fields;
  /** @param {string} text */
  const set = (text) => {
    fields[key] = text;
    endExceptions(day.today, [key]);
  };
  const flag =
    (collidingKeys(situation).includes(key) && "Collides") || (hasException(day.today, key) && "Eased today");
  const kind = number ? { class: "number", inputmode: number.isWhole ? "numeric" : "decimal" } : {};
  const input = textField(key, fieldText(plant, day.today, key), set, mistakes, {
    ...kind,
    ...props,
  });
  return h("label", {}, before, " ", input, " ", after, flag && h("span", { class: "flag" }, flag));
}

/** @param {Plant} plant @param {string} key @param {string} words */
function switchLine(plant, key, words) {
  return h(
    "label",
    { class: "choice" },
    checkbox(key, plant.switches[key] ?? false, (isOn) => (plant.switches[key] = isOn)),
    words,
  );
}

/** @param {Day} day */
function todayNote({ today: { pins, exceptions } }) {
  const notes = [
    pins.length > 0 && `${pins.length} pinned`,
    exceptions.length > 0 && counted(exceptions.length, "exception"),
  ];
  return notes.filter(Boolean).join(", ") || "Until another sheet is chosen";
}

/** @param {Situation} situation */
function todaySettings(situation) {
  const { plant, day } = situation;
  const { today, reading } = day;
  const list = reading?.day?.list;
  const fromPlant = [
    "lock_first" in plant.others && `${counted(plant.others.lock_first, "car")} on their way`,
    "previous_color" in plant.others && `${plant.others.previous_color} in the nozzle`,
  ].filter(Boolean);
  /** @param {number} row */
  const pinned = (row) => {
    const place = list?.places?.row.indexOf(row) ?? -1;
    const name =
      list?.places && place >= 0
        ? `${orderName(list.places, place)} stays at ${span(list.places, { start: place, cars: list.places.row.lastIndexOf(row) + 1 - place })}`
        : `Row ${row} stays`;
    return h(
      "li",
      {},
      h("span", {}, userText(name)),
      button("Unpin", () => pin(day, row, false), { class: "quiet", "aria-label": `Unpin: ${name}` }),
    );
  };
  /** @param {Exception} exception */
  const eased = (exception) => {
    const rule = plant.rules.find(({ id }) => id === exception.ruleId);
    if (exception.ruleId && !rule) return [];
    const effect = EXCEPTIONS[exception.kind].effect.replace("RULE", () => rule?.name ?? "");
    const undo = () => change(() => (today.exceptions = today.exceptions.filter((other) => other !== exception)));
    return h(
      "li",
      {},
      h("span", {}, effect),
      button("Undo", undo, { class: "quiet", "aria-label": `Undo: ${effect}` }),
    );
  };
  return [
    fieldLine(situation, "lock_first", ["The first", "cars are on their way"], { placeholder: "0" }),
    fieldLine(situation, "previous_color", ["Before car 1, the nozzle held"], {
      list: "colors",
      placeholder: "unknown",
    }),
    h(
      "datalist",
      { id: "colors" },
      (reading?.colors ?? []).map((value) => h("option", { value })),
    ),
    fromPlant.length > 0 &&
      h("small", {}, `The plant file sets this for each day: ${fromPlant.join(" and ")}. See Columns and more.`),
    h("ul", { id: "pins", class: "offers", "aria-label": "Pinned orders" }, today.pins.map(pinned)),
    h(
      "ul",
      { id: "exceptions", class: "offers", "aria-label": "Exceptions for today" },
      today.exceptions.flatMap(eased),
    ),
  ];
}

/** @param {Situation} situation */
function moveSettings(situation) {
  const { plant } = situation;
  /** @param {typeof MODES[number]} choice */
  const modeLine = ([mode, words, meaning]) => {
    const choose = () => {
      plant.mode = mode;
      if (mode === "buffer") plant.fields.buffer ||= "5x6";
    };
    const radio = checkbox(`mode-${mode}`, plant.mode === mode, choose, { type: "radio", name: "mode" });
    return h("label", { class: "choice" }, radio, h("span", {}, words, h("small", {}, meaning)));
  };
  const [trades, throughBuffer, reorder] = MODES.map(modeLine);
  const buffer = plant.mode === "buffer" && [
    fieldLine(situation, "buffer", ["Its lanes are"], { class: "short" }),
    h("small", {}, "5x6 is five lanes of six places. 8,8,10 gives each lane's places."),
    fieldLine(situation, "fill", ["It always holds", "bodies"], { placeholder: "any" }),
    switchLine(plant, "no_trades", "Each order keeps its body"),
  ];
  return [
    h(
      "div",
      { role: "radiogroup", "aria-label": "What may move" },
      trades,
      throughBuffer,
      h("div", { class: "indented" }, buffer),
      reorder,
    ),
    fieldLine(situation, "max_delay", ["An order comes at most", "places later"], { placeholder: "any" }),
    fieldLine(situation, "max_advance", ["An order comes at most", "places earlier"], { placeholder: "any" }),
    switchLine(plant, "allow_late", "Orders may miss their due dates, as few as possible"),
    tradeoff(situation),
  ];
}

/** What each limit on moves is worth, once the planner asks. @param {Situation} situation */
function tradeoff({ plant, day, request, hasProblem }) {
  const asked = state.screen.tradeoff;
  if (asked?.key !== JSON.stringify(withoutMoveLimits(request))) {
    return (
      !hasProblem &&
      button("What is a limit worth?", () => workOutTradeoff(day, request), { id: "work-out-tradeoff", class: "quiet" })
    );
  }
  if (!asked.points) return h("p", { role: "status" }, "Trying seven limits…");
  const most = Math.max(1, ...asked.points.map(({ cost }) => cost ?? 0));
  /** @param {TradeoffPoint} point */
  const row = ({ max_shift: places, cost }) => {
    const limit = places === null ? "No limit" : `${places} places`;
    const use = () => change(() => (plant.fields.max_delay = plant.fields.max_advance = String(places ?? "")));
    const bar = h("span", { class: "bar", style: { width: `${(7 * (cost ?? 0)) / most}em` } });
    return [
      limit,
      [bar, " ", cost ?? "No plan"],
      button("Use", use, { class: "quiet", "aria-label": `Use: ${limit}` }),
    ];
  };
  const unit = asked.points.every(({ cost, switches }) => cost === switches) ? "Switches" : "Cost";
  return table(["Either way", unit, ""], asked.points.map(row), { id: "tradeoff" });
}

/** @param {Situation} situation */
function ruleSettings(situation) {
  return [
    fieldLine(situation, "max_run", ["At most", "cars in a row have one color"], { placeholder: "any" }),
    ruleList(situation),
  ];
}

/** @param {Situation} situation */
function costNote({ plant, day }) {
  if (plant.costs?.kind === "awaited") return `Waiting for ${plant.costs.file}`;
  const entries = costEntries(plant, day);
  if (!entries) return "A table is loaded";
  const bans = entries.filter(isForbidden).length;
  const notes = [
    entries.length > bans && counted(entries.length - bans, "cost"),
    bans > 0 && counted(bans, "forbidden change"),
  ];
  return notes.filter(Boolean).join(", ") || "All changes count the same";
}

/** @param {Situation} situation */
function costSettings(situation) {
  const { plant, mistakes } = situation;
  const coatIsWrong = mistakes.some(({ field }) => field === "coat");
  return [
    h(
      "div",
      { class: "row" },
      plant.costs?.kind !== "awaited" &&
        button("Edit the table", () => show({ isEditingCosts: true }), { id: "edit-costs" }),
      filePicker("Load a sheet of costs", "costs-file", ([file]) => openCosts(file), { class: "quiet" }),
      plant.costs &&
        button("Remove", removeCosts, {
          class: "quiet",
          "aria-label": "Remove the costs",
        }),
    ),
    fieldLine(situation, "default_cost", ["A change that the table lacks costs"]),
    fieldLine(situation, "purge_after", ["Purge the nozzle after", "cars of one color"], { placeholder: "never" }),
    fieldLine(situation, "purge_cost", ["A purge costs"], { placeholder: "1" }),
    fieldLine(situation, "move_cost", ["An order that leaves its place costs"], { placeholder: "0" }),
    h(
      "label",
      {},
      "Count ",
      select("coat", plant.fields.coat ?? "", COATS, (coat) => (plant.fields.coat = coat), {
        "aria-invalid": coatIsWrong && "true",
      }),
    ),
    switchLine(plant, "two_tone", "This booth also paints the roofs of two-tone cars"),
  ];
}

/** @param {Situation} situation */
function savingsSettings(situation) {
  return [
    h("p", { class: "note" }, "Each plan then shows what it saves. These figures do not change the plan."),
    fieldLine(situation, "switch_money", ["One switch costs"]),
    fieldLine(situation, "currency", ["The currency is"], { class: "short", placeholder: "EUR" }),
    fieldLine(situation, "switch_solvent", ["It takes", "liters of solvent"]),
    fieldLine(situation, "switch_minutes", ["It takes", "minutes of booth time"]),
  ];
}

/** What each key without a control means. @type {Record<string, (value: any) => string>} */
const OTHER_KEYS = {
  sheet: (name) => `The orders are on the tab “${name}”.`,
  header_row: (row) => `The headers are in row ${row}.`,
  headers: (roles) => `The plant's own headers: ${Object.values(roles).flat().join(", ")}.`,
  strict: () => "Every warning stops the plan.",
  lock_first: (cars) => `Each day starts with ${counted(cars, "car")} on their way.`,
  previous_color: (color) => `Each day starts with ${color} in the nozzle.`,
  buffer_moves: (file) => `The command line writes the buffer's moves to ${file}.`,
};

/** All else that the plant holds, so that nothing acts unseen. @param {Plant} plant */
function otherKeys(plant) {
  /** @param {string} words @param {() => unknown} forget */
  const line = (words, forget) =>
    h(
      "li",
      {},
      h("span", {}, userText(words)),
      button("Forget", () => change(forget), { class: "quiet", "aria-label": `Forget: ${words}` }),
    );
  /** @param {Choice} choice */
  const ofChoice = (choice) => {
    const { header, role, was } = choice;
    const ignored =
      header === null
        ? `No column is read as ${ROLES[was ?? role]}.`
        : `“${header}” is not read as ${ROLES[was ?? role]}.`;
    const words = role === "travels" ? ignored : `“${header}”: ${ROLES[role]}.`;
    return line(words, () => (plant.choices = plant.choices.filter((other) => other !== choice)));
  };
  const ofKeys = Object.entries(plant.others).map(([key, value]) =>
    line(OTHER_KEYS[key]?.(value) ?? `${key} = ${JSON.stringify(value)}`, () => delete plant.others[key]),
  );
  const lines = [...plant.choices.map(ofChoice), ...ofKeys];
  const head = { id: "remembered", title: "Columns and more", note: `${lines.length} remembered` };
  return lines.length > 0 && section(head, () => h("ul", { class: "offers" }, lines));
}
