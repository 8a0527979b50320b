// The clearing calculation, step by step (Guidelines 3.7).

import { around, chart } from "../parts/chart.js";
import { h } from "../parts/dom.js";
import { decimal, kilowatts, pence } from "../parts/exact.js";
import { count, megawatts, pounds, years } from "../parts/format.js";
import { empty, notice, tag } from "../parts/notice.js";
import { card, columns, facts } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { axes, demandLine, demandPoints } from "./curves.js";
import { resultsOf } from "./results.js";
import { PER_KW, spread } from "./standing.js";

/** The outline of the area under the demand curve between two capacities. For drawing only. */
function underDemand(parameters, from, to) {
  const points = [...demandPoints(parameters), [Number.MAX_SAFE_INTEGER, 0]].map((point) =>
    point.map(Number),
  );
  function priceAt(mw) {
    const index = Math.max(
      1,
      points.findIndex(([x]) => x >= mw),
    );
    const [[x0, y0], [x1, y1]] = [points[index - 1], points[index]];
    return x1 === x0 ? y0 : y0 + ((y1 - y0) * (mw - x0)) / (x1 - x0);
  }
  return [
    [from, 0],
    [from, priceAt(from)],
    ...points.filter(([x]) => x > from && x < to),
    [to, priceAt(to)],
    [to, 0],
  ];
}

function areas(parameters, { clearing_rule: rule, cap, net_welfare: sums }) {
  const { pl, ph, ql_mw: ql, qh_mw: qh } = sums;
  const marginal = rule === "marginal_welfare";
  const [under, range] = [underDemand(parameters, Number(ql), Number(qh)), around([ql, qh], 0.8)];
  const top = Math.max(Number(cap), ...under.map(([, price]) => price)) * 1.15;
  const drawn = (description, area) =>
    chart({
      description,
      ...axes(range, [0, top]),
      shapes: [area, demandLine(parameters)],
      marks: [
        { at: [ql, pl], label: "Ql, Pl", side: "below left" },
        { at: [qh, ph], label: "Qh, Ph" },
      ],
    });
  const strip = marginal
    ? [[ql, ph]]
    : [
        [ql, pl],
        [0, pl],
        [0, ph],
      ];
  // The strip is thin and mostly off the chart, yet it is often most of the cost. So both parts are given.
  const block = pounds(decimal(pence(ph) * (kilowatts(qh) - kilowatts(ql)), 2));
  const rise = pounds(decimal((pence(ph) - pence(pl)) * kilowatts(ql), 2));
  const rest = `The strip from Pl to Ph, which runs left to 0 MW, is ${rise}: every other winner gets the higher price too.`;
  return columns(
    [
      h("h3", `Benefit: ${pounds(sums.benefit)} a year`),
      drawn("The benefit is the area under the demand curve from Ql to Qh.", {
        style: "area benefit",
        name: "Benefit",
        points: under,
      }),
      h("p.hint", "The area under the demand curve from Ql to Qh."),
    ],
    [
      h("h3", `Cost: ${pounds(sums.cost)} a year`),
      drawn("The cost is what the upper point adds to the payments.", {
        style: "area cost",
        name: "Cost",
        points: [[ql, 0], ...strip, [qh, ph], [qh, 0]],
      }),
      h(
        "p.hint",
        marginal ? "Ph × (Qh − Ql)." : `Ph × Qh − Pl × Ql. The block from Ql to Qh is ${block}. ${rest}`,
      ),
    ],
  );
}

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
        cell: ({ lottery }) =>
          h("code", { title: lottery }, lottery.length > 16 ? `${lottery.slice(0, 12)}…` : lottery),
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
      areas(parameters, working),
      facts([["Benefit less cost", pounds(sums.balance), h("small", "a year")]], "large"),
      h("p.hint", "In pounds, before rounding: ", h("code", sums.exact_balance)),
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
