// Keeps a page's drafts on the server, and brings in those of colleagues. A draft is never a bid.

import { read, session, writeRepeatable } from "../parts/api.js";
import { redrawSoon } from "../parts/dom.js";

/** @typedef {Record<string, any>} Draft */

const SAVE_AFTER_MS = 700;
const LOOK_EVERY_MS = 4000;
// A request holds at most 64 KB.
const MOST_CHARACTERS = 50_000;

export class SharedDrafts {
  /** @type {Record<string, any> | null} Why the last save failed. */
  problem = null;
  #version = -1;
  /** @type {Draft[]} */
  #saved = [];
  #isBusy = false;
  #isWanted = false;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  /**
   * @param {any} live
   * @param {any} edits
   */
  constructor(live, edits) {
    this.path = `${live.path}/draft-bids`;
    this.edits = edits;
    edits.onChange = () => this.#soon(SAVE_AFTER_MS);
    document.addEventListener("visibilitychange", () => this.#soon(0));
    this.#soon(0);
  }

  /** @param {number} waitMs */
  #soon(waitMs) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#exchange(), waitMs);
  }

  // One request at a time, so that no answer overtakes a later one.
  async #exchange() {
    this.#isWanted = this.#isBusy;
    if (this.#isBusy || session.ended) return;
    this.#isBusy = true;
    try {
      const changes = this.#nextChanges();
      if (changes.length) await this.#save(changes);
      else if (!document.hidden) this.#take(await read(`${this.path}${this.#query()}`));
      this.problem = null;
    } catch (problem) {
      this.problem = /** @type {Record<string, any>} */ (problem);
    }
    this.#isBusy = false;
    redrawSoon();
    const hasMore = !this.problem && (this.#isWanted || this.edits.unsaved.size > 0);
    this.#soon(hasMore ? 100 : LOOK_EVERY_MS);
  }

  #query() {
    return this.#version < 0 ? "" : `?known_version=${this.#version}`;
  }

  /** @returns {[string, Draft][]} */
  #nextChanges() {
    let room = MOST_CHARACTERS;
    const changes = [];
    for (const change of this.edits.unsaved) {
      room -= JSON.stringify(change).length + 20;
      if (room < 0) break;
      changes.push(change);
    }
    return changes;
  }

  /** @param {[string, Draft][]} changes */
  async #save(changes) {
    const drafts = changes.map(([id, change]) => ({ cmu_id: id, ...change }));
    const answer = await writeRepeatable(this.path, { drafts });
    this.edits.markSaved(changes);
    this.#take(answer);
  }

  /** @param {{ version: number, drafts: Draft[] | null }} answer */
  #take({ version, drafts }) {
    [this.#version, this.#saved] = [version, drafts ?? this.#saved];
    // A colleague's text must not replace what someone is in the middle of typing.
    const field = /** @type {HTMLInputElement | null} */ (document.querySelector("input.price:focus"));
    this.edits.adopt(this.#saved, field?.value && document.hasFocus() ? field.dataset.cmu : null);
  }
}
