// The review's table. What takes effect in this round comes first, then whatever else is doubtful.

import { doubt } from "../desk/review.js";
import { h } from "../parts/dom.js";
import { pence, totalMw } from "../parts/exact.js";
import { count, megawatts, pounds } from "../parts/format.js";
import { notice, tag } from "../parts/notice.js";
import { facts } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { effects, roundOf, slips } from "./bid_words.js";
import { affectsRound } from "./drafts_bar.js";

/** @typedef {Record<string, any>} Line */

/**
 * @param {Line} auction
 * @param {Line} edit
 */
function lineOf(auction, edit) {
  const { unit, change, authors } = edit;
  const price = "exit_price" in change ? change.exit_price : unit.exit_price;
  const round = roundOf(auction.parameters, price);
  const isNow = affectsRound(auction, edit);
  const stays = unit.exit_round === auction.round.number && round !== unit.exit_round;
  const said = [
    ...effects(auction, unit, { amendments: change.amendments }),
    stays && "It no longer leaves in this round.",
    change.exit_price && !pence(price) && "A bid of £0.00 is the same as none.",
    authors,
  ];
  const doubts = slips(auction, unit, change);
  const rank = 4 * Number(isNow) + 2 * Number(doubts.length > 0) + Number(Boolean(authors));
  return { ...unit, mw: unit.current.mw, change, round, isNow, said: said.filter(Boolean), doubts, rank };
}

/** @param {Line} line */
function newPrice({ change }) {
  if (!("exit_price" in change)) return h("span.muted", "No change");
  return h("strong", change.exit_price === null ? "Deleted" : pounds(change.exit_price));
}

/** @param {number} now */
function tableFor(now) {
  /** @param {Line} line */
  const leaves = ({ round }) =>
    round === now ? tag("This round", "warn") : round ? `Round ${round}` : "Stays in";
  return new Table({
    label: "Bids to submit",
    key: (/** @type {Line} */ line) => line.cmu_id,
    cards: true,
    pageSize: 500,
    rowClass: (/** @type {Line} */ line) => (line.isNow || line.doubts.length > 0) && "edited",
    columns: [
      {
        title: "CMU",
        name: "strong words slim",
        cell: (/** @type {Line} */ line) => [line.cmu_id, h("small", megawatts(line.mw))],
      },
      {
        title: "Old price",
        figure: true,
        cell: (/** @type {Line} */ line) => (line.exit_price ? pounds(line.exit_price) : "None"),
      },
      { title: "New price", figure: true, cell: newPrice },
      { title: "Leaves in", cell: leaves },
      {
        title: "Notes",
        name: "whole words most",
        cell: (/** @type {Line} */ line) => [
          line.doubts.map(doubt),
          line.said.map((/** @type {string} */ text) => h("div", text)),
        ],
      },
    ],
  });
}

/**
 * @param {Line} auction
 * @param {Line[]} judged
 */
export function reviewTable(auction, judged) {
  const now = auction.round.number;
  const lines = judged.map((edit) => lineOf(auction, edit)).sort((a, b) => b.rank - a.rank);
  /** @type {(label: string, some: Line[]) => unknown[]} */
  const total = (label, some) => [label, megawatts(totalMw(some)), h("small", count(some.length, "CMU"))];
  const staying = lines.filter((line) => !line.round);
  const totals = [
    total(
      "Leaves this round",
      lines.filter((line) => line.round === now),
    ),
    total(
      "Leaves later",
      lines.filter((line) => line.round && line.round > now),
    ),
    staying.length > 0 && total("Stays in at any price", staying),
    total("In all", lines),
  ];
  const [finalSoon, doubted] = [
    lines.filter((line) => line.isNow),
    lines.filter((line) => line.doubts.length),
  ];
  const warnings = [
    finalSoon.length > 0 &&
      `${count(finalSoon.length, "bid takes", "bids take")} effect in this round, and cannot be undone once round ${now} closes.`,
    doubted.length > 0 &&
      `${count(doubted.length, "price looks", "prices look")} like a slip of the decimal point.`,
  ].filter(Boolean);
  const table = tableFor(now);
  return () => [
    facts(totals, "large.totals"),
    warnings.length > 0 && notice("warn", "", warnings.join(" ")),
    h("div.review", table.view(lines)),
  ];
}
