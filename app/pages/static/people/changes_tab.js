// The log of changes to people and groups.

import { h } from "../parts/dom.js";
import { sentence } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { card } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { Table } from "../parts/table.js";
import { roleOf } from "./parts.js";

/** @typedef {{ number: number, at: string, change: string, actor: { name: string }, before: any, after: any }} Change */

/** @param {any} side */
function described(side) {
  if (side.changes) return side.changes.join("; ");
  if ("encrypted" in side) return `The whole database, ${side.encrypted ? "encrypted" : "not encrypted"}`;
  if (side.companies) return `${side.name}: ${side.companies.join("; ")}`;
  return [side.name, side.email, roleOf(side), side.administrator && "administrator", side.company]
    .filter(Boolean)
    .join(", ");
}

/** @param {Change} change */
const sides = ({ before, after }) => [...new Set([after, before].filter(Boolean).map(described))];

/** @param {Change} change */
function whom(change) {
  const [now, was] = sides(change);
  return [now, was && h("small", `Was ${was}`)];
}

export function changesTab() {
  const changes = new Resource("/access-changes", { everyMs: 10_000 });
  const table = new Table({
    label: "Changes to access",
    key: (/** @type {Change} */ change) => change.number,
    text: (/** @type {Change} */ change) =>
      [sentence(change.change), change.actor.name, ...sides(change)].join(" "),
    cards: true,
    pageSize: 20,
    columns: [
      { title: "When", name: "double", cell: (/** @type {Change} */ { at }) => dayAndTime(at) },
      {
        title: "Change",
        name: "words",
        cell: (/** @type {Change} */ row) => [sentence(row.change), h("small", `by ${row.actor.name}`)],
      },
      { title: "Whose", name: "whole words", cell: whom },
    ],
  });
  return () =>
    card(
      [table.label, h("span.muted", "The latest thousand")],
      h("div.toolbar", table.filterBox("Find a change")),
      changes.show((/** @type {{ changes: Change[] }} */ found) => table.view(found.changes)),
    );
}
