// What anyone can see of prequalification: the milestones, the terms and what each category needs.

import { stepLines, STEPS_LABEL } from "../capacity/term_steps.js";
import { h } from "../parts/dom.js";
import { downloadButton } from "../parts/download.js";
import { choice } from "../parts/form.js";
import { count, megawatts, pounds, trimmed } from "../parts/format.js";
import { day, time } from "../parts/london.js";
import { tag } from "../parts/notice.js";
import { card, columns, facts } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { capitalised, cited } from "./words.js";

export const MONEY_TERMS = {
  new_build_cover_per_mw: "Credit cover for new build, per MW",
  unproven_dsr_cover_per_mw: "Credit cover for unproven DSR, per MW",
  transitional_bond_per_mw: "Bond in a transitional auction, per MW",
};
export const COVER_BASES = { de_rated: "De-rated capacity", connection: "Capacity before de-rating" };
export const DAY_TERMS = {
  days_to_lodge_cover: "To lodge credit cover",
  days_to_confirm_cover: "To confirm credit cover",
  certificate_days_before_auction: "From certificates to the auction",
  days_to_confirm_certificate: "To confirm a certificate",
  days_to_ask_reconsideration: "To ask for reconsideration",
  days_to_reconsider: "To reconsider",
};

export function timetableView(
  { stage, milestones, terms, note, auction, delivery_year: year, existing_must_confirm: mustConfirm },
  nowMs,
  calendar,
) {
  const next = stage !== "cancelled" && milestones.find(({ at }) => Date.parse(at) > nowMs);
  const table = new Table({
    label: "Milestones",
    rowClass: (each) => (each === next ? "current" : Date.parse(each.at) <= nowMs && "past"),
    columns: [
      {
        title: "Milestone",
        name: "words",
        cell: (each) => [each.title, " ", each === next && tag("Next", "info")],
      },
      { title: "When", cell: ({ at }) => [day(at), h("small", time(at))] },
    ],
  });
  const rows = [
    ["For the auction", `${auction} ${year}`],
    ["Least connection capacity", megawatts(trimmed(terms.minimum_capacity_mw))],
    stepLines(terms).length > 0 && [STEPS_LABEL, stepLines(terms)],
    ...Object.entries(MONEY_TERMS).map(([key, label]) => [label, pounds(terms[key])]),
    ["Cover for unproven DSR goes by", COVER_BASES[terms.unproven_dsr_cover_on]],
    ...Object.entries(DAY_TERMS).map(([key, label]) => [label, count(terms[key], "working day")]),
    ["Existing CMUs", mustConfirm ? "Must confirm entry" : "Enter without confirming"],
  ];
  return columns(
    [card(["Milestones", h("span.spacer"), calendar], table.view(milestones))],
    [card("Terms", note && h("p.prose", note), facts(rows, "rows.files"))],
  );
}

export const timetableTab = {
  id: "timetable",
  label: "Timetable",
  make: (live) => () =>
    timetableView(
      live.auction,
      live.now(),
      downloadButton("Download the calendar", `${live.path}/calendar.ics`),
    ),
};

/** Every class under the register's name, with its factor. */
export const classesIn = ({ terms: { de_rating: table } }) => [
  ...table.technologies,
  ...table.storage.map(({ hours, percent }) => ({
    name: `Storage (Duration ${trimmed(hours)}h)`,
    kind: "generating",
    percent,
  })),
];

export const openTo = (among, category) => among.filter(({ categories }) => categories.includes(category));

export function requirementsTab(rules) {
  let category = rules.categories[0].name;
  const factors = new Table({
    label: "De-rating factors",
    columns: [
      { title: "Technology", name: "words", cell: ({ name }) => name },
      { title: "Factor", figure: true, cell: ({ percent }) => `${percent}%` },
    ],
  });
  const item = ({ words, rule, only_with: optional }) =>
    h("li", cited(`${capitalised(words)}${optional ? ", where that applies" : ""}`, `Rule ${rule}`));
  const part = (title, among) => [h("h3", title), h("ul.reasons", openTo(among, category).map(item))];
  const names = rules.categories.map(({ name }) => name);
  const view = () =>
    columns(
      [
        card(
          "What an application needs",
          choice("Show for", "shown", names, { oninput: ({ target }) => (category = target.value) }),
          part("Details", rules.details),
          part("The applicant declares that", rules.declarations),
          part("Evidence", rules.evidence),
        ),
      ],
      [
        card(
          "De-rating factors",
          h("p.hint", "Storage takes the longest duration that it reaches."),
          factors.view(classesIn(rules)),
        ),
      ],
    );
  return { id: "requirements", label: "Requirements", make: () => view };
}
