// The result, as much of it as has been released to this seat.

import { disclosedCode } from "../parts/disclosure.js";
import { h } from "../parts/dom.js";
import { decimal, kilowatts, pence, totalMw } from "../parts/exact.js";
import { count, megawatts, number, pounds, years } from "../parts/format.js";
import { empty, tag } from "../parts/notice.js";
import { card, facts } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { PER_KW, spread } from "./standing.js";

const METHODS = {
  exact_match: ["On the demand curve", "supply met demand exactly"],
  lower: ["Just short of demand", "one more CMU cost more than it was worth"],
  upper: ["Just above demand", "the last CMU was worth its cost"],
};
/** At the clearing price, before any indexation. */
const aYear = (mw, price) => pounds(decimal(kilowatts(mw) * pence(price), 2));
const readers = new WeakMap();

/** A function that gives the result, or null while there is none. All the views of one page share a reader. */
export function resultsOf(live) {
  return () => {
    const stage = live.auction.results_stage;
    if (!stage) return null;
    if (!readers.has(live))
      readers.set(live, { stage, resource: live.resource("results", { when: () => false }) });
    const reader = readers.get(live);
    if (reader.stage !== stage) reader.resource.refresh();
    reader.stage = stage;
    return reader.resource.value;
  };
}

function awardsTable(label, results, cards = false) {
  return new Table({
    cards,
    label,
    key: (award) => award.cmu_id,
    text: (award) => `${award.cmu_id} ${award.company} ${award.category ?? ""}`,
    pageSize: 20,
    none: "None of your CMUs has an agreement.",
    columns: [
      { title: "CMU", cell: (award) => award.cmu_id, sort: (award) => award.cmu_id },
      {
        title: "Company",
        name: "words",
        cell: (award) => award.company,
        sort: (award) => award.company,
      },
      {
        title: "Capacity",
        figure: true,
        cell: (award) => [
          megawatts(award.mw),
          award.de_rated_mw && h("small", `of ${megawatts(award.de_rated_mw)} de-rated`),
        ],
        sort: (award) => kilowatts(award.mw),
      },
      { title: "Term", figure: true, cell: (award) => years(award.years), sort: (award) => award.years },
      {
        title: "Payment a year",
        figure: true,
        cell: (award) => aYear(award.mw, results().price),
        sort: (award) => kilowatts(award.mw),
      },
      {
        title: "Class",
        name: "words",
        cell: (award) => award.category ?? "–",
        sort: (award) => award.category ?? "",
      },
    ],
  });
}

function headline(result, role) {
  if (!result.cleared) {
    return h(
      "p",
      "The auction did not clear: capacity still exceeded demand at £0.00. No agreement is awarded.",
    );
  }
  const staff = role === "auctioneer" || role === "monitor";
  const advice = {
    clearing_round: staff
      ? "Bidders and the public know only the clearing round, until the provisional results are released."
      : "The auction has cleared. The price follows when the auctioneer releases the provisional results.",
    provisional: "These results are provisional. They are not yet notice of a capacity agreement.",
  }[result.stage];
  return [
    facts(
      [
        result.price && ["Clearing price", pounds(result.price), h("small", PER_KW)],
        ["Clearing round", `Round ${result.round}`, h("small", spread(result))],
        result.mw && [
          "Capacity bought",
          megawatts(result.mw),
          !result.awards_withheld && h("small", `from ${count(result.awards.length, "CMU")}`),
        ],
        result.annual_cost && ["Cost", pounds(result.annual_cost), h("small", "a year")],
        result.method && ["How it cleared", METHODS[result.method][0], h("small", METHODS[result.method][1])],
      ],
      "large",
    ),
    advice && h("p", advice),
    result.notes?.map((note) => h("p.hint", note)),
  ];
}

const stageTag = ({ stage, cleared }) =>
  ({ provisional: tag("Provisional", "warn"), final: tag("Final", "good") })[stage] ??
  tag(cleared ? "Not yet released" : "Not yet final");

/** The headline figures, once there are any. */
export function resultCard(live) {
  const results = resultsOf(live);
  return () => {
    if (!live.auction.results_stage) return null;
    const result = results();
    if (!result) return card("Result", h("p.loading", "Loading…"));
    const seed = result.lottery_seed && disclosedCode("Lottery seed", result.lottery_seed);
    return card(["Result", stageTag(result)], headline(result, live.role), seed);
  };
}

export function awardCards(live) {
  const results = resultsOf(live);
  const [all, own] = [awardsTable("Agreements", results), awardsTable("Your agreements", results, true)];
  const units =
    live.role === "bidder" ? live.resource("units", { when: ({ type }) => type === "entry_changed" }) : null;
  return () => {
    const result = results();
    if (!result?.cleared || !result.awards) return null;
    const ids = units?.value && new Set(units.value.units.map((unit) => unit.cmu_id));
    const mine = ids && result.awards.filter(({ cmu_id: id }) => ids.has(id));
    const total =
      mine &&
      facts(
        [
          ["Capacity won", megawatts(totalMw(mine)), h("small", count(mine.length, "CMU"))],
          [
            "Payment a year",
            aYear(totalMw(mine), result.price),
            h("small", "before indexation and penalties"),
          ],
        ],
        "large",
      );
    const filter = h("div.toolbar", all.filterBox("Find a CMU or company"));
    return [
      mine && card("Your agreements", mine.length > 0 && total, own.view(mine)),
      result.mw &&
        !result.awards_withheld &&
        card(
          ["All agreements", h("span.muted", number(result.awards.length))],
          filter,
          all.view(result.awards),
        ),
    ];
  };
}

export function resultsTab(live) {
  const [result, awards] = [resultCard(live), awardCards(live)];
  const none = () =>
    live.auction.status === "cancelled"
      ? "A cancelled auction has no result."
      : "The result appears here when the auction ends.";
  return () => [result() ?? card("Result", empty(none())), awards()];
}
