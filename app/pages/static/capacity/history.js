// "My exit bids and duration bid amendments": all that the company has submitted (Guidelines 5).

import { channelOf, reference } from "../desk/receipt.js";
import { openDialog } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { button } from "../parts/form.js";
import { day, exactTime } from "../parts/london.js";
import { tag } from "../parts/notice.js";
import { card } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { Table } from "../parts/table.js";
import { bidText } from "./bid_words.js";
import { receiptBody } from "./review.js";

function rowsOf(event) {
  const row = (text, more) => ({ event, text, cmu: "", key: event.position, ...more });
  if (event.type === "bids_refused") return [row(event.detail, { refused: true })];
  if (event.type === "restarted") return [row("The auction was restarted, which voided every earlier bid.")];
  if (event.type !== "bids_accepted") return [];
  return event.bids
    .map((bid) => row(bidText(bid), { cmu: bid.cmu_id, key: `${event.position} ${bid.cmu_id}` }))
    .reverse();
}

// The event says what was bid, but only the receipt itself is signed.
function showReceipt(live, { receipt_id: id }) {
  function make(close) {
    let body = null;
    const receipt = new Resource(`${live.path}/receipts/${id}`, {
      onValue: (found) => (body = receiptBody(live, found, close)),
    });
    return () => body?.() ?? [receipt.show(), h("div.buttons", button("Go back", close))];
  }
  openDialog("Receipt", make, { wide: true });
}

export function historyTab(live) {
  const rows = live.gathered(rowsOf);
  const table = new Table({
    label: "My exit bids and duration bid amendments",
    key: (row) => row.key,
    text: ({ event, cmu, text, refused }) =>
      `${cmu} ${text} ${event.by} ${event.channel} ${refused ? "refused" : ""}`,
    cards: true,
    none: "Your company has not submitted a bid yet.",
    columns: [
      {
        title: "Received",
        name: "whole",
        cell: ({ event }) => [exactTime(event.received_at), h("small", day(event.received_at))],
        sort: ({ event }) => event.position,
      },
      { title: "Round", cell: ({ event }) => event.round },
      { title: "CMU", name: "strong double", cell: (row) => row.cmu, sort: (row) => row.cmu },
      {
        title: "Bid",
        name: "whole words",
        cell: (row) => [row.refused && [tag("Refused", "bad"), " "], row.text],
      },
      {
        title: "Placed by",
        name: "words",
        cell: ({ event }) => event.by,
        sort: ({ event }) => event.by ?? "",
      },
      { title: "Channel", cell: ({ event }) => channelOf(event) },
      {
        title: "Receipt",
        name: "double",
        cell: ({ event }) =>
          event.receipt_id && button(reference(event), () => showReceipt(live, event), { class: "link" }),
      },
    ],
  });
  return () =>
    card(
      table.label,
      h("div.toolbar", table.filterBox("Find a CMU, person or channel")),
      live.caughtUp ? table.view(rows().toReversed()) : h("p.loading", "Loading…"),
    );
}
