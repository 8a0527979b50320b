// Who has entered: the CMUs and the groups. Until round 1 opens, the auctioneer corrects them here.

import { h } from "../parts/dom.js";
import { sheetButtons } from "../parts/download.js";
import { totalMw } from "../parts/exact.js";
import { button } from "../parts/form.js";
import { count, megawatts } from "../parts/format.js";
import { notice } from "../parts/notice.js";
import { card } from "../parts/page.js";
import { groupsTable } from "../people/group_form.js";
import { corrections } from "./entry_forms.js";
import { entryTable, REVIEW_COLUMN } from "./entry_table.js";

/** @param {any[]} units */
export function statusSummary(units) {
  const takers = units.filter((unit) => !unit.price_maker);
  return `${count(units.length, "CMU")}, of which ${count(takers.length, "price taker")} (${megawatts(totalMw(takers))})`;
}

/** @param {any} live */
function make(live) {
  const when = (/** @type {{ type: string }} */ { type }) =>
    /^entry_(amended|reviewed)$|_disqualified$/.test(type);
  const entry = live.resource("entry", { when, restMs: 200 });
  const correct = corrections(live, entry);
  const mayAmend = () => live.role === "auctioneer" && live.auction.entry_open;
  /** @param {any} unit */
  const controls = (unit) =>
    mayAmend() && [
      button("Correct", () => correct.unit(unit), { class: "link", "aria-label": `Correct ${unit.cmu_id}` }),
      button("Remove", () => correct.remove(unit), { class: "link", "aria-label": `Remove ${unit.cmu_id}` }),
    ];
  const cmus = entryTable("Entered CMUs", [
    REVIEW_COLUMN,
    mayAmend() && { title: "Actions", name: "whole", cell: controls },
  ]);
  const groups = groupsTable("No group. Each company bids for itself.", () =>
    mayAmend()
      ? [
          ["Change", correct.group],
          ["Dissolve", correct.dissolve],
        ]
      : [],
  );
  /** @param {{ units: any[], groups: any[], notes: string[] }} found */
  const view = (found) => [
    live.auction.warnings.map((/** @type {string} */ warning) => notice("warn", "", warning)),
    found.notes.length > 0 &&
      notice(
        "info",
        "Check these names.",
        h(
          "ul",
          found.notes.slice(0, 20).map((note) => h("li", note)),
        ),
      ),
    card(
      ["CMUs", h("span.muted", statusSummary(found.units))],
      !live.auction.entry_open && h("p.hint", "The entry is closed, so these can no longer be changed."),
      h(
        "div.toolbar",
        cmus.filterBox("Find a CMU, company or status"),
        mayAmend() && [
          button("Add a CMU", () => correct.unit()),
          button("Correct by spreadsheet", correct.bySheet),
          button("Update the parameters", correct.parameters),
        ],
        h("span.spacer"),
        sheetButtons("Entered CMUs", `${live.path}/sheets/entry`),
      ),
      cmus.view(found.units),
    ),
    card(
      "Bidding groups",
      groups.view(found.groups),
      mayAmend() &&
        h(
          "div.buttons",
          button("Make a group", () => correct.group()),
        ),
    ),
  ];
  return () => entry.show(view);
}

export const entryTab = { id: "entry", label: "Entry", make };
