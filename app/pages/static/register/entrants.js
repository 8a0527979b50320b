// Secondary Trading Entrants, and the opt-outs and defaults that bar a CMU from later auctions.

import { h } from "../parts/dom.js";
import { megawatts } from "../parts/format.js";
import { date } from "../parts/london.js";
import { tag } from "../parts/notice.js";
import { card } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { assessmentView, standingTag } from "../prequalification/words.js";
import { offer } from "./commands.js";
import { days, labelOf, textColumn } from "./words.js";

/** @typedef {Record<string, any>} Line */

const CATEGORIES = ["Proven DSR CMU", "Existing Generating CMU"];
const APPLYING = {
  style: "small primary",
  omit: ["capex_gbp_per_kw", "pre_refurbishment_connection_mw"],
  need: ["details"],
  options: { category: CATEGORIES, technology: ["DSR", "Biomass"] },
  says: "Proven DSR, or biomass that is leaving low-carbon support, can apply to take on obligations by transfer. Send the operator the documents that you tick. A detail that your category needs and you leave out is a ground for rejection.",
};

/** @param {any} book */
function applicationsTable(book) {
  /** @type {(title: string, found: Line | null) => unknown} */
  const assessed = (title, found) => found && h("details", h("summary", title), assessmentView(found, ""));
  /** @param {Line} each */
  const standing = (each) =>
    each.decision
      ? [
          h("div", standingTag(each.decision.decision), ` ${megawatts(each.decision.mw)}`),
          assessed("The decision", each.decision),
        ]
      : [
          h("div", tag("Waiting", "info"), ` To be decided by ${date(each.decide_by)}`),
          assessed("By the rules, as it stands", each.assessment),
          offer(book, "decide-entrant", {
            style: "small",
            of: each.application.cmu_id,
            fixed: { provider: each.provider, application_id: each.id },
          }),
        ];
  return new Table({
    label: "Entrants' applications",
    cards: true,
    pageSize: 20,
    none: "No entrant has applied.",
    columns: [
      textColumn("Application", (/** @type {Line} */ each) => [
        `${each.id}: ${each.application.cmu_id}, for ${each.delivery_year}`,
        h("small", `${each.application.technology}, ${megawatts(each.application.connection_mw)}`),
      ]),
      book.isStaff && textColumn("Provider", (/** @type {Line} */ each) => each.provider),
      textColumn("Received", (/** @type {Line} */ each) => date(each.received_on)),
      textColumn("Decision", standing),
    ],
  });
}

/** @param {any} book */
function exclusionsTable(book) {
  /** @param {Line} each */
  const withdraw = ({ cmu_id: id, ground, auction, delivery_year: year }) =>
    offer(book, "withdraw-exclusion", {
      label: "Withdraw",
      style: "small",
      of: `${id}, ${year}`,
      fixed: { cmu_id: id, ground, auction, delivery_year: year },
      about: [[id, `${labelOf(ground)}, ${auction} ${year}`]],
    });
  return new Table({
    label: "Opt-outs and defaults",
    cards: true,
    pageSize: 20,
    none: "None is on record.",
    columns: [
      textColumn("CMU", (/** @type {Line} */ each) => [
        each.cmu_id,
        book.isStaff && h("small", each.provider),
      ]),
      textColumn("Ground", (/** @type {Line} */ each) => labelOf(each.ground)),
      textColumn("Auction", (/** @type {Line} */ each) => `${each.auction} ${each.delivery_year}`),
      book.role === "auctioneer" && textColumn("Action", withdraw),
    ],
  });
}

/** @param {any} book */
export function entrantsTab(book) {
  const found = book.resource("/entrants");
  const [applications, exclusions] = [applicationsTable(book), exclusionsTable(book)];
  /** @param {Line} each */
  const closed = (each) =>
    h(
      "p.hint",
      `Closed for ${each.auction}: ${days(each)}${each.last_day ? "" : ", until its results day"}.`,
    );
  /** @param {Record<string, Line[]>} value */
  const view = (value) => [
    card(
      [
        "Secondary Trading Entrants",
        h("span.spacer"),
        offer(book, "apply-as-entrant", APPLYING),
        offer(book, "record-auction-dates", { style: "small" }),
      ],
      h("p.hint", "Applications for a year open with the results of its T-1 auction (Rule 3.13.1)."),
      value.closed.filter(({ last_day: last }) => !last || last >= book.today).map(closed),
      applications.view(value.entrants.toReversed()),
    ),
    card(
      ["Opt-outs and defaults", h("span.spacer"), offer(book, "record-exclusion", { style: "small" })],
      h("p.hint", "Prequalification looks these up, and they can bar a CMU for two more years (Rule 3.3.3)."),
      exclusions.view(value.exclusions),
    ),
  ];
  return () => found.show(view);
}
