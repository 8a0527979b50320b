// Finds the documents and the keys in files, as the routes and the pages give them.

import { Fault } from "./findings.js";
import { isDocument, isHash } from "./signed.js";

/** @typedef {import("./signed.js").Document} Document */

const WRAPPERS = ["receipt", "receipts", "proofs", "commitments", "statements"];
const TOKENS = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}[\]]|-?\d[\d.eE+-]*/g;
const DEEPEST = 32;

/**
 * An editor or a shell may have saved it as UTF-16.
 * @param {ArrayBuffer} buffer
 */
export function textOf(buffer) {
  const [first, second] = new Uint8Array(buffer);
  const mark = first * 256 + second;
  return new TextDecoder(mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8").decode(
    buffer,
  );
}

/**
 * JSON.parse drops a repeated key and rounds a number, so a person could read what was never signed.
 * @param {string} text
 * @returns {unknown}
 */
export function parseStrictly(text) {
  let value;
  try {
    value = JSON.parse(text);
  } catch {
    throw new Fault("malformed", "It is not JSON, or it is cut short.");
  }
  /** @type {Set<string>[]} */
  const open = [];
  for (const [token, quoted, colon] of text.matchAll(TOKENS)) {
    if (colon) {
      const [keys, key] = [open[open.length - 1], JSON.parse(quoted)];
      if (keys.has(key)) throw new Fault("malformed", `It repeats the key ${quoted.slice(0, 60)}.`);
      keys.add(key);
    } else if (token === "{" || token === "[") {
      if (open.push(new Set()) > DEEPEST) throw new Fault("malformed", "It is nested too deeply.");
    } else if (token === "}" || token === "]") {
      open.pop();
    } else if (!quoted && !(/^-?\d+$/.test(token) && Number.isSafeInteger(Number(token)))) {
      throw new Fault("malformed", `It holds the number ${token.slice(0, 60)}, which should be text.`);
    }
  }
  return value;
}

/**
 * @param {unknown} found
 * @returns {Document[]}
 */
function unwrapped(found) {
  if (Array.isArray(found)) return found.flatMap(unwrapped);
  if (!isDocument(found)) return [];
  if ("kind" in found) return [found];
  // The results that a route gives are not signed, but they reveal the seed.
  if (found.lottery_seed) return [{ kind: "lottery_seed", version: 1, seed: found.lottery_seed }];
  return WRAPPERS.flatMap((key) => unwrapped(found[key]));
}

/**
 * @param {string} text
 * @returns {Document[]}
 */
export function documentsIn(text) {
  const lines = text.split("\n").filter((line) => line.trim());
  if (/^\s*\{.*"type":\s*"audit_bundle".*\}\s*$/.test(lines[0]?.slice(0, 1000) ?? "")) {
    const [heading, ...rest] = lines.map(parseStrictly);
    return [{ .../** @type {Document} */ (heading), kind: "audit_bundle", lines: rest }];
  }
  const parsed = parseStrictly(text);
  const found = unwrapped(parsed);
  if (found.length) return found;
  if (isDocument(parsed) && "keys" in parsed)
    throw new Fault(
      "nothing_to_check",
      "It holds public keys. If you trust them, give them as the operator's keys.",
    );
  throw new Fault("nothing_to_check", "It holds no receipt, proof, commitment or other signed document.");
}

/**
 * Keys in hexadecimal, or the answer of /api/v1/keys. A signed document is refused, since it would vouch for itself.
 * @param {string} text
 * @returns {string[]}
 */
export function keysIn(text) {
  const parsed = text.trim().startsWith("{") ? parseStrictly(text) : null;
  const listed = isDocument(parsed) && Array.isArray(parsed.keys) ? parsed.keys : null;
  const keys = listed?.map((each) => each?.public_key) ?? text.toLowerCase().match(/[^\s,]+/g) ?? [];
  if (!keys.every(isHash))
    throw new Fault("malformed", "Give keys of 64 hexadecimal digits each, or the server's file of keys.");
  return keys;
}
