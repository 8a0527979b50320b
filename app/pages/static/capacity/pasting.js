// What is pasted from a spreadsheet: a column of prices, or CMU IDs with their prices.

import { typedPrice } from "../parts/exact.js";
import { count } from "../parts/format.js";

/** @typedef {Record<string, any>} Unit */
/** @typedef {{ fills: [Unit, string][], notes: string[] } | { fault: string }} Pasted */

const MOST_NAMED = 5;
const PRICE_HEADING = /exit|price|bid/i;
export const LONGEST_PRICE = 40;

/** @param {string[]} names */
const listed = (names) =>
  names.slice(0, MOST_NAMED).join(", ") +
  (names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "");

/** @param {string} cell */
const isHeading = (cell) => PRICE_HEADING.test(cell) && !typedPrice(cell).price;

/**
 * A comma parts an ID from its price only after a known ID, since it may also be a decimal comma.
 * @param {string} line
 * @param {Map<string, Unit>} byId
 */
function cellsOf(line, byId) {
  const [, id = "", rest = ""] = /^\s*([^\s,;]+)(?:\s*[,;]\s*|\s+)(.*)$/.exec(line) ?? [];
  const isPair = byId.has(id.toLowerCase()) && !typedPrice(line).price;
  const cells = line.includes("\t") ? line.split("\t") : isPair ? [id, rest] : [line];
  return cells.map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
}

/**
 * @param {string[][]} rows
 * @param {Unit[]} below
 * @returns {Pasted}
 */
function column(rows, below) {
  const hasHeading = isHeading(rows[0][0]);
  const prices = rows.slice(Number(hasHeading)).map(([cell]) => cell);
  if (!below.length) return { fault: "Paste a column of prices into the price box of its first CMU." };
  // A column that is too long has probably been put beside the wrong rows.
  if (prices.length > below.length)
    return {
      fault: `You pasted ${count(prices.length, "row")}, and the table has ${below.length} from here down.`,
    };
  return {
    fills: prices.map((price, at) => [below[at], price]),
    notes: hasHeading ? [`The heading “${rows[0][0]}” was left out.`] : [],
  };
}

/**
 * @param {string[][]} rows
 * @param {Map<string, Unit>} byId
 * @returns {Pasted}
 */
function pairs(rows, byId) {
  const named = rows[0].flatMap((cell, at) => (isHeading(cell) && !byId.has(cell.toLowerCase()) ? [at] : []));
  const body = rows.slice(Number(named.length > 0)).filter((cells) => cells.some(Boolean));
  const used = [...new Set(body.flatMap((cells) => cells.flatMap((cell, at) => (cell ? [at] : []))))];
  const known = (/** @type {number} */ at) =>
    body.filter((cells) => byId.has(cells[at]?.toLowerCase())).length;
  const [idAt] = used.toSorted((a, b) => known(b) - known(a) || a - b);
  if (!known(idAt)) return { fault: "None of the pasted rows has the ID of one of your CMUs." };
  const others = used.filter((at) => at !== idAt);
  const [priceAt, ...rivals] = others.length > 1 ? others.filter((at) => named.includes(at)) : others;
  if (priceAt === undefined || rivals.length)
    return { fault: "It is not clear which column has the prices. Copy only the IDs and the prices." };
  const ids = body.map((cells) => cells[idAt] ?? "");
  /** @type {Map<Unit, string>} */
  const fills = new Map();
  for (const [at, id] of ids.entries()) {
    const unit = byId.get(id.toLowerCase());
    if (unit && fills.has(unit)) return { fault: `${unit.cmu_id} is in the pasted rows twice.` };
    if (unit) fills.set(unit, body[at][priceAt] ?? "");
  }
  const unknown = ids.filter((id) => !byId.has(id.toLowerCase())).map((id) => id || "a row with no ID");
  return { fills: [...fills], notes: unknown.length ? [`Not among your CMUs: ${listed(unknown)}.`] : [] };
}

/**
 * Null for a single value, which the field takes in the usual way. A blank leaves its CMU as it is.
 * @param {string} text
 * @param {Unit[]} all
 * @param {Unit[]} below The rows of the table, from the one that was pasted into.
 * @param {(unit: Unit) => boolean} canBid
 * @returns {Pasted | null}
 */
export function pasted(text, all, below, canBid) {
  const byId = new Map(all.map((unit) => [unit.cmu_id.toLowerCase(), unit]));
  const rows = text
    .trimEnd()
    .split(/\r\n|\r|\n/)
    .map((line) => cellsOf(line, byId));
  const isColumn = rows.every((cells) => !cells.slice(1).some(Boolean));
  if (isColumn && rows.length === 1) return null;
  const found = isColumn ? column(rows, below) : pairs(rows, byId);
  if ("fault" in found) return found;
  const fills = found.fills.filter(([, price]) => price);
  const out = fills.filter(([unit]) => !canBid(unit)).map(([unit]) => unit.cmu_id);
  return {
    fills: fills.filter(([unit]) => canBid(unit)),
    notes: [...found.notes, ...(out.length ? [`These can no longer bid: ${listed(out)}.`] : [])],
  };
}
