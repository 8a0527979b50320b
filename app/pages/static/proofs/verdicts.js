// Judges every document in a set of files: each by its own signature, and then against the others.

import { checkProof, checkReceipt, checkStatement } from "./bid_checks.js";
import { checkBundle, sealOf } from "./bundle_checks.js";
import { asFault, established, notEstablished, warning } from "./findings.js";
import { Given } from "./given.js";
import { checkAttestation, checkLotteryCommitment, checkMonitor, checkReveal } from "./monitor_checks.js";
import { checkCommitment, checkResults, checkSeed } from "./public_checks.js";
import { documentsIn } from "./reading.js";
import { checkShape, checkSigned } from "./shapes.js";

/** @typedef {import("./signed.js").Document} Document */
/** @typedef {import("./findings.js").Finding} Finding */
/** @typedef {{ keys: string[], monitorKeys: string[], entrants: string[] }} Choices */
/**
 * @typedef {object} Verdict
 * @property {string} file
 * @property {Document | null} document Null if the file could not be read.
 * @property {Document | null} signed What a signature was found to cover.
 * @property {import("./findings.js").Fault | null} fault
 * @property {Finding[]} findings
 * @property {boolean} isTrusted Whether a key that the person gave vouches for it.
 */

const MONITORS = ["lottery_commitment", "lottery_reveal", "attestation"];
const alone = () => [warning("On its own it shows nothing of the bundle that it came from.")];

/** @type {Record<string, (document: Document, given: Given) => (Finding | false)[] | Promise<(Finding | false)[]>>} */
const CHECKS = {
  receipt: checkReceipt,
  inclusion_proof: checkProof,
  bid_statement: checkStatement,
  commitment: checkCommitment,
  signed_results: checkResults,
  lottery_seed: checkSeed,
  lottery_commitment: checkLotteryCommitment,
  lottery_reveal: checkReveal,
  attestation: checkAttestation,
  audit_bundle: checkBundle,
  audit_bundle_seal: alone,
  access_link: alone,
};

/**
 * @param {Document} document
 * @param {Choices} choices
 * @returns {Promise<Document | null>}
 */
async function signedPart(document, { keys, monitorKeys }) {
  checkShape(document);
  const { kind } = document;
  if (kind === "lottery_seed") return null;
  if (kind === "inclusion_proof") {
    await checkSigned(document.receipt, "receipt", keys);
    await checkSigned(document.commitment, "commitment", keys);
    return document.receipt;
  }
  const signed = kind === "audit_bundle" ? sealOf(document) : document;
  await checkSigned(signed, signed.kind, MONITORS.includes(kind) ? monitorKeys : keys);
  return signed;
}

/**
 * @param {Document} document
 * @param {Given} given
 */
function signer(document, given) {
  if (MONITORS.includes(document.kind)) {
    const isNamed = given.keys.length > 0 && given.all("signed_results", document).length > 0;
    return { isTrusted: given.monitorKeys.length > 0 || isNamed, said: checkMonitor(document, given) };
  }
  const isTrusted = given.keys.length > 0;
  const unknown = notEstablished("Who signed. You gave no key of the operator's, so anyone could have.");
  if (document.kind === "lottery_seed")
    return { isTrusted: isTrusted && given.hasCommitments, said: isTrusted ? [] : [unknown] };
  return {
    isTrusted,
    said: [isTrusted ? established("A key that you trust signed it, just as it is.") : unknown],
  };
}

/**
 * @param {{ name: string, text: string }} file
 * @returns {Verdict[]}
 */
function unjudged({ name, text }) {
  const blank = { file: name, document: null, signed: null, fault: null, findings: [], isTrusted: false };
  try {
    return documentsIn(text).map((document) => ({ ...blank, document }));
  } catch (error) {
    return [{ ...blank, fault: asFault(error) }];
  }
}

/**
 * @param {{ name: string, text: string }[]} files
 * @param {Choices} choices
 */
export async function judge(files, choices) {
  const verdicts = files.flatMap(unjudged);
  /** @param {(document: Document) => Promise<Partial<Verdict>>} step */
  const forEachStanding = (step) =>
    Promise.all(
      verdicts.map(async (verdict) => {
        if (!verdict.document || verdict.fault) return;
        Object.assign(verdict, await step(verdict.document).catch((error) => ({ fault: asFault(error) })));
      }),
    );
  await forEachStanding(async (document) => ({ signed: await signedPart(document, choices) }));
  const given = new Given(
    verdicts.flatMap(({ signed }) => signed ?? []),
    { ...choices, hasCommitments: verdicts.some(({ document }) => document?.kind === "commitment") },
  );
  await forEachStanding(async (document) => {
    const { isTrusted, said } = signer(document, given);
    const findings = [...said, ...(await CHECKS[document.kind](document, given))];
    return { isTrusted, findings: findings.flatMap((each) => each || []) };
  });
  return verdicts;
}
