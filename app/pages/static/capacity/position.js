// A bidder's position, from its own bids and the announcements alone.

import { cached } from "../parts/cached.js";
import { chart } from "../parts/chart.js";
import { h } from "../parts/dom.js";
import { decimal, kilowatts, pence } from "../parts/exact.js";
import { count, megawatts, number, pounds } from "../parts/format.js";
import { empty } from "../parts/notice.js";
import { card, facts } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { roundOf } from "./bid_words.js";
import { excess, isRunning, spread } from "./standing.js";

/** @typedef {Record<string, any>} Line */
/** @typedef {{ price: string, round: number, kw: bigint, exits: boolean }} Drop */

/** @param {bigint} kw */
const mw = (kw) => decimal(kw, 3);
/** @param {Drop[]} drops */
const totalKw = (drops) => drops.reduce((sum, { kw }) => sum + kw, 0n);

/**
 * Each fall in a CMU's capacity as the price falls: a switch to its pre-refurbishment state, and its exit.
 * @param {Line} parameters
 * @param {Line} unit
 * @returns {Drop[]}
 */
function dropsOf(parameters, unit) {
  const change = unit.amendments.find((/** @type {Line} */ each) => each.to_pre_refurbishment);
  const lastKw = BigInt(kilowatts(change ? unit.pre_refurbishment.mw : unit.mw));
  /** @type {[string | undefined, bigint, boolean][]} */
  const drops = [
    [change?.price, BigInt(kilowatts(unit.mw)) - lastKw, false],
    [unit.exit_price, lastKw, true],
  ];
  return drops.flatMap(([price, kw, exits]) => {
    const round = roundOf(parameters, price);
    return price && round ? [{ price, round, kw, exits }] : [];
  });
}

/**
 * @param {Line[]} units
 * @param {Line} auction
 */
function positionOf(units, { parameters, round, rounds }) {
  const entered = units.filter((unit) => unit.state !== "disqualified");
  const enteredKw = entered.reduce((sum, unit) => sum + kilowatts(unit.mw), 0n);
  const drops = entered.flatMap((unit) => dropsOf(parameters, unit));
  drops.sort((a, b) => Number(pence(b.price) - pence(a.price)));
  let leftKw = enteredKw;
  const ladder = rounds.flatMap((/** @type {Line} */ each) => {
    const own = drops.filter((drop) => drop.round === each.number);
    leftKw -= totalKw(own);
    const exits = own.filter((drop) => drop.exits).length;
    return own.length || each.number === round.number ? [{ ...each, exits, kw: totalKw(own), leftKw }] : [];
  });
  return {
    enteredKw,
    drops,
    ladder,
    stillIn: entered.filter((unit) => unit.state === "in").length,
    inKw: enteredKw - totalKw(drops.filter((drop) => drop.round < round.number)),
    leavingKw: totalKw(drops.filter((drop) => drop.round === round.number)),
    proxyKw: totalKw(drops.filter((drop) => drop.round > round.number)),
    unbidKw: leftKw,
  };
}

/** @typedef {ReturnType<typeof positionOf>} Position */

/**
 * Both charts have the same axis, on which the price falls from left to right.
 * @param {Line} auction
 * @param {number} top
 */
function frame({ parameters, round, status }, top) {
  const band = [
    [round.cap, 0],
    [round.cap, top],
    [round.floor, top],
    [round.floor, 0],
  ];
  return {
    x: { range: [Number(parameters.price_cap), 0], title: "" },
    band: status !== "cancelled" && { style: "area band", points: band },
  };
}

