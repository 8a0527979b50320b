// One company's or group's CMUs, with the means to bid for them. A bidder and the telephone desk use the same sheet.

import { Problem } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { focusOn, h } from "../parts/dom.js";
import { totalMw, typedPrice } from "../parts/exact.js";
import { button, choice, field } from "../parts/form.js";
import { count, megawatts } from "../parts/format.js";
import { Table } from "../parts/table.js";
import { editAmendments } from "./amendments.js";
import { amendmentsCell, priceCell, priceField } from "./bid_cells.js";
import { canAmend, canBid } from "./bid_words.js";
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
  Edited: (unit, sheet) => sheet.edits.of(unit),
  "To put right": (unit, sheet) => sheet.toPutRight.has(unit.cmu_id),
};
const isBlocked = ({ fault, stale }) => fault || stale;

export class BidSheet {
  /** Fixed when the filter is chosen, so that a row does not vanish while it is being put right. */
  toPutRight = new Set();
  #shown = "All CMUs";
  #selected = new Set();

  /** `units` is a Resource and `edits` an Edits. `call` is the telephone call, if there is one. */
  constructor({ live, units, edits, call }) {
    Object.assign(this, { live, units, edits, call });
    this.table = new Table({
      label: "CMUs",
      key: (unit) => unit.cmu_id,
      text: (unit) => unitText(units.value.group ? unit : { ...unit, company: "" }),
      cards: true,
      none: "No CMU is of that kind.",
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
        },
        ...unitColumns(live),
        { title: "New exit bid", name: "whole new-bid", cell: (unit) => priceCell(this, unit) },
        { title: "Duration bid amendments", name: "whole", cell: (unit) => amendmentsCell(this, unit) },
      ],
    });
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

  #rows() {
    return this.all.filter((unit) => SHOWN[this.#shown](unit, this));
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
    this.toPutRight = new Set(this.pending.filter(isBlocked).map(({ unit }) => unit.cmu_id));
  }

  review = (event) => {
    event?.preventDefault();
    const pending = this.pending;
    const blocked = pending.find(isBlocked);
    if (blocked) {
      location.replace(this.call ? "#telephone" : "#bids");
      if (!document.querySelector(priceField(blocked.unit))) {
        this.table.query = "";
        this.#show("To put right");
      }
      return setTimeout(() => focusOn("input.price[aria-invalid]"));
    }
    if (!pending.length) return null;
    return review(this, pending, (receipt) => {
      if (!receipt) return;
      this.#selected.clear();
      if (["Edited", "To put right"].includes(this.#shown)) this.#show("All CMUs");
      if (this.call) this.table.query = "";
      if (
        this.call ||
        document.activeElement === document.body ||
        document.activeElement.closest(".edits-bar")
      )
        focusOn("#find-cmu");
    });
  };

  #priceMany(units) {
    const body = () =>
      field("Exit bid", "typed", {
        inputmode: "decimal",
        hint: `In pounds ${PER_KW}. You review it before it is sent.`,
      });
    confirmThen(
      { title: `One exit bid for ${count(units.length, "CMU")}`, label: "Add to my edits", body },
      ({ typed }) => {
        const { price, fault } = typedPrice(typed);
        if (fault) throw new Problem({ detail: fault });
        for (const unit of units) this.edits.set(unit, { typed: price, remove: false });
      },
    );
  }

  #many() {
    const units = this.#selectable().filter((unit) => this.#selected.has(unit.cmu_id));
    if (!units.length) return null;
    const [amendable, priced] = [units.filter(canAmend), units.filter((unit) => unit.exit_price !== null)];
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
        this.table.filterBox("Find a CMU", { id: "find-cmu", onkeydown: (event) => this.#find(event) }),
        choice("Show", "shown", Object.keys(SHOWN), kinds),
        h("span.spacer"),
        this.#many(),
        !this.call && this.isOpen && button("Bid by spreadsheet", () => uploadBids(this)),
      ),
      this.table.view(this.#rows()),
    ]);
  }

  #missedBar(pending) {
    const missed = `${count(pending.length, "edit was", "edits were")} not submitted,`;
    return h(
      "section.edits-bar",
      { "aria-label": "Edits not submitted" },
      h("p", { role: "status" }, h("strong", missed), " and can no longer count."),
      button("Dismiss", () => this.edits.discard(this.all)),
    );
  }

  /** The bar that says that there are edits which do not yet count. */
  bar() {
    const pending = this.pending;
    if (!pending.length) return null;
    if (!this.isOpen) return this.#missedBar(pending);
    const [blocked, stale] = [
      pending.filter(isBlocked),
      pending.filter((edit) => edit.stale && edit.unit.state === "in"),
    ];
    const discard = () =>
      confirmThen(
        {
          title: `Discard ${count(pending.length, "edit")}?`,
          label: "Discard",
          body: () => h("p", "Bids that have been submitted stand."),
        },
        () => this.edits.discard(this.all),
      );
    const keep = () => this.edits.keep(stale.map(({ unit }) => unit));
    return h(
      "section.edits-bar",
      { "aria-label": "Edits not yet submitted" },
      h(
        "p",
        { role: "status" },
        h("strong", `${count(pending.length, "edit")} not yet submitted.`),
        blocked.length
          ? ` ${blocked.length} to put right first.`
          : " An edit does not count until you submit it.",
      ),
      button(blocked.length ? "Show what to put right" : "Review and submit", this.review, { class: "go" }),
      stale.length > 1 && button(`Keep mine over ${count(stale.length, "change")}`, keep),
      button("Discard", discard),
    );
  }
}
