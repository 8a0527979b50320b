// Reading an auction file that someone has chosen, without losing a digit.

import { Problem, tryOut } from "./api.js";

const UNREADABLE = ["malformed_json", "repeated_key", "limit_exceeded"];
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** The document in `file`. A number that is not a small whole one becomes its own text, which the API reads exactly. */
export async function auctionIn(file) {
  // The server's reader goes first: it says where a fault is, and notices a key that is given twice.
  await tryOut("/auction-previews", file).catch((problem) => {
    if (UNREADABLE.includes(problem.code) || ![409, 422].includes(problem.status)) throw problem;
  });
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding =
    bytes[0] === 0xff || bytes[1] === 0
      ? "utf-16le"
      : bytes[0] === 0xfe || bytes[0] === 0
        ? "utf-16be"
        : "utf-8";
  const text = new TextDecoder(encoding).decode(bytes);
  let found;
  try {
    found = JSON.parse(
      text.replace(TOKEN, (token) => (/^("|-?\d{1,15}$)/.test(token) ? token : `"${token}"`)),
    );
  } catch {
    throw new Problem({ detail: "This file cannot be read as JSON. Save it as UTF-8." });
  }
  if (found?.constructor !== Object)
    throw new Problem({ detail: 'An auction file is an object, as in {"type": "capacity", …}.' });
  return found;
}
