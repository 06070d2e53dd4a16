// The places of a list: their names, their runs, and the strips that show their colors.

import { h } from "../dom.js";
import { show, state } from "../state.js";
import { button, chip, userText } from "./controls.js";

/** A run shows its label if it takes this share of the strip for each letter. */
const LABEL_SHARE = 0.011;

/** @typedef {{start: number, cars: number}} Stretch */

/** What the order that was in a place is called. @param {Places} places @param {number} place */
export function orderName({ order, row }, place) {
  return order[place] ?? `Row ${row[place]}`;
}

/** The position of a place, with its day and line if the list has several. @param {ListView} list @param {number} place */
export function positionName({ parts, places }, place) {
  const part = parts.findLast(({ start }) => start <= place);
  const position = places?.position[place] ?? String(place + 1);
  return part?.name ? `${position} (${part.name})` : position;
}

/** The runs of one color within some places. @param {number[]} colors @param {Stretch} stretch */
export function runsOf(colors, { start, cars }) {
  /** @type {(Stretch & {color: number})[]} */
  const runs = [];
  for (let place = start; place < start + cars; place += 1) {
    const last = runs.at(-1);
    if (last?.color === colors[place]) last.cars += 1;
    else runs.push({ start: place, cars: 1, color: colors[place] });
  }
  return runs;
}

/** "2041–2048", or "2041" for one place. @param {Places} places @param {Stretch} stretch */
export function span({ position }, { start, cars }) {
  const [first, last] = [position[start], position[start + cars - 1]];
  return first === last ? first : `${first}–${last}`;
}

/**
 * The colors of some places. A tick above marks each switch, and a long run has its label, so the strip
 * can be read without telling colors apart.
 * @param {Content} caption
 * @param {ListView} list
 * @param {number[]} colors
 * @param {Stretch} stretch
 */
export function strip(caption, list, colors, stretch) {
  const { highlighted } = state.screen;
  const runs = runsOf(colors, stretch);
  const outlines = list.colors.map(() => "");
  for (const { start, cars, color } of runs) outlines[color] += `M${start} 1h${cars}v6h${-cars}z`;
  const isSingling = list.colors.some(({ name }) => name === highlighted);
  /** @param {ColorStyle} color */
  const look = (color) =>
    !isSingling
      ? color
      : color.name === highlighted
        ? { fill: "#1b2430", ink: "#fff" }
        : { fill: "#eef1f5", ink: "#5a6472" };
  const bands = list.colors.map(
    (color, index) => outlines[index] && h("path", { d: outlines[index], fill: look(color).fill }),
  );
  const ticks = h("path", {
    class: "ticks",
    d: runs
      .slice(1)
      .map(({ start }) => `M${start} 0v1`)
      .join(""),
  });
  const labels = runs.flatMap(({ start, cars, color }) => {
    const style = list.colors[color];
    if (cars / stretch.cars < LABEL_SHARE * Math.max(2, style.label.length)) return [];
    const left = `${(100 * (start + cars / 2 - stretch.start)) / stretch.cars}%`;
    return h("span", { style: { left, color: look(style).ink } }, style.label);
  });
  // The tooltip is the browser's own, and no part of the state.
  /** @param {PointerEvent & {currentTarget: HTMLElement}} event */
  const onpointermove = ({ currentTarget: area, clientX }) => {
    const { left, width } = area.getBoundingClientRect();
    const place = stretch.start + ((clientX - left) / width) * stretch.cars;
    const run = runs.findLast(({ start }) => start <= place);
    if (run && list.places) area.title = `${span(list.places, run)}: ${list.colors[run.color].name} ×${run.cars}`;
  };
  const picture = h(
    "svg",
    { viewBox: `${stretch.start} 0 ${stretch.cars} 7`, preserveAspectRatio: "none", "aria-hidden": "true" },
    bands,
    ticks,
  );
  const area = h(
    "div",
    { class: "strip", role: "img", "aria-label": `${runs.length} runs of color`, onpointermove },
    picture,
    labels,
  );
  return h("div", { class: "line" }, h("span", {}, caption), area);
}

/** The positions along a strip. @param {Places} places @param {Stretch} stretch */
export function axis({ position }, { start, cars }) {
  const shares = cars >= 40 ? [0, 0.25, 0.5, 0.75, 1] : [0, 1];
  const marks = shares.map((share) => h("span", {}, position[start + Math.round(share * (cars - 1))]));
  return h("div", { class: "line" }, h("span"), h("div", { class: "axis" }, marks));
}

/** Each color, as a button that singles it out in the strips. @param {ColorStyle[]} colors */
export function legend(colors) {
  /** @param {ColorStyle} color */
  const entry = (color) => {
    const isPressed = state.screen.highlighted === color.name;
    const words = [chip(color), " ", userText(color.name), " ", h("small", {}, `×${color.cars}`)];
    return button(words, () => show({ highlighted: isPressed ? null : color.name }), {
      "aria-pressed": String(isPressed),
      title: "Show only this color",
    });
  };
  return h(
    "div",
    { class: "legend", role: "group", "aria-label": "Colors" },
    colors.filter(({ cars }) => cars > 0).map(entry),
  );
}
