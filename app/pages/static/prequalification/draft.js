// An application as it is typed. It is kept on the server, whatever is wrong with it.

import { write } from "../parts/api.js";
import { redraw } from "../parts/dom.js";
import { DETAILS, FIELDS } from "./words.js";

// Each saving is an entry in the log, so it does not follow every key.
const SAVE_AFTER_MS = 10_000;

const newId = () => `draft-${crypto.getRandomValues(new Uint32Array(2)).join("-")}`;
const listIn = (value) => (Array.isArray(value) ? value : []);
const texts = (keys, from) =>
  Object.fromEntries(
    keys.map((key) => [key, ["string", "number"].includes(typeof from?.[key]) ? String(from[key]) : ""]),
  );

/** The form's fields, from an application or from a draft, which the API lets hold anything. */
export const typedFrom = (given) => ({
  ...texts(["cmu_id", "reason", ...Object.keys(FIELDS)], given),
  // The revision that this replaces.
  if_revision: Number.isInteger(given?.if_revision) ? given.if_revision : null,
  components: listIn(given?.components).map((each) => texts(["id", "technology", "connection_mw"], each)),
  details: texts(Object.keys(DETAILS), given?.details),
  declarations: listIn(given?.declarations),
});

export function typedIn({ text }) {
  try {
    return typedFrom(JSON.parse(text));
  } catch {
    return typedFrom({ details: { description: text } });
  }
}

export class Draft {
  problem = null;
  #timer = null;
  #queue = Promise.resolve();

  constructor(live, typed, { id = newId(), revision = 0 } = {}) {
    Object.assign(this, { live, typed, id, revision, kept: JSON.stringify(typed) });
  }

  get isUnsaved() {
    return JSON.stringify(this.typed) !== this.kept;
  }

  saveSoon() {
    this.#timer ??= setTimeout(() => this.save().then(redraw), SAVE_AFTER_MS);
  }

  /** Never throws: a draft that cannot be kept must not hold up the application. */
  save() {
    this.stop();
    return (this.#queue = this.#queue.then(() => this.#send()));
  }

  stop() {
    clearTimeout(this.#timer);
    this.#timer = null;
  }

  async #send() {
    const text = JSON.stringify(this.typed);
    if (text === this.kept) return;
    try {
      const { drafts } = await write("POST", `${this.live.path}/drafts`, {
        drafts: [{ id: this.id, text, if_revision: this.revision }],
      });
      [this.kept, this.revision, this.problem] = [text, drafts[0].revision, null];
    } catch (problem) {
      this.problem = problem;
      if (problem.code !== "stale_edit") return;
      // A colleague has changed it, so both are kept.
      [this.id, this.revision] = [newId(), 0];
      await this.#send();
    }
  }
}
