// Moves from one day to another: to a new sheet, to another tab, to a plan's own list, or back.

import * as api from "../api.js";
import { focus } from "../dom.js";
import { dayRequest } from "../model/request.js";
import { needsTab } from "../model/situation.js";
import { change, newDay, newId, screenOfNewDay, show, state } from "../state.js";
import { resumeSearch } from "./search.js";

/** This many earlier days are kept. The oldest makes room. */
const MAX_EARLIER_DAYS = 10;

/** Makes `day` the one that is planned, and keeps the present one among the earlier. @param {Day} day */
function switchTo(day) {
  const leaving = state.day;
  // A wrong file is not worth going back to, and neither is a tab that was only looked at.
  const hasWork =
    leaving && (leaving.plans.length > 0 || leaving.search || Object.keys(leaving.today.fields).length > 0);
  const kept = leaving && (hasWork || (leaving.reading?.day && leaving.file !== day.file)) ? [leaving] : [];
  state.earlierDays = [...kept, ...state.earlierDays.filter((earlier) => earlier !== day)].slice(0, MAX_EARLIER_DAYS);
  state.day = day;
  Object.assign(state.screen, screenOfNewDay());
  if (leaving?.search?.job) api.remove(`jobs/${leaving.search.job}`);
  if (leaving?.search) Object.assign(leaving.search, { job: null, isStopping: true });
  if (leaving?.upload) api.remove(`sheets/${leaving.upload}`);
  if (leaving) leaving.upload = null;

  const days = [day, ...state.earlierDays];
  const ids = new Set(days.flatMap(({ file, plans }) => [file, ...plans]));
  for (const records of [state.files, state.plans]) {
    for (const id of Object.keys(records)) if (!ids.has(id)) delete records[id];
  }
}

/** Makes a sheet the day. @param {StoredFile} file */
export function startDay(file) {
  const day = newDay(newId());
  change(() => {
    state.files[day.file] = file;
    delete state.open.columns;
    switchTo(day);
  });
  focus("solve");
  return day;
}

/** Another tab of a workbook is another day, with its own state and plans. @param {Day} day @param {string} tab */
export function chooseTab(day, tab) {
  // What was typed before any tab was chosen belongs to the first that is.
  if (day.reading && needsTab(day.reading)) return change(() => (day.today.sheet = tab));
  const earlier = state.earlierDays.find(
    ({ firstFile, reading }) => firstFile === day.firstFile && reading?.sheet === tab,
  );
  const next = earlier ?? { ...newDay(day.file), firstFile: day.firstFile };
  change(() => {
    next.today.sheet = tab;
    // The last reading stays in view until the next has come, so that the list of tabs keeps the focus.
    next.reading ??= day.reading && {
      ...day.reading,
      sheet: tab,
      size: null,
      day: null,
      problem: null,
      diagnostics: [],
    };
    state.open.columns = true;
    switchTo(next);
  });
  resumeSearch();
}

/** @param {Day} day One of the earlier days. */
export function goBackTo(day) {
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
    next.firstFile = day.firstFile;
    state.open.today = true;
  });
  const { request } = dayRequest(state.plant, today);
  const [locks, plansLocks] = [request, plan.basis.request].map(
    ({ rules, locked_rows }) => `${rules.lock_first} ${locked_rows}`,
  );
  const advice =
    locks === plansLocks
      ? "Say how many cars are on their way, and solve again."
      : "It was made under other pins or cars on their way. Today's now count in this plan's order, so check them before you solve. Earlier lists has the list as it was.";
  show({ notice: `The plan is now the day's list. ${advice}` });
  focus("lock_first");
}
