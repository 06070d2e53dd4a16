// The page's one state. `types.d.ts` says what belongs to the plant, to the day and to a plan.

/** @returns {Plant} */
function emptyPlant() {
  return { mode: "trades", fields: {}, switches: {}, others: {}, choices: [], rules: [], costs: null };
}

/** @param {string} file The id of its sheet. @returns {Day} */
export function newDay(file) {
  return {
    file,
    upload: null,
    firstFile: file,
    time: Date.now(),
    today: {
      sheet: null,
      headerRow: null,
      fields: {},
      pins: [],
      pinnedTab: null,
      missingHeaders: [],
      lacksTab: false,
      exceptions: [],
    },
    reading: null,
    readingKey: null,
    readingRules: [],
    readingCosts: null,
    refusal: null,
    pinnedPlaces: [],
    search: null,
    failure: null,
    plans: [],
    shown: null,
  };
}

/** The part of the screen that is about one day. */
export function screenOfNewDay() {
  return {
    error: null,
    notice: null,
    replaced: null,
    outage: null,
    isEditingCosts: false,
    isPrinting: false,
    progress: 0,
    highlighted: null,
    costsFrom: null,
    runListPart: -1,
    moment: 0,
    orderFilter: "",
    comparedWith: null,
    shownEntries: {},
    tradeoff: null,
  };
}

/** Change it only within `change` or `show`. @type {State} */
export const state = {
  plant: emptyPlant(),
  day: null,
  earlierDays: [],
  files: {},
  plans: {},
  open: {},
  seconds: 5,
  screen: { ...screenOfNewDay(), cannotStore: false, isSuperseded: false, isDragging: false },
};

/** @type {(mustStore: boolean) => void} */
let listener = () => {};
/** @type {{mustStore: boolean} | null} */
let pending = null;

/** Calls `onChange` once after each burst of changes. @param {typeof listener} onChange */
export function subscribe(onChange) {
  listener = onChange;
}

/** @param {boolean} mustStore */
function notify(mustStore) {
  if (pending) {
    pending.mustStore ||= mustStore;
    return;
  }
  const burst = (pending = { mustStore });
  queueMicrotask(() => {
    pending = null;
    listener(burst.mustStore);
  });
}

/** Changes the state, which is then drawn and stored. @param {() => unknown} edit */
export function change(edit) {
  edit();
  notify(true);
}

/** Changes only the screen, which is then drawn. @param {Partial<PageScreen>} screen */
export function show(screen) {
  Object.assign(state.screen, screen);
  notify(false);
}

/** An id for a file, a plan or a rule. `crypto.randomUUID` is missing behind a proxy without TLS. */
export function newId() {
  return [...crypto.getRandomValues(new Uint32Array(2))].map((part) => part.toString(36)).join("");
}

/** The plan in view. @param {State} state */
export function shownPlan({ day, plans }) {
  return day?.shown ? plans[day.shown] : null;
}
