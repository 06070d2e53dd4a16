// Calls the server. Addresses are relative, so the page also works below a proxy's path.

async function call(method, path, body, options = {}) {
  const isJson = body !== undefined && !(body instanceof Blob);
  const headers = isJson ? { "Content-Type": "application/json" } : {};
  let response;
  try {
    response = await fetch(`api/v1/${path}`, { method, headers, body: isJson ? JSON.stringify(body) : body, ...options });
  } catch (error) {
    if (error.name === "AbortError") throw error;
    throw new Error("The file could not be sent, or the planner is no longer running.");
  }
  if (response.ok) return response;
  const failure = await response.json().catch(() => ({ message: `The server answered ${response.status}.` }));
  // `message` leaves out the hint about command-line options, for which the page has controls.
  throw Object.assign(new Error(failure.message), { status: response.status });
}

export const get = async (path) => (await call("GET", path)).json();
export const post = async (path, body, signal) => (await call("POST", path, body, { signal })).json();
export const upload = (path, file) => post(`${path}?name=${encodeURIComponent(file.name)}`, file);
export const stop = (job) => call("POST", `jobs/${job}/stop`);

/** Deletes a sheet or a job, even while the tab closes. It is not an error if it has already expired. */
export const remove = (path) => call("DELETE", path, undefined, { keepalive: true }).catch(() => {});

/** Fetches a file. It has the name that the server gives it, or else `defaultName`. */
export async function file(method, path, defaultName, body) {
  const response = await call(method, path, body);
  const name = response.headers.get("Content-Disposition")?.split("''")[1];
  return new File([await response.blob()], name ? decodeURIComponent(name) : defaultName);
}
