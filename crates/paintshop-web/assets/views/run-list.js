// The runs of each day of each line, on the screen and on paper.

import { h } from "../dom.js";
import { show, shownPlan } from "../state.js";
import { counted } from "../words.js";
import { button, chip, paged, section, select, userText } from "./controls.js";
import { runsOf, span } from "./places.js";

/** @param {PageScreen} screen @param {ListView} list */
function chosenParts({ runListPart }, { parts }) {
  return parts[runListPart] ? [parts[runListPart]] : parts;
}

/** @param {ListView} list @param {Places} places @param {ReturnType<typeof runsOf>} runs */
function runList({ colors }, places, runs) {
  const entries = runs.map((run) => {
    const color = colors[run.color];
    return h(
      "li",
      {},
      h("span", { class: "positions" }, span(places, run)),
      " ",
      chip(color),
      " ",
      userText(color.name),
      " ",
      h("span", {}, `×${run.cars}`),
    );
  });
  return h("ol", { class: "runs" }, entries);
}

/** @param {State} state @param {PlanView} view */
export function runListSection({ screen, day }, { list, colors }) {
  const { places } = list;
  if (!places || !colors) return null;
  const print = async () => {
    show({ isPrinting: true });
    // The list must be drawn before the browser lays out the paper.
    await Promise.resolve();
    window.print();
  };
  /** @type {[string, string][]} */
  const parts = list.parts.map(({ name }, index) => [String(index), name]);
  /** @param {Part} part */
  const ofPart = (part) => {
    const [runs, more] = paged(`runs-${part.start}`, runsOf(colors, part), 600);
    return h("div", {}, part.name && h("h3", {}, userText(part.name)), runList(list, places, runs), more);
  };
  return section({ id: "run-list", title: "Run list", note: "For the booth" }, () => [
    h(
      "div",
      { class: "row" },
      parts.length > 1 &&
        select(
          "run-list-part",
          String(screen.runListPart),
          [["-1", "Every day and line"], ...parts],
          (index) => show({ runListPart: Number(index) }),
          { "aria-label": "Day and line" },
        ),
      !day?.search && button("Print the run list", print, { id: "print-runs" }),
    ),
    h("div", {}, chosenParts(screen, list).map(ofPart)),
  ]);
}

/** What is printed in place of the page. Each day of each line starts a new sheet. @param {State} state @param {import("../model/situation.js").Situation} situation */
export function printedRunList(state, { isOutdated }) {
  const plan = shownPlan(state);
  const places = plan?.view.list.places;
  const colors = plan?.view.colors;
  if (!state.day || !plan || !places || !colors) return null;
  const source = `${state.files[state.day.file].name}, plan ${plan.number} of ${new Date(plan.time).toLocaleString()}`;
  /** @param {Part} part */
  const sheet = (part) => {
    const figures = `${counted(part.cars, "car")}, ${counted(part.switches ?? 0, "switch")}. `;
    const title = h("h2", {}, "Run list", part.name && [": ", userText(part.name)]);
    const warning = isOutdated(plan.basis) && h("h3", {}, "Outdated: the rules have changed since this plan was made.");
    return h(
      "section",
      {},
      title,
      warning,
      h("p", {}, figures, userText(source)),
      runList(plan.view.list, places, runsOf(colors, part)),
    );
  };
  return h("div", { id: "printed" }, chosenParts(state.screen, plan.view.list).map(sheet));
}
