// The encoding, hashes and signatures of docs/proof-formats.md, with WebCrypto.

/** @typedef {Record<string, any>} Document */

export const PATH_LENGTH = 48;
export const NO_HASH = "0".repeat(64);

/** @param {string} text */
const utf8 = (text) => new TextEncoder().encode(text);
/** @param {string} hex */
const bytesOf = (hex) => Uint8Array.from(hex.match(/../g) ?? [], (pair) => parseInt(pair, 16));
/** @param {ArrayBuffer} bytes */
const hexOf = (bytes) =>
  Array.from(new Uint8Array(bytes), (byte) => byte.toString(16).padStart(2, "0")).join("");
/** @param {BufferSource} bytes */
const digest = async (bytes) => hexOf(await crypto.subtle.digest("SHA-256", bytes));

/** @param {unknown} value */
export const isHash = (value) => typeof value === "string" && /^[0-9a-f]{64}$/.test(value);

/**
 * @param {unknown} value
 * @returns {value is Document}
 */
export const isDocument = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/**
 * The server sorts by code point, where JavaScript would sort by UTF-16 unit.
 * @param {string} one
 * @param {string} other
 */
function byCodePoint(one, other) {
  let at = 0;
  while (at < one.length && one[at] === other[at]) at++;
  return (one.codePointAt(at) ?? -1) - (other.codePointAt(at) ?? -1);
}

/**
 * RFC 8785, but for the order of keys. They are sorted here, since an object puts numbers first.
 * @param {unknown} value
 * @returns {string}
 */
export function canonical(value) {
  if (Array.isArray(value)) return `[${value.map(canonical).join(",")}]`;
  if (!isDocument(value)) return JSON.stringify(value);
  const keys = Object.keys(value).sort(byCodePoint);
  return `{${keys.map((key) => `${JSON.stringify(key)}:${canonical(value[key])}`).join(",")}}`;
}

/**
 * @param {unknown} one
 * @param {unknown} other
 */
export const isSame = (one, other) => canonical(one) === canonical(other);

/**
 * @param {Document} document
 * @param {string[]} keys
 * @returns {Document}
 */
export const without = (document, ...keys) =>
  Object.fromEntries(Object.entries(document).filter(([key]) => !keys.includes(key)));

/** @param {Document} document */
export const unsigned = (document) => without(document, "public_key", "signature");

/** @param {string} text */
export const sha256 = (text) => digest(utf8(text));

/**
 * @param {string} seed
 * @param {string} text
 */
export async function lotteryNumber(seed, text) {
  const key = await crypto.subtle.importKey("raw", utf8(seed), { name: "HMAC", hash: "SHA-256" }, false, [
    "sign",
  ]);
  return hexOf(await crypto.subtle.sign("HMAC", key, utf8(text)));
}

/**
 * @param {string} seed
 * @param {string} secret
 */
export const jointSeed = (seed, secret) => lotteryNumber(seed, `joint ${secret}`);

/** @param {string} hex */
const publicKey = (hex) => crypto.subtle.importKey("raw", bytesOf(hex), "Ed25519", false, ["verify"]);

/** Why this browser cannot check a signature, or null if it can. Its lack must never read as a forgery. */
export async function whyUnable() {
  if (!crypto.subtle) return "A browser checks signatures only on a page that came by HTTPS or from a file.";
  const basePoint = `58${"66".repeat(31)}`;
  return publicKey(basePoint).then(
    () => null,
    () => "This browser has no Ed25519, which came with Chrome 137, Firefox 129 and Safari 17.",
  );
}

/**
 * By the key that it names. Whose key that is, is another question.
 * @param {Document} document
 */
export async function isSigned(document) {
  const { public_key: key, signature } = document;
  if (!isHash(key) || typeof signature !== "string" || !/^[0-9a-f]{128}$/.test(signature)) return false;
  const text = utf8(canonical(without(document, "signature")));
  return publicKey(key).then(
    (imported) => crypto.subtle.verify("Ed25519", imported, bytesOf(signature), text),
    () => false,
  );
}

/** @param {Document} receipt */
export const leafOf = (receipt) => sha256(`\0${canonical(unsigned(receipt))}`);

/**
 * @param {string} leaf
 * @param {string[]} path
 */
export async function rootBy(leaf, path) {
  let node = leaf;
  for (const other of path) node = await digest(bytesOf(`01${[node, other].sort().join("")}`));
  return node;
}
