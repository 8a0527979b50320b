// What everyone may know of a CfD round: its stages, its budget, its prices and the changes to its timetable.

import { disclosedCode } from "../parts/disclosure.js";
import { h } from "../parts/dom.js";
import { eventName } from "../parts/format.js";
import { card, columns, facts } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { potCards } from "./budget.js";
import { EVENT_WORDS } from "./event_words.js";
import { stageList } from "./standing.js";
import { bidLimits, potsOf, strike, technologyName } from "./words.js";

function pricesCard({ framework, ...auction }) {
  const prices = framework.administrative_strike_prices;
  const line = (id) => {
    const years = Object.keys(prices[id]).sort();
    const isLevel = new Set(Object.values(prices[id])).size === 1;
    const text = isLevel
      ? strike(prices[id][years[0]])
      : years.map((year) => strike(prices[id][year])).join(", ");
    return [technologyName(id), text, [...new Set([years[0], years.at(-1)])].join(" to ")];
  };
  const titles = ["Technology", "Per MWh", "Delivery years"];
  const table = new Table({
    label: "Administrative strike prices",
    pageSize: 100,
    columns: titles.map((title, at) => ({
      title,
      figure: at === 1,
      name: !at && "words",
      cell: (row) => row[at],
    })),
  });
  return card(
    table.label,
    table.view(
      potsOf({ framework, ...auction })
        .flatMap((pot) => pot.technologies)
        .map(line),
    ),
  );
}

function termsCard({ framework, note, timetable, lottery_seed_sha256: seedHash }) {
  const [inAll, inAYear] = bidLimits(framework);
  return card(
    "Terms",
    note && h("p.prose", note),
    facts([
      ["Framework", framework.name ?? `The ${framework.rule_set} rules`],
      ["Bids", `${inAll} for an application, ${inAYear} to a delivery year`],
      ...Object.entries(framework.most_bids_by_technology).map(([id, most]) => [
        `Bids: ${technologyName(id)}`,
        `${most} for an application`,
      ]),
      [
        "Deadlines",
        timetable.working_day_s
          ? `A working day lasts ${timetable.working_day_s} s`
          : "17:00 London time, on a working day",
      ],
      seedHash && ["Lottery seed", disclosedCode("Its SHA-256", seedHash)],
    ]),
  );
}

function changesCard({ changes }) {
  const item = (change) =>
    h(
      "li",
      h("strong", `${eventName(change.type)}. `),
      EVENT_WORDS[change.type](change),
      h("p.prose", change.reason),
    );
  return (
    changes.length > 0 && card("Changes to the timetable", h("ol.messages", changes.toReversed().map(item)))
  );
}

export const roundView = (auction) => [
  card("Stages", stageList(auction)),
  columns([changesCard(auction), potCards(auction)], [pricesCard(auction), termsCard(auction)]),
];

export const roundTab = {
  id: "round",
  label: "Budget and terms",
  make: (live) => () => roundView(live.auction),
};
