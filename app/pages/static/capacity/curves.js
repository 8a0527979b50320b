// The demand curve, alone or against supply.

import { around, chart } from "../parts/chart.js";
import { megawatts, pounds, trimmed } from "../parts/format.js";
import { isRunning, PER_KW, spread } from "./standing.js";

export const axes = (xRange, yRange) => ({
  x: { range: xRange, title: "Capacity, MW" },
  y: { range: yRange, title: `Price, £ ${PER_KW}` },
});

/** Flat at the cap to the left of the first point, and zero to the right of the last. */
export function demandPoints({ demand_curve: curve, price_cap: cap }) {
  return [[0, cap], ...curve.map(({ mw, price }) => [mw, price]), [curve.at(-1).mw, 0]];
}

export const demandLine = (parameters) => ({
  style: "line demand",
  name: "Demand",
  points: demandPoints(parameters),
});

/** `steps` rise in price, and each gives the capacity from that price up. */
export function supplyLine(steps, topPrice) {
  const points = steps.flatMap(({ mw, price }, index) => [
    [mw, price],
    [mw, steps[index + 1]?.price ?? topPrice],
  ]);
  return { style: "line supply", name: "Supply, by the bids that stand", points };
}

/** `result` adds the clearing point or price, and `steps` the supply curve. */
export function curveChart({ parameters, round, announcements, status }, { result, steps } = {}) {
  const curve = parameters.demand_curve;
  const range = around(
    [...curve.map(({ mw }) => mw), ...(steps ? [steps[0].mw, steps.at(-1).mw] : [])],
    0.12,
  );
  const across = (price) => range.map((mw) => [mw, price]);
  const said = announcements.at(-1);
  const sideOf = (mw) => (Number(mw) > (range[0] + range[1]) / 2 ? "below left" : "above right");
  const point = (mw, price, words) => ({
    at: [mw, price],
    side: sideOf(mw),
    label: `${words} ${megawatts(trimmed(mw))}`,
  });
  const points = curve.map(({ mw, price }) => `${megawatts(trimmed(mw))} at ${pounds(price)}`).join(", ");
  const sought =
    isRunning({ status }) &&
    said &&
    Number(said.floor) > 0 &&
    point(said.demand_mw, said.floor, "Demand at the floor:");
  return chart({
    description: `The demand curve runs through ${points}.${steps ? " The supply curve is drawn against it." : ""}`,
    ...axes(range, [0, Number(parameters.price_cap) * 1.07]),
    shapes: [
      status !== "cancelled" && {
        style: "area band",
        name: `Round ${round.number}: ${spread(round)}`,
        points: [...across(round.cap), ...across(round.floor).reverse()],
      },
      demandLine(parameters),
      steps && supplyLine(steps, parameters.price_cap),
      result?.price && {
        style: "line price",
        name: `Clearing price, ${pounds(result.price)}`,
        points: across(result.price),
      },
    ],
    marks: [result?.price && result.mw ? point(result.mw, result.price, "Bought:") : sought],
  });
}
