// Drafts: edits that have not been submitted. Each remembers the revision that it was begun on, so that it
// cannot overwrite a change which its author has not seen.

import { typedPrice } from "../parts/exact.js";
import { amendmentText, faultIn, missedClose, pendingAmendments } from "./bid_words.js";

const written = (amendments) => amendments.map(amendmentText).join();
export const isSomething = (edit) => Boolean(edit.typed || edit.remove || edit.amendments);

export class Edits {
  /** By CMU, each change that the server has yet to be told of. A discard has only its `if_version`. */
  unsaved;
  onChange = null;
  /** By CMU: `{ revision, typed, remove, amendments }`, and once it is saved its `version` and author. */
  #edits;
  #judged = new WeakMap();
  #units = null;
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
    const earlier = this.of(unit);
    const { revision = unit.revision, typed, remove, amendments } = { ...earlier, ...parts };
    const edit = { revision, typed: typed ?? "", remove, amendments };
    if (!isSomething(edit)) return this.discard([unit]);
    this.#note(unit, edit);
    this.#edits.set(unit.cmu_id, { ...edit, begun_by: this.#colleague(earlier) ?? earlier?.begun_by });
  }

  discard(units) {
    for (const unit of units.filter((each) => this.of(each))) {
      this.#note(unit, {});
      this.#edits.delete(unit.cmu_id);
    }
  }

  /** A draft that only repeats the bid would bring it back after a colleague had changed it. */
  dropRepeats(units) {
    const repeats = units.filter((unit) => this.of(unit) && !this.judge(unit));
    this.discard(repeats);
    return repeats;
  }

  /** The person has seen what stands now, and still wants their edit. */
  keep(units) {
    for (const unit of units) this.set(unit, { revision: unit.revision });
  }

  /** Forgets each edit that is now the bid that stands, and any for a CMU that has passed to another bidder. */
  settle(units) {
    this.#units = units;
    const ids = new Set(units.filter((unit) => !unit.watched).map((unit) => unit.cmu_id));
    for (const id of this.unsaved.keys()) if (!ids.has(id)) this.unsaved.delete(id);
    this.dropRepeats(units.filter((unit) => this.of(unit)?.revision < unit.revision));
  }

  markSaved(changes, version) {
    for (const [id, change] of changes) {
      if (this.unsaved.get(id) === change) this.unsaved.delete(id);
      else if (this.unsaved.has(id)) this.unsaved.get(id).if_version = version;
    }
    this.#store();
  }

  /** Takes the server's drafts, but for those that are unsaved here and the one that is being typed. */
  adopt(drafts, typedInId) {
    const was = this.#edits;
    const isHeld = (id) => this.unsaved.has(id) || id === typedInId;
    const taken = (draft) => {
      const shown = was.get(draft.cmu_id);
      if (shown?.version === draft.version) return shown;
      const isOverwritten = this.#colleague(draft) && !this.#colleague(shown) && shown?.typed !== draft.typed;
      return { ...draft, replaced: isOverwritten && shown?.typed };
    };
    const isNews = (draft) =>
      !this.unsaved.has(draft.cmu_id) && !(isHeld(draft.cmu_id) && this.#colleague(draft));
    this.#edits = new Map([
      ...[...was].filter(([id]) => isHeld(id)),
      ...drafts.filter(isNews).map((draft) => [draft.cmu_id, taken(draft)]),
    ]);
    if (this.#units) this.settle(this.#units);
  }

  #colleague(edit) {
    return edit?.by_id && edit.by_id !== this.live.me.id ? edit.by : null;
  }

  /** `{ unit, change, fault, stale, colleague, authors }`, or null if nothing would change. */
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
    const [colleague, { auction }] = [this.#colleague(edit), this.live];
    const authors = [
      colleague && `Drafted by ${colleague}${edit.replaced ? `, in place of your “${edit.replaced}”` : ""}.`,
      edit.begun_by && !edit.replaced && `Begun by ${edit.begun_by}.`,
    ].filter(Boolean);
    const wrong = fault ?? faultIn(auction, { ...unit, watched: false }, change);
    const missed = wrong && !stale && missedClose(auction, change, edit.saved_at);
    return { unit, change, stale, colleague, authors: authors.join(" "), fault: missed || wrong };
  }

  all(units) {
    return this.#edits.size ? units.map((unit) => this.judge(unit)).filter(Boolean) : [];
  }

  #note(unit, change) {
    if (!this.store || this.live.me.view_only) return;
    const seen = this.unsaved.get(unit.cmu_id)?.if_version ?? this.of(unit)?.version ?? 0;
    this.unsaved.set(unit.cmu_id, { ...change, if_version: seen });
    this.#store();
    this.onChange?.(unit.cmu_id);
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
