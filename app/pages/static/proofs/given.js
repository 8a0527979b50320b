// All that a person gave the checker, for the checks that set one document against another.

import { Fault } from "./findings.js";

/** @typedef {import("./signed.js").Document} Document */

export class Given {
  /** @type {Map<string, Document[]>} */
  #byKind;
  /** @type {Map<Function, any>} */
  #worked = new Map();

  /**
   * @param {Document[]} sound Those whose signatures hold.
   * @param {{ keys: string[], monitorKeys: string[], entrants: string[], hasCommitments: boolean }} more
   */
  constructor(sound, { keys, monitorKeys, entrants, hasCommitments }) {
    this.#byKind = Map.groupBy(sound, ({ kind }) => kind);
    this.keys = keys;
    this.monitorKeys = monitorKeys;
    this.entrants = entrants;
    this.hasCommitments = hasCommitments;
  }

  /**
   * @param {string} kind
   * @param {Document} [about] Only those of this document's auction.
   */
  all(kind, about) {
    return (this.#byKind.get(kind) ?? []).filter(({ auction }) => !about || auction === about.auction);
  }

  /**
   * An index that thousands of documents share is made once.
   * @template T
   * @param {(given: Given) => T} work
   * @returns {T}
   */
  once(work) {
    if (!this.#worked.has(work)) this.#worked.set(work, work(this));
    return this.#worked.get(work);
  }

  /** @param {Document} document One that names the hash of the lottery seed. */
  checkSameSeed(document) {
    if (
      this.all("commitment", document).some(
        (each) => each.lottery_seed_sha256 !== document.lottery_seed_sha256,
      )
    )
      throw new Fault("conflict", "A commitment that you gave for this auction names another lottery seed.");
  }
}
