// A table of applications, as any seat sees them, and each one's details.

import { openDialog } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { kilowatts } from "../parts/exact.js";
import { button } from "../parts/form.js";
import { count, megawatts, sentence } from "../parts/format.js";
import { date, dayAndTime } from "../parts/london.js";
import { tag } from "../parts/notice.js";
import { facts } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { impactByYear } from "./budget.js";
import { particularsFacts } from "./particulars.js";
import {
  called,
  capacityOf,
  checkName,
  currentPhases,
  labelledTechnology,
  phasesText,
  potName,
  strike,
  technologyName,
} from "./words.js";

// Each standing's name, its tone, what its deadline is for, and what is said once that has passed.
const STANDINGS = {
  applied: ["Applied", "info"],
  qualified: ["Qualified", "good"],
  not_qualified: ["Not qualified", "bad", "Ask for a review by", "The time for a review ended"],
  under_review: ["Under review", "warn", "Outcome due by", "The outcome was due by"],
  upheld_on_review: ["Refusal upheld", "bad", "Appeal by", "The time for an appeal ended"],
  under_appeal: ["Under appeal", "warn"],
  appeal_dismissed: ["Appeal dismissed", "bad"],
  withdrawn: ["Withdrawn", "plain"],
};
const BEFORE_THE_NOTICE = ["applications", "qualification", "variation", "wait"];
const CHANGES_NONE = /^(call_|message_|code_|log_|bids_refused|irregularity|outage)/;

export const applicationsOf = (live, options) =>
  live.resource("applications", { when: ({ type }) => !CHANGES_NONE.test(type), ...options });

function standingOf({ standing, due_at: due }, nowMs) {
  const [name, tone, ahead, passed] = STANDINGS[standing];
  const deadline = Date.parse(due) > nowMs ? ahead : passed;
  return [tag(name, tone), due && deadline && h("small", `${deadline} ${dayAndTime(due)}`)];
}

export function applicationFacts(auction, application, nowMs = Date.parse(auction.server_time)) {
  const { determination: decided, varied_phases: varied } = application;
  const checks = (list) => list.map(checkName).join(", ");
  return facts([
    ["Company", application.company],
    [
      "Technology",
      `${technologyName(application.technology)}${application.pot ? `, ${potName(auction, application.pot)}` : ""}`,
    ],
    (application.labels.length > 0 || application.checks.includes("labels")) && [
      "Label",
      application.labels.join(", ") || "None",
    ],
    ["Applied for", phasesText(application.phases)],
    varied && ["New dates", phasesText(varied)],
    ["Standing", standingOf(application, nowMs)],
    decided && ["Decision's reason", decided.reason],
    decided?.failed.length > 0 && ["Checks failed", checks(decided.failed)],
    decided?.passed.length > 0 && ["Checks passed", checks(decided.passed)],
    application.grounds && ["Applicant's grounds", application.grounds],
    application.note && ["Note", application.note],
    ...particularsFacts(application.particulars),
  ]);
}

function showDetails(live, application) {
  const view = (close) => () => [
    applicationFacts(live.auction, application, live.now()),
    h(
      "h3",
      `Budget impact at its administrative strike price of ${strike(application.administrative_strike_price)}`,
    ),
    impactByYear(application.budget_impact_gbp),
    h("div.buttons", button("Close", close)),
  ];
  openDialog(called(application), view, { wide: true });
}

function bidsCell({ stage }, { bids, may_bid: mayBid, administrative_strike_price: cap }) {
  const uninvited = BEFORE_THE_NOTICE.includes(stage) ? h("span.muted", "Not open yet") : "Not invited";
  if (!bids) return mayBid ? "Sealed" : uninvited;
  if (bids.length)
    return bids.map(({ price, phases }) =>
      h("div", h("strong", strike(price)), " ", h("small", `for ${phasesText(phases)}`)),
    );
  return mayBid ? ["None", h("small", `The default bid of ${strike(cap)} applies`)] : uninvited;
}

/** `controls(application)` gives `[label, work, style]` for each thing that can be done to it now. */
export function applicationsTable(live, { staff = false, withBids = false, controls, rowClass, none }) {
  const mw = (application) => capacityOf(application.phases);
  const named = (application) => [
    button(application.id, () => showDetails(live, application), { class: "link name" }),
    application.name && h("small", application.name),
  ];
  const control =
    (application) =>
    ([label, work, style = "link"]) =>
      button(label, work, { class: style, "aria-label": `${label}: ${application.id}` });
  const terms = (application) => {
    const phases = currentPhases(application);
    return [
      megawatts(mw(application)),
      h(
        "small",
        `from ${date(phases[0].window_start)}`,
        phases.length > 1 && `, ${count(phases.length, "phase")}`,
      ),
    ];
  };
  return new Table({
    label: "Applications",
    key: ({ id }) => id,
    text: (each) =>
      [
        each.id,
        each.name,
        staff && each.company,
        labelledTechnology(each),
        STANDINGS[each.standing][0],
      ]
        .filter(Boolean)
        .join(" "),
    cards: true,
    none,
    rowClass: (each) => rowClass?.(each) || (each.standing === "withdrawn" && "past"),
    columns: [
      { title: "Application", name: "whole words", cell: named, sort: ({ id }) => id },
      staff && {
        title: "Company",
        name: "whole words",
        cell: ({ company }) => company,
        sort: ({ company }) => company,
      },
      {
        title: "Technology",
        name: "words",
        cell: ({ technology, labels, pot }) => [
          labelledTechnology({ technology, labels }),
          pot && h("small", potName(live.auction, pot)),
        ],
        sort: ({ technology }) => technology,
      },
      { title: "Capacity", figure: true, cell: terms, sort: (each) => kilowatts(mw(each)) },
      {
        title: "Administrative strike price",
        figure: true,
        cell: (each) => [strike(each.administrative_strike_price), h("small", "per MWh")],
      },
      {
        title: "Standing",
        name: "whole words",
        cell: (each) => standingOf(each, live.now()),
        sort: ({ standing }) => sentence(standing),
      },
      withBids && { title: "Sealed bids", name: "whole words", cell: (each) => bidsCell(live.auction, each) },
      controls && {
        title: "Actions",
        name: "whole controls",
        cell: (each) => controls(each).map((possible) => possible && control(each)(possible)),
      },
    ],
  });
}
