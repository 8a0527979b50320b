// How far an allocation has come that goes on at a higher limit. Only the staff are told.

import { h } from "../parts/dom.js";
import { count, number } from "../parts/format.js";
import { notice } from "../parts/notice.js";
import { Resource } from "../parts/resource.js";

const EVERY_MS = 1000;

/** @param {{ steps: number, limit_steps: number, failures: number }} progress */
const progressView = ({ steps, limit_steps: limit, failures }) => [
  h("p", h("progress", { max: limit, value: Math.min(steps, limit), "aria-label": "Steps, of the limit" })),
  // It changes every second, which a screen reader should not read out.
  h("p", { "aria-live": "off" }, `${number(steps)} steps so far. Each tiebreak may take ${number(limit)}, and may need far fewer.`),
  failures > 0 && h("p", `Its process has failed ${count(failures, "time")}. The server's log says why.`),
];

/** @param {any} live */
export function searchNotice(live) {
  /** @type {any} */
  let progress = null;
  return () => {
    if (!live.auction.searching) {
      progress?.stop();
      progress = null;
      return null;
    }
    progress ??= new Resource(`${live.path}/search`, { everyMs: EVERY_MS });
    return notice("info", "The exact result is being worked out.", progress.value && progressView(progress.value));
  };
}
