// Runs a search on the server, and keeps its plan with its files.
//
// The search is part of the state, so a reloaded page takes it up again. If the server has lost its
// job, a new one starts from the best plan so far.

import * as api from "../api.js";
import { download, focus } from "../dom.js";
import { situationOf } from "../model/situation.js";
import { change, newId, show, shownPlan, state } from "../state.js";
import { sentence } from "../words.js";
import { RETRY_MILLISECONDS, keepReadingCurrent, postAbout } from "./reading.js";
import { showMistake } from "./settings.js";

const POLL_MILLISECONDS = 200;
/** The first plans should appear at once, so at first the page polls more often. */
const FIRST_POLLS = { count: 25, milliseconds: 20 };
/** A day keeps this many plans. The oldest makes room. */
const MAX_PLANS = 50;
const TRADEOFF_SHIFTS = [0, 15, 30, 60, 120, 240];

/** Settles when the search that is followed now has ended. @type {Promise<void>} */
let following = Promise.resolve();

/** Starts a search, or says why there can be none. A search under other rules ends first, and its plan is kept. */
export async function solve() {
  const { day } = state;
  if (!day) return;
  const asked = situationOf(state.plant, day);
  if (asked.mistakes.length > 0) return showMistake(asked.mistakes[0]);
  if (JSON.stringify(day.search?.basis.request) === JSON.stringify(asked.request)) return;
  await stop();
  await keepReadingCurrent();
  if (day !== state.day || day.search) return;
  const { request, key, mistakes, hasProblem } = situationOf(state.plant, day);
  if (mistakes.length > 0) return showMistake(mistakes[0]);
  if (hasProblem) {
    show({ error: "The day cannot be planned until the problem below is solved." });
    return focus("problem");
  }
  // Under the same rules, the search goes on from the last plan, and so cannot do worse.
  const earlier = day.plans.map((id) => state.plans[id]).findLast((plan) => plan.basis.key === key);
  const basis = structuredClone({
    request,
    key,
    tab: day.reading?.sheet ?? null,
    plant: state.plant,
    today: day.today,
  });
  const start = earlier ? asResult(earlier.view) : null;
  change(() => {
    day.failure = null;
    delete state.open.columns;
    day.search = { basis, seconds: state.seconds, job: null, view: null, start, isStopping: false };
  });
  show({ progress: 0, notice: null });
  resumeSearch();
}

/** Ends the search, and waits until its plan is kept. */
export async function stop() {
  const search = state.day?.search;
  if (!search) return;
  change(() => (search.isStopping = true));
  await following;
}

/** Gives up a search while the server does not answer. @param {Day} day */
export function cancel(day) {
  if (day.search?.job) api.remove(`jobs/${day.search.job}`);
  change(() => (day.search = null));
  show({ outage: null });
  focus("solve");
}

/** Downloads the plan in view. A search ends for it. @param {"sheet" | "report"} kind */
export async function downloadPlan(kind) {
  const { day } = state;
  if (day?.search?.view) await stop();
  const file = day === state.day && shownPlan(state)?.[kind];
  if (file) download(file);
}

/** Follows the day's search, if it has one. */
export function resumeSearch() {
  const { day } = state;
  if (day?.search) following = follow(day, day.search);
}

/** The part of a JSON result that a search can start from. @param {PlanView} view */
function asResult({ colors, sources, list, buffer }) {
  if (!colors) return null;
  const names = colors.map((color) => list.colors[color].name);
  return { colors: names, source: sources?.map((place) => place + 1), ...buffer?.result };
}

/** @param {Day} day @param {Search} search */
async function follow(day, search) {
  const isWanted = () => state.day === day && day.search === search && !state.screen.isSuperseded;
  let revision = 0;
  for (let polls = 0; isWanted(); polls += 1) {
    try {
      const job = search.job ?? (await startJob(day, search));
      if (search.isStopping) await api.post(`jobs/${job}/stop`);
      /** @type {JobStatus} */
      const status = await api.get(`jobs/${job}/status`);
      /** @type {JobDetails | null} */
      const details = status.revision === revision ? null : await api.get(`jobs/${job}/details`);
      if (!isWanted()) return;
      show({ progress: status.progress, outage: null });
      if (details?.plan) change(() => (search.view = details.plan));
      if (details && !details.status.running) return await finish(day, search, job, details);
      revision = details?.status.revision ?? revision;
      const isEager = polls < FIRST_POLLS.count || search.isStopping;
      await api.pause(isEager ? FIRST_POLLS.milliseconds : POLL_MILLISECONDS);
    } catch (error) {
      if (!isWanted()) return;
      if (error instanceof api.RequestError && error.status === 404 && search.job) {
        change(() => Object.assign(search, { job: null, seconds: search.seconds * (1 - state.screen.progress) }));
        revision = 0;
      } else if (error instanceof api.RequestError && error.isTemporary) {
        show({ outage: error.message });
        await api.pause(RETRY_MILLISECONDS);
      } else if (error instanceof api.RequestError && error.status === 401) {
        // The search is taken up again after the reload that this message asks for.
        return show({ error: error.message });
      } else {
        change(() => (day.search = null));
        show({ error: /** @type {Error} */ (error).message, outage: null });
      }
    }
  }
}

