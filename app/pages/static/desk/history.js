// All that a company has submitted, with who placed it, when, by which channel, and its receipt.

import { openDialog } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { button } from "../parts/form.js";
import { day, exactTime } from "../parts/london.js";
import { tag } from "../parts/notice.js";
import { card } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { Table } from "../parts/table.js";
import { channelOf, reference } from "./receipt.js";

// The event says what was bid, but only the receipt itself is signed.
function showReceipt(live, { receipt_id: id }, receiptBody) {
  function make(close) {
    let body = null;
    const receipt = new Resource(`${live.path}/receipts/${id}`, {
      onValue: (found) => (body = receiptBody(live, found, close)),
    });
    return () => body?.() ?? [receipt.show(), h("div.buttons", button("Go back", close))];
  }
  openDialog("Receipt", make, { wide: true });
}

/** `linesOf(event)` gives `{ subject, text }` for each thing that an event holds. `thing` names a subject. */
export function historyCard(live, { label, thing, columns = [], linesOf, receiptBody }) {
  const rows = live.gathered((event) => {
    const refused = event.type === "bids_refused";
    const lines = refused ? [{ text: event.detail }] : linesOf(event);
    return lines
      .map((line, index) => ({ event, refused, subject: "", key: `${event.position} ${index}`, ...line }))
      .reverse();
  });
  const table = new Table({
    label,
    key: (row) => row.key,
    text: ({ event, subject, text, refused }) =>
      `${subject} ${text} ${event.by} ${event.channel} ${refused ? "refused" : ""}`,
    cards: true,
    none: "Your company has not submitted anything yet.",
    columns: [
      {
        title: "Received",
        name: "whole",
        cell: ({ event }) => [exactTime(event.received_at), h("small", day(event.received_at))],
        sort: ({ event }) => event.position,
      },
      ...columns,
      { title: thing, name: "strong double", cell: (row) => row.subject, sort: (row) => row.subject },
      {
        title: "Submitted",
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
          event.receipt_id &&
          button(reference(event), () => showReceipt(live, event, receiptBody), { class: "link" }),
      },
    ],
  });
  return () =>
    card(
      label,
      h("div.toolbar", table.filterBox("Find an ID, person or channel")),
      live.caughtUp ? table.view(rows().toReversed()) : h("p.loading", "Loading…"),
    );
}
