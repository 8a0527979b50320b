// What is pasted from a spreadsheet: a column of prices, or CMU IDs with their prices.

import { typedPrice } from "../parts/exact.js";
import { count } from "../parts/format.js";

/** @typedef {Record<string, any>} Unit */
/** @typedef {{ fills: [Unit, string][], notes: string[] } | { fault: string }} Pasted */

const MOST_NAMED = 5;
// It must be the whole cell, but for a unit. "No bid" and "Bid MW" are not headings of prices.
const PRICE_HEADING =
  /^(?:(?:new\s+)?(?:exit\s+)?(?:bid\s+price|bid|price)s?|(?=£))[\s,(]*(?:£(?:\s*(?:\/|per)\s*\w+)*)?\)?$/i;
const UNCLEAR =
  "It is not clear which column has the prices. Head it “Exit bid”, or copy only the IDs and prices, without headings.";
export const LONGEST_PRICE = 40;

/** @param {string[]} names */
export const listed = (names) =>
  names.slice(0, MOST_NAMED).join(", ") +
  (names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "");

/** @param {string} cell */
const isHeading = (cell) => PRICE_HEADING.test(cell.trim().replaceAll("_", " "));
/** @param {string} cell */
export const isDeletion = (cell) => cell.toUpperCase() === "DELETE";
/** @param {string} cell */
const isEntry = (cell) => isDeletion(cell) || /^[£\s]*[\d.,]+\s*(\/.*)?$/.test(cell);

/**
 * Text without tabs has columns only if a line starts with a known ID, since a comma may be a decimal comma.
 * @param {string} text
 * @param {Map<string, Unit>} byId
 */
function separatorOf(text, byId) {
  if (text.includes("\t")) return "\t";
  for (const line of text.split("\n")) {
    const [, id = "", mark] = /^ *"?([^\s,;"]+)"? *([,;]| (?=\S))/.exec(line) ?? [];
    if (byId.has(id.toLowerCase()) && !typedPrice(line).price) return mark;
  }
  return "\t";
}

/**
 * A spreadsheet puts quotes around a cell that holds a line break.
 * @param {string} text
 * @param {string} mark
 */
function rowsOf(text, mark) {
  const cells = new RegExp(` *(?:"((?:[^"]|"")*)" *|([^${mark}\\n]*))([${mark}\\n])`, "g");
  /** @type {string[][]} */
  const rows = [[]];
  for (const [, quoted, bare, end] of `${text}\n`.matchAll(cells)) {
    rows[rows.length - 1].push(quoted ?? bare.trim());
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

/**
 * Every price would be beside the wrong CMU if a row were taken for a heading, or a heading for a row.
 * @param {string[][]} rows
 * @param {Unit[]} below
 * @returns {Pasted}
 */
function column(rows, below) {
  const [[first]] = rows;
  const hasHeading = isHeading(first);
  const prices = rows.slice(Number(hasHeading)).map(([cell]) => cell);
  if (!below.length) return { fault: "Paste a column of prices into the price box of its first CMU." };
  if (prices[0] && !isEntry(prices[0]))
    return { fault: `“${prices[0]}” is not a price. Copy the column from its first price down.` };
  if (prices.some((cell) => cell.includes("\n"))) return { fault: "A pasted cell has more than one line." };
  if (prices.length > below.length)
    return {
      fault: `You pasted ${count(prices.length, "row")}, and the table has ${below.length} from here down.`,
    };
  return {
    fills: prices.map((price, at) => [below[at], price]),
    notes: hasHeading ? [`The heading “${first}” was left out.`] : [],
  };
}

/**
 * @param {string[][]} rows
 * @param {Map<string, Unit>} byId
 * @returns {Pasted}
 */
function pairs(rows, byId) {
  const filled = rows.filter((cells) => cells.some(Boolean));
  const headings = filled[0].some((cell) => byId.has(cell.toLowerCase()) || isEntry(cell)) ? null : filled[0];
  const body = filled.slice(headings ? 1 : 0);
  const used = [...new Set(body.flatMap((cells) => cells.flatMap((cell, at) => (cell ? [at] : []))))];
  const known = (/** @type {number} */ at) =>
    body.filter((cells) => byId.has(cells[at]?.toLowerCase())).length;
  const [idAt] = used.toSorted((a, b) => known(b) - known(a) || a - b);
  if (!known(idAt)) return { fault: "None of the pasted rows has the ID of one of your CMUs." };
  const [priceAt, ...rivals] = headings
    ? headings.flatMap((cell, at) => (isHeading(cell) ? [at] : []))
    : used.filter((at) => at !== idAt);
  if (priceAt === undefined || rivals.length) return { fault: UNCLEAR };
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
  const lines = text.trimEnd().replace(/\r\n?/g, "\n");
  const rows = rowsOf(lines, separatorOf(lines, byId));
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