/** @param {Day} day @param {Search} search @returns {Promise<string>} */
async function startJob(day, search) {
  const seconds = search.isStopping ? 0 : search.seconds;
  const start = (search.view && asResult(search.view)) ?? search.start;
  // Each search of a day has another seed, so that solving again can find something new.
  const route = `jobs?time_limit=${seconds.toFixed(3)}&seed=${nextNumber(day) - 1}`;
  const { id } = await postAbout(day, route, (sheet) => ({ sheet, ...search.basis.request, start }));
  change(() => (search.job = id));
  return id;
}

/** @param {Day} day */
function nextNumber(day) {
  const last = day.plans.at(-1);
  return last ? state.plans[last].number + 1 : 1;
}

/**
 * Keeps what a job ended with. A plan's files are fetched now, so that they outlive the server.
 * @param {Day} day
 * @param {Search} search
 * @param {string} job
 * @param {JobDetails} details
 */
async function finish(day, search, job, { plan: view, notes, no_plan: noPlan, problem }) {
  const { basis } = search;
  const files = view && (await filesOf(job, view));
  if (state.day !== day || day.search !== search || state.screen.isSuperseded) return;
  change(() => {
    day.search = null;
    if (noPlan) day.failure = { key: basis.key, noPlan };
    if (!view || !files) return;
    const id = newId();
    state.plans[id] = { id, number: nextNumber(day), time: Date.now(), basis, view, notes, ...files };
    day.plans.push(id);
    day.shown = id;
    for (const oldest of day.plans.splice(0, day.plans.length - MAX_PLANS)) delete state.plans[oldest];
  });
  if (document.activeElement?.id === "stop") focus("solve");
  if (noPlan) scrollTo({ top: 0 });
  if (problem) show({ error: sentence(problem.cause) });
  api.remove(`jobs/${job}`);
}

/** @param {string} job @param {PlanView} view */
async function filesOf(job, view) {
  const [sheet, report] = await Promise.all([plannedSheet(job), api.file(`jobs/${job}/report`)]);
  if (!view.buffer) return { sheet, report, bufferFiles: null };
  const [moves, { result }] = await Promise.all([api.file(`jobs/${job}/buffer-moves`), api.get(`jobs/${job}`)]);
  const bytes = await new Blob([JSON.stringify(result)]).arrayBuffer();
  return { sheet, report, bufferFiles: { moves, result: { name: report.name.replace(/html$/, "json"), bytes } } };
}

/** Null if the sheet cannot be written. The job's notes then say why. @param {string} job */
async function plannedSheet(job) {
  try {
    return await api.file(`jobs/${job}/plan`);
  } catch (error) {
    if (error instanceof api.RequestError && error.status === 422) return null;
    throw error;
  }
}

/** A request without its limits on moves, which a tradeoff replaces by its own. @param {DayRequest} request */
export function withoutMoveLimits({ rules: { max_delay: _, max_advance: __, ...rules }, locked_rows }) {
  return { rules, locked_rows };
}

/** Asks what each limit on moves is worth. @param {Day} day @param {DayRequest} request */
export async function workOutTradeoff(day, request) {
  const task = withoutMoveLimits(request);
  const key = JSON.stringify(task);
  /** @type {TradeoffPoint[] | null} */
  let points = null;
  show({ tradeoff: { key, points } });
  try {
    ({ points } = await postAbout(day, "tradeoff", (sheet) => ({ task: { sheet, ...task }, shifts: TRADEOFF_SHIFTS })));
  } finally {
    if (state.screen.tradeoff?.key === key) show({ tradeoff: points && { key, points } });
  }
}