/** @param {Line} auction */
function excessChart(auction) {
  const told = auction.announcements.filter(
    (/** @type {Line} */ each) => each.excess_mw ?? each.excess_below_mw,
  );
  /** @param {Line} each */
  const figure = (each) => Number(each.excess_mw ?? each.excess_below_mw);
  if (!told.length) return h("p.hint", "The excess capacity is announced from round 2, and is charted here.");
  const most = Math.max(...told.map(figure), Number(auction.parameters.excess_rounding_mw));
  const [scale, unit] = most >= 2000 ? [1000, "GW"] : [1, "MW"];
  const { x, band } = frame(auction, (1.1 * most) / scale);
  const gap = Number(auction.parameters.decrement) / 8;
  /** @param {Line} each */
  function bar(each) {
    const [left, right, top] = [Number(each.cap) - gap, Number(each.floor) + gap, figure(each) / scale];
    const points = [
      [left, 0],
      [left, top],
      [right, top],
      [right, 0],
    ];
    return each.excess_mw ? { style: "area excess", points } : { style: "line excess", points };
  }
  /** @param {Line} each */
  const words = (each) => `round ${each.round}, ${excess(each, auction.parameters)}`;
  return chart({
    description: `The excess announced at the start of each round: ${told.map(words).join("; ")}.`,
    x,
    y: { range: [0, (1.1 * most) / scale], title: `Excess announced as each round opens, ${unit}`, ticks: 3 },
    shapes: [band, ...told.map(bar)],
  });
}

/**
 * @param {Line} auction
 * @param {Position} position
 */
function ownChart(auction, { enteredKw, drops }) {
  let leftKw = enteredKw;
  const points = [[auction.parameters.price_cap, mw(leftKw)]];
  for (const { price, kw } of drops) points.push([price, mw(leftKw)], [price, mw((leftKw -= kw))]);
  const top = 1.1 * Math.max(...points.map(([, each]) => Number(each)), 0.001);
  const { x, band } = frame(auction, top);
  return chart({
    description: "Your capacity as the price falls. The ladder of your exits gives the figures.",
    x: { ...x, title: "Price, £ per kW per year" },
    y: { range: [0, top], title: "Your capacity as the price falls, MW", ticks: 3 },
    shapes: [band, { style: "line demand", points: [...points, ["0", mw(leftKw)]] }],
  });
}

/** @param {any} live */
function ladderTable(live) {
  return new Table({
    label: "Your exits by round",
    key: (/** @type {Line} */ each) => each.number,
    rowClass: (/** @type {Line} */ each) =>
      each.number === live.auction.round.number
        ? "current"
        : each.number < live.auction.round.number && "past",
    pageSize: 100,
    columns: [
      { title: "Round", cell: (/** @type {Line} */ each) => [each.number, h("small", spread(each))] },
      {
        title: "Leaves, MW",
        figure: true,
        cell: (/** @type {Line} */ each) => [
          number(mw(each.kw)),
          h("small", each.kw && !each.exits ? "amended" : count(each.exits, "CMU")),
        ],
      },
      { title: "Still in, MW", figure: true, cell: (/** @type {Line} */ each) => number(mw(each.leftKw)) },
    ],
  });
}

/**
 * Only bids that have been submitted are counted.
 * @param {any} live
 * @param {any} units
 */
export function positionViews(live, units) {
  const ladder = ladderTable(live);
  const views = cached((/** @type {Line[]} */ all, /** @type {Line} */ auction) => {
    const position = positionOf(all, auction);
    const figures = [
      [
        "Still in",
        megawatts(mw(position.inKw)),
        h("small", `${position.stillIn} of ${count(all.length, "CMU")}`),
      ],
      [
        "Leaving this round",
        megawatts(mw(position.leavingKw)),
        h("small", `above ${pounds(auction.round.floor)}`),
      ],
      ["Covered by proxy bids", megawatts(mw(position.proxyKw)), h("small", "leaves in later rounds")],
      ["No exit bid", megawatts(mw(position.unbidKw)), h("small", "stays in at any price")],
    ];
    return {
      figures:
        isRunning(auction) &&
        h("section.card.position", { "aria-label": "Your position" }, facts(figures, "large")),
      aside: [
        card("Excess and your bids", excessChart(auction), ownChart(auction, position)),
        card(
          "Your exits",
          position.drops.length ? ladder.view(position.ladder) : empty("You have submitted no exit bid."),
        ),
      ],
    };
  });
  return () => (units.value?.units.length ? views(units.value.units, live.auction) : null);
}
