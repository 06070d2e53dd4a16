// The buffer's lanes at one moment of the plan, which a slider chooses.

import { download, h } from "../dom.js";
import { show } from "../state.js";
import { button, chip, section, userText } from "./controls.js";
import { orderName, positionName } from "./places.js";

/** @param {State} state @param {PlanView} view @param {Plan["bufferFiles"]} files They come when the search has ended. */
export function lanesSection({ screen }, { list, colors, sources, buffer }, files) {
  const { places } = list;
  if (!buffer?.stays.length || !places || !colors || !sources) return null;
  const { sizes, stays } = buffer;
  return section({ id: "lanes", title: "The buffer", note: "Its lanes at any moment", isOpen: true }, () => {
    const moment = Math.min(screen.moment, stays.length - 1);
    const next = stays[moment];
    // The stays are in the booth's order, so each lane lists its bodies from its head.
    const waiting = stays.slice(moment).filter(({ from }) => from <= next.place);
    /** @param {Stay} stay */
    const body = (stay) => {
      const color = list.colors[colors[stay.place]];
      const title = `${orderName(places, sources[stay.place])}, ${color.name}: arrived at ${places.position[stay.body]}, painted at ${places.position[stay.place]}`;
      return h("li", { class: stay === next ? "next" : null, title, "aria-label": title }, chip(color));
    };
    /** @param {number} size @param {number} lane */
    const ofLane = (size, lane) => {
      const bodies = waiting.filter((stay) => stay.lane === lane).map(body);
      const free = Array.from({ length: size - bodies.length }, () =>
        h("li", { class: "free", "aria-hidden": "true" }),
      );
      const name = `Lane ${lane + 1}`;
      return h(
        "div",
        { class: "lane" },
        h("span", {}, name),
        h("ol", { "aria-label": name }, bodies, free),
        h("b", {}, lane === next.lane ? "→ booth" : ""),
      );
    };
    const position = positionName(list, next.place);
    /** @param {{target: HTMLInputElement}} event */
    const oninput = ({ target }) => show({ moment: target.valueAsNumber });
    const slider = {
      id: "moment",
      type: "range",
      min: "0",
      max: String(stays.length - 1),
      value: String(moment),
      oninput,
    };
    const total = sizes.reduce((sum, size) => sum + size, 0);
    return [
      h("input", { ...slider, "aria-label": "The position that is painted next", "aria-valuetext": position }),
      h(
        "p",
        { id: "lanes-now" },
        "Next is position ",
        h("b", {}, userText(position)),
        ": ",
        userText(list.colors[colors[next.place]].name),
        ` from lane ${next.lane + 1}. The buffer holds ${waiting.length} of ${total}.`,
      ),
      h("div", { class: "scroll" }, h("div", { class: "lanes" }, sizes.map(ofLane))),
      files &&
        h(
          "div",
          { class: "row" },
          button("Download the conveyor's steps", () => download(files.moves)),
          button("Download the result, to check it elsewhere", () => download(files.result), { class: "quiet" }),
        ),
    ];
  });
}
