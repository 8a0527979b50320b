// What everyone may know: the announcements, the demand curve, the timetable and the parameters.

import { disclosedCode } from "../parts/disclosure.js";
import { h } from "../parts/dom.js";
import { duration, megawatts, pounds, sentence, trimmed } from "../parts/format.js";
import { day, time } from "../parts/london.js";
import { tag } from "../parts/notice.js";
import { card, columns, facts } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { agreementFacts } from "./agreement_terms.js";
import { curveChart } from "./curves.js";
import { resultsOf } from "./results.js";
import { excess, isRunning, PER_KW, spread } from "./standing.js";

export function announcementsCard(live) {
  const table = new Table({
    label: "Announcements",
    key: (said) => said.round,
    pageSize: 15,
    columns: [
      { title: "Round", cell: (said) => said.round },
      { title: "Price range", cell: spread },
      { title: "Demand at the floor", figure: true, cell: (said) => megawatts(said.demand_mw) },
      {
        title: "Excess at the start",
        figure: true,
        cell: (said) => excess(said, live.auction.parameters) ?? "–",
      },
    ],
  });
  const entered = ({ entered_mw: mw }) => mw && h("span.muted", `${megawatts(mw)} entered`);
  return () =>
    card(["Announcements", entered(live.auction)], table.view(live.auction.announcements.toReversed()));
}

function progress(auction, { number }) {
  const now = auction.round.number;
  if (number < now) return "Closed";
  if (number > now) return isRunning(auction) ? "" : "Not held";
  if (auction.status === "open") return tag("Open", "good");
  if (auction.suspension) return tag("Suspended", "warn");
  return isRunning(auction) ? tag("Next", "info") : tag(sentence(auction.status));
}

/** `source` is anything with an `auction`. */
export function timetableCard(source) {
  const startsDay = ({ number, opens_at: opens }) =>
    number === 1 || day(opens) !== day(source.auction.rounds[number - 2].opens_at);
  const times = (round) => [
    startsDay(round) && h("small", day(round.opens_at)),
    `${time(round.opens_at)} to\u00a0${time(round.closes_at)}`,
  ];
  const table = new Table({
    label: "Timetable",
    key: (round) => round.number,
    rowClass: ({ number }) => {
      const now = source.auction.round.number;
      return number === now ? "current" : (number < now || !isRunning(source.auction)) && "past";
    },
    columns: [
      { title: "Round", cell: (round) => round.number },
      { title: "Price range", cell: spread },
      { title: "Window", name: "folds", cell: times },
      { title: "Progress", cell: (round) => progress(source.auction, round) },
    ],
  });
  return () => card("Timetable", table.view(source.auction.rounds));
}

export function parametersCard({
  parameters,
  timetable,
  note,
  lottery_seed_sha256: seedHash,
  follows,
  returned_mw: returned,
}) {
  const point = ({ mw, price }) => h("div", `${megawatts(trimmed(mw))} at ${pounds(price)}`);
  return card(
    "Parameters",
    note && h("p.prose", note),
    facts([
      ["Price cap", `${pounds(parameters.price_cap)} ${PER_KW}`],
      ["Decrement", `${pounds(parameters.decrement)} a round`],
      ["Price taker threshold", pounds(parameters.price_taker_threshold)],
      ["Demand curve", parameters.demand_curve.map(point)],
      returned && ["Of which returned from earlier auctions", megawatts(trimmed(returned))],
      follows && ["Held after", h("a", { href: `/auctions/${encodeURIComponent(follows)}` }, follows)],
      ["Clearing rule", sentence(parameters.clearing_rule)],
      ["Excess is rounded to", megawatts(trimmed(parameters.excess_rounding_mw))],
      Number(parameters.excess_below_mw) > 0 && [
        "No figure is given below",
        megawatts(trimmed(parameters.excess_below_mw)),
      ],
      ["Recess", duration(timetable.recess_s)],
      ...agreementFacts(parameters.agreements),
      seedHash && ["Lottery seed", disclosedCode("Its SHA-256", seedHash)],
    ]),
  );
}

export function curveCard(live) {
  const results = resultsOf(live);
  return () => card("Demand curve", curveChart(live.auction, { result: results() }));
}

export function overviewTab(live) {
  const [curve, announcements, timetable] = [curveCard(live), announcementsCard(live), timetableCard(live)];
  return () => columns([curve(), announcements()], [timetable(), parametersCard(live.auction)]);
}
