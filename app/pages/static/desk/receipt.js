// The receipt for a submission, in any type of auction.

import { h } from "../parts/dom.js";
import { button } from "../parts/form.js";
import { day, exactTime } from "../parts/london.js";
import { facts } from "../parts/page.js";

export const CHANNELS = { web: "Web", api: "API", telephone: "Telephone", clock: "Clock" };
export const channelOf = ({ channel }) => CHANNELS[channel] ?? channel;

/** The start of the ID, short enough to read out. */
export const reference = ({ receipt_id: id }) => id.slice(0, 12).toUpperCase().match(/.{4}/g).join("-");

function download(receipt) {
  const href = URL.createObjectURL(
    new Blob([JSON.stringify(receipt, null, 2)], { type: "application/json" }),
  );
  Object.assign(document.createElement("a"), {
    href,
    download: `receipt-${reference(receipt)}.json`,
  }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The body of a dialog. `bids` shows what was bid. */
export function receiptView(live, receipt, bids, close) {
  return [
    bids,
    facts([
      ["Reference", h("strong", reference(receipt))],
      ["Received", `${day(receipt.received_at)}, ${exactTime(receipt.received_at)}`],
      ["Auction", live.auction.name, receipt.round && `, round ${receipt.round}`],
      ["Company", receipt.company],
      ["Placed by", `${receipt.by} (${channelOf(receipt)})`],
      ["Receipt ID", h("code", receipt.receipt_id)],
    ]),
    h(
      "div.buttons",
      button("Done", close, { class: "primary done" }),
      button("Print", () => print()),
      button("Download", () => download(receipt)),
    ),
  ];
}
