// The terms of the agreements that an auction awards: as fields for a new auction, and as facts.

import { h } from "../parts/dom.js";
import { plain } from "../parts/exact.js";
import { choice, field } from "../parts/form.js";
import { megawatts, pounds, trimmed } from "../parts/format.js";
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
export const TERM_LABELS = {
  auction: "Kind of auction",
  delivery_year: "Delivery year",
  base_winter: "Base winter",
  ...FIGURES,
  term_steps: STEPS_LABEL,
};
const FEES = "A termination fee that is left empty follows from net CONE (Rule 6.10.4).";

const figureFields = (labels, terms) =>
  Object.entries(labels).map(([name, label]) =>
    field(label, name, { required: false, inputmode: "decimal", initial: terms?.[name] ?? DEFAULTS[name] }),
  );

/** For an auction from a prequalification, which settles the other terms. */
export const penaltiesCard = (terms) =>
  card("Penalties and fees", h("div.fields.pairs", figureFields(FIGURES, terms)), h("p.hint", FEES));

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
        h("div.fields.pairs", figureFields(FIGURES, terms)),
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
  const terms = { ...given, ...Object.fromEntries(typed), ...steps };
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
    isIndexed(terms.auction) && ["Price indexed from", `Winter ${terms.base_winter}`],
    [
      "Penalty caps",
      h("div", `${trimmed(terms.annual_cap_percent)}% of a year's payment`),
      h("div", `${trimmed(terms.monthly_cap_percent)}% of a month's payment`),
    ],
    terms.net_cone && ["Net CONE", `${pounds(terms.net_cone)} per kW per year`],
    fees.some(Boolean) && ["Termination fees", fees],
    capital.some(Boolean) && ["Capital thresholds", capital],
    ["Minimum capacity", megawatts(trimmed(terms.minimum_capacity_mw))],
  ];
}
