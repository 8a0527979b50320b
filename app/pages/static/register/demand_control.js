// Demand control, from which stress periods are found, and the simulations that a transitional year needs.

import { h } from "../parts/dom.js";
import { count, megawatts } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { notice } from "../parts/notice.js";
import { card } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { offer } from "./commands.js";
import { labelOf, textColumn } from "./words.js";

/** @typedef {Record<string, any>} Line */

/** @param {any} book */
export function demandControlCard(book) {
  /** @param {Line} each */
  const strike = ({ started_at: started, ended_at: ended }) =>
    offer(book, "strike-out-demand-control", {
      label: "Strike out",
      style: "small",
      of: `demand control from ${dayAndTime(started)}`,
      fixed: { started_at: started, ended_at: ended },
      about: [["Demand control", `${dayAndTime(started)} to ${dayAndTime(ended)}`]],
    });
  const table = new Table({
    label: "Demand control",
    cards: true,
    none: "No demand control is recorded in this year.",
    columns: [
      textColumn("When", (/** @type {Line} */ each) => [
        dayAndTime(each.started_at),
        h("small", `to ${dayAndTime(each.ended_at)}`),
      ]),
      textColumn("Cause", (/** @type {Line} */ each) => [
        `${labelOf(each.cause)}, ${megawatts(each.volume_mw)}`,
        !each.counts && h("small", "This makes no stress event (Rule 8.4.2)"),
      ]),
      book.role === "auctioneer" && textColumn("Action", strike),
    ],
  });
  return (/** @type {Line[]} */ controls) => card("Demand control", table.view(controls));
}

/** @param {{ product: string, periods: number }[]} due */
export const simulationNotices = (due = []) =>
  due
    .filter(({ periods }) => periods > 0)
    .map(({ product, periods }) =>
      notice(
        "info",
        `${labelOf(product)} agreements:`,
        `${count(periods, "more period")} must be real or simulated this year (Rule 10.4.3(b)).`,
      ),
    );
