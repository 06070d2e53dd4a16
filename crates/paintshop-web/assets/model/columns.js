// What a planner says of the columns. Each choice belongs to a header, so it holds for every sheet
// that has that header and for no other. A later choice of a role hides an earlier one and does not
// erase it, so taking the later one back restores the earlier.

/** What a column can mean. All but the first two are the server's roles. @type {Record<string, string>} */
export const ROLES = {
  travels: "Goes with the order",
  stays: "Stays in its place",
  model: "Model",
  color: "Color",
  order: "Order number",
  position: "Position",
  time: "Time of the place",
  day: "Day",
  line: "Paint line",
  due: "Due date",
  earliest: "Earliest position",
  latest: "Latest position",
  locked: "Locked",
  status: "Status",
  quantity: "Number of cars",
  filler: "Filler",
  roof: "Roof color",
  lane: "Buffer lane",
};

/** Whether at most one column has this role. @param {string | null} role */
function isSingle(role) {
  return role !== null && !["travels", "stays", "model"].includes(role);
}

/** How the server read a column. @param {Column} column */
export function roleAsRead(column) {
  return column.role ?? (column.stays ? "stays" : "travels");
}

/** The choices that no later one hides. @param {Choice[]} choices */
export function effective(choices) {
  /** @param {Choice} choice @param {number} index */
  const isHidden = ({ role }, index) => isSingle(role) && choices.slice(index + 1).some((later) => later.role === role);
  return choices.filter((choice, index) => !isHidden(choice, index));
}

/** The choices that hold for a day's sheet. @param {Plant} plant @param {Today} today */
export function choicesOfDay(plant, today) {
  return effective(plant.choices.filter(({ header }) => header === null || !today.missingHeaders.includes(header)));
}

/**
 * The `choices` after the planner has given a `role` to one of the `columns`.
 * @param {Choice[]} choices
 * @param {Column[]} columns
 * @param {Column} column
 * @param {string} role
 * @returns {Choice[]}
 */
export function withChoice(choices, columns, column, role) {
  const earlier = choices.find(({ header }) => header === column.header);
  const was = earlier ? earlier.was : roleAsRead(column);
  const others = choices.filter((choice) => choice !== earlier);
  // Naming one column of the model replaces those that were found, so these are named too.
  const namesModel = role === "model" && was !== "model";
  const found = columns.filter(
    (other) => other.role === "model" && !choices.some(({ header }) => header === other.header),
  );
  const models = namesModel ? found.map(({ header }) => ({ header, role, was: role })) : [];
  // A column that is back at how it is read needs no choice, unless another column claims its role.
  const isClaimed = role !== "travels" && role !== "stays" && others.some((other) => other.role === role);
  const chosen = role === was && !isClaimed ? [] : [{ header: column.header, role, was }];
  const all = [...others, ...models, ...chosen];
  // Once the last added column of the model is taken back, those that were found need no names either.
  /** @param {Choice} choice */
  const isHere = (choice) => columns.some(({ header }) => header === choice.header);
  const addsToModel = all.filter(isHere).some((choice) => choice.role === "model" && choice.was !== "model");
  const hasRemovedOne = all.filter(isHere).some((choice) => choice.role !== "model" && choice.was === "model");
  const isAsFound = earlier?.role === "model" && !addsToModel && !hasRemovedOne;
  return isAsFound ? all.filter((choice) => choice.role !== "model" || !isHere(choice)) : all;
}

/** The keys of a plant file for some choices. @param {Choice[]} choices @returns {Rules} */
export function columnKeys(choices) {
  /** @param {string} wanted */
  const headers = (wanted) => choices.filter(({ role }) => role === wanted).map(({ header }) => header);
  /** @type {Record<string, string | null>} */
  const columns = {};
  // An empty header says that no column has a role. Every list needs its color.
  for (const { role, was } of choices) {
    if (was && was !== "color" && isSingle(was) && !isSingle(role)) columns[was] = "";
  }
  for (const { header, role } of choices) if (isSingle(role)) columns[role] = header;
  // A column of roof colors is read only for two-tone cars.
  const twoTone = columns.roof ? { two_tone: true } : {};
  return { columns, ...twoTone, model_columns: headers("model"), place_columns: headers("stays") };
}

/** The choices that the keys of a plant file stand for. @param {Rules} rules @returns {Choice[]} */
export function choicesOfKeys({ columns, model_columns, place_columns }) {
  /** @param {string} role @returns {(header: string) => Choice} */
  const named = (role) => (header) =>
    header ? { header, role, was: null } : { header: null, role: "travels", was: role };
  const roles = Object.entries(columns).map(([role, header]) => named(role)(header));
  return [...place_columns.map(named("stays")), ...model_columns.map(named("model")), ...roles];
}

/**
 * The headers among the plant's choices that a sheet lacks. The server knows that of the headers that
 * it was sent. The others were copied from an earlier sheet, and are compared exactly.
 * @param {Plant} plant
 * @param {Reading} reading
 */
export function missingHeaders(plant, reading) {
  const unsent = plant.choices.filter(({ role }) => role === "travels").flatMap(({ header }) => header ?? []);
  const absent = unsent.filter((header) => !reading.columns.some((column) => column.header === header));
  return [...reading.missing_columns, ...absent];
}
