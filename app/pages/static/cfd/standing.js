// Where a CfD round stands, in words.

import { h } from "../parts/dom.js";
import { dayAndTime } from "../parts/london.js";
import { notice } from "../parts/notice.js";

// Each stage's name, what it means, and the label of its clock.
const STAGES = {
  applications: ["Applications", "are being taken", "Closes in"],
  qualification: ["Qualification", "with any reviews and appeals", "Decisions due in"],
  wait: ["Valuation", "before the notice of auction", "Wait ends in"],
  bidding: ["Sealed bids", "are being taken", "Closes in"],
  lottery: ["Lottery", "waits for the monitor's secret"],
  allocated: ["Allocation", "has been run"],
  final: ["Notifications", "have been issued"],
  variation: ["New target dates", "are being taken", "Closes in"],
  stopped: ["Allocation stopped", "with no result"],
  searching: ["Allocation", "goes on at a higher limit"],
  cancelled: ["Cancelled", "with no result"],
};
const ORDER = ["applications", "qualification", "wait", "bidding", "allocated", "final"];
const OPENED_BY = {
  applications: "cfd_round_created",
  bidding: "notice_of_auction",
  variation: "target_dates_invited",
};

// These stages outlast their deadlines, since the next step is the auctioneer's.
const AWAITED = { qualification: "Valuation", wait: "Notice of auction" };

export const isSealed = ({ stage }) =>
  !["lottery", "allocated", "stopped", "searching", "final", "cancelled"].includes(stage);

function clockOf({ stage, due_at: until, suspension, results_stage: results }, events, nowMs) {
  if (suspension) return { label: "Clock", text: "Stopped" };
  if (stage === "searching") return { label: "Results", text: "Awaited" };
  const label = STAGES[stage][2];
  if (!label) return { label: "Results", text: { final: "Final", allocated: "Awaited" }[results] ?? "None" };
  if (!until) return { label: "Deadline", text: "None" };
  if (AWAITED[stage] && Date.parse(until) <= nowMs) return { label: AWAITED[stage], text: "Awaited" };
  const from = OPENED_BY[stage] && events.findLast(({ type }) => type === OPENED_BY[stage])?.received_at;
  return { label, from, until, window: `The window for ${STAGES[stage][0].toLowerCase()}` };
}

export function standing(auction, events, nowMs) {
  const [[name, meaning], step] = [STAGES[auction.stage], ORDER.indexOf(auction.stage) + 1];
  const place = step ? `Stage ${step} of ${ORDER.length}` : "Stage";
  return {
    summary: auction.suspension ? `Suspended: ${name}` : `${name} ${meaning}`,
    clock: clockOf(auction, events, nowMs),
    cells: [
      auction.suspension ? ["Suspended", name, "until the auctioneer resumes"] : [place, name, meaning],
    ],
  };
}

/** Why a window would refuse something now. A page that has lost its connection lets the server say. */
export function closedBecause({ auction, connection }, stage) {
  if (connection !== "live") return null;
  if (auction.stage !== stage) return `${STAGES[stage][0]} are not being taken now.`;
  return auction.suspension && "The round is suspended. You can submit when it resumes.";
}

export function stageList({ stage, due_at: due, suspension }) {
  const at = ORDER.indexOf(
    { variation: "qualification", lottery: "allocated", stopped: "allocated", searching: "allocated" }[stage] ?? stage,
  );
  function note(index) {
    if (at < 0) return "Cancelled";
    if (index !== at) return index < at ? "Past" : "To come";
    if (suspension) return "Suspended";
    return due ? `Until ${dayAndTime(due)}` : "Now";
  }
  const item = (each, index) =>
    h(
      "li",
      { class: index < at && "done", "aria-current": index === at && "step" },
      h("strong", STAGES[index === at ? stage : each][0]),
      h("small", note(index)),
    );
  return h("ol.stages", ORDER.map(item));
}

/** The stages go back on a re-run, which would otherwise pass without a word. */
export function rerunNotice(live) {
  const reruns = live.gathered((event) =>
    event.type === "applications_valued" && event.rerun ? [event] : [],
  );
  const afterOpening = () => live.auction.reruns_after_opening;
  return () => [
    afterOpening().length > 0 &&
      notice(
        "warn",
        "The allocation was begun again after the sealed bids had been opened.",
        `That was on ${afterOpening().map(dayAndTime).join(" and ")}. The auctioneer and the monitor could read every bid made before then.`,
      ),
    reruns().length > 0 &&
      ["wait", "bidding"].includes(live.auction.stage) &&
      notice(
        "warn",
        "The allocation is being run again (Rule 21).",
        "Sealed bids that were made before stand, unless they are replaced or withdrawn in the new window.",
      ),
  ];
}

export function standingNotice({ stage, suspension, stoppage }) {
  if (stage === "cancelled") return notice("bad", "This round has been cancelled.", "It has no result.");
  if (stage === "stopped") return notice("bad", "The allocation stopped with no result.", stoppage?.detail);
  if (!suspension) return null;
  return notice(
    "warn",
    suspension.outage ? "The round is suspended after an outage." : "The round is suspended.",
    "Nothing is taken until the auctioneer resumes it, and the lost time is made up. What was sent stands.",
    suspension.reason && h("p", `Reason: ${suspension.reason}`),
  );
}
