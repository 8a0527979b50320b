// The register's names, as people say them.

import { h } from "../parts/dom.js";
import { megawatts, number, pounds, sentence } from "../parts/format.js";
import { date } from "../parts/london.js";
import { tag } from "../parts/notice.js";

export const STATUSES = {
  awarded: ["Awarded", "info"],
  in_force: ["In force", "good"],
  not_in_effect: ["Not in effect", "warn"],
  expired: ["Expired"],
  terminated: ["Terminated", "bad"],
  traded: ["Traded"],
  prequalified: ["Prequalified"],
};
const MONTH = new Intl.DateTimeFormat("en-GB", { month: "long", year: "numeric", timeZone: "UTC" });

// The keys of commands, where the key itself would not do as a label.
const LABELS = {
  acceptable_transferee: "An Acceptable Transferee",
  alfco_mwh: "Adjusted obligation, MWh",
  amount_gbp: "Amount, £",
  annual_cap_percent: "Annual penalty cap, %",
  balancing: "Balancing volumes",
  cpi: "CPI",
  days: "Days of delay",
  de_rated_mw: "De-rated capacity, MW",
  declared_gbp: "Capital declared, £",
  demand_gwh: "GB demand, GWh",
  exit_price: "Exit bid, £/kW/year",
  fifteen_year_threshold: "Threshold for 15 years, £/kW",
  from_cmu_id: "From CMU",
  gbp_per_kw: "Capital spent, £/kW",
  long_stop: "Long-stop date",
  max_years: "Longest term, years",
  minimum_capacity_mw: "Minimum capacity, MW",
  monthly_cap_percent: "Monthly penalty cap, %",
  mw: "Capacity, MW",
  net_cone: "Net CONE, £/kW/year",
  on: "Operational from",
  operational_mw: "Operational capacity, MW",
  payable_percent: "Part that is payable, %",
  penalties_received_gbp: "Penalties received, £",
  period: "Settlement period",
  pre_refurbishment_mw: "Capacity before refurbishment, MW",
  price: "Price, £/kW/year",
  published_at: "Published at, London time",
  responses_mwh: "Responses, MWh",
  spent_gbp: "Capital spent, £",
  term_steps: "Capital expenditure for longer terms",
  ...Object.fromEntries(
    [1, 2, 3, 4, 5, 6, 7, 8, 9].map((n) => [`termination_fee_${n}_per_mw`, `Termination fee ${n}, £/MW`]),
  ),
  threshold: "Least capital, £/kW",
  three_year_threshold: "Threshold for 3 years, £/kW",
  to_cmu_id: "To CMU",
  units: "Meter rows",
  unsuccessful: "Unsuccessful CMUs",
  weighting_places: "Decimal places of the weighting factors",
  years: "Term, years",
  approved: "Needs no rating",
  auction_on: "Day of the auction",
  bank_bond: "Performance bond from a bank",
  company_bond: "Performance bond from a company",
  connection_mw: "Connection capacity, MW",
  credit_cover: "Credit cover, £",
  declarations: "The applicant declares that",
  delivered_at: "Delivered at, London time",
  dsr_metering: "Readings",
  ended_at: "Ended at, London time",
  evidence: "Documents sent to the operator",
  financial_commitment_months: "Months from results to financial commitment",
  found_generating: "Generated, though it had opted out",
  gbp_per_mw: "Rate, £/MW",
  import_mwh: "Net import, MWh",
  last_low_carbon_grant: "Day of the last low-carbon grant",
  long_stop_months: "Months from the first year to the long-stop date",
  low_carbon_support_ends: "Low-carbon support ends",
  market_delivered_mwh: "Delivered by the whole market, MWh",
  market_obligation_mw: "Obligations of the whole market, MW",
  notified_on: "Day of the notice",
  opens_on: "Prequalification opens",
  output_reduced: "Generators were told to reduce output",
  output_reduced_mw: "Output reduced, MW",
  great_britain: "Great Britain",
  periods: "Periods, measured against the baseline",
  shortage: "Too little generation",
  started_at: "Started at, London time",
  support_id: "Credit support",
  under: "Given under the",
  volume_mw: "Demand reduced, MW",
};

export const labelOf = (key) =>
  LABELS[key] ??
  sentence(key)
    .replace(/\b(cmu|id|dsr|bm|qboa|qbst|qas|bsccc)\b/gi, (word) => word.toUpperCase())
    .replace(/ mwh$/, ", MWh");

export const textColumn = (title, cell) => ({ title, name: "whole words", cell });
export const statusTag = (status) => tag(...STATUSES[status]);
export const days = ({ first_day: first, last_day: last }) =>
  last ? `${date(first)} to ${date(last)}` : `From ${date(first)}`;
export const yearsOf = ({ delivery_years: all }) => (all.length > 1 ? `${all[0]} to ${all.at(-1)}` : all[0]);
export const periodName = (period) =>
  period.includes("/") ? `Over-delivery in ${period}` : MONTH.format(new Date(`${period}-15`));
export const quantity = ({ value, unit }) =>
  unit === "£" ? pounds(value) : `${number(value)}\u00a0${unit}`.trim();
export const dueOf = ({ due_gbp: due }) =>
  due.startsWith("-") ? ["Owed by the provider", pounds(due.slice(1))] : ["Due to the provider", pounds(due)];

export const agreementLink = (id, asAt) =>
  h("a.strong", { href: `/register/${encodeURIComponent(id)}${asAt ? `?as_at=${asAt}` : ""}` }, id);

export function transferWords(terms) {
  const { from_provider: from, to_provider: to, mw } = terms;
  if (!mw)
    return `The whole of ${terms.agreement_id}, with its CMU, from ${from} to ${to}, from ${date(terms.first_day)}`;
  return `${megawatts(mw)} of ${terms.agreement_id}, from ${terms.from_cmu_id ?? "its CMU"} (${from}) to ${terms.to_cmu_id} (${to}), ${days(terms)}`;
}

/** A delivery year begins on 1 October. */
export function deliveryYearOf(day) {
  const first = Number(day.slice(0, 4)) - Number(day.slice(5) < "10");
  return `${first}/${String(first + 1).slice(2)}`;
}
