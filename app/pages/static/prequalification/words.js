// An application's standing, its assessment and its entry, in words.

import { h } from "../parts/dom.js";
import { count, megawatts, pounds, sentence, years } from "../parts/format.js";
import { tag } from "../parts/notice.js";
import { facts } from "../parts/page.js";

const STANDINGS = {
  applied: ["Applied", "info"],
  opted_out: ["Opted out"],
  withdrawn: ["Withdrawn"],
  struck_out: ["Struck out"],
  prequalified: ["Prequalified", "good"],
  conditional: ["Conditional", "warn"],
  rejected: ["Rejected", "bad"],
  lapsed: ["Cover lapsed", "bad"],
};
export const MATTERS = {
  credit_cover: "Credit cover",
  price_maker: "Price-maker certificate",
  reconsideration: "Request for reconsideration",
};
export const REFURBISHMENT = {
  both: "Both states",
  post: "After refurbishment only",
  pre: "Before refurbishment only",
};
export const OUTLOOKS = {
  closing: "It will close",
  temporarily_non_operational: "It will stop for the year, and then run again",
  operational: "It will go on running",
};
export const DETAILS = {
  registration_number: "Company registration number",
  registered_address: "Registered address",
  contact: "Contact",
  agent: "Agent",
  description: "Description and location",
  meters: "Meters",
  portfolio_holder: "Portfolio holder",
  portfolio_adjustment_payer: "Portfolio adjustment payer",
};
export const FIELDS = {
  name: "CMU name",
  category: "Category",
  technology: "Technology",
  connection_mw: "Connection capacity, MW",
  pre_refurbishment_connection_mw: "Capacity before refurbishment, MW",
  capex_gbp_per_kw: "Capital expenditure, £/kW",
  location: "Location",
  low_carbon_support_ends: "Low-carbon support ends",
  last_low_carbon_grant: "Last low-carbon grant",
};
export const LOCATIONS = {
  great_britain: "Great Britain",
  offshore_area: "The offshore area",
  elsewhere: "Elsewhere",
};

export const standingName = (standing) => STANDINGS[standing][0];
export const standingTag = (standing) => tag(...STANDINGS[standing]);
export const isLive = ({ standing }) => !["withdrawn", "struck_out"].includes(standing);
export const statusOf = ({ price_maker: maker }) => (maker ? "Price maker" : "Price taker");
export const capitalised = (words) => words[0].toUpperCase() + words.slice(1);
export const cited = (text, rule) => [text, " ", h("span.muted", `(${rule})`)];

export const componentWords = (components) =>
  components
    .map((each) => `${each.id ? `${each.id}, ` : ""}${each.technology}: ${megawatts(each.connection_mw)}`)
    .join("; ");

export function entryWords({ enters, years: term, dsr_mw: dsr, refurbishment }) {
  if (!enters) return "Stays out";
  const state = refurbishment && REFURBISHMENT[refurbishment].toLowerCase();
  return [term ? `Enters for ${years(term)}` : "Enters", dsr && megawatts(dsr), state]
    .filter(Boolean)
    .join(", ");
}

export function assessmentWords(found) {
  const cover = found.decision === "conditional" ? `, credit cover ${pounds(found.credit_cover)}` : "";
  return `${sentence(found.decision)}, ${megawatts(found.mw)}, up to ${years(found.max_years)}${cover}`;
}

// The key at the end of a reason is for those who send JSON.
const reason = ({ detail, rule }) => h("li", cited(detail.replace(/ \([a-z_]+\)\.$/, "."), rule));

/** An assessment or a decision: the figures, then every reason with its rule. */
export function assessmentView(found, lead) {
  const before = found.pre_refurbishment_mw;
  return [
    h(
      "p",
      lead,
      " ",
      standingTag(found.decision),
      found.reasons.length > 1 && ` for ${count(found.reasons.length, "reason")}`,
    ),
    facts([
      ["De-rated capacity", h("strong", megawatts(found.mw))],
      before && ["Before refurbishment", megawatts(before)],
      ["Price status", statusOf(found)],
      ["Longest term", years(found.max_years)],
      ["Credit cover", found.credit_cover === "0.00" ? "None" : pounds(found.credit_cover)],
    ]),
    found.reasons.length > 0 && h("ul.reasons", found.reasons.map(reason)),
  ];
}
