// A CfD round's figures and terms, in words.

import { decimal, scaled } from "../parts/exact.js";
import { megawatts, pounds, sentence } from "../parts/format.js";
import { date } from "../parts/london.js";

const TECHNOLOGIES = {
  act: "Advanced conversion technology",
  dedicated_biomass_chp: "Dedicated biomass with CHP",
  energy_from_waste_chp: "Energy from waste with CHP",
  solar_pv: "Solar PV",
};
const CHECKS = {
  other_support: "No other support scheme",
  not_commissioned: "Not yet commissioned",
  chp_awareness: "CHP declaration",
  labels: "Choice of label",
};

export const technologyName = (id) => TECHNOLOGIES[id] ?? sentence(id);
/** A label can give one technology two prices, so the two are shown together. */
export const labelledTechnology = ({ technology, labels }) =>
  `${technologyName(technology)}${labels?.length ? ` (${labels.join(", ")})` : ""}`;
export const checkName = (id) => CHECKS[id] ?? sentence(id);
export const mills = (price) => scaled(price, 3);
/** The third decimal place is shown only where it is used. */
export const strike = (price) => pounds(price.replace(/(\.\d\d)0$/, "$1"));
export const capacityOf = (phases) =>
  decimal(
    phases.reduce((sum, { mw }) => sum + scaled(mw, 2), 0n),
    2,
  );
export const currentPhases = (application) => application.varied_phases ?? application.phases;
export const called = ({ id, name }) => (name ? `${name} (${id})` : id);

export const phaseText = ({ mw, window_start: start, commissioning_date: target }) =>
  `${megawatts(mw)} from ${date(start)}${target ? `, commissioned on ${date(target)}` : ""}`;
export const phasesText = (phases) => phases.map(phaseText).join(", then ");
export const bidText = ({ price, phases }) => `${strike(price)} for ${phasesText(phases)}`;

/** The rules treat one overall budget as they treat a pot. */
export function potsOf({ pots, overall_budget: overall, framework }) {
  if (!overall) return pots;
  return [{ ...overall, id: "overall", technologies: Object.keys(framework.administrative_strike_prices) }];
}

/** The labels that an application of this technology may carry. */
export function labelsFor(auction, technology) {
  const pot = potsOf(auction).find(({ technologies }) => technologies.includes(technology));
  return [...(pot?.minima ?? []), ...(pot?.maxima ?? [])]
    .filter(({ label, technologies }) => label && (!technologies.length || technologies.includes(technology)))
    .map(({ label }) => label);
}

export function potName(auction, id) {
  if (auction.overall_budget) return "Overall budget";
  const name = auction.pots.find((pot) => pot.id === id)?.name;
  return name ? `Pot ${id}: ${name}` : `Pot ${id}`;
}

/** The most bids for an application: in all, and in one delivery year (Rule 11.5, Guidance 1.26). */
export function bidLimits(framework, technology) {
  const usual = framework.rule_set === "ar5" ? [4, 2] : [10, 3];
  const own = new Map(Object.entries(framework.most_bids_by_technology)).get(technology);
  const inAll = own ?? framework.most_bids ?? usual[0];
  return [inAll, Math.min(inAll, framework.most_bids_per_year ?? usual[1])];
}
