// Keeps the state in the browser's IndexedDB, so that a reload or a restarted server loses nothing.
//
// The record "state" is rewritten at each change. Each sheet and each plan is a record of its own,
// which is written once. This is a stored format: a change that an older record would not fit needs
// a new VERSION, a migration in `load`, and a fixture in `tests/fixtures`.

const VERSION = 1;
const STORE = "records";
/** Two servers below one proxy differ in their path. */
export const NAME = `paintshop ${location.pathname}`;

/** @type {IDBDatabase | null} */
let database = null;
/** The keys of the sheets and plans that are stored. @type {Set<string>} */
let storedKeys = new Set();

/** @template T @param {IDBRequest<T>} request @returns {Promise<T>} */
function result(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/**
 * What was stored, if anything was. If this fails, nothing is stored from then on, so that the work
 * of a later release is not overwritten.
 * @returns {Promise<Partial<State>>}
 */
export async function load() {
  const opening = indexedDB.open(NAME, 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
  const opened = await result(opening);
  const store = opened.transaction(STORE).objectStore(STORE);
  const [keys, values] = await Promise.all([result(store.getAllKeys()), result(store.getAll())]);
  const records = new Map(keys.map((key, index) => [String(key), values[index]]));
  const { version, ...stored } = records.get("state") ?? { version: VERSION };
  if (version !== VERSION) throw new Error(`The stored work has format version ${version}.`);
  records.delete("state");
  database = opened;
  storedKeys = new Set(records.keys());
  /** @param {string} kind */
  const allOf = (kind) => {
    const ofKind = [...records].filter(([key]) => key.startsWith(`${kind}/`));
    return Object.fromEntries(ofKind.map(([key, value]) => [key.slice(kind.length + 1), value]));
  };
  return { ...stored, files: allOf("files"), plans: allOf("plans") };
}

/** Stores all but the screen, in one transaction. @param {State} state @returns {Promise<void>} */
export function save({ screen: _, files, plans, ...rest }) {
  return new Promise((resolve, reject) => {
    if (!database) throw new Error("The browser's storage is not open.");
    const transaction = database.transaction(STORE, "readwrite");
    const store = transaction.objectStore(STORE);
    /** @type {Map<string, unknown>} */
    const records = new Map();
    for (const [id, file] of Object.entries(files)) records.set(`files/${id}`, file);
    for (const [id, plan] of Object.entries(plans)) records.set(`plans/${id}`, plan);
    for (const [key, value] of records) if (!storedKeys.has(key)) store.put(value, key);
    for (const key of storedKeys) if (!records.has(key)) store.delete(key);
    store.put({ version: VERSION, ...rest }, "state");
    transaction.oncomplete = () => {
      storedKeys = new Set(records.keys());
      resolve();
    };
    transaction.onabort = () => reject(transaction.error);
    // Without this, a page that is closed at once would leave the transaction open, and lose it.
    transaction.commit();
  });
}
