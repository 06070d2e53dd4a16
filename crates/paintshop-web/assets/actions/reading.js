// Keeps the day's reading in line with its rules.

import * as api from "../api.js";
import { missingHeaders } from "../model/columns.js";
import { dayRequest } from "../model/request.js";
import { change, show, state } from "../state.js";

/** While a planner types, the day is read again at most this often. */
const TYPING_MILLISECONDS = 150;
export const RETRY_MILLISECONDS = 1000;

/** @type {Promise<void> | null} */
let running = null;

/**
 * Posts a request about a day's sheet. If the server does not have the sheet, or no longer, it is uploaded.
 * @param {Day} day
 * @param {string} route
 * @param {(sheet: string) => object} body
 */
export async function postAbout(day, route, body) {
  try {
    if (day.upload) return await api.post(route, body(day.upload));
  } catch (error) {
    if (!(error instanceof api.RequestError && error.status === 404)) throw error;
  }
  const { id } = await api.upload("sheets", state.files[day.file]);
  change(() => (day.upload = id));
  return api.post(route, body(id));
}

/** The day, if it has not been read under its present rules. */
function staleDay() {
  const { plant, day, screen } = state;
  return day && !screen.isSuperseded && day.readingKey !== dayRequest(plant, day.today).readingKey ? day : null;
}

/** Reads the day again if it needs that. The promise settles once the reading is current. */
export function keepReadingCurrent() {
  if (!running && staleDay()) running = readUntilCurrent().finally(() => (running = null));
  return running ?? Promise.resolve();
}

/** One request is under way at a time, so an older answer can never follow a newer one. */
async function readUntilCurrent() {
  for (let day = staleDay(); day; day = staleDay()) {
    const { request, readingKey } = dayRequest(state.plant, day.today);
    try {
      /** @type {Reading} */
      const reading = await postAbout(day, "preview", (sheet) => ({ sheet, ...request }));
      show({ outage: null });
      if (day !== state.day || readingKey !== dayRequest(state.plant, day.today).readingKey)
        await api.pause(TYPING_MILLISECONDS);
      else change(() => takeReading(day, reading));
    } catch (error) {
      if (!(error instanceof api.RequestError)) throw error;
      show({ outage: error.isTemporary ? error.message : null });
      if (error.isTemporary) await api.pause(RETRY_MILLISECONDS);
      else change(() => Object.assign(day, { refusal: error.message, readingKey }));
    }
  }
}

/**
 * Takes in how the server read a day. If the sheet lacks a tab or columns that the plant names, these
 * are set aside for today, and the day is then read again without them.
 * @param {Day} day
 * @param {Reading} reading
 */
function takeReading(day, reading) {
  const { plant } = state;
  const { today } = day;
  const { request, readingKey, ruleIds } = dayRequest(plant, today);
  if (today.pins.length > 0 && reading.sheet && reading.sheet !== today.pinnedTab) {
    today.pins = [];
    show({ notice: "The pins belonged to another tab, and are gone." });
  }
  // A tab that the workbook lacks leaves the reading without any table.
  if (reading.columns.length === 0)
    today.lacksTab ||= !today.sheet && "sheet" in plant.others && reading.sheets.length > 0;
  else today.missingHeaders = [...new Set([...today.missingHeaders, ...missingHeaders(plant, reading)])];
  const rows = reading.day?.list.places?.row;
  if (rows && day.pinnedPlaces.length > 0) {
    today.pins = [...new Set(day.pinnedPlaces.flatMap((place) => rows[place] ?? []))];
    today.pinnedTab = reading.sheet;
    day.pinnedPlaces = [];
  }
  if (readingKey !== dayRequest(plant, today).readingKey) return;
  Object.assign(day, {
    reading,
    readingKey,
    readingRules: ruleIds,
    readingCosts: request.rules.cost_table ?? null,
    refusal: null,
  });
}
