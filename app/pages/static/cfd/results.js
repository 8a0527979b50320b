// The result of a CfD round and its notifications, as much as has been released to this seat.

import { disclosedCode } from "../parts/disclosure.js";
import { h } from "../parts/dom.js";
import { kilowatts } from "../parts/exact.js";
import { button } from "../parts/form.js";
import { count, megawatts, number, sentence } from "../parts/format.js";
import { empty, notice, tag } from "../parts/notice.js";
import { card, facts } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { Table } from "../parts/table.js";
import { budgetBars } from "./budget.js";
import { particularsFacts } from "./particulars.js";
import { called, labelledTechnology, mills, phasesText, potName, strike } from "./words.js";

const OUTCOME_TONES = { successful: "good", unsuccessful: "bad", pending: "warn" };

export const isReleased = ({ auction: { results_stage: stage }, role }) =>
  stage === "final" || (stage === "allocated" && ["auctioneer", "monitor"].includes(role));

/** A function that gives a Resource, or null until it is released. A result that was set aside is never shown again. */
export function released(live, part) {
  let [resource, stage] = [null, null];
  live.listen(({ type }) => type === "allocated" && (resource = null));
  return () => {
    if (stage !== live.auction.results_stage) [resource, stage] = [null, live.auction.results_stage];
    return isReleased(live) ? (resource ??= new Resource(`${live.path}/${part}`)) : null;
  };
}

export const awaited = ({ auction }) =>
  empty(
    auction.stage === "cancelled"
      ? "A cancelled round has no result."
      : "This appears once the round has a result that you may see.",
  );

const text = (title, cell) => ({ title, name: "words", cell, sort: cell });
const capacity = {
  title: "Capacity",
  figure: true,
  cell: ({ mw }) => megawatts(mw),
  sort: ({ mw }) => kilowatts(mw),
};
const price = (title, key) => ({
  title,
  figure: true,
  cell: (row) => strike(row[key]),
  sort: (row) => mills(row[key]),
});

function awardsTable(live, label = "Awards") {
  return new Table({
    label,
    key: ({ id }) => id,
    text: (award) => `${award.id} ${award.company} ${labelledTechnology(award)}`,
    pageSize: 20,
    cards: true,
    none: "No application has won.",
    columns: [
      {
        ...text("Application", ({ id }) => id),
        cell: ({ id, late }) => [id, late && [" ", tag("On appeal", "info")]],
      },
      { ...text("Company", ({ company }) => company), name: "double words" },
      { ...text("Technology", labelledTechnology), name: "double words" },
      text("Budget", ({ pot }) => potName(live.auction, pot)),
      capacity,
      price("Strike price", "strike_price"),
      { title: "Delivery year", cell: (award) => award.delivery_year, sort: (award) => award.delivery_year },
    ],
  });
}

function outcomesTable(label) {
  return new Table({
    label,
    text: ({ id, outcome, rule }) => `${id} ${sentence(outcome)} ${rule}`,
    pageSize: 20,
    cards: true,
    none: "There was no bid.",
    columns: [
      {
        ...text("Application", ({ id }) => id),
        name: "whole words",
        cell: (bid) => [bid.id, h("small", bid.default ? "Default bid" : `Bid ${bid.number}`)],
      },
      price("Price", "price"),
      capacity,
      {
        title: "Outcome",
        cell: ({ outcome }) => tag(sentence(outcome), OUTCOME_TONES[outcome]),
        sort: ({ outcome }) => outcome,
      },
      { title: "Why", name: "whole words", cell: ({ reason, rule }) => [reason, h("small", rule)] },
    ],
  });
}

const priceName = ({ kind, limit, delivery_year: year }) =>
  [kind === "general" ? "Clearing price" : `${sentence(kind)}: ${limit}`, year].filter(Boolean).join(", ");

function potCard(auction, result, pot) {
  const prices = pot.clearing_prices?.map((each) => [priceName(each), strike(each.price)]) ?? [];
  return card(
    [`${potName(auction, pot.id)}`, h("span.muted", `${megawatts(pot.mw)}, and the budget that it uses`)],
    prices.length > 0 && facts(prices, "large"),
    budgetBars(result.budget_impact_gbp[pot.id], pot.budget_gbp),
  );
}

