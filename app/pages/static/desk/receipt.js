// The receipt for a submission, in any type of auction.

import { read } from "../parts/api.js";
import { disclosedCode } from "../parts/disclosure.js";
import { h } from "../parts/dom.js";
import { downloadButton, jsonFile, save } from "../parts/download.js";
import { button } from "../parts/form.js";
import { day, exactTime } from "../parts/london.js";
import { facts } from "../parts/page.js";
import { receiptCheck } from "./receipt_check.js";
import { vocabularyOf } from "./vocabulary.js";

export const CHANNELS = { web: "Web", api: "API", telephone: "Telephone", clock: "Clock" };
export const channelOf = ({ channel }) => CHANNELS[channel] ?? channel;

/** The start of the ID, short enough to read out. */
export const reference = ({ receipt_id: id }) => id.slice(0, 12).toUpperCase().match(/.{4}/g).join("-");

/** The body of a dialog. `bids` shows what was bid. */
export function receiptView(live, receipt, bids, close) {
  const proof = async () =>
    jsonFile(`proof-${reference(receipt)}`, await read(`${live.path}/receipts/${receipt.receipt_id}/proof`));
  const isProvable = live.role === "bidder" && live.auction.results_stage === "final";
  const { row, alarm } = receiptCheck(live, receipt);
  return [
    alarm,
    bids,
    facts([
      ["Reference", h("strong", reference(receipt))],
      ["Received", `${day(receipt.received_at)}, ${exactTime(receipt.received_at)}`],
      [vocabularyOf(live).log, live.auction.name, receipt.round && `, round ${receipt.round}`],
      ["Company", receipt.company],
      ["Placed by", `${receipt.by} (${channelOf(receipt)})`],
      ["Receipt ID", disclosedCode("Show it", receipt.receipt_id)],
      row,
    ]),
    h(
      "div.buttons",
      button("Done", close, { class: "primary done" }),
      button("Print", () => print()),
      button("Download", () => save(jsonFile(`receipt-${reference(receipt)}`, receipt))),
      isProvable && downloadButton("Inclusion proof", proof, { style: null }),
    ),
  ];
}
