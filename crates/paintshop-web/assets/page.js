// The planner's page: a sheet, the plant's rules, and a plan. The server reads, solves and draws.

import * as api from "./api.js";
import { previewTable, setRole } from "./columns.js";
import { byId, element, save, showList, showMessage } from "./dom.js";

const POLL_MILLISECONDS = 100;
const SHIFTS = [0, 15, 30, 60, 120, 240];
const form = byId("rules");
const fields = [...form.querySelectorAll("[name]")];
const palette = new CSSStyleSheet();
document.adoptedStyleSheets = [palette];

const defaultColumns = () => ({ sheet: null, model_columns: [], place_columns: [], columns: {} });
/** The chosen file and the server's id for it. */
let upload = null;
/** The rules that have no field in the form: the columns and the costs. */
let otherRules = { ...defaultColumns(), cost_table: null };
/** The positions of single orders that keep their places. */
let locked = new Set();
let job = null;
let canSolve = false;
/** A new request for the preview or the curve aborts the one before it. */
let previewRequest = new AbortController();
let curveRequest = new AbortController();
/** The task that the curve on the page was drawn for, as JSON. */
let curveTask = null;

function rules() {
  const value = (field) => (field.type === "number" ? field.valueAsNumber : field.value.trim());
  const filled = fields.filter((field) => field.value.trim() !== "");
  return { ...otherRules, ...Object.fromEntries(filled.map((field) => [field.name, value(field)])) };
}

const task = () => ({ sheet: upload.id, rules: rules(), locked: [...locked] });
/** A text that changes whenever the rules do, which tells whether a plan is outdated. */
const rulesKey = () => JSON.stringify([rules(), [...locked]]);

/** Makes a request about the sheet. If the upload has expired, uploads the sheet again and retries. */
async function withReupload(request) {
  try {
    return await request();
  } catch (error) {
    if (error.status !== 404) throw error;
    upload.id = (await api.upload("sheets", upload.file)).id;
    return request();
  }
}

/** Wraps an event handler, so that its error is shown in the element `errorId`. */
const catching = (errorId, handler) => async (event) => {
  try {
    await handler(event);
  } catch (error) {
    if (error.name === "AbortError") return;
    showMessage(errorId, error.message);
    byId(errorId).scrollIntoView({ block: "nearest" });
  }
};

async function openSheet(file) {
  const { id } = await api.upload("sheets", file);
  if (upload) api.remove(`sheets/${upload.id}`);
  cancelJob();
  upload = { id, file };
  locked = new Set();
  byId("result").hidden = true;
  byId("status").textContent = "";
  await loadPreview();
}

/** Asks how the sheet is read under the rules as they are now, and shows that. */
async function loadPreview() {
  previewRequest.abort();
  const { signal } = (previewRequest = new AbortController());
  const preview = await withReupload(() => api.post("preview", task(), signal));
  const focused = document.activeElement.id;
  byId("drop").classList.remove("empty");
  const size = preview.size ? `: ${preview.size}` : "";
  byId("file-name").replaceChildren(element("b", {}, element("bdi", {}, upload.file.name)), size);
  byId("sheet").replaceChildren(...preview.sheets.map((name) => new Option(name, name)));
  byId("sheet").value = preview.sheet ?? otherRules.sheet;
  byId("sheet-choice").hidden = preview.sheets.length < 2;
  const onChoice = (column, role) => {
    setRole(otherRules, preview.columns, column, role);
    // Positions mean other orders once the list is read in another way.
    locked.clear();
    onRulesChanged();
  };
  byId("preview").replaceChildren(previewTable(preview, onChoice));
  byId("preview").hidden = preview.columns.length === 0;
  if (focused.startsWith("role-")) byId(focused)?.focus();
  const hasChoices = Object.keys(defaultColumns()).some((key) => Object.keys(otherRules[key] ?? {}).length > 0);
  byId("reset").hidden = !hasChoices;
  byId("colors").replaceChildren(...preview.colors.map((name) => new Option(name)));
  showMessage("problem", preview.problem?.message);
  showMessage("failure", null);
  const mistakes = (preview.problem?.others ?? []).map(({ row, cause }) => (row ? `Row ${row}: ${cause}` : cause));
  showList("notes", [...mistakes, ...preview.diagnostics.map((note) => note.cause)]);
  canSolve = !preview.problem;
  form.hidden = false;
  showState();
  drawCurve();
}

const onRulesChanged = catching("problem", async () => {
  showState();
  if (upload && form.reportValidity()) await loadPreview();
});

