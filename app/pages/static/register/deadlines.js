// What is due, the soonest first, each with the command that meets it.

import { h } from "../parts/dom.js";
import { date, dayAndTime, toField } from "../parts/london.js";
import { tag } from "../parts/notice.js";
import { card } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { offer } from "./commands.js";
import { agreementLink, labelOf } from "./words.js";

const MILESTONES = {
  financial_commitment: "record-financial-commitment",
  long_stop: "record-completion",
  capital_expenditure: "certify-capital-expenditure",
  connection_offer: "record-connection-offer",
  dsr_test: "record-dsr-test",
};
const MET_BY = {
  ...MILESTONES,
  full_completion: "record-completion",
  remedial_plan: "record-remedial-plan",
  progress_report: "report-progress",
  termination_fee: "charge-termination-fee",
  performance_days: "notify-performance-day",
  spot_test_result: "record-spot-test",
  spot_test_call: "call-spot-test",
  spot_test_due: "call-spot-test",
};
const TABS = {
  credit_support: ["credit", "See the credit support"],
  credit_replacement: ["credit", "See the credit support"],
  credit_release: ["credit", "See the credit support"],
  credit_drawing: ["credit", "See the credit support"],
  instrument_release: ["credit", "See the credit support"],
  dispute: ["documents", "See the document"],
  reconsideration: ["documents", "See the dispute"],
  entrant_decision: ["entrants", "See the application"],
};
const NOTICE = "This gives notice of termination";
const UNBUILT = `${NOTICE} to a new build CMU. A refurbishing one falls back to one year, at its capacity before the works.`;
const SANCTIONS = {
  financial_commitment: UNBUILT,
  long_stop: UNBUILT,
  capital_expenditure: "This reduces the term to one year.",
  connection_offer: `${NOTICE}.`,
  dsr_test: `${NOTICE}.`,
};

function controls(book, { kind, overdue, agreement_id: id, cmu_id: cmuId }) {
  if (kind in TABS) return h("a", { href: `/register#${TABS[kind][0]}` }, TABS[kind][1]);
  const fixed = book.commands[MET_BY[kind]]?.properties.cmu_id ? { cmu_id: cmuId } : { agreement_id: id };
  const buttons = [
    offer(book, MET_BY[kind], { fixed, style: "small", of: cmuId }),
    overdue &&
      kind in MILESTONES &&
      offer(book, "apply-sanction", {
        fixed: { agreement_id: id, milestone: kind },
        says: SANCTIONS[kind],
        about: [
          ["Agreement ID", id],
          ["Missed milestone", labelOf(kind)],
        ],
        style: "small",
        of: cmuId,
      }),
  ];
  return buttons.some(Boolean) && h("div.buttons", buttons);
}

// Rule 1.3.1 can leave less time than the day in the Rules suggests.
const when = ({ act_by: by, due_on: on, overdue }) => [
  dayAndTime(by),
  " ",
  overdue && tag("Overdue", "bad"),
  toField(by).slice(0, 10) !== on && h("small", `The Rules name ${date(on)}`),
];

/** With a `line`, only those of that agreement and its CMU. */
export function deadlinesCard(book, deadlines, line) {
  const table = new Table({
    label: "Deadlines",
    cards: true,
    none: "Nothing is due.",
    text: (each) =>
      [each.what, each.rule, each.cmu_id, each.agreement_id, each.provider, each.overdue && "overdue"].join(
        " ",
      ),
    columns: [
      { title: "Act by", name: "whole words", cell: when },
      {
        title: "What",
        name: "whole words",
        cell: (each) => [each.what, h("small", `${each.rule}, for the ${each.owed_by}`)],
      },
      !line && {
        title: "For",
        name: "whole words",
        cell: (each) => [
          each.agreement_id ? agreementLink(each.agreement_id) : each.cmu_id || each.reference,
          book.isStaff && h("small", each.provider),
        ],
      },
      book.role !== "monitor" && {
        title: "Action",
        name: "whole words",
        cell: (each) => controls(book, each),
      },
    ],
  });
  const isShown = (each) =>
    !line || (each.cmu_id === line.cmu_id && [null, line.agreement_id].includes(each.agreement_id));
  return () =>
    card(
      "Deadlines",
      !line && h("div.toolbar", table.filterBox("Find an ID or word")),
      deadlines.show((found) => table.view(found.deadlines.filter(isShown))),
    );
}
