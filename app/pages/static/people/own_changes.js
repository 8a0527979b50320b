// Each change to who can act for the bidder's own company or group.

import { h } from "../parts/dom.js";
import { sentence } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { tag } from "../parts/notice.js";
import { card } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { Table } from "../parts/table.js";

/** @typedef {{ at: string, change: string, whose: string, by: string, by_outsider: boolean }} Change */

export function ownChangesCard() {
  const changes = new Resource("/me/access-changes", { everyMs: 30_000 });
  const table = new Table({
    label: "History of access",
    cards: true,
    pageSize: 8,
    columns: [
      { title: "When", name: "double", cell: (/** @type {Change} */ { at }) => dayAndTime(at) },
      {
        title: "Change",
        name: "whole words",
        cell: (/** @type {Change} */ { change, whose }) => [sentence(change), h("small", whose)],
      },
      {
        title: "By",
        name: "whole words",
        cell: (/** @type {Change} */ row) => [
          row.by,
          " ",
          row.by_outsider && tag("Not your own people", "warn"),
        ],
      },
    ],
  });
  return () =>
    card(
      table.label,
      h("p.hint", "If you did not expect one of these, check your bids and tell the auction monitor."),
      changes.show((/** @type {{ changes: Change[] }} */ found) => table.view(found.changes)),
    );
}
