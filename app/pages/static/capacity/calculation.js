// The clearing calculation, step by step (Guidelines 3.7).

import { disclosedCode } from "../parts/disclosure.js";
import { h } from "../parts/dom.js";
import { count, megawatts, pounds, years } from "../parts/format.js";
import { empty, notice, tag } from "../parts/notice.js";
import { card, facts } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { resultsOf } from "./results.js";
import { PER_KW, spread } from "./standing.js";
import { welfareCharts } from "./welfare_charts.js";

function rankedTable(addedBack) {
  return new Table({
    label: "Relevant exit bids",
    key: (bid) => bid.rank,
    none: "There was no exit bid in the clearing round.",
    rowClass: (bid) => bid.rank === addedBack() && "current",
    columns: [
      { title: "Rank", cell: (bid) => bid.rank },
      { title: "CMU", cell: (bid) => bid.cmu_id },
      { title: "Exit bid", figure: true, cell: (bid) => pounds(bid.price) },
      { title: "Capacity", figure: true, cell: (bid) => megawatts(bid.mw) },
      { title: "Term", figure: true, cell: (bid) => years(bid.years) },
      {
        title: "Lottery",
        cell: ({ lottery }) => (lottery.length > 16 ? disclosedCode("Number", lottery) : lottery),
      },
      { title: "Supply with it", figure: true, cell: (bid) => megawatts(bid.supply_mw) },
      { title: "Demand at its price", figure: true, cell: (bid) => megawatts(bid.demand_mw) },
      { title: "Outcome", cell: (bid) => (bid.rank <= addedBack() ? tag("Added back", "good") : tag("Out")) },
    ],
  });
}

function steps({ parameters }, result, ranked) {
  const { calculation: working } = result;
  const sums = working.net_welfare;
  const atFloor = `At the floor of round ${result.round} (${spread(result)}), ${megawatts(working.remaining_mw)} remained against a demand of ${megawatts(working.demand_mw)}.`;
  const decided = notice("info", `${working.rule}.`, working.explanation);
  if (!result.cleared) return [["The last round", h("p", atFloor), decided]];
  const point = (price, mw) => [megawatts(mw), h("small", `at ${pounds(price)}`)];
  return [
    [
      "Find the clearing round",
      h("p", atFloor, " It is the first round in which supply did not exceed demand."),
    ],
    [
      "Rank that round's exit bids",
      h(
        "p",
        "By lowest price, then largest capacity, then shortest term, then the lottery. Each is added back to supply in turn.",
      ),
      ranked.view(working.ranked_bids),
      working.lottery_decided && notice("warn", "The lottery decided which of some equal bids won."),
    ],
    sums && [
      "Find the points on each side of the demand curve",
      h("p", "No point lies exactly on the curve."),
      facts(
        [
          ["Lower point: Ql, Pl", point(sums.pl, sums.ql_mw)],
          ["Upper point: Qh, Ph", point(sums.ph, sums.qh_mw)],
        ],
        "large",
      ),
    ],
    sums && [
      "Weigh the benefit against the cost",
      welfareCharts(parameters, working),
      facts([["Benefit less cost", pounds(sums.balance), h("small", "a year")]], "large"),
      disclosedCode("The exact figure, in pounds", sums.exact_balance),
    ],
    [
      "Decide",
      decided,
      h(
        "p.strong",
        `${megawatts(result.mw)} from ${count(result.awards.length, "CMU")} at ${pounds(result.price)} ${PER_KW}.`,
      ),
    ],
  ].filter(Boolean);
}

export function calculationTab(live) {
  const results = resultsOf(live);
  const ranked = rankedTable(() => results().calculation.bids_added_back);
  return () => {
    const result = results();
    if (result)
      return steps(live.auction, result, ranked).map(([title, ...body], index) =>
        card(`${index + 1}. ${title}`, body),
      );
    const waiting =
      live.auction.status === "cancelled"
        ? "A cancelled auction has no calculation."
        : "The working appears here when the auction ends.";
    return card("Clearing calculation", empty(live.auction.results_stage ? "Loading…" : waiting));
  };
}
