// What an applicant states about its project, for the CfD notification to repeat (Rule 22.1(c) to (n)).

import { h } from "../parts/dom.js";
import { choice, field, tick } from "../parts/form.js";
import { sentence } from "../parts/format.js";

// Each has its label, and then its options if it has any.
const PARTICULARS = {
  description: ["Description of the unit"],
  coordinates: ["Coordinates"],
  applicant_contact: ["Applicant's address and email"],
  notices_contact: ["Where notices go"],
  process_agent: ["Agent for service, if based outside Great Britain"],
  contract_terms: ["Standard terms that apply"],
  connection: ["Connection", "direct", "partial", "none"],
  connected_to: ["Connected to", "transmission", "distribution"],
  licence: ["Licence", "licence_connected", "licence_exempt_embedded"],
  dual_scheme_station_mw: ["Whole station's MW, if dual scheme"],
  leasing_round: ["Leasing round, if phased", "round_2", "round_3_or_scottish_waters"],
  phase_metering: ["Metering, if phased", "separate", "apportioned"],
  phase_details: ["Each phase's generator and description"],
  documents: ["Where the diagrams and declarations are filed"],
};
const PRIVATE = "Private network agreement";

export function particularsFields(given = {}) {
  const input = ([key, [label, ...options]]) =>
    options.length
      ? choice(label, key, [["", "Not stated"], ...options.map((each) => [each, sentence(each)])], {
          chosen: given[key],
        })
      : field(label, key, {
          required: false,
          initial: given[key],
          maxlength: 4000,
          ...(given[key]?.includes("\n") && { tag: "textarea" }),
        });
  return h(
    "details",
    h("summary", "Particulars for the CfD notification"),
    h("div.fields.pairs", Object.entries(PARTICULARS).map(input)),
    tick(PRIVATE, { name: "private_network", initial: given.private_network }),
  );
}

export function particularsIn(values) {
  const stated = Object.keys(PARTICULARS).map((key) => [key, values[key].trim() || null]);
  return { ...Object.fromEntries(stated), private_network: "private_network" in values };
}

/** Pairs for `facts`, of those that were stated. */
export function particularsFacts(given) {
  const pair = ([key, [label, ...options]]) =>
    given[key] && [label, options.length ? sentence(given[key]) : given[key]];
  return [...Object.entries(PARTICULARS).map(pair), given.private_network && [PRIVATE, "Yes"]];
}
