// Calls the server. Addresses are relative, so the page also works below a proxy's path.

import { sentence } from "./words.js";

/** A request that failed, in words for a planner. */
export class RequestError extends Error {
  /** @param {string} message @param {number} status 0 if no answer came. */
  constructor(message, status) {
    super(message);
    this.status = status;
  }

  /** Whether the same request may succeed later. */
  get isTemporary() {
    return [0, 408, 429].includes(this.status) || this.status >= 500;
  }
}

const NO_ANSWER = "The paintshop program does not answer. Start it again if it was closed.";
/** What is said in place of the server's words, or of a proxy's. @type {Record<number, string>} */
const MESSAGES = {
  401: "You are no longer signed in. Reload the page; your work is kept.",
  403: "The paintshop program does not accept this address. Whoever runs it must name it with --public-url.",
  404: "The paintshop program was restarted. Try again.",
  413: "The file or its day is too large for the page. The command line takes larger ones.",
  429: "The paintshop program is busy with other work.",
};

/**
 * @param {string} method
 * @param {string} path
 * @param {ArrayBuffer | object} [content]
 * @returns {Promise<{bytes: ArrayBuffer, headers: Headers}>}
 */
async function call(method, path, content) {
  const body = content === undefined || content instanceof ArrayBuffer ? content : JSON.stringify(content);
  let response;
  let bytes;
  try {
    response = await fetch(path, { method, body });
    bytes = await response.arrayBuffer();
  } catch {
    throw new RequestError(NO_ANSWER, 0);
  }
  if (response.ok) return { bytes, headers: response.headers };
  const isOurs = response.headers.get("Content-Type") === "application/json";
  /** @type {Partial<Refusal>} */
  const refusal = isOurs ? parse(bytes) : {};
  // These words leave out the advice on command-line options, for which the page has controls. Only
  // an uploaded file has a name and places that the planner knows.
  const words = content instanceof ArrayBuffer ? refusal.message : refusal.cause;
  throw new RequestError(MESSAGES[response.status] ?? (words ? sentence(words) : NO_ANSWER), response.status);
}

/** @param {ArrayBuffer} bytes */
function parse(bytes) {
  try {
    return bytes.byteLength > 0 ? JSON.parse(new TextDecoder().decode(bytes)) : {};
  } catch {
    // A proxy can answer with a page of its own.
    throw new RequestError(NO_ANSWER, 0);
  }
}

/** @param {string} route */
export async function get(route) {
  return parse((await call("GET", `api/v1/${route}`)).bytes);
}

/** @param {string} route @param {ArrayBuffer | object} [content] */
export async function post(route, content) {
  return parse((await call("POST", `api/v1/${route}`, content)).bytes);
}

/** @param {string} route @param {StoredFile} file @param {Record<string, string>} [query] */
export function upload(route, { name, bytes }, query = {}) {
  return post(`${route}?${new URLSearchParams({ name, ...query })}`, bytes);
}

/** Deletes a sheet or a job. The server forgets it anyway, so this cannot fail. @param {string} route */
export function remove(route) {
  call("DELETE", `api/v1/${route}`).catch(() => {});
}

/**
 * Fetches a file, under the name that the server gives it.
 * @param {string} route
 * @param {object} [content] What to post for it.
 * @returns {Promise<StoredFile>}
 */
export async function file(route, content) {
  const { bytes, headers } = await call(content ? "POST" : "GET", `api/v1/${route}`, content);
  return { name: decodeURIComponent(headers.get("Content-Disposition")?.split("''")[1] ?? "plan"), bytes };
}

/** @returns {Promise<StoredFile>} */
export async function sample() {
  return { name: "sample-day.csv", bytes: (await call("GET", "sample.csv")).bytes };
}

/** @param {number} milliseconds */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
