// Turns a paste into drafts, says what it did, and can undo it.

import { focusOn, h } from "../parts/dom.js";
import { button } from "../parts/form.js";
import { count } from "../parts/format.js";
import { notice } from "../parts/notice.js";
import { priceField } from "./bid_cells.js";
import { canBid } from "./bid_words.js";
import { LONGEST_PRICE, pasted } from "./pasting.js";

/** @typedef {Record<string, any>} Unit */

/** @param {any} sheet */
export function pasteBox(sheet) {
  /** @type {(() => unknown) | null} */
  let outcome = null;
  const clear = () => (outcome = null);

  /**
   * @param {[Unit, string][]} fills
   * @param {string[]} notes
   */
  function fill(fills, notes) {
    const before = fills.map(([unit]) => ({ unit, edit: sheet.edits.of(unit) }));
    for (const [unit, price] of fills) {
      const remove = price.toUpperCase() === "DELETE";
      sheet.edits.set(unit, { typed: remove ? "" : price.slice(0, LONGEST_PRICE), remove });
    }
    function undo() {
      for (const { unit, edit } of before)
        sheet.edits.set(unit, { typed: edit?.typed, remove: edit?.remove });
      clear();
      focusOn(priceField(before[0].unit));
    }
    const ids = fills.map(([unit]) => unit.cmu_id);
    const reach = ids.length > 1 ? `, from ${ids[0]} to ${ids.at(-1)}` : ids.map((id) => `, for ${id}`);
    outcome = () =>
      notice(
        notes.length || !fills.length ? "warn" : "info",
        `Pasted ${count(fills.length, "price")}${reach}.`,
        notes.join(" "),
        fills.length > 0 && button("Undo the paste", undo, { class: "link" }),
      );
  }

  /**
   * @param {ClipboardEvent} event
   * @param {Unit[]} below
   */
  function onPaste(event, below) {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    const found = pasted(text, sheet.all, below, (unit) => canBid(sheet.live.auction, unit));
    if (!found) return;
    event.preventDefault();
    if ("fault" in found) outcome = () => notice("bad", "Nothing was pasted.", found.fault);
    else fill(found.fills, found.notes);
  }

  return { onPaste, clear, view: () => outcome && h("div.pasted", outcome()) };
}
