// Opens and saves the planner's files: the day's sheet, the plant file and the costs.

import * as api from "../api.js";
import { download, focus } from "../dom.js";
import { plantFileKeys, plantOfFile } from "../model/request.js";
import { change, newDay, newId, screenOfNewDay, show, state } from "../state.js";
import { folded } from "../words.js";
import { showMistake } from "./settings.js";
import { resumeSearch } from "./search.js";

/** The server's limit on a request's body. */
const MAX_BYTES = 32 << 20;

/** A copy of a file's content, which lasts if the file is then changed or deleted. @param {File} file @returns {Promise<StoredFile>} */
async function read(file) {
  if (file.size > MAX_BYTES) throw new Error(`${file.name} is larger than 32 MB. The command line takes larger files.`);
  try {
    return { name: file.name, bytes: await file.arrayBuffer() };
  } catch {
    throw new Error(`${file.name} cannot be read. It may be a folder, or locked by another program.`);
  }
}

/** Opens what was dropped or chosen: a plant file, the costs that the plant waits for, and one sheet. @param {File[]} files */
export async function openFiles(files) {
  const plantFiles = files.filter((file) => folded(file.name).endsWith(".toml"));
  if (plantFiles.length > 1) throw new Error("These are several plant files. Choose one.");
  if (plantFiles.length > 0) await openPlantFile(plantFiles[0]);
  const { costs } = state.plant;
  const awaitedName = costs?.kind === "awaited" ? folded(costs.file).split(/[/\\]/).pop() : null;
  const costsFile = files.find((file) => folded(file.name) === awaitedName);
  if (costsFile) await openCosts(costsFile);
  // A workbook can have the costs on one sheet, and the orders on another.
  const mayHaveOrders = costs?.kind === "awaited" && costs.sheet !== null && !state.day;
  const sheets = files.filter((file) => !plantFiles.includes(file) && (file !== costsFile || mayHaveOrders));
  if (sheets.length > 1) {
    throw new Error(
      `Only one sheet of orders can be planned at a time: ${sheets.map(({ name }) => name).join(" or ")}.`,
    );
  }
  if (sheets.length > 0) startDay(await read(sheets[0]));
}

export async function openSample() {
  startDay(await api.sample());
}

/** Makes `day` the one that is planned, and the present one the previous. @param {Day} day */
function switchTo(day) {
  const leaving = state.day;
  // A day that could never be read, such as a wrong file, is not worth going back to.
  const isWorthKeeping = leaving?.reading?.day || leaving?.plans.length;
  if (isWorthKeeping || state.previousDay === day) state.previousDay = isWorthKeeping ? leaving : null;
  state.day = day;
  Object.assign(state.screen, screenOfNewDay());
  if (leaving?.search?.job) api.remove(`jobs/${leaving.search.job}`);
  if (leaving?.search) Object.assign(leaving.search, { job: null, isStopping: true });
  if (leaving?.upload) api.remove(`sheets/${leaving.upload}`);
  if (leaving) leaving.upload = null;

  const days = [day, state.previousDay].filter((own) => own !== null);
  const kept = new Set(days.flatMap((own) => [own.file, ...own.plans]));
  for (const records of [state.files, state.plans]) {
    for (const id of Object.keys(records)) if (!kept.has(id)) delete records[id];
  }
}

/** @param {StoredFile} file */
function startDay(file) {
  const day = newDay(newId());
  change(() => {
    state.files[day.file] = file;
    delete state.open.columns;
    switchTo(day);
  });
  focus("solve");
  return day;
}

export function goBackToPreviousDay() {
  const day = state.previousDay;
  if (!day) return;
  change(() => switchTo(day));
  resumeSearch();
  focus("solve");
}

/** Makes a plan the day's list. All that was set for today still holds. @param {Day} day @param {Plan} plan */
export function goOnFrom(day, plan) {
  if (!plan.sheet) return;
  const today = structuredClone(day.today);
  const rows = plan.view.list.places?.row ?? [];
  const sources = plan.view.sources ?? [];
  const next = startDay(plan.sheet);
  change(() => {
    // The plan's rows are in another order, so each pin goes to its order's place in the plan.
    next.pinnedPlaces = [...sources.keys()].filter((place) => today.pins.includes(rows[sources[place]]));
    next.today = { ...today, pins: [] };
    state.open.today = true;
  });
  show({ notice: "The plan is now the day's list. Say how many cars are on their way, and solve again." });
  focus("lock_first");
}

/** @param {File} file */
export async function openPlantFile(file) {
  const plant = plantOfFile(await api.upload("rules", await read(file)));
  change(() => {
    state.plant = plant;
    // What was set aside or eased belonged to the other plant.
    for (const day of [state.day, state.previousDay]) {
      if (day) Object.assign(day.today, { missingHeaders: [], lacksTab: false, exceptions: [] });
    }
  });
  show({ notice: `The plant's columns, rules and costs are now those of ${file.name}.` });
}

/** @param {File} file */
export async function openCosts(file) {
  const { costs } = state.plant;
  /** @type {Record<string, string>} */
  const query = costs?.kind === "awaited" && costs.sheet ? { sheet: costs.sheet } : {};
  const { cost_table: text } = await api.upload("costs", await read(file), query);
  change(() => {
    state.plant.costs = { kind: "text", text };
    const today = state.day?.today;
    if (today) today.exceptions = today.exceptions.filter(({ kind }) => kind !== "skip_costs" && kind !== "bans");
  });
}

export async function savePlantFile() {
  /** @type {Mistake[]} */
  const mistakes = [];
  const keys = plantFileKeys(state.plant, state.day?.today, mistakes);
  if (mistakes.length > 0) showMistake(mistakes[0]);
  else download(await api.file("plant-file", keys));
}

/** Saves all that a plan was made under, today's part too, as a plant file for `paintshop check`. @param {Plan} plan */
export async function saveRulesOf(plan) {
  const { bytes } = await api.file("plant-file", plan.basis.request.rules);
  download({ name: plan.report.name.replace(/html$/, "toml"), bytes });
}
