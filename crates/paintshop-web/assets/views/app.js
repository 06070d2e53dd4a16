// The whole page: the bar at the top, the day and its plan, and the settings beside them.

import { openFiles, openPlantFile, openSample } from "../actions/files.js";
import { cancel, solve, stop } from "../actions/search.js";
import { replaceSettings } from "../actions/settings.js";
import { h } from "../dom.js";
import { situationOf } from "../model/situation.js";
import { show } from "../state.js";
import { attempt, button, filePicker, message, select } from "./controls.js";
import { costDialog } from "./costs.js";
import { dayCard } from "./day.js";
import { planCard } from "./plan.js";
import { awaitedCostsMessage, problems } from "./problems.js";
import { printedRunList } from "./run-list.js";
import { settings } from "./settings.js";

/** @type {[string, string][]} */
const TIME_LIMITS = [
  ["2", "2 seconds"],
  ["5", "5 seconds"],
  ["30", "30 seconds"],
  ["120", "2 minutes"],
];

/** @param {State} state @returns {Content} */
export function app(state) {
  const { plant, day, screen } = state;
  if (screen.isSuperseded) return [topBar(state, false), superseded()];
  if (!day) return [topBar(state, false), welcome(state)];
  const situation = situationOf(plant, day);
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    attempt(solve);
  };
  return [
    topBar(state, true),
    h(
      "div",
      { class: `workspace${screen.isDragging ? " dragging" : ""}` },
      h("main", {}, messages(state), dayCard(state, situation), problems(situation), planCard(state, situation)),
      h("form", { id: "settings", "aria-label": "Settings", onsubmit }, settings(situation)),
    ),
    costDialog(state, situation),
    screen.isPrinting && printedRunList(state, situation),
  ];
}

/** @param {State} state @param {boolean} canSolve */
function topBar(state, canSolve) {
  const title = h("h1", {}, h("img", { src: "icon.svg", alt: "" }), "Paint shop planner");
  if (!canSolve) return h("header", {}, title);
  const { day, screen } = state;
  const isSearching = Boolean(day?.search);
  return h(
    "header",
    {},
    title,
    isSearching && h("progress", { value: screen.progress, "aria-label": "Time used" }),
    h(
      "label",
      {},
      "Search for up to ",
      select("seconds", String(state.seconds), TIME_LIMITS, (seconds) => (state.seconds = Number(seconds))),
    ),
    // Solve stays where it is, so that a double click does not land on Stop.
    isSearching && button("Stop and keep the best", stop, { id: "stop" }),
    h(
      "button",
      { id: "solve", type: "submit", form: "settings", class: isSearching ? null : "primary" },
      day?.plans.length ? "Solve again" : "Solve",
    ),
  );
}

/** What concerns the page as a whole. @param {State} state */
function messages({ screen, day }) {
  const { replaced } = screen;
  const undo =
    replaced &&
    button("Undo", () => replaceSettings(replaced.plant, replaced.today, "The earlier settings are back."), {
      id: "undo",
      class: "quiet",
    });
  const giveUp = day?.search && button("Give up the search and its plan", () => cancel(day), { class: "quiet" });
  const dismiss = button("Close", () => show({ error: null, notice: null }), { class: "quiet" });
  const notStored =
    "This browser does not store the page's work, so a reload would lose it. Save the plant file and download your plans.";
  return h(
    "div",
    { class: "messages" },
    screen.error && message("problem", { id: "error" }, "That did not work.", screen.error, " ", dismiss),
    screen.outage &&
      message(
        "warning",
        { id: "outage" },
        "Waiting.",
        screen.outage,
        " The page keeps trying, and your work is safe. ",
        giveUp,
      ),
    screen.cannotStore && message("warning", { id: "cannot-store" }, "Not saved.", notStored),
    screen.notice && message("notice", { id: "notice" }, "Done.", screen.notice, " ", undo, dismiss),
  );
}

/** @param {State} state */
function welcome(state) {
  const { costs } = state.plant;
  return h(
    "main",
    { class: "welcome" },
    messages(state),
    costs?.kind === "awaited" && awaitedCostsMessage(costs, null),
    h(
      "div",
      { class: `drop${state.screen.isDragging ? " dragging" : ""}` },
      h("h2", {}, "Fewer color switches from the same orders"),
      h(
        "p",
        {},
        "Drop the day's order list here, as Excel, OpenDocument or CSV. It needs a row for each order, with its model and its color.",
      ),
      h(
        "div",
        { class: "row" },
        filePicker("Choose a sheet", "sheet-file", openFiles, { class: "primary", multiple: true }),
        button("Try the sample day", openSample),
      ),
    ),
    h(
      "p",
      {},
      "Have you saved your plant's rules before? ",
      filePicker("Load a plant file", "plant-file", ([file]) => openPlantFile(file), {
        class: "quiet",
        accept: ".toml",
      }),
    ),
  );
}

function superseded() {
  const text = "The planner was opened in another tab, and your work goes on there.";
  return h(
    "main",
    { class: "welcome" },
    h(
      "div",
      { class: "drop" },
      h("h2", {}, "Open in another tab"),
      h("p", {}, text),
      button("Go on here", () => location.reload(), { class: "primary" }),
    ),
  );
}