function showState() {
  const isRunning = Boolean(job?.isRunning);
  byId("solve").ariaDisabled = !canSolve || isRunning;
  byId("solve").textContent = byId("result").hidden ? "Solve" : "Solve again";
  const isOutdated = Boolean(job) && job.rulesKey !== rulesKey() && !byId("result").hidden;
  byId("result").classList.toggle("outdated", isOutdated);
  if (job?.headline) {
    const changes = "The rules have changed. Solve again for a plan that keeps them.";
    byId("status").textContent = isOutdated ? changes : `${isRunning ? "So far: " : ""}${job.headline}`;
  }
  byId("stop").hidden = byId("progress").hidden = !isRunning;
  byId("locks").hidden = locked.size === 0;
  byId("lock-count").textContent = `Single orders that stay in place: ${locked.size}.`;
  byId("costs-state").textContent = otherRules.cost_table ? "A sheet of costs is set." : "All changes cost the same.";
  byId("clear-costs").hidden = !otherRules.cost_table;
}

/** Draws the curve, which tries its own limits on moves. It is not drawn while a job runs. */
async function drawCurve() {
  const unlimited = task();
  delete unlimited.rules.max_delay;
  delete unlimited.rules.max_advance;
  const wanted = canSolve ? JSON.stringify(unlimited) : null;
  if (job?.isRunning || (wanted && wanted === curveTask)) return;
  curveRequest.abort();
  const { signal } = (curveRequest = new AbortController());
  curveTask = wanted;
  const placeholder = wanted ? "Working it out…" : "The curve appears once the day can be read.";
  byId("curve").replaceChildren(element("p", {}, placeholder));
  if (!wanted) return;
  try {
    // The server has escaped all text in the HTML that it sends.
    byId("curve").innerHTML = (await api.post("tradeoff", { task: unlimited, shifts: SHIFTS }, signal)).curve;
  } catch (error) {
    if (curveRequest.signal === signal) curveTask = null;
    if (error.name !== "AbortError") byId("curve").replaceChildren(element("p", {}, error.message));
  }
}

function cancelJob() {
  if (job?.id) api.remove(`jobs/${job.id}`);
  job = null;
}

async function solve() {
  if (job?.isRunning) return;
  if (!canSolve) throw new Error("The day cannot be planned until the problem above is solved.");
  cancelJob();
  curveRequest.abort();
  const thisJob = (job = { isRunning: true, rulesKey: rulesKey() });
  showMessage("failure", null);
  byId("status").textContent = "Solving…";
  byId("ended").hidden = true;
  byId("progress").value = 0;
  showState();
  try {
    thisJob.id = (await withReupload(() => api.post(`jobs?time_limit=${byId("seconds").value}`, task()))).id;
    await poll(thisJob);
  } catch (error) {
    if (job !== thisJob) return;
    byId("status").textContent = thisJob.headline = "";
    byId("result").hidden = true;
    throw error;
  } finally {
    thisJob.isRunning = false;
    if (document.activeElement === byId("stop")) byId("solve").focus();
    showState();
    drawCurve();
  }
}

/** Shows each new plan of a job, until it ends or another job takes its place. */
async function poll(thisJob) {
  let shownRevision = 0;
  while (job === thisJob) {
    const { running, revision, progress, headline, no_plan: noPlan, problem } = await api.get(`jobs/${thisJob.id}`);
    byId("progress").value = progress;
    if (headline && (revision > shownRevision || !running)) {
      const view = await api.get(`jobs/${thisJob.id}/view`);
      if (job !== thisJob) return;
      showPlan(view, shownRevision === 0);
      thisJob.headline = headline;
      showState();
      shownRevision = revision;
    }
    if (!running && !headline) throw new Error(problem?.message ?? noPlan.cause);
    if (!running) return;
    // The first plan should appear at once, so until then the page polls more often.
    const delay = shownRevision ? POLL_MILLISECONDS : POLL_MILLISECONDS / 4;
    await new Promise((resolve) => setTimeout(resolve, delay));
  }
}

