// What the auctioneer and the monitor both see.

import { attendanceCard } from "../desk/attendance.js";
import { h } from "../parts/dom.js";
import { count, megawatts } from "../parts/format.js";
import { tag } from "../parts/notice.js";
import { card } from "../parts/page.js";
import { applicationsTable } from "./applications.js";
import { impactByYear } from "./budget.js";
import { potName } from "./words.js";

export const applicantsOf = (live) =>
  live.resource("companies", { when: ({ type }) => type === "applications_submitted", restMs: 500 });

export const applicantsCard = (live, companies) =>
  attendanceCard(live, companies, [
    { title: "Applications", figure: true, cell: (row) => row.applications, sort: (row) => row.applications },
  ]);

/** Rule 9's finding for each pot. */
export function valuationCard(auction) {
  const finding = (need) => [
    h(
      "h3",
      `${potName(auction, need.pot)} `,
      need.auction_needed ? tag("Auction needed", "warn") : tag("All fit", "good"),
    ),
    h("p", `${megawatts(need.mw)}. ${need.detail}`, h("span.muted", ` (${need.rule})`)),
    impactByYear(need.budget_impact_gbp),
  ];
  return auction.needs.length > 0 && card("Valuation", auction.needs.map(finding));
}

export function applicationsCard(live, applications, options) {
  const table = applicationsTable(live, {
    staff: true,
    none: "No application has been made yet.",
    ...options,
  });
  return () =>
    card(
      [
        table.label,
        applications.value && h("span.muted", count(applications.value.applications.length, "application")),
      ],
      h("div.toolbar", table.filterBox("Find an application")),
      applications.show((found) => table.view(found.applications)),
    );
}
