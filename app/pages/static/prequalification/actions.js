// What each of the auctioneer's actions does in prequalification, and what it asks for.

import { h } from "../parts/dom.js";
import { plain } from "../parts/exact.js";
import { choice, field } from "../parts/form.js";
import { count, megawatts, number, pounds, sentence, years } from "../parts/format.js";
import { isUndecided } from "./cases.js";
import { assessmentWords, isLive, statusOf } from "./words.js";

const APPLICANT_TOO = "the applicant, the auctioneer and the monitor";
const DECISIONS = ["prequalified", "conditional", "rejected"];

const extension = {
  fields: () => field("Working days to add", "days", { type: "number", min: 1, max: 250, initial: 1 }),
  read: ({ days }) => ({ working_days: Number(days) }),
};

/** Those about the whole of it. One that is about a CMU is offered on that CMU, and never here. */
export function generalActions(auction, cases) {
  const undecided = () => cases.value?.applications.filter(isUndecided) ?? [];
  const tally = (decision) =>
    `${number(undecided().filter(({ assessment }) => assessment.decision === decision).length)} ${decision}`;
  const onACmu = ["strike-out", "record-cover", "decide-certificate", "uphold", "redetermine"];
  return {
    ...Object.fromEntries(onACmu.map((name) => [name, { hidden: true }])),
    determine: {
      label: "Confirm the assessments",
      main: true,
      hidden: !undecided().length,
      says: "This takes the assessment as the decision for each application that has none. No applicant is told yet.",
      fields: () =>
        h("p.strong", `${count(undecided().length, "application")}: ${DECISIONS.map(tally).join(", ")}.`),
    },
    "release-results": {
      label: "Release the results",
      main: true,
      says: "This tells every applicant its decisions, and starts the time for credit cover and disputes. It cannot be taken back.",
    },
    extend: {
      ...extension,
      label: "Extend the timetable",
      hidden: !auction.due_at,
      says: "This moves the next milestone, and the later ones that it reaches.",
    },
    suspend: {
      says: "Nothing but drafts is taken until you resume. Each working day that it touches is made up.",
    },
    resume: {
      main: true,
      says: "Applicants can act again at once. Deadlines that were running move by the days lost.",
    },
    finalise: {
      label: "Finalise the entrants",
      main: true,
      says: "This fixes the CMUs that will bid. Nothing can change afterwards, and the auction can then be created.",
    },
    cancel: {
      label: "Cancel prequalification",
      grave: true,
      typeId: true,
      says: "This ends it for good. No auction can be made from it.",
    },
  };
}

function overriding({ assessment: found }) {
  const input = (label, name, now, props) =>
    field(label, name, { required: false, inputmode: "decimal", hint: `Assessed: ${now}`, ...props });
  const fields = () => [
    h("p.hint", "To override the assessment, fill in only what differs."),
    h(
      "div.fields.pairs",
      choice("Decision", "decision", [["", "As assessed"], ...DECISIONS.map((key) => [key, sentence(key)])], {
        hint: `Assessed: ${found.decision}`,
      }),
      choice(
        "Price status",
        "maker",
        [
          ["", "As assessed"],
          ["true", "Price maker"],
          ["false", "Price taker"],
        ],
        { hint: `Assessed: ${statusOf(found).toLowerCase()}` },
      ),
      input("De-rated capacity, MW", "mw", megawatts(found.mw)),
      input("Longest term, years", "years", years(found.max_years), { type: "number", min: 1, max: 15 }),
      input("Credit cover, £", "cover", pounds(found.credit_cover)),
    ),
  ];
  const overrideIn = (values) => ({
    decision: values.decision || null,
    price_maker: values.maker ? values.maker === "true" : null,
    mw: plain(values.mw.trim()) || null,
    max_years: values.years ? Number(values.years) : null,
    credit_cover: plain(values.cover.trim()) || null,
  });
  return { fields, overrideIn };
}

/** What can be done about one CMU now, as pairs of an action's name and its description. */
export function actionsOn(auction, each) {
  if (!isLive(each)) return [];
  const { cmu_id: id, waiting, decision } = each;
  const about = (label, says, { read, ...more } = {}) => ({
    label,
    says: `${id}: ${says}`,
    reasonSeenBy: APPLICANT_TOO,
    read: (values) => ({ cmu_id: id, ...read?.(values) }),
    ...more,
  });
  const { fields, overrideIn } = each.assessment ? overriding(each) : {};
  const offers = {
    determine: each.assessment && {
      ...about(
        "Decide",
        `${assessmentWords(each.assessment)}, by the rules. You can decide again until the results are released.`,
      ),
      main: isUndecided(each),
      reasonSeenBy: "the auctioneer and the monitor, and after an override by the applicant",
      fields,
      read: (values) => ({ cmu_ids: [id], override: overrideIn(values) }),
    },
    "record-cover":
      each.standing === "conditional" &&
      about(
        "Record credit cover",
        `${pounds(decision.credit_cover)} is due. If what is held is enough, it has prequalified.`,
        {
          main: "credit_cover" in waiting,
          fields: () =>
            field("All the cover that is held, £", "amount", {
              inputmode: "decimal",
              required: false,
              hint: `Recorded so far: ${pounds(each.cover_held)}. Leave it empty to take the register's instruments.`,
            }),
          read: ({ amount }) => ({ amount: plain(amount.trim()) || null }),
        },
      ),
    "decide-certificate":
      waiting.price_maker &&
      about("Answer the certificate", "If it is accepted, the existing capacity bids as a price maker.", {
        main: true,
        fields: () =>
          choice("Answer", "answer", [["", "Choose one"], "Accepted", "Turned down"], { required: true }),
        read: ({ answer }) => ({ accepted: answer === "Accepted" }),
      }),
    uphold:
      waiting.reconsideration &&
      about("Uphold the decision", "The decision stays as it is. What remains is an appeal."),
    redetermine:
      (waiting.reconsideration || each.reconsidered) &&
      about(
        "Decide again",
        "It is assessed afresh, with all that is now attached. The applicant is told at once.",
        {
          fields,
          read: (values) => ({ override: overrideIn(values) }),
        },
      ),
    extend:
      (each.cover_due_at || each.dispute_due_at || each.entry_due_at) &&
      about("Extend its deadlines", "This moves only this CMU's own deadlines.", extension),
    "strike-out": about(
      "Strike out",
      "This removes what was sent in error, or by the wrong company. The CMU is then free to apply.",
      { grave: true },
    ),
  };
  return Object.entries(offers).filter(([name, offer]) => offer && auction.actions?.includes(name));
}
