// The first rows of the sheet, with a choice of role over each column.

import { element } from "./dom.js";

const ROLES = {
  travels: "goes with the order",
  stays: "stays in its place",
  model: "Model",
  color: "Color",
  order: "Order number",
  locked: "Locked",
  quantity: "Number of cars",
  filler: "Filler",
  due: "Due date",
  earliest: "Earliest position",
  latest: "Latest position",
  position: "Position",
  time: "Time of the place",
  day: "Day",
  line: "Paint line",
  status: "Status",
  roof: "Roof color",
  lane: "Buffer lane",
};

const roleOf = (column) => column.role ?? (column.stays ? "stays" : "travels");

/** Writes into the rules that a column has another role than it was read with. */
export function setRole(rules, columns, column, role) {
  const others = (headers) => headers.filter((header) => header !== column.header);
  if (role === "model" || column.role === "model") {
    const models = columns.filter((other) => other.role === "model").map((other) => other.header);
    rules.model_columns = role === "model" ? [...others(models), column.header] : others(models);
  }
  // Take the old role away. An empty header tells the server that no column has it.
  if (column.role === "color") delete rules.columns.color;
  else if (column.role && column.role !== "model") rules.columns[column.role] = "";
  rules.place_columns = others(rules.place_columns);
  if (role === "stays") rules.place_columns.push(column.header);
  else if (role !== "travels" && role !== "model") rules.columns[role] = column.header;
  // Only two-tone cars have a column for the roof.
  if (role === "roof" || column.role === "roof") rules.two_tone = role === "roof";
}

function heading(column, index, onChoice) {
  // A column of lanes is read only with a buffer, which comes from a plant file.
  const roles = Object.entries(ROLES).filter(([value]) => value !== "lane" || column.role === "lane");
  const options = roles.map(([value, label]) => new Option(label, value));
  const choice = element("select", { id: `role-${index}`, className: column.role ? "" : "plain" }, ...options);
  choice.value = roleOf(column);
  // A column is named by its header, so one without any cannot be given a role.
  choice.disabled = !column.header;
  choice.ariaLabel = `What the column ${column.header} means`;
  choice.onchange = () => onChoice(column, choice.value);
  return element("th", { scope: "col", title: column.header }, element("bdi", {}, column.header), choice);
}

export function previewTable({ columns, rows, problem }, onChoice) {
  const tableRows = ({ number, cells }) => {
    const className = number === problem?.row ? "wrong" : "";
    const label = element("th", { scope: "row" }, `${number}`);
    const row = element("tr", { className }, label, ...cells.map((cell) => element("td", {}, cell)));
    if (!className) return [row];
    const cause = element("td", { colSpan: cells.length }, `In this row, ${problem.cause}`);
    return [row, element("tr", { className }, element("td", {}, "▲"), cause)];
  };
  const headings = columns.map((column, index) => heading(column, index, onChoice));
  const head = element("thead", {}, element("tr", {}, element("th", { scope: "col" }, "Row"), ...headings));
  return element("table", {}, head, element("tbody", {}, ...rows.flatMap(tableRows)));
}
