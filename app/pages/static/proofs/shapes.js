// What each kind of document must hold, so that the checks can rely on it.

import { Fault } from "./findings.js";
import { isDocument, isHash, isSigned } from "./signed.js";

/** @typedef {import("./signed.js").Document} Document */
/** @typedef {(value: any) => boolean} Test */

const VERSION = 1;
/** @type {Test} */
const isText = (value) => typeof value === "string" && value !== "";
/** @type {Test} */
const isMoment = (value) => isText(value) && !Number.isNaN(Date.parse(value));
/** @type {(test: Test) => Test} */
const optional = (test) => (value) => value == null || test(value);
/** @type {Test} */
const isTable = (value) => Array.isArray(value) && value.every(isDocument);
const MONITORS = { auction: isText, lottery_seed_sha256: isHash };

/** @type {Record<string, [name: string, fields: Record<string, Test>]>} */
const KINDS = {
  receipt: [
    "receipt",
    {
      auction: isText,
      receipt_id: isHash,
      type: isText,
      received_at: isMoment,
      bids: optional(isTable),
      applications: optional(isTable),
    },
  ],
  inclusion_proof: ["inclusion proof", { receipt: isDocument, commitment: isDocument, path: Array.isArray }],
  bid_statement: [
    "statement of bids",
    { auction: isText, company: isText, occasion: isText, head: isHash, at: isMoment, bids: isTable },
  ],
  commitment: [
    "commitment",
    { ...MONITORS, occasion: isText, head: isHash, at: isMoment, receipts_root: optional(isHash) },
  ],
  signed_results: [
    "statement of results",
    {
      auction: isText,
      head: isHash,
      at: isMoment,
      results: optional(isDocument),
      control: optional(isDocument),
      reruns_after_opening: optional(Array.isArray),
    },
  ],
  lottery_commitment: ["monitor's lottery commitment", { ...MONITORS, secret_sha256: isHash }],
  lottery_reveal: ["monitor's lottery secret", { ...MONITORS, secret: isHash }],
  attestation: [
    "monitor's attestation",
    { ...MONITORS, head: isHash, result: isDocument, results_sha256: isHash },
  ],
  lottery_seed: ["lottery seed", { seed: isText }],
  audit_bundle: ["audit bundle", { auction: isText, lines: isTable }],
  audit_bundle_seal: ["bundle's seal", { auction: isText, head: isHash, access: optional(isTable) }],
  access_link: ["link of the record of access", { previous: isHash, entry_sha256: isHash }],
};

/** @param {unknown} kind */
const isKnown = (kind) => typeof kind === "string" && Object.hasOwn(KINDS, kind);

/** @param {Document} document */
export const nameOf = ({ kind }) => (isKnown(kind) ? KINDS[kind][0] : "document");

/**
 * @param {Document} document
 * @param {unknown} kind
 */
export function checkShape(document, kind = document.kind) {
  if (!isKnown(kind))
    throw new Fault(
      "newer_format",
      "This checker does not know its kind. Get the checker of a newer Clockfall.",
    );
  const [name, fields] = KINDS[String(kind)];
  if (document.kind !== kind) throw new Fault("malformed", `What should be the ${name} is something else.`);
  if (Number.isInteger(document.version) && document.version > VERSION)
    throw new Fault(
      "newer_format",
      `The ${name} is of a newer format. Get the checker of a newer Clockfall.`,
    );
  const wrong =
    document.version === VERSION ? Object.keys(fields).find((key) => !fields[key](document[key])) : "version";
  if (wrong) throw new Fault("malformed", `The ${name} has no well-formed "${wrong}".`);
}

/**
 * Throws unless it is a well-formed document of that kind, signed by one of `keys`. With no keys, any will do.
 * @param {Document} document
 * @param {string} kind
 * @param {string[]} keys
 */
export async function checkSigned(document, kind, keys) {
  checkShape(document, kind);
  const name = nameOf(document);
  if (!(await isSigned(document)))
    throw new Fault(
      "signature",
      `The ${name} does not match its signature. It has been altered, or was never signed.`,
    );
  if (keys.length && !keys.includes(document.public_key))
    throw new Fault(
      "untrusted_key",
      `The ${name} is signed by ${document.public_key}, which is not a trusted key.`,
    );
}
