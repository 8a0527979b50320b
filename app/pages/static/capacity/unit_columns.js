// The columns that describe a CMU and what stands for it, for a bidder and for the monitor.

import { h } from "../parts/dom.js";
import { kilowatts, pence } from "../parts/exact.js";
import { megawatts, pounds, sentence, years } from "../parts/format.js";
import { tag } from "../parts/notice.js";
import { amendmentText } from "./bid_words.js";

const TONES = { in: "good", awarded: "good", awaiting_results: "info", disqualified: "bad" };
const status = (unit) => (unit.current.price_maker ? "Price maker" : "Price taker");
const held = (unit) => unit.award ?? unit.current;

export const changesCmus = ({ type }) => !/^(message_sent|call_|code_sheet|bids_refused)/.test(type);
export const unitText = (unit) =>
  `${unit.cmu_id} ${unit.company} ${unit.technology ?? ""} ${status(unit)} ${sentence(unit.state)}`;

export function amendmentLines(unit) {
  return unit.amendments.map((amendment, index) =>
    h("div", amendmentText(amendment), index < unit.amendments_in_effect && h("span.muted", " (in effect)")),
  );
}

/** By name, so that each table can arrange them. */
export function unitColumns(live) {
  function state(unit) {
    const { round, status: stage } = live.auction;
    const leaving = unit.state === "in" && unit.exit_round === round.number && stage !== "cancelled";
    return leaving ? tag("Leaving this round", "warn") : tag(sentence(unit.state), TONES[unit.state]);
  }
  function exitBid({ exit_price: price, exit_round: round, state: standing }) {
    if (price === null) return h("span.muted", "None");
    if (standing === "disqualified") return h("span.muted", pounds(price));
    const note =
      round > live.auction.round.number ? `proxy, round ${round}` : round ? `round ${round}` : "stays in";
    return [h("strong", pounds(price)), h("small", note)];
  }
  const changed = (unit, key, write) => [
    write(held(unit)[key]),
    held(unit)[key] !== unit[key] && h("small", `was ${write(unit[key])}`),
  ];
  const technology = (unit) => unit.technology ?? "–";
  return {
    company: { title: "Company", name: "words", cell: (unit) => unit.company, sort: (unit) => unit.company },
    technology: { title: "Technology", name: "words", cell: technology, sort: technology },
    capacity: {
      title: "Capacity",
      figure: true,
      cell: (unit) => changed(unit, "mw", megawatts),
      sort: (unit) => kilowatts(held(unit).mw),
    },
    term: {
      title: "Term",
      figure: true,
      cell: (unit) => [
        changed(unit, "years", years),
        unit.years_sought > unit.years && h("small", `not ${unit.years_sought}, in a T-1`),
      ],
      sort: (unit) => held(unit).years,
    },
    status: { title: "Price status", cell: status, sort: status },
    standing: { title: "Standing", cell: state, sort: (unit) => unit.state },
    exitBid: {
      title: "Exit bid",
      figure: true,
      cell: exitBid,
      sort: ({ exit_price: price }) => (price === null ? -1n : pence(price)),
    },
  };
}
