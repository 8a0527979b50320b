// The cells in which a CMU's bids are edited.

import { focusOn, h } from "../parts/dom.js";
import { button } from "../parts/form.js";
import { editAmendments } from "./amendments.js";
import { amendmentText, canAmend, canBid, CHECK_THE_POINT, effects, slips } from "./bid_words.js";
import { firstRound } from "./drafts_bar.js";
import { LONGEST_PRICE } from "./pasting.js";
import { amendmentLines } from "./unit_columns.js";

export const priceField = (unit) => `[id="price-${unit.cmu_id}"]`;

function step(event, by) {
  const fields = [...event.target.closest("tbody").querySelectorAll("input.price")];
  event.preventDefault();
  fields[fields.indexOf(event.target) + by]?.focus();
}

function verdict({ live, edits }, judged) {
  if (!judged) return null;
  const { unit, change, fault, stale, authors } = judged;
  const by = authors && h("span.muted", ` ${authors}`);
  const choose = (label, act) =>
    button(label, () => (act(), focusOn(priceField(unit))), {
      class: "link",
      "aria-label": `${label} for ${unit.cmu_id}`,
    });
  const discard = choose("Discard the draft", () => edits.discard([unit]));
  if (unit.watched) return h("div", "A draft, not yet submitted.", by);
  if (!canBid(live.auction, unit)) return h("div.fault", fault, discard);
  if (stale) {
    return h(
      "div.fault",
      "Its bids have changed since this draft was begun.",
      choose("Keep the draft", () => edits.keep([unit])),
      discard,
    );
  }
  if (fault) return h("div.fault", fault, by);
  const slip = slips(live.auction, unit, change).length > 0 && ` ${CHECK_THE_POINT}.`;
  const isNow = firstRound(live.auction.parameters, judged) === live.auction.round.number;
  return h(
    "div",
    { class: (slip || isNow) && "caution" },
    effects(live.auction, unit, change).join(" "),
    slip,
    by,
  );
}

export function priceCell(sheet, unit) {
  const { live, edits } = sheet;
  const [edit, judged, id] = [edits.of(unit), edits.judge(unit), unit.cmu_id];
  if (!canBid(live.auction, unit) && !judged) return null;
  const keys = {
    Enter: (event) => unit.watched || sheet.review(event),
    ArrowDown: (event) => step(event, 1),
    ArrowUp: (event) => step(event, -1),
  };
  const input = h("input.price", {
    id: `price-${id}`,
    inputmode: "decimal",
    autocomplete: "off",
    maxlength: LONGEST_PRICE,
    readonly: unit.watched,
    "aria-label": `New exit bid for ${id}, in pounds`,
    "aria-describedby": `verdict-${id}`,
    "aria-invalid": Boolean(judged?.fault || judged?.stale) && "true",
    value: edit?.typed ?? "",
    oninput: ({ target }) => edits.set(unit, { typed: target.value, remove: false }),
    onchange: () => edits.dropRepeats([unit]),
    onpaste: (event) => unit.watched || sheet.paste(event, unit),
    onkeydown: (event) => keys[event.key]?.(event),
  });
  const label = edit?.remove ? "Undo" : "Delete";
  const remove = button(label, () => edits.set(unit, { typed: "", remove: !edit?.remove }), {
    class: "link",
    "aria-label": `${edit?.remove ? "Undo deleting" : "Delete"} the exit bid for ${id}`,
  });
  return h(
    "div.entry",
    h("span.money", h("span", { "aria-hidden": "true" }, "£"), input),
    h("span.remove", unit.exit_price !== null && !unit.watched && remove),
    h("div.verdict", { id: `verdict-${id}` }, verdict(sheet, judged)),
  );
}

export function amendmentsCell(sheet, unit) {
  const edited = sheet.edits.judge(unit)?.change.amendments;
  const open = canBid(sheet.live.auction, unit) && canAmend(unit);
  if (!open && !unit.amendments.length) return null;
  const label = `${unit.amendments.length || edited ? "Change" : "Add"} amendments`;
  const props = { class: "link", "aria-label": `${label} for ${unit.cmu_id}` };
  return h(
    "div.amended",
    amendmentLines(unit),
    edited && h("div.strong", `New: ${edited.map(amendmentText).join(", ") || "none"}`),
    open && button(label, () => editAmendments(sheet, [unit]), props),
  );
}
