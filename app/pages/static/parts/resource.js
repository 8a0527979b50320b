// Something that is read from the API and kept fresh. The last good answer stays while a new one is sought.

import { read, session } from "./api.js";
import { h, redrawSoon } from "./dom.js";
import { problemNotice } from "./notice.js";

const RETRY_MS = 3000;

export class Resource {
  value = null;
  problem = null;
  #running = null;
  #stale = false;
  #stopped = false;

  /** `onValue` is told of each answer. With `everyMs`, it is read again after that long. */
  constructor(path, { headers, onValue, everyMs, restMs = 0 } = {}) {
    Object.assign(this, { path, headers, onValue, everyMs, restMs });
    this.loaded = this.refresh();
  }

  /** Resolves with an answer that was asked for after this call. One read runs at a time, so none overtakes. */
  refresh() {
    this.#stale = true;
    this.#running ??= this.#run().finally(() => (this.#running = null));
    return this.#running;
  }

  get isRunning() {
    return !this.#stopped;
  }

  stop() {
    this.#stopped = true;
  }

  async #run() {
    clearTimeout(this.timer);
    while (this.#stale && !this.#stopped && !session.ended) {
      this.#stale = false;
      try {
        [this.value, this.problem] = [await read(this.path, this.headers), null];
        this.onValue?.(this.value);
      } catch (problem) {
        this.problem = problem;
      }
      redrawSoon();
      if (this.restMs) await new Promise((wake) => setTimeout(wake, this.restMs));
    }
    const waitMs = this.problem?.unsure ? RETRY_MS : this.everyMs;
    if (waitMs && !this.#stopped && !session.ended) this.timer = setTimeout(() => this.refresh(), waitMs);
  }

  /** `view(value)`, or what stands in for it. */
  show(view) {
    if (this.value) return view(this.value);
    return this.problem ? problemNotice(this.problem) : h("p.loading", "Loading…");
  }
}
