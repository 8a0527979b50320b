// The companies in an auction, and who has it open.

import { h } from "../parts/dom.js";
import { kilowatts } from "../parts/exact.js";
import { count, megawatts } from "../parts/format.js";
import { tag } from "../parts/notice.js";
import { card } from "../parts/page.js";
import { Table } from "../parts/table.js";

export const companiesOf = (live) =>
  live.resource("companies", { when: ({ type }) => /_disqualified$|^entry_amended$/.test(type) });

/** `more` are the columns that this type of auction has for a company. */
export function attendanceCard(live, companies, more = []) {
  const connections = live.resource("connections", { when: () => false, everyMs: 3000 });
  const who = (row) =>
    row.people.length
      ? [tag("Connected", "good"), " ", row.people.join(", ")]
      : h("span.muted", "Not connected");
  const table = new Table({
    label: "Bidders",
    key: (row) => row.name,
    text: (row) => [row.name, ...row.people, ...(row.members ?? [])].join(" "),
    pageSize: 15,
    columns: [
      {
        title: "Company",
        name: "words",
        cell: (row) => [
          row.name,
          " ",
          row.disqualified && tag("Disqualified", "bad"),
          row.members?.length > 0 &&
            h("small", `A group of ${count(row.members.length, "company", "companies")}`),
        ],
        sort: (row) => row.name,
      },
      ...more,
      live.auction.type === "capacity" && {
        title: "Capacity",
        figure: true,
        cell: (row) => (row.mw ? megawatts(row.mw) : "–"),
        sort: (row) => kilowatts(row.mw ?? "0"),
      },
      { title: "Who is connected", name: "words", cell: who, sort: (row) => row.people.length },
    ],
  });
  return () => {
    const connected = connections.value?.connections ?? [];
    const people = Map.groupBy(connected, ({ company }) => company);
    const rows = (companies.value?.companies ?? [])
      .map((company) => ({ ...company, people: (people.get(company.name) ?? []).map(({ name }) => name) }))
      .sort((a, b) => Math.sign(b.people.length) - Math.sign(a.people.length));
    const staff = (people.get(null) ?? []).map(({ name, role }) => `${name} (${role})`);
    const total = `${rows.filter((row) => row.people.length).length} of ${rows.length} companies connected`;
    return card(
      ["Bidders", companies.value && connections.value && h("span.muted", total)],
      rows.length > table.pageSize && h("div.toolbar", table.filterBox("Find a company")),
      companies.show(() => table.view(rows)),
      staff.length > 0 && h("p.hint", `Staff connected: ${staff.join(", ")}`),
    );
  };
}
