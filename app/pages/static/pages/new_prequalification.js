// Creating a prequalification: a form, which a file may fill in, and then a preview of its milestones.

import { STEPS_LABEL, stepsField, stepsIn } from "../capacity/term_steps.js";
import { creationPage, identityFields, identityIn } from "../desk/creation.js";
import { setChoice } from "../desk/named_sets.js";
import { Problem, read, tryOut } from "../parts/api.js";
import { h } from "../parts/dom.js";
import { plain } from "../parts/exact.js";
import { choice, field, tick } from "../parts/form.js";
import { day } from "../parts/london.js";
import { barred, card, columns } from "../parts/page.js";
import { COVER_BASES, DAY_TERMS, MONEY_TERMS, timetableView } from "../prequalification/overview.js";

// Each date, and the count of working days that stands in for it.
const STEPS = [
  ["applications_close", "Applications close", "application_days"],
  ["results_day", "Results day", "assessment_days"],
  ["results_day_after_disputes", "Results day after disputes", "dispute_days"],
  ["auction_day", "Auction day", "days_to_auction"],
];
const DATES = ["applications_open", ...STEPS.map(([key]) => key)];
const COUNTS = [...STEPS.map(([, , key]) => key), "working_day_s"];

const LABELS = {
  ...MONEY_TERMS,
  ...DAY_TERMS,
  ...Object.fromEntries(STEPS),
  term_steps: STEPS_LABEL,
  applications_open: "Applications open",
  delivery_year: "Delivery year",
  minimum_capacity_mw: "Least connection capacity, MW",
  working_day_s: "Seconds in a working day",
};

const picked = (keys, valueOf) => Object.fromEntries(keys.map((key) => [key, valueOf(key)]));
const filledIn = (terms) =>
  tryOut("/auction-previews", { type: "prequalification", id: "preview", auction: "T-4", terms });

function timetableFields(timetable) {
  const input = (label, key, props) =>
    field(label, key, { initial: timetable[key], required: false, ...props });
  const step = ([key, label, days]) =>
    h(
      "div.fields.pairs",
      input(label, key, { type: "date" }),
      input("Or working days later", days, {
        type: "number",
        min: 0,
        max: 250,
        "aria-label": `Or working days later: ${label}`,
      }),
    );
  return [
    input("Applications open", "applications_open", {
      type: "date",
      hint: "Leave it empty to open at once.",
    }),
    STEPS.map(step),
    h(
      "p.hint",
      "Deadlines are at 17:00 London time. The other milestones are counted back from the auction.",
    ),
    input("Seconds in a working day", "working_day_s", {
      type: "number",
      min: 1,
      hint: "For a mock only. Leave it empty for real days.",
    }),
  ];
}

function termFields(terms) {
  const inputs = (labels, props, unit = "") =>
    h(
      "div.fields.pairs",
      Object.entries(labels).map(([key, label]) =>
        field(`${label}${unit}`, key, { initial: terms[key], ...props }),
      ),
    );
  return [
    stepsField(terms),
    inputs(MONEY_TERMS, { inputmode: "decimal" }, ", £"),
    h(
      "div.fields.pairs",
      choice("Cover for unproven DSR goes by", "unproven_dsr_cover_on", Object.entries(COVER_BASES), {
        chosen: terms.unproven_dsr_cover_on,
      }),
      field(LABELS.minimum_capacity_mw, "minimum_capacity_mw", {
        initial: terms.minimum_capacity_mw,
        inputmode: "decimal",
      }),
    ),
    h("h3", "Working days"),
    inputs(DAY_TERMS, { type: "number", min: 1, max: 60 }),
  ];
}

function preview(_, auction) {
  const on = (name) => day(auction.milestones.find(({ key }) => key === name).at);
  return {
    summary: [
      ["Applications close", on("applications_close_at")],
      ["Results day", on("results_at")],
      [`${auction.auction} auction`, on("auction_at")],
    ],
    advice: "Once created, its terms cannot be changed. Its deadlines can be extended.",
    view: () => timetableView(auction, Date.parse(auction.server_time)),
  };
}

export default async function newPrequalificationPage(me) {
  const stop = barred(me, "auctioneer");
  if (stop) return stop;
  const { term_sets: sets, faults } = await read("/term-sets");
  let [file, usual, chosen] = [{}, await filledIn(), sets[0].id];
  let filed = null;
  const termsOf = (id) => sets.find((set) => set.id === id)?.terms;

  async function useFile(found) {
    if (found.type !== "prequalification")
      throw new Problem({ detail: "This is not a prequalification's file." });
    [file, usual] = [found, await filledIn(found.terms)];
    filed = found.terms?.constructor === Object ? usual.terms : null;
    chosen = filed ? "" : (found.terms ?? sets[0].id);
  }

  const fields = () =>
    columns(
      [
        card(
          "Prequalification",
          identityFields(file),
          choice("For the auction", "auction", ["T-4", "T-3", "T-1", "DSR transitional"], {
            chosen: file.auction,
          }),
          field("Delivery year", "delivery_year", {
            initial: file.delivery_year,
            required: false,
            hint: "As in 2027/28. By default it follows from the auction's day.",
          }),
          tick("Existing CMUs must confirm entry too", {
            name: "confirm",
            initial: file.existing_must_confirm === true,
          }),
        ),
        card("Timetable", timetableFields({ ...usual.timetable, ...file.timetable })),
      ],
      [
        card(
          "Terms",
          setChoice("Set of terms", { sets, faults, chosen, isFiled: Boolean(filed) }, (id) => (chosen = id)),
          h("div.stack", { key: chosen }, termFields(termsOf(chosen) ?? filed)),
          h("p.hint", "De-rating is by the set's factors, unless a file gives others."),
        ),
      ],
    );

  const documentOf = (values) => ({
    ...file,
    type: "prequalification",
    ...identityIn(values),
    auction: values.auction,
    delivery_year: values.delivery_year.trim() || undefined,
    existing_must_confirm: "confirm" in values,
    terms: {
      ...(termsOf(chosen) ?? file.terms),
      ...stepsIn(values.term_steps),
      unproven_dsr_cover_on: values.unproven_dsr_cover_on,
      minimum_capacity_mw: plain(values.minimum_capacity_mw.trim()),
      ...picked(Object.keys(MONEY_TERMS), (key) => plain(values[key].trim())),
      ...picked(Object.keys(DAY_TERMS), (key) => Number(values[key])),
    },
    timetable: {
      ...file.timetable,
      ...picked(DATES, (key) => values[key] || undefined),
      ...picked(COUNTS, (key) => (values[key] ? Number(values[key]) : undefined)),
    },
  });
  return creationPage({
    title: "New prequalification",
    thing: "prequalification",
    useFile,
    fields,
    documentOf,
    preview,
    labels: LABELS,
  });
}
