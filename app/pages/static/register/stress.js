// A delivery year's warnings and stress periods (Rule 8.4). Both are public.

import { h } from "../parts/dom.js";
import { choice } from "../parts/form.js";
import { number } from "../parts/format.js";
import { date, dayAndTime } from "../parts/london.js";
import { tag } from "../parts/notice.js";
import { card, columns } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { offer } from "./commands.js";
import { demandControlCard, simulationNotices } from "./demand_control.js";
import { deliveryYearOf } from "./words.js";

const STANDINGS = {
  binding: ["Binding", "warn"],
  short_notice: ["Under four hours' warning"],
  no_warning: ["No warning"],
  market_suspended: ["Market suspended"],
};

export function stressTab(book) {
  const [current, writes] = [deliveryYearOf(book.today), book.role === "auctioneer"];
  const part = (year) => `/stress-events?delivery_year=${encodeURIComponent(year)}`;
  const events = book.resource(part(current));
  function choose({ target }) {
    Object.assign(events, { path: `/register${part(target.value)}`, value: null }).refresh();
  }
  const strike = (name, of, options) =>
    offer(book, name, { label: "Strike out", style: "small", of, ...options });
  const warnings = new Table({
    label: "Warnings",
    cards: true,
    none: "No warning is recorded in this year.",
    columns: [
      { title: "Published", name: "whole", cell: (each) => dayAndTime(each.published_at) },
      { title: "Circumstances", name: "whole words", cell: (each) => each.circumstances },
      writes && {
        title: "Action",
        cell: ({ published_at: at }) =>
          strike("strike-out-warning", dayAndTime(at), {
            fixed: { published_at: at },
            about: [["Published", dayAndTime(at)]],
          }),
      },
    ],
  });
  const periods = new Table({
    label: "Stress periods",
    cards: true,
    none: "No stress period is recorded in this year.",
    columns: [
      { title: "Day", cell: (each) => date(each.date) },
      { title: "Period", figure: true, cell: (each) => each.period },
      book.isStaff && { title: "Meter rows", figure: true, cell: (each) => number(each.meter_rows) },
      {
        title: "Standing",
        name: "double",
        cell: (each) => [
          tag(...STANDINGS[each.standing]),
          each.simulated && h("small", "Simulated"),
          each.has_market_totals && h("small", "With the market's totals"),
        ],
      },
      writes && {
        title: "Action",
        cell: (each) =>
          strike("strike-out-stress-period", `${date(each.date)}, period ${each.period}`, {
            fixed: { date: each.date, period: each.period },
            about: [["Stress period", `${date(each.date)}, period ${each.period}`]],
          }),
      },
    ],
  });
  const controls = demandControlCard(book);
  return () => {
    const years = [...new Set([current, ...book.summary.value.delivery_years])].sort();
    return [
      h(
        "div.toolbar",
        choice("Delivery year", "year", years, { chosen: current, oninput: choose }),
        offer(book, "record-warning"),
        offer(book, "record-demand-control"),
        offer(book, "record-dsr-output"),
        offer(book, "record-stress-event", {
          says: "For a few rows. Upload a sheet of metering under Settlement. Changing a figure needs a reason.",
        }),
      ),
      simulationNotices(events.value?.simulations_due),
      events.show((found) =>
        columns(
          [card("Capacity Market Warnings", warnings.view(found.warnings)), controls(found.demand_controls)],
          [
            card(
              "Stress periods",
              periods.view(found.stress_periods),
              h("p.hint", "Only a binding period brings penalties (Rule 8.5.1)."),
            ),
          ],
        ),
      ),
    ];
  };
}
