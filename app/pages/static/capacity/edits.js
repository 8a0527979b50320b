// Drafts: edits that have not been submitted. Each remembers the revision that it was begun on, so that it
// cannot overwrite a change which its author has not seen.

import { typedPrice } from "../parts/exact.js";
import { amendmentText, faultIn, pendingAmendments } from "./bid_words.js";

const written = (amendments) => amendments.map(amendmentText).join();
const isSomething = (edit) => Boolean(edit.typed || edit.remove || edit.amendments);

export class Edits {
  /** By CMU, each change that the server has yet to be told of. A discard is one with nothing in it. */
  unsaved;
  onChange = null;
  /** By CMU: `{ revision, typed, remove, amendments }`, and once it is saved its `version` and author. */
  #edits;
  #judged = new WeakMap();
  #units = [];
  #storing = false;

  /** `store`, if given, keeps those that are unsaved across a reload. */
  constructor(live, store) {
    Object.assign(this, { live, store });
    this.unsaved = new Map(store?.get() ?? []);
    this.#edits = new Map([...this.unsaved].filter(([, edit]) => isSomething(edit)));
  }

  of(unit) {
    return this.#edits.get(unit.cmu_id);
  }

  set(unit, parts) {
    const { revision = unit.revision, typed, remove, amendments } = { ...this.of(unit), ...parts };
    const edit = { revision, typed: typed ?? "", remove, amendments };
    if (!isSomething(edit)) return this.discard([unit]);
    this.#edits.set(unit.cmu_id, edit);
    this.#note(unit, edit);
  }

  /** A colleague's later draft for the same CMU is left alone. */
  discard(units) {
    for (const unit of units.filter((each) => this.of(each))) {
      this.#note(unit, { if_version: this.of(unit).version ?? null });
      this.#edits.delete(unit.cmu_id);
    }
  }

  /** The person has seen what stands now, and still wants their edit. */
  keep(units) {
    for (const unit of units) this.set(unit, { revision: unit.revision });
  }

  /** Forgets each edit that is now the bid that stands. */
  settle(units) {
    this.#units = units;
    const ids = new Set(units.map((unit) => unit.cmu_id));
    for (const id of this.unsaved.keys()) if (!ids.has(id)) this.unsaved.delete(id);
    this.discard(units.filter((unit) => this.of(unit)?.revision < unit.revision && !this.judge(unit)));
  }

  markSaved(changes) {
    for (const [id, change] of changes) if (this.unsaved.get(id) === change) this.unsaved.delete(id);
    this.#store();
  }

  /** Takes the server's drafts, but for those that are unsaved here and the one that is being typed. */
  adopt(drafts, typedInId) {
    const was = this.#edits;
    const isHeld = ({ cmu_id: id, by_id: byId }) =>
      this.unsaved.has(id) || (id === typedInId && byId !== this.live.me.id);
    const unchanged = (draft) => was.get(draft.cmu_id)?.version === draft.version && was.get(draft.cmu_id);
    this.#edits = new Map([
      ...[...was].filter(([id]) => this.unsaved.has(id) || id === typedInId),
      ...drafts.filter((draft) => !isHeld(draft)).map((draft) => [draft.cmu_id, unchanged(draft) || draft]),
    ]);
    this.settle(this.#units);
  }

  /** `{ unit, change, fault, stale, colleague }`, or null if nothing would change. */
  judge(unit) {
    const [edit, { auction }] = [this.of(unit), this.live];
    if (!edit) return null;
    const known = this.#judged.get(edit);
    if (known?.unit !== unit || known.auction !== auction)
      this.#judged.set(edit, { unit, auction, judged: this.#judge(unit, edit) });
    return this.#judged.get(edit).judged;
  }

  #judge(unit, edit) {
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
    const colleague = edit.by_id && edit.by_id !== this.live.me.id ? edit.by : null;
    return { unit, change, stale, colleague, fault: fault ?? faultIn(this.live.auction, unit, change) };
  }

  all(units) {
    return this.#edits.size ? units.map((unit) => this.judge(unit)).filter(Boolean) : [];
  }

  #note(unit, change) {
    if (!this.store || this.live.me.view_only) return;
    this.unsaved.set(unit.cmu_id, change);
    this.#store();
    this.onChange?.();
  }

  // Once for many edits made together.
  #store() {
    if (this.#storing) return;
    this.#storing = true;
    queueMicrotask(() => {
      this.#storing = false;
      this.store?.set([...this.unsaved]);
    });
  }
}
