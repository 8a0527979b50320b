// Checks a receipt as it is shown, with the offline checker's own code.

import { h, redrawSoon } from "../parts/dom.js";
import { notice, tag } from "../parts/notice.js";
import { asFault, Fault } from "../proofs/findings.js";
import { whyUnable } from "../proofs/signed.js";
import { keptFor } from "./kept.js";

/** @typedef {import("../proofs/signed.js").Document} Document */
/** @typedef {{ label: string, tone: string, text: string }} Outcome */

/** @type {WeakMap<Document, Outcome>} */
const outcomes = new WeakMap();

/** @param {string} why */
const unchecked = (why) => ({
  label: "Not checked",
  tone: "warn",
  text: `${why} Download the receipt, and use the offline checker.`,
});

/**
 * @param {any} live
 * @param {Document} receipt
 * @returns {Promise<Outcome>}
 */
async function outcomeOf(live, receipt) {
  const unable = await whyUnable();
  if (unable) return unchecked(unable);
  const kept = keptFor(live);
  try {
    const key = await kept.check(receipt, "receipt");
    if (receipt.auction !== live.auction.id)
      throw new Fault("conflict", "The receipt is for another auction.");
    if (!key) return unchecked("The server's keys could not be read.");
    if (key === "first seen")
      return { label: "Checked", tone: "good", text: "It matches the key that this browser first saw." };
    const text =
      "It matches a key that the server has published since this browser first looked. Ask the auctioneer whether the key was changed.";
    return { label: "New key", tone: "warn", text };
  } catch (error) {
    const { code, message } = asFault(error);
    if (code === "newer_format") return unchecked("It is of a newer format than this page.");
    kept.faults.add(message);
    return { label: "Failed", tone: "bad", text: message };
  }
}

/**
 * The `row` for a receipt's facts, and an `alarm` for its top if it has failed.
 * @param {any} live
 * @param {Document} receipt
 */
export function receiptCheck(live, receipt) {
  if (!outcomes.has(receipt)) {
    outcomes.set(receipt, { label: "Checking", tone: "plain", text: "" });
    outcomeOf(live, receipt).then((outcome) => {
      outcomes.set(receipt, outcome);
      redrawSoon();
    });
  }
  const { label, tone, text } = /** @type {Outcome} */ (outcomes.get(receipt));
  const advice =
    "It would prove nothing in a dispute. Download it, and tell the auctioneer and the monitor now.";
  return {
    row: ["Signature", h("span.signature", { "aria-live": "polite" }, tag(label, tone), " ", text)],
    alarm: tone === "bad" && notice("bad", "This receipt has failed its check.", advice),
  };
}
