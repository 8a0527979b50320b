// The parameters that take part in clearing, as fields.

import { h } from "../parts/dom.js";
import { choice, field } from "../parts/form.js";
import { sentence } from "../parts/format.js";
import { curveIn, curveText } from "./typed_lists.js";
import { RULES } from "./what_if.js";

export const FIGURES = {
  price_cap: "Price cap, £",
  decrement: "Decrement, £",
  price_taker_threshold: "Price taker threshold, £",
  excess_rounding_mw: "Round the excess to, MW",
};
export const BELOW = "Announce a smaller excess only as below, MW";

/** @param {Record<string, unknown>} parameters */
export function parameterFields(parameters) {
  const figures = Object.entries(FIGURES).map(([name, label]) =>
    field(label, name, { inputmode: "decimal", initial: parameters[name] }),
  );
  const curve = Array.isArray(parameters.demand_curve) ? curveText(parameters.demand_curve) : "";
  // A rule that is not known is offered too, so that the server refuses it by name.
  const rules = [...new Set([...RULES, String(parameters.clearing_rule)])].map((rule) => [
    rule,
    sentence(rule || "none"),
  ]);
  return [
    h("div.fields.pairs", figures),
    field(BELOW, "excess_below_mw", {
      inputmode: "decimal",
      required: false,
      initial: Number(parameters.excess_below_mw) === 0 ? "" : parameters.excess_below_mw,
      hint: "With 2000, bidders hear only “below 2 GW”. Leave it empty to round every excess.",
    }),
    choice("Clearing rule", "clearing_rule", rules, { chosen: parameters.clearing_rule }),
    field("Demand curve", "demand_curve", {
      tag: "textarea",
      rows: 4,
      initial: curve,
      hint: "One point to a line: MW, then the price.",
    }),
  ];
}

/** @param {Record<string, string>} values */
export function parametersIn(values) {
  const typed = [...Object.keys(FIGURES), "clearing_rule"].map((name) => [name, values[name].trim()]);
  const below = values.excess_below_mw.trim() || "0";
  return { ...Object.fromEntries(typed), excess_below_mw: below, demand_curve: curveIn(values.demand_curve) };
}
