// Edits that have not been submitted. Each remembers the revision that it was begun on, so that it cannot
// overwrite a change which its author has not seen.

import { typedPrice } from "../parts/exact.js";
import { amendmentText, faultIn, pendingAmendments } from "./bid_words.js";

const written = (amendments) => amendments.map(amendmentText).join();

export class Edits {
  /** By CMU: `{ revision, typed, remove, amendments }`. */
  #edits;
  #saving = false;

  /** `store`, if given, keeps them across a reload. */
  constructor(live, store) {
    Object.assign(this, { live, store });
    this.#edits = new Map(store?.get() ?? []);
  }

  of(unit) {
    return this.#edits.get(unit.cmu_id);
  }

  set(unit, parts) {
    const edit = { revision: unit.revision, ...this.of(unit), ...parts };
    if (edit.typed || edit.remove || edit.amendments) this.#edits.set(unit.cmu_id, edit);
    else this.#edits.delete(unit.cmu_id);
    this.#save();
  }

  discard(units) {
    for (const unit of units) this.#edits.delete(unit.cmu_id);
    this.#save();
  }

  /** The person has seen what stands now, and still wants their edit. */
  keep(units) {
    for (const unit of units) this.set(unit, { revision: unit.revision });
  }

  /** Forgets each edit that is now the bid that stands. */
  settle(units) {
    this.discard(
      units.filter((unit) => this.of(unit) && this.of(unit).revision !== unit.revision && !this.judge(unit)),
    );
  }

  /** `{ unit, change, fault, stale }`, or null if nothing would change. */
  judge(unit) {
    const edit = this.of(unit);
    if (!edit) return null;
    const { price, fault } = edit.typed?.trim() ? typedPrice(edit.typed) : {};
    const change = {};
    if (price && price !== unit.exit_price) change.exit_price = price;
    if (edit.remove && unit.exit_price !== null) change.exit_price = null;
    if (edit.amendments) {
      const inEffect = unit.amendments.slice(0, unit.amendments_in_effect).map(amendmentText);
      const pending = edit.amendments.filter((amendment) => !inEffect.includes(amendmentText(amendment)));
      if (written(pending) !== written(pendingAmendments(unit))) change.amendments = pending;
    }
    if (!fault && !Object.keys(change).length) return null;
    const stale = edit.revision !== unit.revision;
    return { unit, change, stale, fault: fault ?? faultIn(this.live.auction, unit, change) };
  }

  all(units) {
    return this.#edits.size ? units.map((unit) => this.judge(unit)).filter(Boolean) : [];
  }

  // Once for many edits made together.
  #save() {
    if (this.#saving) return;
    this.#saving = true;
    queueMicrotask(() => {
      this.#saving = false;
      this.store?.set([...this.#edits]);
    });
  }
}
