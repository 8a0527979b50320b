// The review step, and the receipt after it. What is sent is exactly what the review showed.

import { receiptView } from "../desk/receipt.js";
import { reviewDialog, script } from "../desk/review.js";
import { write } from "../parts/api.js";
import { h } from "../parts/dom.js";
import { count, megawatts } from "../parts/format.js";
import { time } from "../parts/london.js";
import { notice } from "../parts/notice.js";
import { Table } from "../parts/table.js";
import { bidText } from "./bid_words.js";
import { isBlocked } from "./drafts_bar.js";
import { listed } from "./pasting.js";
import { reviewTable } from "./review_table.js";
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

/** `sheet` holds `live`, `units`, any `edits` that these come from, and `call` if they come by telephone. */
export function review(sheet, drafts, onClose) {
  const judged = drafts.filter((edit) => !isBlocked(edit));
  const { live, units, edits, call } = sheet;
  const round = live.auction.round.number;
  const bids = judged.map(({ unit, change }) => ({
    cmu_id: unit.cmu_id,
    ...change,
    if_revision: unit.revision,
  }));
  const table = reviewTable(live.auction, judged);

  function obstacle() {
    if (live.auction.round.number !== round)
      return `Round ${round} closed first. Go back, and review them for round ${live.auction.round.number}.`;
    const revisions = new Map(units.value.units.map((unit) => [unit.cmu_id, unit.revision]));
    const changed = bids.find((bid) => bid.if_revision !== revisions.get(bid.cmu_id));
    if (changed) return `The bids for ${changed.cmu_id} have just changed. Go back and check them.`;
    // Someone who clears the drafts away does not stop a colleague who is submitting their own.
    const redrafted =
      edits && judged.find((edit) => !isAsReviewed(edit) && (edit.colleague || edits.judge(edit.unit)));
    if (redrafted) return `The draft for ${redrafted.unit.cmu_id} has just changed. Go back and check it.`;
    return closedBecause(live);
  }

  const isAsReviewed = ({ unit, change }) =>
    JSON.stringify(edits.judge(unit)?.change) === JSON.stringify(change);

  async function send() {
    try {
      const receipt = await write("POST", `${live.path}/bids`, { bids, if_round: round }, units.headers);
      // A draft that a colleague has changed meanwhile is not the one that was sent, and stays.
      edits?.discard(judged.filter(isAsReviewed).map(({ unit }) => unit));
      return receipt;
    } finally {
      units.refresh();
    }
  }

  const what = count(bids.length, "bid");
  const leftOut = drafts.filter(isBlocked).map(({ unit }) => unit.cmu_id);
  const body = () => [
    call
      ? script(
          `I will read back ${what} for ${call.company}, in round ${round}. Prices are in pounds ${PER_KW}.`,
        )
      : h("p.muted", `Prices are in pounds ${PER_KW}. All of these bids count, or none does.`),
    leftOut.length > 0 &&
      notice("info", "", `Left out, as a colleague has yet to correct them: ${listed(leftOut)}.`),
    table(),
  ];
  const received = (receipt, close) => receiptBody(live, receipt, close);
  const after = notice("good", "Your bids count.", "You can change each one until its round closes.");
  reviewDialog({ call, what, body, obstacle, send, received, after, onClose });
}
