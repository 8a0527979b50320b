// The bar that stays in view: where the auction stands, the time left, and the state of the connection.

import { setDialogContext } from "./dialog.js";
import { h, ticking } from "./dom.js";
import { timeLeft } from "./format.js";
import { day, time } from "./london.js";
import { notice, tag } from "./notice.js";
import { supportLine } from "./support.js";

const CONNECTION = { connecting: "Connecting", live: "Connected", lost: "Reconnecting" };
const URGENT_MS = 60_000;
// Each state has its own sign, fill and border, so that none rests on colour alone.
const SIGNS = {
  open: "M5 2l17 10L5 22z",
  waiting: "M4 3h6v18H4zM14 3h6v18h-6z",
  suspended: "M12 1l12 21H0zM10.5 8v8h3V8zM10.5 17.5v3h3v-3z",
  ended: "M1 13l3-3 5 5L20 3l3 3L9 21z",
  cancelled: "M2 5l3-3 7 7 7-7 3 3-7 7 7 7-3 3-7-7-7 7-3-3 7-7z",
};
const STATES = {
  open: "open",
  suspended: "suspended",
  cleared: "ended",
  not_cleared: "cancelled",
  cancelled: "cancelled",
};
const stateOf = ({ status, stage, suspension }) =>
  suspension
    ? "suspended"
    : ["applications", "confirmation"].includes(stage)
      ? "open"
      : (STATES[status] ?? "waiting");
const sign = (state) =>
  h(
    "svg.sign",
    { viewBox: "0 0 24 24", "aria-hidden": "true" },
    h("path", { d: SIGNS[state], "fill-rule": "evenodd" }),
  );

/** The last minute of a window, or the last quarter of a short one. */
export function isUrgent({ from, until }, nowMs, withinMs = URGENT_MS) {
  const closesMs = Date.parse(until);
  return Boolean(from) && closesMs - nowMs < Math.min(withinMs, (closesMs - Date.parse(from)) / 4);
}

/**
 * `standing(auction, events, nowMs)` gives `{ cells, clock, summary }`. A cell is `[label, value, note]`, and the
 * first is the state. The clock is
 * `{ label, from, until }` while it runs, `{ label, stoppedMs }` while it is stopped, or `{ label, text }`.
 */
export function clockBar(live, standing) {
  const connection = () => h(`span.connection.${live.connection}`, CONNECTION[live.connection]);
  const cell = (label, value, note, props = {}) =>
    h("div.cell", props, h("span.cell-label", label), h("span.cell-value", value), h("span.cell-note", note));

  function reading({ until, from, stoppedMs, text }) {
    if (!until) return { text: text ?? timeLeft(stoppedMs) };
    const leftMs = Date.parse(until) - live.now();
    const lengthMs = from && Date.parse(until) - Date.parse(from);
    const note = `at ${time(until)}${day(until) === day(live.now()) ? "" : `, ${day(until)}`}`;
    const urgent = isUrgent({ from, until }, live.now());
    return { text: timeLeft(leftMs), note, urgent, share: from ? Math.max(0, leftMs / lengthMs) : 0 };
  }

  const bar = ticking("div", "clock-bar", () => {
    const { cells, clock } = standing(live.auction, live.events, live.now());
    const { text, note, urgent, share = 0 } = reading(clock);
    return [
      h(
        "div.cells",
        h(`div.state.${stateOf(live.auction)}`, sign(stateOf(live.auction)), cell(...cells[0])),
        cells.slice(1).map((each) => cell(...each)),
        cell(clock.label, h("span", { role: "timer" }, text), note, {
          class: urgent ? "clock urgent" : "clock",
        }),
        h(
          "div.link-state",
          live.auction.mock && tag("Mock", "mock"),
          connection(),
          h("span.cell-note", time(live.now())),
        ),
      ),
      h(
        "svg.sand",
        { "aria-hidden": "true" },
        h("rect", { width: `${(100 * share).toFixed(2)}%`, height: "100%" }),
      ),
    ];
  });

  setDialogContext(
    ticking("div", "dialog-context", () => {
      const { summary, clock } = standing(live.auction, live.events, live.now());
      const { text, urgent } = reading(clock);
      const left = h("span.left", { class: urgent && "urgent" }, `${clock.label} `, h("strong", text));
      return [live.auction.mock && tag("Mock", "mock"), h("span", summary), left, connection()];
    }),
  );

  // The summary is for a screen reader, which is told of each change of round and of nothing in between.
  return () => [bar(), h("p.unseen", { role: "status" }, standing(live.auction, live.events).summary)];
}

export function connectionNotice(live) {
  const support = live.role === "bidder" && supportLine();
  if (live.connection !== "lost") return null;
  const advice =
    live.role === "bidder" &&
    " Your bids stand. If this lasts, telephone the auctioneer with your next code.";
  return notice(
    "bad",
    "Connection lost.",
    "This page may be out of date. It keeps trying, and will catch up.",
    advice,
    support,
  );
}
