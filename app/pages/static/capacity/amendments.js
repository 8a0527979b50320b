// The dialog in which duration bid amendments are edited, for one CMU or for many alike.

import { Problem } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { focusOn, h } from "../parts/dom.js";
import { pence, typedPrice } from "../parts/exact.js";
import { button, choice, field } from "../parts/form.js";
import { count, megawatts, years } from "../parts/format.js";
import { amendmentText, faultIn, pendingAmendments } from "./bid_words.js";

const SWITCH = "switch";

function amendmentsIn(rows) {
  const amendments = rows
    .filter(({ typed }) => typed.trim())
    .map(({ typed, term }) => {
      const { price, fault } = typedPrice(typed);
      if (fault) throw new Problem({ detail: `“${typed}” is not a valid price. ${fault}` });
      return { price, years: term === SWITCH ? 1 : Number(term), to_pre_refurbishment: term === SWITCH };
    });
  return amendments.sort((a, b) => Number(pence(b.price) - pence(a.price)));
}

export function editAmendments({ live, edits }, units) {
  const only = units.length === 1 ? units[0] : null;
  const longest = units.reduce((most, unit) => Math.max(most, unit.years), 1);
  const terms = Array.from({ length: longest - 1 }, (_, index) => [String(index + 1), years(index + 1)]);
  if (units.every((unit) => unit.pre_refurbishment)) {
    terms.push([
      SWITCH,
      only ? `Pre-refurbishment, ${megawatts(only.pre_refurbishment.mw)}` : "Pre-refurbishment",
    ]);
  }
  let made = 0;
  const blank = () => ({ key: made++, typed: "", term: terms[0]?.[0] });
  const given = only ? (edits.of(only)?.amendments ?? pendingAmendments(only)) : [];
  let rows = given.map((a) => ({
    key: made++,
    typed: a.price,
    term: a.to_pre_refurbishment ? SWITCH : String(a.years),
  }));
  if (!rows.length) rows = [blank()];
  const inEffect = only?.amendments.slice(0, only.amendments_in_effect) ?? [];

  function add() {
    rows.push(blank());
    focusOn(`dialog [name=price-${made - 1}]`);
  }

  function remove(row) {
    rows = rows.filter((other) => other !== row);
    focusOn("dialog .add");
  }

  const line = (row, index) =>
    h(
      "div.amendment",
      { key: row.key, role: "group", "aria-label": `Amendment ${index + 1}` },
      field("Below this price, £", `price-${row.key}`, {
        required: false,
        inputmode: "decimal",
        value: row.typed,
        oninput: ({ target }) => (row.typed = target.value),
      }),
      choice("The term becomes", `term-${row.key}`, terms, {
        value: row.term,
        oninput: ({ target }) => (row.term = target.value),
      }),
      button("Remove", () => remove(row), { "aria-label": `Remove amendment ${index + 1}` }),
    );
  const body = () => [
    h(
      "p",
      "An amendment shortens the agreement if the price falls below the one that you give. The CMU stays in the auction.",
    ),
    only
      ? h("p", `${only.cmu_id} entered with ${megawatts(only.mw)} for ${years(only.years)}.`)
      : h("p", "These replace each CMU's amendments that are not yet in effect."),
    inEffect.length > 0 &&
      h("p", h("strong", "In effect, and final: "), inEffect.map(amendmentText).join(", ")),
    rows.map(line),
    rows.length < 15 && h("p", button("Add an amendment", add, { class: "small add" })),
  ];
  const title = `Duration bid amendments for ${only?.cmu_id ?? count(units.length, "CMU")}`;
  confirmThen({ title, label: "Add to the drafts", body }, () => {
    const amendments = amendmentsIn(rows);
    // The exit bid is left out here, since it may be the next thing to be changed.
    const fault = only && faultIn(live.auction, only, { amendments, exit_price: null });
    if (fault) throw new Problem({ detail: fault });
    for (const unit of units) edits.set(unit, { amendments });
  });
}
