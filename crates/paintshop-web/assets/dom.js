// Builds elements. A user's text only ever becomes a text node.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** Shows a message in an element, or hides the element if there is none. */
export function showMessage(id, message) {
  byId(id).textContent = message ?? "";
  byId(id).hidden = !message;
}

export function showList(id, notes) {
  byId(id).replaceChildren(...notes.map((note) => element("li", {}, note)));
}

/** Has the browser download a file. */
export function save(file) {
  const link = element("a", { href: URL.createObjectURL(file), download: file.name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
