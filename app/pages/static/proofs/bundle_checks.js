// An audit bundle's two chains and its seal. Only `clockfall verify` runs the auction again.

import { established, Fault, warning } from "./findings.js";
import { checkSigned } from "./shapes.js";
import { canonical, isDocument, NO_HASH, sha256 } from "./signed.js";

/** @typedef {import("./signed.js").Document} Document */

/** @param {Document[]} access */
async function checkAccess(access) {
  let previous = NO_HASH;
  for (const [index, { link, entry }] of access.entries()) {
    const broken = new Fault(
      "access",
      `Link ${index + 1} of the record of access, or its entry, has been changed.`,
    );
    if (!isDocument(link) || link.number !== index + 1 || link.previous !== previous) throw broken;
    if (entry != null && (await sha256(canonical(entry))) !== link.entry_sha256) throw broken;
    if ("signature" in link) await checkSigned(link, "access_link", []);
    previous = await sha256(canonical(link));
  }
}

/** @param {Document} bundle */
export function sealOf({ lines }) {
  if (lines.at(-1)?.kind !== "audit_bundle_seal")
    throw new Fault("chain", "The bundle does not end with its seal. It may be cut short.");
  return lines.at(-1);
}

/** @param {Document} bundle */
export async function checkBundle(bundle) {
  const [entries, seal] = [bundle.lines.slice(0, -1), sealOf(bundle)];
  let head = NO_HASH;
  for (const [index, entry] of entries.entries()) {
    if (entry.sequence !== index + 1 || entry.previous !== head || entry.auction !== bundle.auction)
      throw new Fault(
        "chain",
        `Entry ${index + 1} is out of its place, or the one before it has been changed.`,
      );
    head = await sha256(canonical(entry));
  }
  if (seal.head !== head || seal.entries !== entries.length || seal.auction !== bundle.auction)
    throw new Fault("chain", "The seal is not that of the entries before it.");
  await checkAccess(seal.access ?? []);
  return [
    established("Its entries, and the links of its record of access, are whole and in order."),
    warning(
      "This page checks no bid, result, commitment or credential in a bundle, nor other files against it. Use clockfall verify.",
    ),
  ];
}
