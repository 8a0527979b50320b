// What the monitor may change in a capacity auction, and how the answer reads.

import { counted, signed } from "../desk/what_if.js";
import { h } from "../parts/dom.js";
import { choice, field } from "../parts/form.js";
import { megawatts, pounds, sentence, years } from "../parts/format.js";
import { curveIn, curveText } from "./typed_lists.js";

export const RULES = ["net_welfare", "no_overshoot", "marginal_welfare"];

export const WHAT_IF = {
  fields: ({ parameters }) => [
    field("Demand curve", "curve", {
      tag: "textarea",
      rows: 4,
      initial: curveText(parameters.demand_curve),
      hint: "One point to a line: MW, then the price.",
    }),
    h(
      "div.fields.pairs",
      field("Add to every point, MW", "shift", { required: false, placeholder: "-500" }),
      choice(
        "Clearing rule",
        "rule",
        RULES.map((rule) => [rule, sentence(rule)]),
        { chosen: parameters.clearing_rule },
      ),
    ),
  ],
  query({ curve, shift, rule }, { parameters }) {
    const points = (list) => list.map(({ mw, price }) => `${mw}:${price}`).join();
    const typed = points(curveIn(curve));
    return [
      ["demand_curve", typed === points(parameters.demand_curve) ? "" : typed],
      ["shift_mw", shift.trim().replace("−", "-")],
      ["clearing_rule", rule === parameters.clearing_rule ? "" : rule],
    ];
  },
  figures({ before, after, difference }) {
    const row = (title, key, written) => [
      title,
      ...[before, after].map((side) => (side[key] === null ? "Does not clear" : written(side[key]))),
      difference[key] && signed(difference[key], written),
    ];
    return [
      row("Clearing price", "price", pounds),
      row("Capacity", "mw", megawatts),
      row("Cost a year", "annual_cost", pounds),
      counted("Agreements", before.winners, after.winners),
      counted("Clearing round", before.round, after.round),
    ];
  },
  award: (agreement) => `${megawatts(agreement.mw)} for ${years(agreement.years)}`,
};