function withheldNotice({ pots, bids = [] }) {
  const opened = new Set(bids.map(({ id }) => id));
  const withheld = pots.flatMap(({ need }) => need?.invited ?? []).filter((id) => !opened.has(id));
  return (
    withheld.length > 0 &&
    notice(
      "info",
      `${count(withheld.length, "application")} under appeal.`,
      "A bid stays sealed unless its appeal succeeds (Rule 23).",
    )
  );
}

export function resultsView(live) {
  const [results, awards] = [released(live, "results"), awardsTable(live)];
  const own = awardsTable(live, "Your awards");
  const outcomes = outcomesTable(live.role === "bidder" ? "Your bids" : "Every bid");
  function view(result) {
    const won = [...result.awards, ...result.late_awards.map((award) => ({ ...award, late: true }))];
    const headline = [
      ["Capacity awarded", megawatts(result.mw)],
      [
        "Projects",
        number(result.awards.length),
        result.late_awards.length > 0 && h("small", `and ${result.late_awards.length} on appeal`),
      ],
    ];
    const filter = (table, rows, label) =>
      rows.length > table.pageSize && h("div.toolbar", table.filterBox(label));
    const bids =
      result.bids?.length > 0 &&
      card(outcomes.label, filter(outcomes, result.bids, "Find a bid"), outcomes.view(result.bids));
    const isApplicant = live.role === "bidder" && Boolean(bids);
    const applied = new Set(result.bids?.map(({ id }) => id));
    const ownWon = won.filter(({ id }) => applied.has(id));
    return [
      isApplicant && [card(own.label, own.view(ownWon, "None of your applications has won.")), bids],
      card(
        ["Result", result.stage === "final" ? tag("Final", "good") : tag("Not yet released")],
        facts(headline, "large"),
        h("p.muted", "Strike prices are per MWh, in 2012 prices."),
        result.lottery_seed && disclosedCode("Lottery seed", result.lottery_seed),
      ),
      h(
        "div.tiles",
        result.pots.map((pot) => potCard(live.auction, result, pot)),
      ),
      card(awards.label, filter(awards, won, "Find an award"), awards.view(won)),
      withheldNotice(result),
      !isApplicant && bids,
    ];
  }
  return () => results()?.show(view) ?? card("Result", awaited(live));
}

/** Rule 22. The staff can read them in draft. */
export function notificationsView(live) {
  const notifications = released(live, "notifications");
  const letter = (each) => [
    h("h3", `CfD notification: ${called(each)}`),
    facts([
      ["Applicant", each.company],
      ["Strike price", h("strong", `${strike(each.strike_price)} per MWh`), ", in 2012 prices"],
      ["Technology", `${labelledTechnology(each)}, ${potName(live.auction, each.pot)}`],
      ["Capacity and dates", phasesText(each.phases)],
      ["Delivery year", each.delivery_year],
      ["Dual scheme", each.particulars.dual_scheme_station_mw ? "Yes" : "No"],
      ...particularsFacts(each.particulars),
    ]),
  ];
  const table = new Table({
    label: "CfD notifications",
    key: ({ id }) => id,
    text: (each) => `${called(each)} ${each.company}`,
    none:
      live.role === "bidder" ? "None of your applications has won a contract." : "No application has won.",
    columns: [{ title: "Successful applications", name: "words", cell: letter }],
  });
  const view = ({ issued, notifications: list }) => [
    !issued && notice("warn", "Drafts.", "They are issued when the results are finalised."),
    list.length > 0 &&
      h(
        "div.toolbar",
        table.filterBox("Find a notification"),
        h("span.spacer"),
        button(`Print ${count(Math.min(table.pageSize, table.matching(list).length), "notification")}`, () =>
          print(),
        ),
      ),
    table.view(list),
  ];
  return () => card(table.label, notifications()?.show(view) ?? awaited(live));
}

export const resultsTab = { id: "results", label: "Results", make: resultsView };
export const notificationsTab = { id: "notifications", label: "Notifications", make: notificationsView };
