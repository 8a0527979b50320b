// Each event of prequalification in words: one line for each CMU that it concerns.

import { count, megawatts, pounds, sentence } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { assessmentWords, entryWords, MATTERS } from "./words.js";

const MOST_IN_THE_FEED = 50;
const about = (words) => (event) => [{ subject: event.cmu_id, text: words(event) }];
const aboutEach = (words) => (event) => event.cmu_ids.map((subject) => ({ subject, text: words(event) }));
const general = (words) => (event) => [{ text: words(event) }];
const decision = (found) => ({ subject: found.cmu_id, text: assessmentWords(found) });
const decisions = (event) => event.decisions.map(decision);
const moved = ({ working_days: days }) => `Extended by ${count(days, "working day")}`;

// What a company sends, and gets a receipt for.
const SUBMISSIONS = {
  applications_submitted: ({ applications }) =>
    applications.map(({ application: given, revision }) => ({
      subject: given.cmu_id,
      text: `${revision > 1 ? `Revision ${revision}` : "Application"}: ${given.category}, ${given.technology}, ${megawatts(given.connection_mw)}`,
    })),
  application_withdrawn: about(() => "Application withdrawn"),
  opted_out: ({ notice }) => [
    { subject: notice.cmu_id, text: `Opt-out of ${megawatts(notice.connection_mw)}` },
  ],
  document_attached: aboutEach(
    ({ document }) =>
      `Attached ${document.name} as ${document.kind.replaceAll("_", " ").replace("dsr", "DSR")}`,
  ),
  document_removed: about(() => "Document removed"),
  lodged: about(
    (event) => `${MATTERS[event.matter]} lodged. The answer is due by ${dayAndTime(event.answer_due_at)}`,
  ),
  entries_confirmed: ({ entries }) =>
    entries.map(({ entry }) => ({ subject: entry.cmu_id, text: entryWords(entry) })),
};
const ANSWERS = {
  struck_out: about(() => "Struck out"),
  cover_recorded: about(
    ({ amount, sufficient }) =>
      `Cover of ${pounds(amount)} is held, which is ${sufficient ? "" : "not "}enough`,
  ),
  cover_lapsed: aboutEach(() => "The time for credit cover ran out"),
  certificate_decided: about(
    ({ accepted }) => `Price-maker certificate ${accepted ? "accepted" : "turned down"}`,
  ),
  decision_upheld: about(() => "The decision stands"),
  redetermined: (event) => [decision(event.decision)],
  applicant_extended: about(moved),
};
const OTHERS = {
  window_opened: general(({ window, closes_at: at }) => `${sentence(window)}, until ${dayAndTime(at)}`),
  window_closed: general(({ window }) => sentence(window)),
  determined: decisions,
  decisions_notified: decisions,
  extended: general(moved),
};

const linesIn = (table) => (event) => table[event.type.replace("prequalification.", "")]?.(event) ?? [];
export const submissionLines = linesIn(SUBMISSIONS);
export const answerLines = linesIn(ANSWERS);

function said(lines) {
  const shown = lines
    .slice(0, MOST_IN_THE_FEED)
    .map(({ subject, text }) => `${subject ? `${subject}: ` : ""}${text}.`);
  return [
    ...shown,
    ...(lines.length > shown.length ? [`And ${lines.length - shown.length} more.`] : []),
  ].join(" ");
}

export const EVENT_WORDS = Object.fromEntries(
  Object.entries({ ...SUBMISSIONS, ...ANSWERS, ...OTHERS }).map(([name, lines]) => [
    `prequalification.${name}`,
    (event) => said(lines(event)),
  ]),
);
