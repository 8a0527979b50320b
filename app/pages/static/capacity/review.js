// The review step, and the receipt after it. What is sent is exactly what the review showed.

import { receiptView } from "../desk/receipt.js";
import { doubt, reviewDialog, script } from "../desk/review.js";
import { write } from "../parts/api.js";
import { h } from "../parts/dom.js";
import { totalMw } from "../parts/exact.js";
import { count, megawatts, pounds } from "../parts/format.js";
import { time } from "../parts/london.js";
import { notice } from "../parts/notice.js";
import { Table } from "../parts/table.js";
import { bidText, effects, roundOf, warnings } from "./bid_words.js";
import { isRunning, PER_KW } from "./standing.js";

function bidsTable(label, title, cell) {
  const columns = [
    {
      title: "CMU",
      name: "whole strong",
      cell: (row) => [row.cmu_id, row.mw && h("small", megawatts(row.mw))],
    },
    { title, name: "whole words most", cell },
  ];
  return new Table({ label, columns, key: (row) => row.cmu_id, cards: true });
}

export function receiptBody(live, receipt, close) {
  const table = bidsTable("Bids received", "Bid", bidText);
  return () => receiptView(live, receipt, table.view(receipt.bids), close);
}

/** Why bids would be refused now. A page that has lost its connection cannot know, so it lets the server say. */
export function closedBecause({ auction, connection }) {
  if (auction.status === "open" || connection !== "live") return null;
  if (!isRunning(auction)) return "The auction has ended, and takes no more bids.";
  if (auction.suspension) return "The auction is suspended. You can submit when it resumes.";
  return `Round ${auction.round.number} opens at ${time(auction.round.opens_at)}. You can submit then.`;
}

function lineOf(auction, { unit, change }) {
  const replaces =
    change.exit_price && unit.exit_price && `This replaces its exit bid of ${pounds(unit.exit_price)}.`;
  return {
    cmu_id: unit.cmu_id,
    mw: unit.current.mw,
    said: [...effects(auction, unit, change), replaces].filter(Boolean),
    doubts: warnings(auction, unit, change),
    leavesNow: roundOf(auction.parameters, change.exit_price) === auction.round.number,
  };
}

/** `sheet` holds `live`, `units`, any `edits` that these come from, and `call` if they come by telephone. */
export function review(sheet, judged, onClose) {
  const { live, units, edits, call } = sheet;
  const round = live.auction.round.number;
  const bids = judged.map(({ unit, change }) => ({
    cmu_id: unit.cmu_id,
    ...change,
    if_revision: unit.revision,
  }));
  // Those with a warning come first, so that none is hidden on a later page.
  const lines = judged
    .map((edit) => lineOf(live.auction, edit))
    .sort((a, b) => b.doubts.length - a.doubts.length);
  const leaving = lines.filter((line) => line.leavesNow);
  const table = bidsTable("Bids to submit", "What it will do", ({ said, doubts }) => [
    said.map((text) => h("div", text)),
    doubts.map(doubt),
  ]);

  function obstacle() {
    if (live.auction.round.number !== round)
      return `Round ${round} has closed since you began this review. Go back and review again.`;
    const revisions = new Map(units.value.units.map((unit) => [unit.cmu_id, unit.revision]));
    const changed = bids.find((bid) => bid.if_revision !== revisions.get(bid.cmu_id));
    return changed
      ? `The bids for ${changed.cmu_id} have just changed. Go back and check them.`
      : closedBecause(live);
  }

  async function send() {
    try {
      const receipt = await write("POST", `${live.path}/bids`, { bids, if_round: round }, units.headers);
      edits?.discard(judged.map(({ unit }) => unit));
      return receipt;
    } finally {
      units.refresh();
    }
  }

  const what = count(bids.length, "bid");
  const all = `${count(leaving.length, "CMU")}, ${megawatts(totalMw(leaving))} in all, would leave in this round.`;
  const body = () => [
    call
      ? script(
          `I will read back ${what} for ${call.company}, in round ${round}. Prices are in pounds ${PER_KW}.`,
        )
      : h("p.muted", `Prices are in pounds ${PER_KW}. All of these bids count, or none does.`),
    leaving.length > 1 && notice("warn", "", all),
    table.view(lines),
  ];
  const received = (receipt, close) => receiptBody(live, receipt, close);
  const after = notice("good", "Your bids count.", "You can change each one until its round closes.");
  reviewDialog({ call, what, body, obstacle, send, received, after, onClose });
}
