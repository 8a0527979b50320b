// What the monitor signs: a lottery commitment, its secret, and an attestation.

import { established, Fault, notEstablished, warning } from "./findings.js";
import { canonical, isSame, sha256 } from "./signed.js";

/** @typedef {import("./signed.js").Document} Document */
/** @typedef {import("./given.js").Given} Given */

const MOST_LATE_AWARDS = 8;

/**
 * @param {Document} about
 * @param {Given} given
 * @returns {Document[]}
 */
const controlsOf = (about, given) => given.all("signed_results", about).map(({ control }) => control ?? {});

/**
 * @param {Document} document
 * @param {Given} given
 */
export function checkMonitor(document, given) {
  const controls = controlsOf(document, given);
  if (controls.some(({ monitor_key: key }) => key !== document.public_key))
    throw new Fault("untrusted_key", "The signed results do not name its signer as this auction's monitor.");
  given.checkSameSeed(document);
  if (given.monitorKeys.length) return [established("The monitor's key that you gave signed it.")];
  return [
    controls.length > 0 && established("Its signer is the monitor whom the signed results name."),
    notEstablished(
      "That the key is really the monitor's. Get it from them, and give it as the monitor's key.",
    ),
  ];
}

/**
 * @param {Document} commitment
 * @param {Given} given
 */
export function checkLotteryCommitment(commitment, given) {
  const controls = controlsOf(commitment, given);
  const filed = controls.map((each) => each.monitor_secret_sha256).filter(Boolean);
  if (filed.some((hash) => hash !== commitment.secret_sha256))
    throw new Fault("secret", "The signed results hold a commitment to another secret.");
  if (filed.length) return [established("The signed results show that it was filed.")];
  return controls.some(({ lottery }) => lottery === "servers_alone")
    ? [warning("It was not filed before the bidding, so the server's seed alone decides the lottery.")]
    : [notEstablished("That it was filed. The signed results show that.")];
}

/**
 * @param {Document} reveal
 * @param {Given} given
 */
export async function checkReveal(reveal, given) {
  const own = given.all("lottery_commitment", reveal).filter((each) => each.public_key === reveal.public_key);
  const hashes = [
    ...own.map((each) => each.secret_sha256),
    ...controlsOf(reveal, given).map((each) => each.monitor_secret_sha256),
  ].filter(Boolean);
  if (!hashes.length)
    return [notEstablished("That the monitor committed to it. Add their commitment, or the signed results.")];
  for (const hash of hashes) await checkSecret(reveal.secret, hash);
  return [established("It is the secret to which the monitor committed.")];
}

/**
 * @param {unknown} secret
 * @param {unknown} hash
 */
export async function checkSecret(secret, hash) {
  if (typeof secret !== "string" || (await sha256(secret)) !== hash)
    throw new Fault("secret", "The lottery secret is not the one to which the monitor committed.");
}

/**
 * @param {Document} attestation
 * @param {Document} results
 */
async function attests(attestation, results) {
  const figures = Object.fromEntries(Object.entries(results).filter(([, value]) => !Array.isArray(value)));
  return (
    isSame(figures, attestation.result) && (await sha256(canonical(results))) === attestation.results_sha256
  );
}

/**
 * @param {Document} attestation
 * @param {Document} signed Final results.
 */
export async function checkAttested(attestation, { auction, results }) {
  const fault = new Fault(
    "attestation",
    "The monitor attested other results than the final ones that were signed.",
  );
  if (attestation.auction !== auction || !results) throw fault;
  if (await attests(attestation, results))
    return [established("The attestation is of exactly the final results that were signed.")];
  // An appeal that is decided after the final results adds a late award, and nothing says which those are.
  /** @type {unknown[]} */
  const late = Array.isArray(results.late_awards) ? results.late_awards : [];
  for (let subset = 0; subset < 2 ** Math.min(late.length, MOST_LATE_AWARDS); subset += 1) {
    const earlier = late.slice(0, MOST_LATE_AWARDS).filter((_, place) => subset & (1 << place));
    if (await attests(attestation, { ...results, late_awards: earlier }))
      return [
        warning(
          `The attestation covers these results, but for ${late.length - earlier.length} of the late awards.`,
        ),
      ];
  }
  if (late.length <= MOST_LATE_AWARDS) throw fault;
  return [
    warning(
      "The attestation could not be matched to these results. Check those that were signed before the late awards.",
    ),
  ];
}

/**
 * @param {Document} attestation
 * @param {Given} given
 */
export async function checkAttestation(attestation, given) {
  const finals = given.all("signed_results", attestation).filter(({ stage }) => stage === "final");
  if (!finals.length)
    return [notEstablished("That these are the published results. Add the signed final results.")];
  return (await Promise.all(finals.map((each) => checkAttested(attestation, each)))).flat();
}