function showPlan(view, isFirst) {
  palette.replaceSync(view.palette);
  byId("overview").innerHTML = view.overview;
  byId("result").hidden = false;
  byId("ended").hidden = !view.details;
  if (isFirst) byId("overview").scrollIntoView({ block: "nearest" });
  if (!view.details) return;
  showList("plan-notes", view.notes);
  const cars = byId("cars").lastElementChild;
  const moves = byId("moves").lastElementChild;
  cars.innerHTML = view.details;
  moves.replaceChildren(...cars.querySelectorAll(".moves"));
  byId("moves").hidden = !moves.firstChild;
  // Each order that moves gets a checkbox, which locks it in place for the next solve.
  moves.querySelector("thead tr")?.append(element("th", {}, "Do not move"));
  for (const row of moves.querySelectorAll("tr[data-position]")) {
    const box = element("input", { type: "checkbox", ariaLabel: `Do not move ${row.firstChild.textContent}` });
    const position = Number(row.dataset.position);
    box.onchange = () => {
      if (box.checked) locked.add(position);
      else locked.delete(position);
      onRulesChanged();
    };
    row.append(element("td", {}, box));
  }
  byId("ended").scrollIntoView({ block: "nearest" });
}

async function loadPlant(file) {
  const { rules: loaded, unread_costs: unread } = await api.upload("rules", file);
  // A rule that has no field on the page still holds.
  const hasField = (key) => fields.some((field) => field.name === key);
  otherRules = Object.fromEntries(Object.entries(loaded).filter(([key]) => !hasField(key)));
  for (const field of fields) field.value = loaded[field.name] === "base" ? "" : (loaded[field.name] ?? "");
  byId("more").open = Boolean(unread || loaded.cost_table || loaded.purge_after || form.elements.coat.value);
  locked.clear();
  await onRulesChanged();
  if (unread) showMessage("problem", `The plant file names the costs in ${unread}. Choose that sheet under the rules.`);
  else if (!upload) byId("file-name").textContent = "The plant file is loaded. Now drop your sheet here.";
}

/** Lets a button open a file picker, and calls `handler` with the file. */
function onPick(button, input, handler) {
  byId(button).onclick = () => byId(input).click();
  byId(input).onchange = catching("problem", async ({ target }) => {
    const [file] = target.files;
    target.value = "";
    if (file) await handler(file);
  });
}

function onClick(button, errorId, handler) {
  byId(button).onclick = catching(errorId, handler);
}

const isPlantFile = (file) => file.name.toLowerCase().endsWith(".toml");
const planFile = () => api.file("GET", `jobs/${job.id}/plan`);

onPick("choose", "file", (file) => (isPlantFile(file) ? loadPlant(file) : openSheet(file)));
onPick("choose-plant", "plant-file", loadPlant);
onPick("choose-costs", "costs-file", async (file) => {
  otherRules.cost_table = (await api.upload("costs", file)).cost_table;
  await onRulesChanged();
});
onClick("sample", "problem", async () => {
  const response = await fetch("sample.csv");
  await openSheet(new File([await response.blob()], "sample-day.csv"));
});
onClick("reset", "problem", () => {
  Object.assign(otherRules, defaultColumns());
  locked.clear();
  onRulesChanged();
});
onClick("clear-costs", "problem", () => {
  otherRules.cost_table = null;
  onRulesChanged();
});
onClick("unlock", "problem", () => {
  locked.clear();
  for (const box of byId("moves").querySelectorAll("input")) box.checked = false;
  onRulesChanged();
});
onClick("stop", "failure", () => job?.id && api.stop(job.id));
onClick("save-plant", "failure", async () => save(await api.file("POST", "plant-file", "plant.toml", rules())));
onClick("save-plan", "failure", async () => save(await planFile()));
onClick("save-report", "failure", async () => save(await api.file("GET", `jobs/${job.id}/report`, "plan.html")));
onClick("adopt", "failure", async () => {
  await openSheet(await planFile());
  byId("status").textContent = "The plan is now the day's list. Say how many cars are on their way, and solve again.";
  form.elements.lock_first.focus();
});
byId("sheet").onchange = ({ target }) => {
  otherRules.sheet = target.value;
  locked.clear();
  onRulesChanged();
};
for (const field of fields) field.onchange = onRulesChanged;
form.onsubmit = catching("failure", (event) => {
  event.preventDefault();
  return solve();
});

byId("drop").classList.add("empty");
document.ondragover = (event) => {
  event.preventDefault();
  byId("drop").classList.add("over");
};
document.ondragleave = () => byId("drop").classList.remove("over");
document.ondrop = catching("problem", async (event) => {
  event.preventDefault();
  byId("drop").classList.remove("over");
  const files = [...event.dataTransfer.files];
  for (const file of files.filter(isPlantFile)) await loadPlant(file);
  const sheet = files.find((file) => !isPlantFile(file));
  if (sheet) await openSheet(sheet);
});
addEventListener("pagehide", () => {
  cancelJob();
  byId("result").hidden = true;
  if (upload) api.remove(`sheets/${upload.id}`);
});
