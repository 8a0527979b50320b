// What each of the auctioneer's actions does in a CfD round, and what it asks for.

import { h } from "../parts/dom.js";
import { choice, field } from "../parts/form.js";
import { applicationFacts } from "./applications.js";
import { budgetEditor } from "./budget_editor.js";
import { called, checkName } from "./words.js";

const EVERYONE = "everyone (Rule 27.2)";
const THE_APPLICANT = "the applicant, the auctioneer and the monitor";
const OUTCOMES = [["", "Choose"], "Passed", "Failed"];

const daysField = (label, initial, min = 1) =>
  field(label, "days", { type: "number", min, max: 250, initial });
const daysIn = ({ days }) => ({ working_days: Number(days) });

// One for each time that the dialog opens, which has the auction as it then was.
const editors = new WeakMap();
function editorFor(auction) {
  if (!editors.has(auction)) editors.set(auction, budgetEditor(auction.framework, auction));
  return editors.get(auction);
}

export const ACTIONS = {
  determine: {
    label: "Qualify all that await a decision",
    reasonSeenBy: "each of those applicants, the auctioneer and the monitor",
    says: "This records every Schedule 5 check as passed, for each application that awaits its first determination. Decide any that fail first, under Applications.",
  },
  "start-allocation": {
    label: "Value the applications",
    main: true,
    says: "If all that qualify fit the budget, they win at once at their administrative strike prices. If not, a wait of five working days begins (Rules 9 and 10).",
  },
  "revise-budget": {
    label: "Revise the budget",
    wide: true,
    says: "This replaces the budget notice, and values the applications again. If they then fit, they win with no auction.",
    fields: (auction) => editorFor(auction).view(),
    read: (_, auction) => editorFor(auction).read(),
  },
  "issue-notice": {
    label: "Issue the notice of auction",
    main: true,
    says: "This opens the window for sealed bids at once. At its close the allocation runs by itself.",
    fields: ({ timetable }) => [
      daysField("Working days to bid", 5, 5),
      !timetable.working_day_s &&
        field("Or a closing date", "date", {
          type: "date",
          required: false,
          hint: "Bids close at 17:00 London time.",
        }),
    ],
    read: (values) => (values.date ? { closing_date: values.date } : daysIn(values)),
  },
  extend: {
    label: "Extend the deadline",
    reasonSeenBy: EVERYONE,
    says: "This moves the deadline that is running.",
    fields: () => daysField("Working days to add", 1),
    read: daysIn,
  },
  suspend: { says: "This stops the window, and nothing is taken until you resume." },
  resume: {
    main: true,
    reasonSeenBy: EVERYONE,
    says: "This opens the window again, and moves its close by the time that was lost.",
  },
  "invite-dates": {
    label: "Invite new target dates",
    grave: true,
    reasonSeenBy: EVERYONE,
    says: "After a delay, this lets applicants give later dates (Rule 20). Any notice of auction or result is set aside, and the allocation starts again afterwards.",
    fields: () => daysField("Working days to reply", 5),
    read: daysIn,
  },
  "continue-search": {
    label: "Go on with a higher limit",
    main: true,
    says: "This runs the allocation again on the same bids and lottery seed, and lets a tiebreak search for longer. It cannot change who should win. The monitor's check of the log will take as long.",
    fields: ({ limit_multiple: last }) =>
      field("Times the usual limit", "multiple", {
        type: "number",
        min: last + 1,
        max: 100_000,
        initial: Math.min(10 * last, 100_000),
      }),
    read: ({ multiple }) => ({ limit_multiple: Number(multiple) }),
  },
  rerun: {
    label: "Re-run the allocation",
    grave: true,
    says: "This sets the result aside, and values the applications again (Rule 21). Bids stand until they are replaced.",
  },
  finalise: {
    label: "Finalise and notify",
    main: true,
    says: "This issues the CfD notifications, and publishes the awards and the lottery seed. It cannot be taken back.",
  },
  cancel: {
    label: "Cancel the round",
    grave: true,
    typeId: true,
    says: "This ends the round for good, with no result.",
  },
};

/** One application's determination, or the end of its review or appeal. No check has an outcome until it is given. */
export function determination(application) {
  const kind = { under_review: "review", under_appeal: "appeal" }[application.standing] ?? "determination";
  return {
    label: `Record the ${kind}`,
    wide: true,
    reasonSeenBy: THE_APPLICANT,
    says: `${called(application)} qualifies if it passes every check of Schedule 5.`,
    fields: (auction) => [
      applicationFacts(auction, application),
      h(
        "div.fields",
        application.checks.map((check) => choice(checkName(check), check, OUTCOMES, { required: true })),
      ),
    ],
    read: (values) => ({
      applications: [application.id],
      failed: application.checks.filter((check) => values[check] === "Failed"),
    }),
  };
}

export const extension = (application) => ({
  ...ACTIONS.extend,
  reasonSeenBy: THE_APPLICANT,
  says: `This moves the deadline of ${called(application)} alone.`,
  read: (values) => ({ ...daysIn(values), application: application.id }),
});
