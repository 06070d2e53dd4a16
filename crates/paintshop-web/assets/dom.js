// Describes elements as plain objects, and brings the document in line with them. An element that is
// still wanted stays, and so keeps its focus and its scroll position. A user's text only ever
// becomes a text node or an attribute's value.

const SVG_TAGS = new Set(["svg", "path"]);
/** These are the state of a control, which an attribute would set only at first. */
const PROPERTIES = new Set(["value", "checked"]);
/** @type {WeakMap<Node, VirtualElement>} */
const drawn = new WeakMap();

/**
 * Describes an element. `props` has its attributes, handlers such as `onclick`, a `style` object,
 * and `ref`, which is called with the element after each drawing. A child that is null or false
 * still takes its place, so that its siblings stay where they are when it appears.
 * @param {string} tag
 * @param {Record<string, any>} [props]
 * @param {...Content} children
 * @returns {VirtualElement}
 */
export function h(tag, props = {}, ...children) {
  return { tag, props, children: children.flatMap(flattened) };
}

/** @param {Content} content @returns {(VirtualElement | string)[]} */
function flattened(content) {
  if (Array.isArray(content)) return content.flatMap(flattened);
  if (content === null || content === undefined || content === false) return [""];
  return [typeof content === "object" ? content : String(content)];
}

/**
 * Makes `content` the children of `parent`.
 * @param {Element} parent
 * @param {Content} content
 */
export function draw(parent, content) {
  const wanted = flattened(content);
  const present = [...parent.childNodes];
  for (const surplus of present.slice(wanted.length)) surplus.remove();
  for (const [index, child] of wanted.entries()) {
    let node = present[index];
    if (!node || !canShow(node, child)) {
      const fresh = create(child);
      if (node) node.replaceWith(fresh);
      else parent.append(fresh);
      node = fresh;
    }
    if (typeof child !== "string") patch(/** @type {HTMLElement} */ (node), child);
    else if (node.nodeValue !== child) node.nodeValue = child;
  }
}

/** @param {Node} node @param {VirtualElement | string} child */
function canShow(node, child) {
  if (typeof child === "string") return node instanceof Text;
  const old = drawn.get(node);
  return old?.tag === child.tag && old.props.id === child.props.id;
}

/** @param {VirtualElement | string} child */
function create(child) {
  if (typeof child === "string") return document.createTextNode(child);
  if (SVG_TAGS.has(child.tag)) return document.createElementNS("http://www.w3.org/2000/svg", child.tag);
  return document.createElement(child.tag);
}

/** @param {HTMLElement} element @param {VirtualElement} wanted */
function patch(element, wanted) {
  const old = drawn.get(element)?.props ?? {};
  drawn.set(element, wanted);
  const { ref, style = {}, ...props } = wanted.props;
  for (const name of Object.keys({ ...old.style, ...style })) element.style.setProperty(name, style[name] ?? null);
  for (const name of Object.keys({ ...old, ...props })) {
    const value = props[name];
    if (name === "ref" || name === "style" || PROPERTIES.has(name) || value === old[name]) continue;
    if (name.startsWith("on")) Reflect.set(element, name, value ?? null);
    else if (value === undefined || value === null || value === false) element.removeAttribute(name);
    else element.setAttribute(name, value);
  }
  draw(element, wanted.children);
  // A list's value can be set only once its options are there.
  for (const name of PROPERTIES) {
    const isUnset = element instanceof HTMLOptionElement || Reflect.get(element, name) !== props[name];
    if (name in props && isUnset) Reflect.set(element, name, props[name]);
  }
  ref?.(element);
}

/** Gives the focus to an element, once the changes so far are drawn. @param {string} id */
export function focus(id) {
  queueMicrotask(() => document.getElementById(id)?.focus());
}

/** Has the browser download a file. @param {StoredFile} file */
export function download({ name, bytes }) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
