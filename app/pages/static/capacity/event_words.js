// A sentence for each event of a capacity auction.

import { count, duration, megawatts } from "../parts/format.js";
import { dayAndTime, time } from "../parts/london.js";
import { bidText } from "./bid_words.js";
import { changeText } from "./entry_review.js";
import { excess, spread } from "./standing.js";

const moved = ({ windows: [first] }) =>
  `Round ${first.number} runs from ${dayAndTime(first.opens_at)} to ${time(first.closes_at)}.`;

export const EVENT_WORDS = {
  capacity_auction_created: ({ name }) => name,
  round_announced: (said, { parameters }) =>
    `Round ${said.round}, ${spread(said)}. Demand at the floor is ${megawatts(said.demand_mw)}.` +
    (said.round > 1 ? ` Excess: ${excess(said, parameters)}.` : ""),
  round_opened: ({ round, closes_at: closes }) => `Round ${round}, until ${time(closes)}.`,
  round_closed: ({ round, remaining_mw: left, demand_mw: sought }) =>
    `Round ${round}: ${megawatts(left)} remain, against a demand of ${megawatts(sought)}.`,
  bids_accepted: ({ round, bids }) =>
    `Round ${round}. ${bids.map((bid) => `${bid.cmu_id}: ${bidText(bid)}.`).join(" ")}`,
  window_extended: (event) => `By ${duration(event.seconds)}. ${moved(event)}`,
  restarted: (event) =>
    `Every bid${event.round > 1 ? ` since round ${event.round} opened` : ""} is void. ${moved(event)}`,
  entered_capacity_updated: ({ entered_mw: mw }) => `${megawatts(mw)} has entered.`,
  entry_amended: ({ units, remove, groups, parameters }) =>
    [
      units.length > 0 && `${count(units.length, "CMU")} added or corrected.`,
      remove.length > 0 && `${count(remove.length, "CMU")} removed.`,
      groups && `There ${groups.length === 1 ? "is" : "are"} now ${count(groups.length, "group")}.`,
      parameters && "The parameters are updated.",
    ]
      .filter(Boolean)
      .join(" "),
  entry_changed: changeText,
  entry_reviewed: ({ cmu_ids: ids, query }) =>
    query ? `Queried ${ids.join(", ")}: ${query}` : `Confirmed ${count(ids.length, "CMU")}.`,
  cmu_disqualified: ({ cmu_id: id }) => `${id}.`,
  round_delayed: moved,
  resumed: moved,
  rescheduled: moved,
};
