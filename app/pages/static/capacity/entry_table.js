// The CMUs as they have entered, with no bid.

import { h } from "../parts/dom.js";
import { kilowatts } from "../parts/exact.js";
import { megawatts, sentence, years } from "../parts/format.js";
import { tag } from "../parts/notice.js";
import { Table } from "../parts/table.js";

/** @type {Record<string, string>} */
const TONES = { confirmed: "good", queried: "warn" };

/** @param {{ price_maker: boolean }} unit */
export const statusOf = (unit) => (unit.price_maker ? "Price maker" : "Price taker");

/** @param {any} unit */
const standing = (unit) =>
  unit.disqualified || unit.state === "disqualified" ? "disqualified" : unit.review;

export const REVIEW_COLUMN = {
  title: "Details",
  name: "whole words",
  cell: (/** @type {any} */ unit) => [
    tag(sentence(standing(unit)), TONES[standing(unit)]),
    unit.query && h("small", unit.query),
  ],
  sort: standing,
};

/**
 * `more` are columns for the end, and `isInferred` marks a status that the register did not give.
 * @param {string} label
 * @param {unknown[]} more
 * @param {(unit: any) => boolean} isInferred
 */
export function entryTable(label, more = [], isInferred = () => false) {
  /** @type {(unit: any) => string} */
  const status = (unit) => `${statusOf(unit)}${isInferred(unit) ? " (inferred)" : ""}`;
  /** @type {{ title: string, name?: string, figure?: boolean, cell: (unit: any) => unknown, sort: (unit: any) => unknown }[]} */
  const columns = [
    { title: "CMU", name: "strong", cell: (unit) => unit.cmu_id, sort: (unit) => unit.cmu_id },
    {
      title: "Company",
      name: "whole words",
      cell: (unit) => [
        unit.company,
        unit.bidder && unit.bidder !== unit.company && h("small", `In ${unit.bidder}`),
      ],
      sort: (unit) => unit.company,
    },
    {
      title: "Capacity",
      figure: true,
      cell: ({ mw, pre_refurbishment: pre }) => [
        megawatts(mw),
        pre && h("small", `${megawatts(pre.mw)} unrefurbished, ${statusOf(pre).toLowerCase()}`),
      ],
      sort: (unit) => kilowatts(unit.mw),
    },
    { title: "Term", figure: true, cell: (unit) => years(unit.years), sort: (unit) => unit.years },
    { title: "Price status", cell: status, sort: status },
  ];
  return new Table({
    label,
    key: (/** @type {any} */ unit) => unit.cmu_id,
    text: (/** @type {any} */ unit) =>
      [unit.cmu_id, unit.company, unit.bidder, status(unit), standing(unit)].join(" "),
    cards: true,
    pageSize: 20,
    columns: [...columns, ...more],
  });
}
