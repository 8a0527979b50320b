// Turns a paste into drafts, says what it did, and can undo it.

import { focusOn, h } from "../parts/dom.js";
import { button } from "../parts/form.js";
import { count } from "../parts/format.js";
import { notice } from "../parts/notice.js";
import { priceField } from "./bid_cells.js";
import { canBid } from "./bid_words.js";
import { isDeletion, LONGEST_PRICE, pasted } from "./pasting.js";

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
    const { edits } = sheet;
    /** @param {Unit} unit */
    const entryOf = (unit) => ({
      typed: edits.of(unit)?.typed ?? "",
      remove: edits.of(unit)?.remove ?? false,
    });
    const units = fills.map(([unit]) => unit);
    const before = units.map(entryOf);
    for (const [unit, price] of fills) {
      const remove = isDeletion(price);
      edits.set(unit, { typed: remove ? "" : price.slice(0, LONGEST_PRICE), remove });
    }
    const repeats = edits.dropRepeats(units).length;
    const after = units.map((unit) => JSON.stringify(entryOf(unit)));
    // Whatever has been changed since the paste, here or by a colleague, is kept.
    function undo() {
      for (const [at, unit] of units.entries())
        if (JSON.stringify(entryOf(unit)) === after[at]) edits.set(unit, before[at]);
      clear();
      focusOn(priceField(units[0]));
    }
    const ids = fills.map(([unit]) => unit.cmu_id);
    const reach = ids.length > 1 ? `, from ${ids[0]} to ${ids.at(-1)}` : ids.map((id) => `, for ${id}`);
    outcome = () =>
      notice(
        notes.length || !fills.length ? "warn" : "info",
        `Pasted ${count(fills.length, "price")}${reach}.`,
        [...notes, repeats > 0 ? `${count(repeats, "changes", "change")} nothing.` : ""].join(" "),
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
