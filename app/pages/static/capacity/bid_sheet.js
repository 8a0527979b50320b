// One company's or group's CMUs, with the means to bid for them. A bidder and the telephone desk use the same sheet.

import { Problem } from "../parts/api.js";
import { cached } from "../parts/cached.js";
import { confirmThen } from "../parts/dialog.js";
import { focusOn, h } from "../parts/dom.js";
import { totalMw, typedPrice } from "../parts/exact.js";
import { button, choice, field } from "../parts/form.js";
import { count, megawatts } from "../parts/format.js";
import { Table } from "../parts/table.js";
import { editAmendments } from "./amendments.js";
import { amendmentsCell, priceCell, priceField } from "./bid_cells.js";
import { canAmend, canBid } from "./bid_words.js";
import { draftsBar, isBlocked } from "./drafts_bar.js";
import { pasteBox } from "./paste_box.js";
import { review } from "./review.js";
import { uploadBids } from "./sheets.js";
import { PER_KW } from "./standing.js";
import { unitColumns, unitText } from "./unit_columns.js";

const SHOWN = {
  "All CMUs": () => true,
  "Still in": (unit) => unit.state === "in",
  "With an exit bid": (unit) => unit.exit_price !== null,
  "With no exit bid": (unit) => unit.exit_price === null,
  "Price makers": (unit) => unit.current.price_maker,
  "Price takers": (unit) => !unit.current.price_maker,
  "With a draft": (unit, sheet) => sheet.picked.has(unit.cmu_id),
  "With an error": (unit, sheet) => sheet.picked.has(unit.cmu_id),
};

/** One column for two facts, each on a line of its own and each with a heading that sorts by it. */
function paired(first, second, name) {
  const cell = (unit) => [h("div", first.cell(unit)), h("div.second", second.cell(unit))];
  return { ...first, name, also: second, cell };
}

export class BidSheet {
  /** Fixed when the filter is chosen, so that a row does not vanish while it is being corrected. */
  picked = new Set();
  #shown = "All CMUs";
  #selected = new Set();

  /** `units` is a Resource and `edits` an Edits. There is a SharedDrafts, `shared`, or a telephone `call`. */
  constructor({ live, units, edits, shared, call }) {
    Object.assign(this, { live, units, edits, shared, call });
    [this.bar, this.pasted] = [draftsBar(this), pasteBox(this)];
    const about = unitColumns(live);
    this.table = new Table({
      label: "CMUs",
      key: (unit) => unit.cmu_id,
      text: (unit) => unitText(units.value.group ? unit : { ...unit, company: "" }),
      cards: true,
      none: "No CMU matches the filter.",
      rowClass: (unit) =>
        edits.judge(unit) ? "edited" : ["exited", "not_awarded"].includes(unit.state) && "past",
      columns: [
        {
          title: "Select",
          name: "select",
          head: () => this.#selectAll(),
          cell: (unit) => this.#select(unit),
        },
        {
          title: "CMU",
          name: "cmu",
          cell: (unit) => [unit.cmu_id, units.value.group && h("small", unit.company)],
          sort: (unit) => unit.cmu_id,
          also: about.company,
        },
        paired(about.technology, about.status, "kind"),
        paired(about.capacity, about.term, "size"),
        paired(about.exitBid, about.standing, "stands"),
        {
          title: "New exit bid",
          name: "new-bid",
          cell: (unit) => [priceCell(this, unit), amendmentsCell(this, unit)],
        },
      ],
    });
    this.table.steady = true;
  }

  get all() {
    return this.units.value?.units ?? [];
  }

  get pending() {
    return this.edits.all(this.all);
  }

  #canBid = (unit) => canBid(this.live.auction, unit);

  /** False once the auction has ended, or all of the company's CMUs are out. */
  get isOpen() {
    return this.all.some(this.#canBid);
  }

  #filtered = cached((all, shown) => all.filter((unit) => SHOWN[shown](unit, this)));

  #rows() {
    return this.#filtered(this.all, this.#shown, this.picked);
  }

  // Only what the filter shows can be acted on, so nothing out of sight is changed.
  #selectable() {
    return this.table.matching(this.#rows()).filter(this.#canBid);
  }

