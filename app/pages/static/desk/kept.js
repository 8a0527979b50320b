// This browser's own copy of an auction's commitments and of the keys that it first saw, so that a server
// which rewrites its log is noticed. Both are public: no bid is ever stored.

import { h, redrawSoon } from "../parts/dom.js";
import { confirmThen } from "../parts/dialog.js";
import { downloadButton, jsonFile } from "../parts/download.js";
import { button } from "../parts/form.js";
import { count } from "../parts/format.js";
import { notice } from "../parts/notice.js";
import { remembered } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { asFault } from "../proofs/findings.js";
import { checkSigned } from "../proofs/shapes.js";
import { canonical, isDocument, whyUnable } from "../proofs/signed.js";

/** @typedef {import("../proofs/signed.js").Document} Document */

// Another tab or another server process can be a moment ahead, so a loss counts only if it is seen twice.
const SECOND_LOOK_MS = 1000;

/** One list that the server may add to, and must never change. */
class KeptList {
  /** @type {Document[]} */
  items = [];
  /** @type {Document[]} */
  lost = [];
  isStored = true;
  /** @type {Set<string>} */
  #doubted = new Set();
  #store;

  /** @param {string} name */
  constructor(name) {
    this.#store = remembered(name, "localStorage");
  }

  /**
   * @param {Document[]} served
   * @param {{ grows: boolean, lookAgain: () => void }} options
   */
  compare(served, { grows, lookAgain }) {
    const stored = [this.#store.get()].flat().filter(isDocument);
    const had = [...stored, ...this.items];
    const all = new Map(
      [...had, ...(grows || !had.length ? served : [])].map((each) => [canonical(each), each]),
    );
    this.items = [...all.values()];
    this.#store.set(this.items);
    this.isStored = this.#store.get()?.length === this.items.length;
    for (const each of served) all.delete(canonical(each));
    this.lost = [...all].filter(([text]) => this.#doubted.has(text)).map(([, each]) => each);
    this.#doubted = new Set(all.keys());
    if (this.lost.length < all.size) setTimeout(lookAgain, SECOND_LOOK_MS);
  }

  forget() {
    this.items = [];
    this.lost = [];
    this.#store.set([]);
  }
}

class Kept {
  /**
   * What was wrong with each receipt or commitment that failed. It outlasts the dialog that showed it.
   * @type {Set<string>}
   */
  faults = new Set();

  /** @param {any} live */
  constructor(live) {
    this.id = live.auction.id;
    // Each run of the demo makes its auctions again, under the same IDs.
    const name = "demo" in document.body.dataset ? `${this.id} ${live.auction.lottery_seed_sha256}` : this.id;
    this.keys = new KeptList(`kept keys ${name}`);
    this.commitments = new KeptList(`kept commitments ${name}`);
    this.servedKeys = new Resource("/keys", {
      onValue: (/** @type {Document} */ { keys }) =>
        this.keys.compare(keys, { grows: false, lookAgain: () => this.servedKeys.refresh() }),
    });
    this.servedCommitments = live.resource("commitments", {
      when: (/** @type {Document} */ { type }) => type === "log_committed",
      onValue: (/** @type {Document} */ { commitments }) => {
        this.commitments.compare(commitments, {
          grows: true,
          lookAgain: () => this.servedCommitments.refresh(),
        });
        this.#checkCommitments(commitments);
      },
    });
  }

  /**
   * How the signer's key is known: as one "first seen", or "published" since. Null if the keys cannot be read.
   * It throws the fault of a document that fails.
   * @param {Document} document
   * @param {string} kind
   */
  async check(document, kind) {
    await checkSigned(document, kind, []);
    await this.servedKeys.loaded;
    const isSigner = (/** @type {Document} */ each) => each.public_key === document.public_key;
    if (this.keys.items.some(isSigner)) return "first seen";
    // The key may have been rotated since the page opened.
    if (!this.servedKeys.value?.keys.some(isSigner)) await this.servedKeys.refresh();
    if (this.servedKeys.problem) return null;
    await checkSigned(
      document,
      kind,
      this.servedKeys.value.keys.map((/** @type {Document} */ each) => each.public_key),
    );
    return this.keys.items.some(isSigner) ? "first seen" : "published";
  }

  /** @param {Document[]} commitments */
  async #checkCommitments(commitments) {
    if (await whyUnable()) return;
    for (const each of commitments)
      await this.check(each, "commitment").catch((error) => this.faults.add(asFault(error).message));
    redrawSoon();
  }

  get hasLost() {
    return this.commitments.lost.length + this.keys.lost.length > 0;
  }

  #downloads() {
    const saved = (/** @type {"keys" | "commitments"} */ kind) =>
      downloadButton(`Save the kept ${kind}`, () =>
        jsonFile(`${this.id}-kept-${kind}`, { [kind]: this[kind].items }),
      );
    return [saved("commitments"), saved("keys")];
  }

  /** For the top of the page. */
  notices() {
    const occasions = this.commitments.lost.map(({ occasion }) => `"${occasion}"`).join(", ");
    return [
      this.hasLost &&
        notice(
          "bad",
          "The server no longer shows what this browser kept.",
          occasions && `The commitment for ${occasions} has changed or gone. `,
          this.keys.lost.length > 0 && "A public key has changed or gone. ",
          "The log may have been rewritten, or restored from a backup. Save the kept copies from the Records tab, and tell the auction monitor.",
        ),
      this.faults.size > 0 &&
        notice(
          "bad",
          "A signature has failed its check.",
          [...this.faults].join(" "),
          " Tell the auction monitor.",
        ),
    ];
  }

  #startAfresh() {
    const body = () => h("p", "They may be the only evidence that the log was changed. Save them first.");
    confirmThen({ title: "Forget the kept copies", tone: "danger", body }, async () => {
      this.keys.forget();
      this.commitments.forget();
      await Promise.all([this.servedKeys.refresh(), this.servedCommitments.refresh()]);
    });
  }

  /** For the Records tab. */
  view() {
    const held = `${count(this.commitments.items.length, "commitment")} and ${count(this.keys.items.length, "key")}`;
    return [
      h("h3", "Kept in this browser"),
      this.commitments.isStored && this.keys.isStored
        ? h(
            "p.hint",
            `It holds ${held}, as it first saw them, and warns you if one changes. It stores no bid.`,
          )
        : notice(
            "warn",
            "This browser refuses to store them.",
            `Save its ${held} before you leave the page.`,
          ),
      h(
        "div.buttons",
        this.#downloads(),
        this.hasLost && button("Forget the kept copies", () => this.#startAfresh(), { class: "small grave" }),
      ),
    ];
  }
}

/** @type {WeakMap<object, Kept>} */
const byAuction = new WeakMap();

/**
 * The first call begins the keeping.
 * @param {any} live
 */
export function keptFor(live) {
  const kept = byAuction.get(live) ?? new Kept(live);
  byAuction.set(live, kept);
  return kept;
}
