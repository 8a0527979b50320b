// The exact capacity that remained after each round. Only the auctioneer and the monitor are told it.

import { h } from "../parts/dom.js";
import { totalMw } from "../parts/exact.js";
import { megawatts, pounds } from "../parts/format.js";
import { card } from "../parts/page.js";
import { Table } from "../parts/table.js";

export const CMUS_COLUMN = { title: "CMUs", figure: true, cell: (row) => row.cmus, sort: (row) => row.cmus };

export function remainingCard(live, companies) {
  const table = new Table({
    label: "Remaining capacity",
    key: (closed) => closed.round,
    pageSize: 15,
    cards: true,
    none: "No round has closed yet.",
    columns: [
      { title: "Round", cell: (closed) => closed.round },
      { title: "Floor", figure: true, cell: (closed) => pounds(live.auction.rounds[closed.round - 1].floor) },
      { title: "Remaining", figure: true, name: "strong", cell: (closed) => megawatts(closed.remaining_mw) },
      { title: "Demand", figure: true, cell: (closed) => megawatts(closed.demand_mw) },
      { title: "Exact excess", figure: true, cell: (closed) => megawatts(closed.excess_mw) },
    ],
  });
  return () =>
    card(
      [
        "Remaining capacity",
        companies.value && h("span.muted", `${megawatts(totalMw(companies.value.companies))} entered`),
      ],
      table.view((live.auction.closed_rounds ?? []).toReversed()),
      h("p.hint", "These figures are confidential. Bidders are told only the rounded excess."),
    );
}
