// The benefit and the cost of the upper point, drawn so that whichever part decides can be seen.

import { around, chart } from "../parts/chart.js";
import { h } from "../parts/dom.js";
import { decimal, kilowatts, pence } from "../parts/exact.js";
import { pounds } from "../parts/format.js";
import { columns } from "../parts/page.js";
import { axes, demandLine, demandPoints } from "./curves.js";

/** @typedef {Record<string, any>} Line */

/**
 * The outline of the area under the demand curve between two capacities. For drawing only.
 * @param {any} parameters
 * @param {number} from
 * @param {number} to
 */
function underDemand(parameters, from, to) {
  const points = [...demandPoints(parameters), [Number.MAX_SAFE_INTEGER, 0]].map((point) =>
    point.map(Number),
  );
  /** @param {number} mw */
  function priceAt(mw) {
    const index = Math.max(
      1,
      points.findIndex(([x]) => x >= mw),
    );
    const [[x0, y0], [x1, y1]] = [points[index - 1], points[index]];
    return x1 === x0 ? y0 : y0 + ((y1 - y0) * (mw - x0)) / (x1 - x0);
  }
  const between = points.filter(([x]) => x > from && x < to);
  return [[from, 0], [from, priceAt(from)], ...between, [to, priceAt(to)], [to, 0]];
}

/** @type {(left: unknown, right: unknown, low: unknown, high: unknown) => unknown[][]} */
const box = (left, right, low, high) => [
  [left, low],
  [left, high],
  [right, high],
  [right, low],
];

/**
 * The two charts have different scales, so only these bars compare the amounts.
 * @param {Line} sums
 * @param {string} block
 */
function bars({ benefit, cost }, block) {
  const most = Math.max(Number(benefit), Number(cost)) || 1;
  /** @type {(style: string, from: number, to: number) => unknown} */
  const part = (style, from, to) =>
    h(`rect.${style}`, {
      x: `${(100 * from) / most}%`,
      width: `${(100 * Math.max(to - from, 0)) / most}%`,
      height: "100%",
    });
  /** @type {(title: string, amount: string, ...parts: unknown[]) => unknown} */
  const bar = (title, amount, ...parts) => [
    h("h3", `${title}: ${pounds(amount)} a year`),
    h("svg.amount", { "aria-hidden": "true" }, parts),
  ];
  return h(
    "div.chart.amounts",
    bar("Benefit", benefit, part("benefit", 0, Number(benefit))),
    bar("Cost", cost, part("cost", 0, Number(block)), part("strip", Number(block), Number(cost))),
  );
}

/**
 * @param {any} parameters
 * @param {Line} calculation
 */
export function welfareCharts(parameters, { clearing_rule: rule, cap, net_welfare: sums }) {
  const { pl, ph, ql_mw: ql, qh_mw: qh } = sums;
  const block = decimal(pence(ph) * (kilowatts(qh) - kilowatts(ql)), 2);
  const strip = decimal((pence(ph) - pence(pl)) * kilowatts(ql), 2);
  const under = underDemand(parameters, Number(ql), Number(qh));
  const top = Math.max(Number(cap), ...under.map(([, price]) => price)) * 1.15;
  const marks = [
    { at: [ql, pl], label: "Ql, Pl", side: "below left" },
    { at: [qh, ph], label: "Qh, Ph", side: "above left" },
  ];
  const extra = [
    h("h3", "The extra capacity"),
    chart({
      description:
        "The benefit is the area under the demand curve from Ql to Qh, and its cost is the block under Ph.",
      ...axes(around([ql, qh], 0.8), [0, top]),
      shapes: [
        { style: "area benefit", name: `Benefit, ${pounds(sums.benefit)}`, points: under },
        { style: "line cost", name: `Cost of the extra MW, ${pounds(block)}`, points: box(ql, qh, 0, ph) },
        demandLine(parameters),
      ],
      marks,
    }),
    h(
      "p.hint",
      "The benefit is the area under the demand curve from Ql to Qh. Those MW cost Ph × (Qh − Ql).",
    ),
  ];
  const others = rule !== "marginal_welfare" &&
    pence(strip) > 0n && [
      h("h3", "The higher price for every other winner"),
      chart({
        description: "The strip from Pl to Ph runs from 0 MW to Ql.",
        ...axes([0, Number(qh) * 1.03], around([pl, ph], 1)),
        shapes: [
          {
            style: "area strip",
            name: `Cost of the higher price, ${pounds(strip)}`,
            points: box(0, ql, pl, ph),
          },
        ],
        marks,
      }),
      h(
        "p.hint",
        "Every other winner is paid Ph in place of Pl, which costs (Ph − Pl) × Ql. The price axis is magnified.",
      ),
    ];
  return [bars(sums, block), others ? columns(extra, others) : extra];
}
