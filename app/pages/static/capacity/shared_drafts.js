// Keeps a page's drafts on the server, and brings in those of colleagues. A draft is never a bid.

import { read, session, writeRepeatable } from "../parts/api.js";
import { redrawSoon } from "../parts/dom.js";
import { isSomething } from "./edits.js";

/** @typedef {Record<string, any>} Draft */

const SAVE_AFTER_MS = 700;
const TYPING_PAUSE_MS = 3000;
const LOOK_EVERY_MS = 4000;
// A request holds at most 64 KB.
const MOST_CHARACTERS = 50_000;

export class SharedDrafts {
  /** @type {Record<string, any> | null} Why the last save or read failed. */
  problem = null;
  isLoaded = false;
  #lastChange = { id: "", atMs: 0 };
  /** @type {WeakSet<Draft>} */
  #heldUp;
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
    this.#heldUp = new WeakSet(edits.unsaved.values());
    edits.onChange = (/** @type {string} */ id) => {
      this.#lastChange = { id, atMs: performance.now() };
      // A colleague could submit a discarded draft for as long as the server has it.
      this.#soon(isSomething(edits.unsaved.get(id)) ? SAVE_AFTER_MS : 0);
    };
    document.addEventListener("visibilitychange", () => this.#soon(0));
    this.#soon(0);
  }

  /** The CMUs have changed, so the same version may now hold other drafts. */
  readAgain() {
    this.#version = -1;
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
      this.#heldUp = new WeakSet(this.edits.unsaved.values());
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
    // What was typed just now replaces a colleague's draft. What has been held up must not replace a later one.
    const drafts = changes.map(([id, change]) => ({
      cmu_id: id,
      ...change,
      ...(!this.#heldUp.has(change) && isSomething(change) && { if_version: null }),
    }));
    const answer = await writeRepeatable(this.path, { drafts });
    this.edits.markSaved(changes, answer.version);
    this.#take(answer);
  }

  /** @param {{ version: number, drafts: Draft[] | null }} answer */
  #take({ version, drafts }) {
    [this.#version, this.#saved, this.isLoaded] = [version, drafts ?? this.#saved, true];
    // A colleague's text must not replace what someone is in the middle of typing.
    const { id, atMs } = this.#lastChange;
    this.edits.adopt(this.#saved, performance.now() - atMs < TYPING_PAUSE_MS ? id : null);
  }
}
