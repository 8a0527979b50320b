// Where a capacity auction stands, in words.

import { h } from "../parts/dom.js";
import { decimal, kilowatts } from "../parts/exact.js";
import { number, pounds, trimmed } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { notice } from "../parts/notice.js";

export const PER_KW = "per kW per year";
export const spread = ({ cap, floor }) => `${pounds(cap)} to ${pounds(floor)}`;
export const isRunning = ({ status }) => ["scheduled", "open", "recess", "suspended"].includes(status);

/** An announcement's excess, if it has one. It has been rounded, so a zero means less than half a step. */
export function excess({ excess_mw: mw, excess_below_mw: below }, { excess_rounding_mw: step }) {
  if (!mw && !below) return null;
  const [places, unit] = kilowatts(below ?? step) % 1_000_000n ? [4, "MW"] : [7, "GW"];
  const written = (tenthsOfKw) => `${number(trimmed(decimal(tenthsOfKw, places)))}\u00a0${unit}`;
  if (below) return `below ${written(kilowatts(below) * 10n)}`;
  return kilowatts(mw) ? written(kilowatts(mw) * 10n) : `less than ${written(kilowatts(step) * 5n)}`;
}

function clockOf({ status, round, suspension, results_stage: stage, control }) {
  if (status === "recess" && control?.lottery === "awaiting_reveal")
    return { label: "Results", text: "Awaited" };
  if (status === "open") return { label: "Closes in", from: round.opens_at, until: round.closes_at };
  if (status === "scheduled" || status === "recess") return { label: "Opens in", until: round.opens_at };
  if (status === "cancelled") return { label: "Auction", text: "Cancelled" };
  if (status === "suspended") {
    const leftS = suspension.time_left_s;
    return leftS === null
      ? { label: "Clock", text: "Stopped" }
      : { label: "Time left, stopped", stoppedMs: leftS * 1000 };
  }
  return { label: "Results", text: { provisional: "Provisional", final: "Final" }[stage] ?? "Awaited" };
}

export const STATUS = {
  scheduled: "Not started",
  open: "Bidding open",
  recess: "In recess",
  suspended: "Suspended",
  cleared: "Cleared",
  not_cleared: "Did not clear",
  cancelled: "Cancelled",
};

export function standing(auction) {
  const { round, status, parameters } = auction;
  const said = auction.announcements.at(-1);
  const told = said && excess(said, parameters);
  const excessCell = told
    ? [told, `${said.excess_mw ? "rounded, " : ""}after round ${said.round - 1}`]
    : ["–", "announced from round 2"];
  const price = auction.clearing_price;
  const running = [
    ["Price range", spread(round), PER_KW],
    ["Excess", ...excessCell],
  ];
  const cleared = price
    ? [["Clearing price", pounds(price), PER_KW]]
    : [["Cleared in the range", spread(round), "the exact price is not yet released"]];
  return {
    summary: price
      ? `Cleared at ${pounds(price)}`
      : `${STATUS[status]}: round ${round.number}, ${spread(round)}`,
    clock: clockOf(auction),
    cells: [
      [
        `Round ${round.number}`,
        STATUS[status],
        isRunning(auction) && `at most ${auction.rounds.length} rounds`,
      ],
      ...(isRunning(auction) ? running : status === "cleared" ? cleared : []),
    ],
  };
}

/** A restart takes proxy bids away, so a bidder is told until it bids again, and others until a round closes. */
export function restartNotice(live) {
  const isBidder = live.role === "bidder";
  const kinds = ["restarted", isBidder ? "bids_accepted" : "round_closed"];
  const marks = live.gathered((event) => (kinds.includes(event.type) ? [event] : []));
  return () => {
    const last = marks().at(-1);
    if (last?.type !== "restarted" || !isRunning(live.auction)) return null;
    if (last.round > 1)
      return notice(
        "warn",
        `The auction was restarted at round ${last.round}.`,
        `Bids and amendments are back as they stood when that round first opened. Every change from then until ${dayAndTime(last.received_at)} is void.`,
        isBidder && " Check each of your CMUs, and submit again any change that you still want.",
      );
    return notice(
      "warn",
      "The auction was restarted at the price cap.",
      `Every bid and amendment made before ${dayAndTime(last.received_at)} is void.`,
      isBidder && " Submit again any that you still want: a CMU with no exit bid stays in at any price.",
    );
  };
}

export function standingNotice({ status, suspension }) {
  if (status === "cancelled") return notice("bad", "This auction has been cancelled.", "It has no result.");
  if (!suspension) return null;
  return notice(
    "warn",
    suspension.outage ? "The auction is suspended after an outage." : "The auction is suspended.",
    "The clock is stopped and no bid is taken until the auctioneer resumes it. Bids already placed stand.",
    suspension.reason && h("p", `Reason: ${suspension.reason}`),
  );
}
