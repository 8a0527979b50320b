// Where prequalification stands, in words.

import { h } from "../parts/dom.js";
import { notice } from "../parts/notice.js";

// Each stage's name, what it means, and the label of its clock.
const STAGES = {
  scheduled: ["Scheduled", "applications have not opened", "Opens in"],
  applications: ["Applications", "are being taken", "Closes in"],
  assessment: ["Assessment", "until results day", "Results due in"],
  released: ["Results", "credit cover and disputes follow", "Entry opens in"],
  confirmation: ["Confirmation of entry", "is open", "Closes in"],
  certificates: ["Certificates", "for price makers are being taken", "Closes in"],
  complete: ["Complete", "and awaits the auctioneer"],
  final: ["Final", "the entrants are settled"],
  cancelled: ["Cancelled", "with no result"],
};

export const hasResults = ({ stage }) =>
  !["scheduled", "applications", "assessment", "cancelled"].includes(stage);
export const hasEnded = ({ stage }) => ["final", "cancelled"].includes(stage);
export const takesApplications = ({ stage, suspension }) => stage === "applications" && !suspension;

function clockOf({ stage, due_at: until, suspension }) {
  if (suspension) return { label: "Clock", text: "Stopped" };
  return until ? { label: STAGES[stage][2], until } : { label: "Deadline", text: "None" };
}

export function standing(auction) {
  const [name, meaning] = STAGES[auction.stage];
  const label = auction.suspension ? "Suspended" : `${auction.auction} prequalification`;
  return { summary: `${label}: ${name}`, clock: clockOf(auction), cells: [[label, name, meaning]] };
}

export function standingNotice({ stage, suspension: stopped }) {
  if (stage === "cancelled")
    return notice("bad", "Prequalification has been cancelled.", "No CMU enters by it.");
  return (
    stopped &&
    notice(
      "warn",
      `Prequalification is suspended${stopped.outage ? " after an outage" : ""}.`,
      "Only drafts can be saved until it resumes. Lost working days are made up.",
      stopped.reason && h("p", `Reason: ${stopped.reason}`),
    )
  );
}
