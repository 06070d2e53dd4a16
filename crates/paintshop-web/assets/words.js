// Small pieces of English.

/** A message of the server as a sentence of its own. @param {string} text */
export function sentence(text) {
  // A file's name keeps its case.
  const start = /^[^\s:]+\.\w+[,:]/.test(text) ? text : capitalized(text);
  return /[.?!]$/.test(start) ? start : `${start}.`;
}

/** @param {string} text */
export function capitalized(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** "1 switch" or "2 switches". @param {number} number @param {string} noun */
export function counted(number, noun) {
  if (number === 1) return `1 ${noun}`;
  return `${number} ${noun}${noun.endsWith("ch") ? "es" : "s"}`;
}

/** The form in which two spellings of a name are the same. @param {string} name */
export function folded(name) {
  return name.normalize("NFKC").trim().replace(/\s+/g, " ").toLowerCase();
}

/** The time of day, with the date unless it is today's. @param {number} time In milliseconds since 1970. */
export function clockTime(time) {
  const moment = new Date(time);
  const isToday = moment.toDateString() === new Date().toDateString();
  return moment.toLocaleString([], { dateStyle: isToday ? undefined : "medium", timeStyle: "short" });
}
