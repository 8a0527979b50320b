// Commitments, signed results and the lottery seed.

import { established, Fault, notEstablished, warning } from "./findings.js";
import { checkAttested, checkSecret } from "./monitor_checks.js";
import { checkSigned } from "./shapes.js";
import { isHash, isSame, jointSeed, lotteryNumber, sha256, unsigned } from "./signed.js";

/** @typedef {import("./signed.js").Document} Document */
/** @typedef {import("./given.js").Given} Given */

const ONCE_IN_A_LOG = ["created", "final results"];

/**
 * @param {Document} commitment
 * @param {Given} given
 */
export function checkCommitment(commitment, given) {
  given.checkSameSeed(commitment);
  const { head, occasion } = commitment;
  const rivals = given
    .all("commitment", commitment)
    .filter((each) => each.head === head || (each.occasion === occasion && ONCE_IN_A_LOG.includes(occasion)));
  if (rivals.some((each) => !isSame(unsigned(each), unsigned(commitment))))
    throw new Fault(
      "conflict",
      "You gave another commitment for the same occasion, so two logs have been signed.",
    );
  return [
    notEstablished("That everyone was given the same one. Add the monitor's copy, or another bidder's."),
  ];
}

/**
 * @param {Document} signed
 * @param {Given} given
 */
async function checkControl(signed, given) {
  const { monitor_key: key, attestation, attestation_waived: waived, ...lottery } = signed.control ?? {};
  if (given.monitorKeys.length && !given.monitorKeys.includes(key))
    throw new Fault("untrusted_key", "These results do not name the monitor's key that you gave.");
  if (!key) return [notEstablished("That a monitor agrees. This auction names no monitor's key.")];
  const findings = [];
  if (lottery.lottery === "servers_alone")
    findings.push(
      warning("No commitment of the monitor's was filed, so the server's seed alone decides the lottery."),
    );
  if (lottery.monitor_secret) {
    await checkSecret(lottery.monitor_secret, lottery.monitor_secret_sha256);
    findings.push(established("The monitor's lottery secret matches its hash."));
  }
  if (!attestation) {
    if (waived)
      return [
        ...findings,
        warning(`Both auctioneers went on without an attestation. Their reason: ${waived}`),
      ];
    if (signed.stage === "final")
      throw new Fault(
        "attestation",
        "The results are final, with neither an attestation nor a reason to go without.",
      );
    return [
      ...findings,
      notEstablished("That the monitor agrees. Their attestation comes with the final results."),
    ];
  }
  await checkSigned(attestation, "attestation", [key]);
  given.checkSameSeed(attestation);
  return [
    ...findings,
    ...(await checkAttested(attestation, signed)),
    given.monitorKeys.length
      ? established("The monitor's key that you gave signed the attestation.")
      : notEstablished(
          "That the key which signed the attestation is really the monitor's. Get it from them.",
        ),
  ];
}

/**
 * @param {Document} signed
 * @param {Given} given
 */
export async function checkResults(signed, given) {
  // A CfD round's final results can gain late awards, and a capacity auction's never change.
  const isSettled = (/** @type {Document} */ each) => each.stage === "final" && each.type === "capacity";
  const differs = (/** @type {Document} */ each) =>
    each.head === signed.head
      ? !isSame(unsigned(each), unsigned(signed))
      : isSettled(each) && isSettled(signed) && !isSame(each.results, signed.results);
  if (given.all("signed_results", signed).some(differs))
    throw new Fault(
      "conflict",
      "You gave other signed results for the same point in this auction, and they differ.",
    );
  return [
    signed.stage !== "final" && notEstablished("The final results. These were signed before them."),
    signed.reruns_after_opening?.length > 0 &&
      warning("The allocation was begun again after the staff could read the bids."),
    ...(await checkControl(signed, given)),
    notEstablished("That they follow from the bids. The monitor checks that, with the audit bundle."),
  ];
}

/**
 * @param {Document} revealed
 * @param {Given} given
 */
export async function checkSeed({ seed }, given) {
  if (!given.hasCommitments)
    return [warning("No commitment was given, so there is no hash to check it against.")];
  const hash = await sha256(seed);
  const commitment = given.all("commitment").find((each) => each.lottery_seed_sha256 === hash);
  if (!commitment)
    throw new Fault("seed", "The seed does not match the hash in any sound commitment that you gave.");
  const final = given.all("signed_results", commitment).find(({ stage }) => stage === "final");
  const secret = final?.control?.monitor_secret;
  const drawn = isHash(secret) ? await jointSeed(seed, secret) : seed;
  const numbers = given.entrants.map(async (id) =>
    established(
      `From the ${secret ? "joint" : "server's"} seed, the number of ${id} is ${await lotteryNumber(drawn, id)}.`,
    ),
  );
  return [
    established(`It matches the hash in the commitments of ${commitment.auction}.`),
    secret && established(`With the monitor's secret, the joint seed is ${drawn}.`),
    ...(await Promise.all(numbers)),
    !final && notEstablished("Whether a monitor's secret was mixed with it. Add the signed final results."),
    !secret && notEstablished("That the operator did not pick it."),
  ];
}