  #mark(units, on) {
    for (const unit of units) this.#selected[on ? "add" : "delete"](unit.cmu_id);
  }

  #select(unit) {
    if (!this.#canBid(unit)) return null;
    const oninput = ({ target }) => this.#mark([unit], target.checked);
    return h("input", {
      type: "checkbox",
      "aria-label": `Select ${unit.cmu_id}`,
      checked: this.#selected.has(unit.cmu_id),
      oninput,
    });
  }

  #selectAll() {
    const units = this.#selectable();
    const chosen = units.filter((unit) => this.#selected.has(unit.cmu_id)).length;
    return h("input", {
      type: "checkbox",
      "aria-label": "Select all that the filter shows",
      disabled: !units.length,
      checked: chosen > 0 && chosen === units.length,
      indeterminate: chosen > 0 && chosen < units.length,
      oninput: ({ target }) => this.#mark(units, target.checked),
    });
  }

  #show(kind) {
    this.#shown = kind;
    const picked = kind === "With an error" ? this.pending.filter(isBlocked) : this.pending;
    this.picked = new Set(picked.map(({ unit }) => unit.cmu_id));
  }

  /** A column goes down the table as it is sorted and filtered, and on to its later pages. */
  paste(event, unit) {
    const rows = this.table.matching(this.#rows());
    this.pasted.onPaste(event, unit ? rows.slice(rows.indexOf(unit)) : []);
  }

  discard(pending) {
    this.edits.discard(pending.map(({ unit }) => unit));
    this.pasted.clear();
  }

  /** A colleague's half-typed price must not hold up one's own bids, so it is only left out. */
  firstToCorrect(pending) {
    return (
      pending.find((edit) => isBlocked(edit) && !edit.colleague) ?? (pending.every(isBlocked) && pending[0])
    );
  }

  review = (event) => {
    event?.preventDefault();
    return this.#review(this.pending);
  };

  #review(pending) {
    const blocked = this.firstToCorrect(pending);
    if (blocked) {
      location.replace(this.call ? "#telephone" : "#bids");
      if (!document.querySelector(priceField(blocked.unit))) {
        this.table.query = "";
        this.#show("With an error");
      }
      return setTimeout(() => focusOn("input.price[aria-invalid]"));
    }
    if (!pending.length) return null;
    return review(this, pending, (receipt) => {
      if (!receipt) return;
      this.pasted.clear();
      this.#selected.clear();
      if (["With a draft", "With an error"].includes(this.#shown)) this.#show("All CMUs");
      if (this.call) this.table.query = "";
      if (
        this.call ||
        document.activeElement === document.body ||
        document.activeElement.closest(".edits-bar")
      )
        focusOn("#find-cmu");
    });
  }

  #priceMany(units) {
    const body = () =>
      field("Exit bid", "typed", {
        inputmode: "decimal",
        hint: `In pounds ${PER_KW}. You review it before it is sent.`,
      });
    confirmThen(
      { title: `One exit bid for ${count(units.length, "CMU")}`, label: "Add to the drafts", body },
      ({ typed }) => {
        const { price, fault } = typedPrice(typed);
        if (fault) throw new Problem({ detail: fault });
        for (const unit of units) this.edits.set(unit, { typed: price, remove: false });
        this.edits.dropRepeats(units);
      },
    );
  }

  #many() {
    const units = this.#selected.size
      ? this.#selectable().filter((unit) => this.#selected.has(unit.cmu_id))
      : [];
    if (!units.length) return null;
    const [amendable, priced] = [units.filter(canAmend), units.filter((unit) => unit.exit_price !== null)];
    const drafted = this.edits.all(units);
    const remove = () => priced.forEach((unit) => this.edits.set(unit, { typed: "", remove: true }));
    return h(
      "div.buttons",
      h(
        "span.strong",
        `${count(units.length, "CMU")} selected, ${megawatts(totalMw(units, (unit) => unit.current.mw))}`,
      ),
      button("Set exit bid", () => this.#priceMany(units)),
      priced.length > 0 && button("Delete exit bids", remove),
      amendable.length > 0 && button("Set amendments", () => editAmendments(this, amendable)),
      drafted.length > 0 && button("Review only these", () => this.#review(drafted)),
    );
  }

  /** Enter in the filter goes to the CMU that it names, or else to the first that it shows. */
  #find(event) {
    if (event.key !== "Enter") return;
    // Among all of them, so that the name of one that has left does not lead to a neighbour's price.
    const named = this.table.query.trim().toLowerCase();
    const unit = this.all.find(({ cmu_id: id }) => id.toLowerCase() === named) ?? this.#selectable()[0];
    if (unit) focusOn(priceField(unit));
  }

  view() {
    const kinds = { value: this.#shown, oninput: ({ target }) => this.#show(target.value) };
    return this.units.show(() => [
      h(
        "div.toolbar",
        this.table.filterBox("Find a CMU", {
          id: "find-cmu",
          placeholder: "ID, company, technology",
          onkeydown: (event) => this.#find(event),
          onpaste: (event) => this.isOpen && this.paste(event),
        }),
        choice("Show", "shown", Object.keys(SHOWN), kinds),
        h("span.spacer"),
        this.#many(),
        !this.call &&
          this.isOpen &&
          button("Bid by spreadsheet", () => uploadBids(this), { class: "upload" }),
      ),
      this.pasted.view(),
      h("div.sheet", { class: this.table.isSearchedOrSorted && "sought" }, this.table.view(this.#rows())),
    ]);
  }
}
