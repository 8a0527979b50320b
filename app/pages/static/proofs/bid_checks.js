// Receipts, inclusion proofs and statements of bids.

import { established, Fault, notEstablished, warning } from "./findings.js";
import { isHash, isSame, leafOf, PATH_LENGTH, rootBy, without } from "./signed.js";

/** @typedef {import("./signed.js").Document} Document */
/** @typedef {import("./given.js").Given} Given */

/** @param {Document} receipt */
function bidsIn({ type, bids, applications }) {
  /** @type {Document[] | undefined} */
  const listed = type === "bids_accepted" ? bids : type === "sealed_bids_accepted" ? applications : [];
  return listed ?? [];
}

/** @param {Document} bid */
const subjectOf = (bid) => String(bid.cmu_id ?? bid.application_id);
/** @type {(holder: Document, bid: Document) => string} */
const placeOf = ({ auction, company }, bid) => JSON.stringify([auction, company, subjectOf(bid)]);

/** @param {string[]} names */
const some = (names) =>
  names.slice(0, 20).join(", ") + (names.length > 20 ? ` and ${names.length - 20} more` : "");

/**
 * Every bid in the receipts, by its CMU or application, the latest first.
 * @param {Given} given
 */
function histories(given) {
  const all = given.all("receipt").flatMap((receipt) => bidsIn(receipt).map((bid) => ({ receipt, bid })));
  all.sort((one, other) => other.bid.revision - one.bid.revision);
  return Map.groupBy(all, ({ receipt, bid }) => placeOf(receipt, bid));
}

/**
 * @param {Document} receipt
 * @param {Given} given
 */
function replacements(receipt, given) {
  const bids = bidsIn(receipt);
  const replaced = bids.flatMap((bid) => {
    const [latest] = given.once(histories).get(placeOf(receipt, bid)) ?? [];
    return latest?.bid.revision > bid.revision ? [latest] : [];
  });
  const findings = [...Map.groupBy(replaced, (later) => later.receipt.receipt_id)].map(([id, later]) =>
    warning(
      `Replaced for ${some(later.map(({ bid }) => subjectOf(bid)))} by the later receipt ${id}, unless a restart voided that.`,
    ),
  );
  const unknown = "That it still stands. A restart, or a later receipt that you did not give, would undo it.";
  return replaced.length < bids.length ? [...findings, notEstablished(unknown)] : findings;
}

/**
 * @param {Document} receipt
 * @param {Given} given
 */
export function checkReceipt(receipt, given) {
  return [
    ...replacements(receipt, given),
    notEstablished("That it is in the final log. Its inclusion proof shows that."),
  ];
}

/**
 * @param {Document} proof
 * @param {Given} given
 */
export async function checkProof({ receipt, path, commitment }, given) {
  if (given.hasCommitments && !given.all("commitment").some((each) => isSame(each, commitment)))
    throw new Fault("unknown_commitment", "The proof's commitment is not among those that you gave.");
  if (path.length !== PATH_LENGTH || !path.every(isHash))
    throw new Fault("path", `The path is not ${PATH_LENGTH} hashes.`);
  const root = await rootBy(await leafOf(receipt), path);
  if (root !== commitment.receipts_root || receipt.auction !== commitment.auction)
    throw new Fault("path", "The path does not lead from the receipt to the commitment.");
  return [
    established(`The receipt is in the log that was committed to at "${commitment.occasion}".`),
    given.hasCommitments
      ? established("That commitment is among those that you gave.")
      : notEstablished(
          "That others were given the same commitment. Add the commitments that you or they kept.",
        ),
    ...replacements(receipt, given),
    notEstablished("That the result follows from that log. The monitor checks that, with the audit bundle."),
  ];
}

/**
 * The bids that were acknowledged before the close and are later than the statement's own.
 * @param {Document} statement
 * @param {Given} given
 */
function leftOut(statement, given) {
  /** @type {Map<string, number>} */
  const stood = new Map(statement.bids.map((/** @type {Document} */ bid) => [subjectOf(bid), bid.revision]));
  const earlier = given
    .all("receipt", statement)
    .filter(
      ({ company, received_at: at }) =>
        company === statement.company && Date.parse(at) < Date.parse(statement.at),
    );
  const missing = earlier.flatMap(bidsIn).filter((bid) => bid.revision > (stood.get(subjectOf(bid)) ?? 0));
  return [...new Set(missing.map(subjectOf))];
}

/**
 * @param {Document} statement
 * @param {Given} given
 */
export function checkStatement(statement, given) {
  let matched = 0;
  for (const bid of statement.bids) {
    const history = given.once(histories).get(placeOf(statement, bid));
    const sent = history?.find(({ receipt }) => receipt.receipt_id === bid.receipt_id);
    if (sent && !isSame(sent.bid, without(bid, "receipt_id")))
      throw new Fault(
        "conflict",
        `Its bid for ${subjectOf(bid)} is not the one in the receipt that it names.`,
      );
    if (sent) matched += 1;
  }
  const missing = leftOut(statement, given);
  const isKept = given
    .all("commitment", statement)
    .some(({ head, occasion }) => head === statement.head && occasion === statement.occasion);
  return [
    missing.length > 0 &&
      warning(
        `It leaves out a bid for ${some(missing)} that has a receipt from before this close. Only a restart explains that.`,
      ),
    matched > 0 &&
      established(`Bids that match a receipt that you gave: ${matched} of ${statement.bids.length}.`),
    isKept
      ? established("It names the commitment that you gave for this close.")
      : notEstablished(
          "That it is of the log that was committed to. No commitment that you gave is for its head.",
        ),
    notEstablished("That the log gives these bids. The monitor can check that, with the audit bundle."),
  ];
}
