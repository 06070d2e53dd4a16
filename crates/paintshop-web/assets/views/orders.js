// Where each order goes, and the pins that keep single orders in their places.

import { pin } from "../actions/settings.js";
import { h } from "../dom.js";
import { show } from "../state.js";
import { folded } from "../words.js";
import { checkbox, chip, paged, section, table, textField, userText } from "./controls.js";
import { orderName, positionName } from "./places.js";

/** @param {State} state @param {Day} day @param {PlanView} view @param {boolean} canPin */
export function ordersSection({ screen }, day, { list, colors, sources, moved }, canPin) {
  const { places } = list;
  if (!places || !colors || !sources) return null;
  const pins = new Set(canPin ? day.today.pins : []);
  const wanted = folded(screen.orderFilter);
  /** @param {{from: number, to: number}} move */
  const isListed = ({ from, to }) => {
    if (!wanted) return from !== to || pins.has(places.row[from]);
    return folded(orderName(places, from)).includes(wanted) || folded(places.position[from]) === wanted;
  };
  /** @param {{from: number, to: number}} move */
  const row = ({ from, to }) => {
    const name = orderName(places, from);
    const color = list.colors[colors[to]];
    const distance = from === to ? "stays" : `${Math.abs(to - from)} ${to > from ? "later" : "earlier"}`;
    const sheetRow = places.row[from];
    const box = checkbox(`pin-${from}`, pins.has(sheetRow), (isPinned) => pin(day, sheetRow, isPinned), {
      "aria-label": `Pin ${name}`,
    });
    return [
      userText(name),
      [chip(color), " ", userText(color.name)],
      positionName(list, from),
      places.position[to],
      distance,
      canPin && box,
    ];
  };
  return section({ id: "orders", title: "Orders", note: `${moved} move. Pin any that must stay.` }, () => {
    const moves = sources.map((from, to) => ({ from, to })).filter(isListed);
    const [shown, more] = paged(
      "orders",
      moves.sort((a, b) => a.from - b.from),
      25,
    );
    const filter = textField("order-filter", screen.orderFilter, (orderFilter) => show({ orderFilter }), [], {
      type: "search",
      placeholder: "Order or position",
    });
    return [
      h("label", {}, "Find any order ", filter),
      shown.length > 0
        ? table(["Order", "Color", "From", "To", "Places", "Pin"], shown.map(row), { class: "wide" })
        : h("p", { class: "note" }, wanted ? "No order has this number or position." : "No order moves."),
      more,
    ];
  });
}
