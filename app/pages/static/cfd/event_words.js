// A sentence for each event of a CfD round, and the receipts that some of them have.

import { receiptView } from "../desk/receipt.js";
import { count, number, sentence } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { Table } from "../parts/table.js";
import { bidText, checkName, labelledTechnology, phasesText } from "./words.js";

const one = (said) => (event) => [{ subject: event.application_id, text: said(event) }];
const RECEIPTED = {
  applications_submitted: ({ applications }) =>
    applications.map(({ id, name, technology, labels, phases, revision }) => ({
      subject: id,
      text: `${revision > 1 ? "Revised" : "Applied"}: ${[name, labelledTechnology({ technology, labels }), phasesText(phases)].filter(Boolean).join(", ")}`,
    })),
  sealed_bids_accepted: ({ applications = [] }) =>
    applications.map(({ application_id: id, bids }) => ({
      subject: id,
      text: bids.length ? `Sealed bids: ${bids.map(bidText).join("; ")}` : "Sealed bids withdrawn",
    })),
  application_withdrawn: one(() => "Application withdrawn"),
  determination_disputed: one(
    ({ standing, grounds }) =>
      `${standing === "under_review" ? "Review asked for" : "Notice of appeal"}: ${grounds}`,
  ),
  target_dates_varied: one(({ phases }) => `New dates: ${phasesText(phases)}`),
};

export const linesOf = (event) => RECEIPTED[event.type]?.(event) ?? [];

export function receiptBody(live, receipt, close) {
  const columns = [
    { title: "Application", name: "whole strong", cell: (line) => line.subject },
    { title: "Received", name: "whole words most", cell: (line) => line.text },
  ];
  const [table, lines] = [new Table({ label: "Received", columns, cards: true }), linesOf(receipt)];
  return () => receiptView(live, receipt, table.view(lines), close);
}

const told = (event) =>
  event.sealed
    ? "Sealed until the close."
    : linesOf(event)
        .map(({ subject, text }) => `${subject}: ${text}.`)
        .join(" ");
const findings = ({ needs = [] }) => needs.map(({ pot, detail }) => `Pot ${pot}: ${detail}`).join(" ");
const moved = (event) => `By ${count(event.working_days, "working day")}, to ${dayAndTime(event.due_at)}.`;
const WINDOWS = { applications: "Applications", bidding: "Sealed bids", variation: "New target dates" };

export const EVENT_WORDS = {
  ...Object.fromEntries(Object.keys(RECEIPTED).map((type) => [type, told])),
  cfd_round_created: ({ name, closes_at: closes }) => `${name}. Applications close on ${dayAndTime(closes)}.`,
  cfd_window_closed: ({ window }) => `${WINDOWS[window]} are no longer taken.`,
  qualification_determined: ({ application_id: id, standing, failed }) =>
    `${id}: ${sentence(standing)}.${failed.length ? ` Failed: ${failed.map(checkName).join(", ")}.` : ""}`,
  applications_valued: (event) => `${event.rerun ? "This is a re-run. " : ""}${findings(event)}`,
  budget_revised: findings,
  notice_of_auction: ({ closes_at: closes }) => `Sealed bids are taken until ${dayAndTime(closes)}.`,
  allocation_stopped: () => "No exact result could be reached.",
  search_continued: ({ limit_multiple: multiple }) =>
    `The search goes on at ${number(multiple)} times the usual limit, on the same bids and seed.`,
  deadline_extended: moved,
  applicant_deadline_extended: (event) => `${event.application_id}: ${moved(event)}`,
  cfd_round_resumed: ({ due_at: due }) => `The deadline is now ${dayAndTime(due)}.`,
  target_dates_invited: ({ closes_at: closes }) => `Later dates are taken until ${dayAndTime(closes)}.`,
};
