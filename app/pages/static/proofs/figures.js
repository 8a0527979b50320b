// Shows what a signature covers. It goes by the document's own keys, so no signed figure is left out.

import { h } from "../parts/dom.js";
import { megawatts, number, pounds } from "../parts/format.js";
import { isDocument, without } from "./signed.js";

/** @typedef {import("./signed.js").Document} Document */

const MOST_ROWS = 200;
const LONDON = new Intl.DateTimeFormat("en-GB", {
  timeZone: "Europe/London",
  dateStyle: "medium",
  timeStyle: "long",
});
/** @type {Map<string, string>} */
const SPELLINGS = new Map(Object.entries({ id: "ID", ids: "IDs", cmu: "CMU", mw: "MW", sha256: "SHA-256" }));
/** @type {WeakSet<unknown[]>} */
const shownWhole = new WeakSet();

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
/** @param {string} key */
const labelOf = (key) =>
  capitalised(
    key
      .split("_")
      .map((word) => SPELLINGS.get(word) ?? word)
      .join(" "),
  );

/**
 * @param {string} key
 * @param {unknown} value
 * @returns {string}
 */
function inWords(key, value) {
  if (Array.isArray(value)) return value.map((each) => inWords(key, each)).join("; ") || "None";
  if (isDocument(value))
    return Object.entries(value)
      .map(([name, each]) => `${labelOf(name)}: ${inWords(name, each)}`)
      .join(", ");
  if (value == null) return "None";
  if (typeof value === "boolean") return value ? "Yes" : "No";
  const text = String(value);
  if (/(^|_)at$/.test(key) && Date.parse(text)) return `${LONDON.format(new Date(text))} (${text})`;
  if (!/^-?\d+(\.\d+)?$/.test(text)) return text;
  if (/(^|_)mw$/.test(key)) return megawatts(text);
  return /(^|_)(price|cap|floor|cost|gbp)$/.test(key) ? pounds(text) : text;
}

/**
 * @param {string} label
 * @param {Document[]} rows
 */
function table(label, rows) {
  const shown = shownWhole.has(rows) ? rows : rows.slice(0, MOST_ROWS);
  const keys = [...new Set(shown.flatMap(Object.keys))];
  const cells = (/** @type {Document} */ row) =>
    keys.map((key) => h("td.words.slim", { "data-title": labelOf(key) }, inWords(key, row[key])));
  return [
    h("h4", label),
    h(
      "div.scroll",
      { tabindex: 0, role: "group", "aria-label": label },
      h(
        "table.cards",
        h(
          "thead",
          h(
            "tr",
            keys.map((key) => h("th", { scope: "col" }, labelOf(key))),
          ),
        ),
        h(
          "tbody",
          shown.map((row) => h("tr", cells(row))),
        ),
      ),
    ),
    shown.length < rows.length &&
      h("button.small", { onclick: () => shownWhole.add(rows) }, `Show all ${number(rows.length)} rows`),
  ];
}

/**
 * @param {Document} document
 * @returns {unknown[]}
 */
export function figures(document) {
  // The record of access is long, and is for `clockfall report` to put into words.
  const pairs = Object.entries(without(document, "kind", "version", "signature", "access"));
  const isTable = (/** @type {unknown} */ value) =>
    Array.isArray(value) && value.length > 0 && value.every(isDocument);
  const plain = pairs.filter(([, value]) => !isTable(value) && !isDocument(value));
  return [
    h(
      "dl.facts.rows",
      plain.map(([key, value]) => h("div", h("dt", labelOf(key)), h("dd", inWords(key, value)))),
    ),
    pairs.map(([key, value]) => isTable(value) && table(labelOf(key), value)),
    pairs.map(([key, value]) => isDocument(value) && [h("h4", labelOf(key)), figures(value)]),
  ];
}
