// What the monitor may change in a CfD round, and how the answer reads.

import { signed } from "../desk/what_if.js";
import { h } from "../parts/dom.js";
import { plain } from "../parts/exact.js";
import { field } from "../parts/form.js";
import { megawatts, number, pounds, trimmed } from "../parts/format.js";
import { potName, potsOf, strike } from "./words.js";

const yearsOf = ({ framework }) => Object.keys(framework.days).sort();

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
      ["Awards", number(before.winners), number(after.winners)],
      ...prices.map((each) => [
        `Pot ${each.pot}: ${each.name}`,
        ...[each.before, each.after].map((price) => price && strike(price)),
      ]),
      ...Object.entries(difference.budget_impact_gbp).map(used),
    ];
  },
  award: (contract) =>
    `${megawatts(contract.mw)} at ${strike(contract.strike_price)}, from ${contract.delivery_year}`,
};
