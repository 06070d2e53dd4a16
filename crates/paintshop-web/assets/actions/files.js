// Opens and saves the planner's files: the day's sheet, the plant file and the costs.

import * as api from "../api.js";
import { download } from "../dom.js";
import { endExceptions } from "../model/exceptions.js";
import { dayRequest, plantFileKeys, plantOfFile } from "../model/request.js";
import { newDay, show, state } from "../state.js";
import { folded } from "../words.js";
import { startDay } from "./days.js";
import { replaceSettings, showMistake } from "./settings.js";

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
  const arePlantFiles = await Promise.all(files.map(isPlantFile));
  const plantFiles = files.filter((_, index) => arePlantFiles[index]);
  if (plantFiles.length > 1) throw new Error("These are several plant files. Choose one.");
  const plant = plantFiles.length > 0 ? await readPlant(plantFiles[0]) : state.plant;
  const awaitedName = plant.costs?.kind === "awaited" ? folded(plant.costs.file).split(/[/\\]/).pop() : null;
  const costsFile = files.find((file) => folded(file.name) === awaitedName);
  const sheets = files.filter((file) => !plantFiles.includes(file) && file !== costsFile);
  if (sheets.length > 1) {
    throw new Error(
      `Only one sheet of orders can be planned at a time: ${sheets.map(({ name }) => name).join(" or ")}.`,
    );
  }
  // A workbook can have the costs on one tab, and the orders on another.
  if (sheets.length === 0 && costsFile && (await hasOrders(await read(costsFile), plant))) sheets.push(costsFile);
  const costs = costsFile ? await readCosts(costsFile, plant) : plant.costs;
  if (sheets.length > 0) startDay(await read(sheets[0]));
  if (plantFiles.length > 0) usePlant({ ...plant, costs }, plantFiles[0].name);
  else if (costsFile) useCosts(costs, costsFile.name);
}

/** An instance can be written in TOML too, and has a sequence. @param {File} file */
async function isPlantFile(file) {
  if (!folded(file.name).endsWith(".toml")) return false;
  return !/^sequence\s*=/m.test(new TextDecoder().decode((await read(file)).bytes));
}

/** Whether a file has a table with a column of colors, which a table of costs has not. @param {StoredFile} file @param {Plant} plant */
async function hasOrders(file, plant) {
  const { id: sheet } = await api.upload("sheets", file);
  /** @type {Reading} */
  const { columns } = await api.post("preview", { sheet, ...dayRequest(plant, newDay("").today).request });
  api.remove(`sheets/${sheet}`);
  return columns.some(({ role }) => role === "color");
}

export async function openSample() {
  startDay(await api.sample());
}

/** @param {File} file */
async function readPlant(file) {
  return plantOfFile(await api.upload("rules", await read(file)));
}

/** @param {Plant} plant @param {string} name That of its file. */
function usePlant(plant, name) {
  // What was set aside or eased belonged to the other plant.
  const cleared = { missingHeaders: [], lacksTab: false, exceptions: [] };
  for (const { today } of state.earlierDays) Object.assign(today, structuredClone(cleared));
  const today = state.day && structuredClone({ ...state.day.today, ...cleared });
  replaceSettings(plant, today, `The plant's columns, rules and costs are now those of ${name}.`);
}

/** @param {File} file */
export async function openPlantFile(file) {
  usePlant(await readPlant(file), file.name);
}

/** @param {File} file @param {Plant} plant It may name the file's tab. @returns {Promise<Costs>} */
async function readCosts(file, { costs }) {
  /** @type {Record<string, string>} */
  const query = costs?.kind === "awaited" && costs.sheet ? { sheet: costs.sheet } : {};
  return { kind: "text", text: (await api.upload("costs", await read(file), query)).cost_table };
}

/** @param {Costs | null} costs @param {string} name That of their file. */
function useCosts(costs, name) {
  const today = structuredClone(state.day?.today ?? null);
  if (today) endExceptions(today, ["skip_costs", "bans"]);
  replaceSettings(structuredClone({ ...state.plant, costs }), today, `The costs are now those of ${name}.`);
}

/** @param {File} file */
export async function openCosts(file) {
  useCosts(await readCosts(file, state.plant), file.name);
}

export async function savePlantFile() {
  /** @type {Mistake[]} */
  const mistakes = [];
  const keys = plantFileKeys(state.plant, state.day?.today, mistakes);
  if (mistakes.length > 0) return showMistake(mistakes[0]);
  download(await api.file("plant-file", keys));
  const saved = [...keys.model_columns, ...keys.place_columns, ...Object.values(keys.columns)];
  const others = state.plant.choices.filter(({ header, role }) => role !== "travels" && !saved.includes(header));
  if (others.length === 0) return;
  const headers = others.map(({ header }) => `“${header}”`).join(", ");
  show({
    notice: `A plant file has the columns of one kind of sheet, so it leaves out ${headers}. The page still remembers them.`,
  });
}

/** Saves all that a plan was made under, today's part too, as a plant file for `paintshop check`. @param {Plan} plan */
export async function saveRulesOf(plan) {
  const { bytes } = await api.file("plant-file", plan.basis.request.rules);
  download({ name: plan.report.name.replace(/html$/, "toml"), bytes });
}
