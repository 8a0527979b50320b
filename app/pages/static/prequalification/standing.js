// Where prequalification stands, in words.

import { h } from "../parts/dom.js";
import { notice } from "../parts/notice.js";
import { entryWords } from "./words.js";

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

const milestone = ({ milestones }, name) => milestones.find(({ key }) => key === name).at;
export const confirmationWindow = (auction) =>
  ["opens", "closes"].map((end) => milestone(auction, `confirmation_${end}_at`));

/** A late success has a deadline of its own. */
export function takesEntry(live, each) {
  const ends = [confirmationWindow(live.auction)[1], each.entry_due_at];
  const hasOpened = ["confirmation", "certificates", "complete"].includes(live.auction.stage);
  return hasOpened && !each.enters_unasked && ends.some((at) => live.now() < Date.parse(at));
}

/** Whether a prequalified CMU will bid, as things stand. */
export function entryStanding(live, each) {
  if (live.auction.stage === "cancelled") return "Does not enter";
  if (each.entry) return entryWords(each.entry);
  if (each.enters_unasked) return "Enters without confirming";
  if (live.auction.stage === "released") return "Must confirm entry, once that opens";
  // The close moves if it passes during a suspension.
  const hasTime = live.auction.stage === "confirmation" || takesEntry(live, each);
  return hasTime ? "Entry is not confirmed yet" : "Stays out: entry was not confirmed in time";
}

function clockOf({ stage, due_at: until, suspension }) {
  if (suspension) return { label: "Clock", text: "Stopped" };
  return until ? { label: STAGES[stage][2], until } : { label: "Deadline", text: "None" };
}

export function standing(auction) {
  const [name, meaning] = STAGES[auction.stage];
  const label = auction.suspension ? "Suspended" : `${auction.auction} prequalification`;
  const cells = [[label, name, auction.suspension ? "until the auctioneer resumes" : meaning]];
  return { summary: `${label}: ${name}`, clock: clockOf(auction), cells };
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
