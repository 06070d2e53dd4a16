// The controls and boxes that all parts of the page are made of.

import { h } from "../dom.js";
import { change, show, state } from "../state.js";

/** Runs what the planner asked for, and shows why if it fails. @param {() => unknown} action */
export async function attempt(action) {
  show({ error: null, notice: null, replaced: null });
  try {
    await action();
  } catch (error) {
    show({ error: /** @type {Error} */ (error).message });
  }
}

/** @param {Content} label @param {() => unknown} action @param {Record<string, any>} [props] */
export function button(label, action, props = {}) {
  return h("button", { type: "button", onclick: () => attempt(action), ...props }, label);
}

/**
 * A button that opens a file picker.
 * @param {string} label
 * @param {string} id The id of its hidden input.
 * @param {(files: File[]) => unknown} open
 * @param {{class?: string, accept?: string, multiple?: boolean}} [props]
 */
export function filePicker(label, id, open, { accept, multiple, ...props } = {}) {
  /** @param {{target: HTMLInputElement}} event */
  const onchange = ({ target }) => {
    const files = [...(target.files ?? [])];
    // Otherwise the same file could not be chosen again after it was mended.
    target.value = "";
    if (files.length > 0) attempt(() => open(files));
  };
  const input = h("input", { type: "file", id, hidden: true, accept, multiple, onchange });
  return [button(label, () => document.getElementById(id)?.click(), props), input];
}

/** Changes the state for a control. The last error is then out of date, and so is an offer to undo. @param {() => unknown} edit */
function edited(edit) {
  change(edit);
  show({ error: null, replaced: null });
}

/**
 * A field of text. Numbers are typed into one too, so that the state has exactly what was typed.
 * @param {string} id
 * @param {string} value
 * @param {(text: string) => unknown} set
 * @param {Mistake[]} mistakes
 * @param {Record<string, any>} [props]
 */
export function textField(id, value, set, mistakes, props = {}) {
  const isWrong = mistakes.some(({ field }) => field === id);
  /** @param {{target: HTMLInputElement}} event */
  const oninput = ({ target }) => edited(() => set(target.value));
  return h("input", { id, value, oninput, autocomplete: "off", "aria-invalid": isWrong && "true", ...props });
}

/**
 * @param {string} id
 * @param {string} value
 * @param {[string, string][]} options The value and the words of each.
 * @param {(value: any) => unknown} set
 * @param {Record<string, any>} [props]
 */
export function select(id, value, options, set, props = {}) {
  /** @param {{target: HTMLSelectElement}} event */
  const onchange = ({ target }) => edited(() => set(target.value));
  const choices = options.map(([value, words]) => h("option", { value }, words));
  return h("select", { id, value, onchange, ...props }, choices);
}

/** @param {string} id @param {boolean} checked @param {(checked: boolean) => unknown} set @param {Record<string, any>} [props] */
export function checkbox(id, checked, set, props = {}) {
  /** @param {{target: HTMLInputElement}} event */
  const onchange = ({ target }) => edited(() => set(target.checked));
  return h("input", { type: "checkbox", id, checked, onchange, ...props });
}

/**
 * A part of the page that unfolds. Its content is made only while it is open.
 * @param {{id: string, title: Content, note?: Content, isOpen?: boolean, class?: string}} head `isOpen` holds until the planner says otherwise.
 * @param {() => Content} content
 */
export function section({ id, title, note, isOpen = false, class: className }, content) {
  const open = state.open[id] ?? isOpen;
  /** @param {Event} event */
  const onclick = (event) => {
    event.preventDefault();
    change(() => (state.open[id] = !open));
  };
  const summary = h(
    "summary",
    { onclick },
    h("span", { class: "title" }, title),
    note ? [" ", h("span", { class: "note" }, note)] : null,
  );
  return h("details", { id, open, class: className }, summary, h("div", { class: "content" }, open ? content() : null));
}

/**
 * A box with a message. Its title says what kind it is, so that it does not depend on its color.
 * @param {"problem" | "warning" | "notice"} kind
 * @param {Record<string, any>} props
 * @param {Content} title
 * @param {...Content} content
 */
export function message(kind, props, title, ...content) {
  const role = kind === "problem" ? "alert" : "status";
  return h("div", { class: `message ${kind}`, role, ...props }, h("b", {}, title), " ", content);
}

/** Why the values in some fields cannot be used. @param {Mistake[]} mistakes */
export function mistakeList(mistakes) {
  return h(
    "div",
    {},
    mistakes.map(({ message }) => h("p", { class: "mistake" }, message)),
  );
}

/** A user's text, which may run from right to left. @param {Content} text */
export function userText(text) {
  return h("bdi", {}, text);
}

/** A color's label on that color. @param {ColorStyle} color */
export function chip({ label, fill, ink }) {
  return h("span", { class: "chip", style: { background: fill, color: ink } }, label);
}

/** @param {Content[]} head @param {Content[][]} rows The first cell of each heads its row. @param {Record<string, any>} [props] */
export function table(head, rows, props = {}) {
  /** @param {Content[]} cells */
  const row = ([first, ...rest]) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, first),
      rest.map((cell) => h("td", {}, cell)),
    );
  const headRow = h(
    "tr",
    {},
    head.map((cell) => h("th", { scope: "col" }, cell)),
  );
  return h("table", props, h("thead", {}, headRow), h("tbody", {}, rows.map(row)));
}

/**
 * The start of a long list, and a button for more of it.
 * @template T
 * @param {string} id
 * @param {T[]} entries
 * @param {number} step
 * @returns {[T[], Content]}
 */
export function paged(id, entries, step) {
  const { shownEntries } = state.screen;
  const shown = shownEntries[id] ?? step;
  const showMore = () => show({ shownEntries: { ...shownEntries, [id]: 2 * shown } });
  const more =
    entries.length > shown && button(`Show more (${entries.length - shown} left)`, showMore, { class: "quiet" });
  return [entries.slice(0, shown), more];
}
