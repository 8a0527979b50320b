// What the monitor may change in a CfD round, and how the answer reads.

import { counted, signed } from "../desk/what_if.js";
import { h } from "../parts/dom.js";
import { decimal, plain } from "../parts/exact.js";
import { field } from "../parts/form.js";
import { megawatts, number, pounds, trimmed } from "../parts/format.js";
import { mills, potName, potsOf, strike } from "./words.js";

const yearsOf = ({ framework }) => Object.keys(framework.days).sort();

const priceRow = ({ pot, name, before, after }) => [
  `Clearing price in pot ${pot}, ${name}`,
  ...[before, after].map((price) => price && strike(price)),
  before && after && signed(decimal(mills(after) - mills(before), 3), strike),
];

export const WHAT_IF = {
  fields: (auction) =>
    potsOf(auction).map(({ id, budget_gbp: budget }) => {
      const sum = (year) =>
        field(`${year}, £`, `${id}:${year}`, {
          inputmode: "decimal",
          required: false,
          placeholder: budget[year] ? number(trimmed(budget[year])) : "None",
        });
      return h(
        "fieldset",
        h("legend", `${potName(auction, id)}: another budget`),
        h("div.fields.narrow", yearsOf(auction).map(sum)),
      );
    }),
  query: (values, auction) =>
    potsOf(auction)
      .flatMap(({ id }) => yearsOf(auction).map((year) => `${id}:${year}`))
      .filter((place) => values[place].trim())
      .map((place) => ["budget", `${place}=${plain(values[place].trim().replace(/^£\s*/, ""))}`]),
  figures({ before, after, difference, prices }) {
    const used = ([year, change]) => [
      `Budget used in ${year}`,
      ...[before, after].map((side) => pounds(side.budget_impact_gbp[year])),
      signed(change, pounds),
    ];
    return [
      [
        "Capacity",
        megawatts(before.mw),
        megawatts(after.mw),
        signed(difference.mw.replace(/0$/, ""), megawatts),
      ],
      counted("Awards", before.winners, after.winners),
      ...prices.map(priceRow),
      ...Object.entries(difference.budget_impact_gbp).map(used),
    ];
  },
  award: (contract) =>
    `${megawatts(contract.mw)} at ${strike(contract.strike_price)}, from ${contract.delivery_year}`,
};
