// The terms of the agreements that an auction awards: as fields for a new auction, and as facts.

import { h } from "../parts/dom.js";
import { plain } from "../parts/exact.js";
import { choice, field, tick } from "../parts/form.js";
import { count, megawatts, pounds, trimmed } from "../parts/format.js";
import { card } from "../parts/page.js";
import { stepLines, STEPS_LABEL, stepsField, stepsIn } from "./term_steps.js";

const KINDS = ["T-4", "T-3", "T-1", "DSR transitional"];
export const isIndexed = (kind) => kind === "T-4" || kind === "T-3";
const NONE = "none";
const DEFAULTS = { annual_cap_percent: "100", monthly_cap_percent: "200", minimum_capacity_mw: "2" };
const FIGURES = {
  annual_cap_percent: "Annual penalty cap, %",
  monthly_cap_percent: "Monthly penalty cap, %",
  net_cone: "Net CONE, £/kW/year",
  minimum_capacity_mw: "Minimum capacity, MW",
  termination_fee_1_per_mw: "Termination fee 1, £/MW",
  termination_fee_2_per_mw: "Termination fee 2, £/MW",
};
const MONTHS = {
  financial_commitment_months: "Months from results to financial commitment",
  long_stop_months: "Months from the first year to the long-stop date",
};
const PRODUCTS = { load_following: "Load-following, held first", time_banded: "Time-banded, held second" };
export const TERM_LABELS = {
  auction: "Kind of auction",
  delivery_year: "Delivery year",
  base_winter: "Base winter",
  ...FIGURES,
  term_steps: STEPS_LABEL,
};
const FEES =
  "A termination fee that is left empty follows from net CONE (Rule 6.10.4). Months that are left empty are the draft Rules'.";

const figureFields = (labels, terms) =>
  Object.entries(labels).map(([name, label]) =>
    field(label, name, { required: false, inputmode: "decimal", initial: terms?.[name] ?? DEFAULTS[name] }),
  );

const monthFields = (terms) =>
  Object.entries(MONTHS).map(([name, label]) =>
    field(label, name, { required: false, type: "number", min: 0, max: 120, initial: terms?.[name] }),
  );

export const returnedVolumeField = () =>
  tick("Add the volume that the register returns to this year's T-1 auction", {
    name: "add_returned_volume",
  });

/** For an auction from a prequalification, which settles the other terms. */
export const penaltiesCard = (terms) =>
  card(
    "Penalties and fees",
    h("div.fields.pairs", figureFields(FIGURES, terms), monthFields(terms)),
    h("p.hint", FEES),
  );

/** Returns a view. Fields that do not apply are only hidden, so that they keep what was typed. */
export function agreementsCard(terms) {
  let kind = terms ? String(terms.auction ?? "") : NONE;
  // A kind that is not known is offered too, so that the server refuses it by name.
  const kinds = [...new Set([...KINDS, NONE, kind])].map((each) => [
    each,
    { [NONE]: "No agreements", "": "Choose" }[each] ?? each,
  ]);
  const chosen = kind;
  const year = (name, hint, required) =>
    field(TERM_LABELS[name], name, { initial: terms?.[name], hint, required });
  return () =>
    card(
      "Agreements",
      choice(TERM_LABELS.auction, "auction", kinds, {
        chosen,
        required: true,
        oninput: ({ target }) => (kind = target.value),
      }),
      kind === NONE && h("p.hint", "The result cannot enter the register until its terms are given there."),
      h(
        "div.stack",
        { hidden: kind === NONE },
        h(
          "div.fields.pairs",
          year("delivery_year", "From 1 October, as in 2027/28.", kind !== NONE),
          h(
            "div",
            { hidden: !isIndexed(kind) },
            year("base_winter", "The price is indexed from it.", isIndexed(kind)),
          ),
        ),
        kind === "T-1" && returnedVolumeField(),
        kind === "DSR transitional" &&
          h(
            "p.hint",
            "This is the load-following sub-auction. Its console offers the time-banded one afterwards.",
          ),
        h("div.fields.pairs", figureFields(FIGURES, terms), monthFields(terms)),
        h("p.hint", FEES),
        h("div", { hidden: kind === "T-1" }, stepsField(terms)),
      ),
    );
}

/** `given` are the terms that filled in the form. What it has no field for is sent on as it was. */
export function agreementsIn(values, given) {
  if (values.auction === NONE) return undefined;
  const typed = Object.keys(TERM_LABELS)
    .filter((name) => name in values)
    .map((name) => [name, plain(values[name].trim()) || undefined]);
  const steps = "term_steps" in values && stepsIn(values.term_steps);
  const months = Object.keys(MONTHS).map((name) => [name, values[name] ? Number(values[name]) : undefined]);
  const terms = { ...given, ...Object.fromEntries([...typed, ...months]), ...steps };
  terms.product = terms.auction === "DSR transitional" ? (terms.product ?? "load_following") : undefined;
  return isIndexed(terms.auction) ? terms : { ...terms, base_winter: undefined };
}

/** Pairs for `facts`. */
export function agreementFacts(terms) {
  if (!terms) return [["Agreements", "No terms are given"]];
  const line = (key, write) => terms[key] && h("div", write(terms[key]));
  const fees = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((number) =>
    line(`termination_fee_${number}_per_mw`, (fee) => `Fee ${number}: ${pounds(fee)} per MW`),
  );
  const capital = stepLines(terms);
  return [
    ["Agreements", `${terms.auction}, for delivery from ${terms.delivery_year}`],
    terms.product && ["Sub-auction", PRODUCTS[terms.product]],
    isIndexed(terms.auction) && ["Price indexed from", `Winter ${terms.base_winter}`],
    [
      "Penalty caps",
      h("div", `${trimmed(terms.annual_cap_percent)}% of a year's payment`),
      h("div", `${trimmed(terms.monthly_cap_percent)}% of a month's payment`),
    ],
    terms.net_cone && ["Net CONE", `${pounds(terms.net_cone)} per kW per year`],
    fees.some(Boolean) && ["Termination fees", fees],
    capital.some(Boolean) && ["Capital thresholds", capital],
    "financial_commitment_months" in terms && [
      "Financial commitment",
      `${count(terms.financial_commitment_months, "month")} after results day`,
    ],
    "long_stop_months" in terms && [
      "Long-stop date",
      `${count(terms.long_stop_months, "month")} into the agreement`,
    ],
    ["Minimum capacity", megawatts(trimmed(terms.minimum_capacity_mw))],
  ];
}
