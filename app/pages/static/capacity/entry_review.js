// Before round 1, a bidder confirms its CMUs' details or queries them (Guidelines Table 5).

import { write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { button, field } from "../parts/form.js";
import { count, pounds } from "../parts/format.js";
import { notice } from "../parts/notice.js";
import { entryTable, REVIEW_COLUMN } from "./entry_table.js";

/** @param {string[]} ids */
const listed = (ids) =>
  ids.length > 8 ? `${ids.slice(0, 8).join(", ")} and ${ids.length - 8} more` : ids.join(", ");

/** @param {any} change */
export function changeText(change) {
  const parts = ["added", "corrected", "removed", "disqualified"]
    .filter((key) => change[key].length)
    .map((key) => `${key[0].toUpperCase()}${key.slice(1)}: ${listed(change[key])}.`);
  const bidder =
    change.bidder === change.company ? "bids for itself" : `is in the bidding group ${change.bidder}`;
  return parts.join(" ") || `${change.company} ${bidder}.`;
}

/**
 * What the auctioneer has changed, until round 1 opens.
 * @param {any} live
 */
export function changesNotice(live) {
  const changes = live.gathered((/** @type {any} */ event) => {
    if (event.type === "parameters_updated") return ["The parameters were updated. See the Timetable tab."];
    return event.type === "entry_changed" ? [changeText(event)] : [];
  });
  return () => {
    /** @type {string[]} */
    const latest = changes().slice(-5);
    const body = h(
      "ul",
      latest.map((text) => h("li", text)),
    );
    return (
      live.auction.entry_open && latest.length > 0 && notice("info", "The auctioneer has made changes.", body)
    );
  };
}

/**
 * `units` is the resource of that name.
 * @param {any} live
 * @param {any} units
 */
export function reviewCard(live, units) {
  /** @type {(title: string, label: string, ids: string[], body: () => unknown) => void} */
  function ask(title, label, ids, body) {
    const seen = { cmu_ids: ids, if_revision: units.value.entry_revision };
    confirmThen({ title, label, body }, async (/** @type {{ query?: string }} */ { query }) => {
      await write("POST", `${live.path}/entry-reviews`, { ...seen, query });
      await units.refresh();
    });
  }
  /** @param {string[]} ids */
  const confirm = (ids) =>
    ask(`Confirm ${count(ids.length, "CMU")}`, "Confirm", ids, () =>
      h("p", `This says that the owner, capacity, term and status are right for ${listed(ids)}.`),
    );
  /** @param {string} id */
  const query = (id) =>
    ask(`Query ${id}`, "Send the query", [id], () =>
      field("What is wrong?", "query", { tag: "textarea", rows: 3, maxlength: 4000 }),
    );
  /** @param {any} unit */
  const controls = ({ cmu_id: id, review }) => [
    review === "queried" &&
      button("Confirm", () => confirm([id]), { class: "link", "aria-label": `Confirm ${id}` }),
    button("Query", () => query(id), { class: "link", "aria-label": `Query ${id}` }),
  ];
  const table = entryTable("CMUs to check", [
    REVIEW_COLUMN,
    { title: "Actions", name: "whole", cell: controls },
  ]);

  function view() {
    /** @type {any[]} */
    const own = (units.value?.units ?? []).filter(
      (/** @type {any} */ unit) => !unit.watched && unit.state === "in",
    );
    if (!live.auction.entry_open || !own.length) return null;
    const left = own.filter(({ review }) => review === "unconfirmed").map((unit) => unit.cmu_id);
    const threshold = pounds(live.auction.parameters.price_taker_threshold);
    const done = own.filter(({ review }) => review === "confirmed").length;
    return h(
      "details.card",
      { key: "review", open: done < own.length },
      h(
        "summary",
        h("h2", "Check your CMUs' details"),
        " ",
        h("span.muted", `${done} of ${own.length} confirmed`),
      ),
      h(
        "p.hint",
        `They can be corrected only until round 1 opens. A price taker cannot leave above ${threshold}.`,
      ),
      own.some((unit) => unit.years_sought > unit.years) &&
        notice("info", "", "The term in a T-1 auction is one year, so each longer one is taken as one year."),
      table.view(own),
      left.length > 0 &&
        h(
          "div.buttons",
          button(`Confirm ${count(left.length, "CMU")}`, () => confirm(left), { class: "primary" }),
        ),
    );
  }
  return view;
}
