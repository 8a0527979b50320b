// Sums by year: a project's impact, a pot's budget, and one against the other.

import { h } from "../parts/dom.js";
import { pence } from "../parts/exact.js";
import { megawatts, pounds, trimmed } from "../parts/format.js";
import { tag } from "../parts/notice.js";
import { card, facts } from "../parts/page.js";
import { potName, potsOf, technologyName } from "./words.js";

export const impactByYear = (impact) =>
  facts(
    Object.entries(impact).map(([year, sum]) => [year, pounds(sum)]),
    "years",
  );

/** Each year's bar is drawn to one scale, with a line at its budget. A year with no budget has none to spend. */
export function budgetBars(used, budget) {
  const most = Math.max(1, ...[used, budget].flatMap(Object.values).map(Number));
  const share = (sum) => `${((99 * Number(sum)) / most).toFixed(2)}%`;
  function line([year, sum]) {
    const limit = budget[year] ?? "0";
    const over = pence(sum) > pence(limit);
    return h(
      "li",
      h("strong", year),
      h(
        "span",
        `${pounds(sum)} of ${pounds(trimmed(limit).replace(/\.\d$/, "$&0"))} `,
        over && tag("Over", "bad"),
      ),
      h(
        "svg",
        { "aria-hidden": "true" },
        h("rect.room", { width: share(limit), height: "100%" }),
        h("rect", { class: over ? "over" : "used", width: share(sum), height: "100%" }),
        h("line", { x1: share(limit), x2: share(limit), y2: "100%" }),
      ),
    );
  }
  return h("ul.budget-bars", Object.entries(used).map(line));
}

const limitText = ({ mw, gbp, soft }) =>
  `${mw ? megawatts(mw) : `${pounds(gbp)} a year`}${soft ? ", soft" : ""}`;
const names = (technologies) => technologies.map(technologyName).join(", ");

/** The budget notice, as it stands. */
export function potCards(auction) {
  const limit = (kind) => (each) => [
    `${kind}: ${each.id}`,
    `${limitText(each)}, for ${names(each.technologies) || "any technology"}${each.label ? ` with the label “${each.label}”` : ""}`,
  ];
  const inflator = trimmed(auction.budget_inflator);
  return potsOf(auction).map((pot) =>
    card(
      potName(auction, pot.id),
      pot.note && h("p.prose", pot.note),
      impactByYear(pot.budget_gbp),
      facts([
        inflator !== "1" && [
          "Price base",
          `Each sum is multiplied by ${inflator}, to the prices of the bids`,
        ],
        ["Technologies", names(pot.technologies)],
        pot.capacity_cap && ["Capacity cap", limitText(pot.capacity_cap)],
        ...pot.minima.map(limit("Minimum")),
        ...pot.maxima.map(limit("Maximum")),
      ]),
    ),
  );
}
