// Who is ready for auction day, and what the auctioneer should do next.

import { write } from "../parts/api.js";
import { confirmThen, openDialog } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { sheetButtons } from "../parts/download.js";
import { kilowatts } from "../parts/exact.js";
import { button, form } from "../parts/form.js";
import { count, megawatts, number, sentence } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { notice, tag } from "../parts/notice.js";
import { card, facts } from "../parts/page.js";
import { Table } from "../parts/table.js";

/** @type {Record<string, string>} */
const TONES = { ready: "good", not_ready: "warn", cannot_bid: "bad" };
/** @type {Record<string, [string, string]>} */
const PLACES = {
  shortfall: ["#entry", "See the entry"],
  support: ["/people#contact", "Set the number"],
  mail: ["/people#contact", "See the failures"],
  invite: ["/people", "Invite people"],
  queries: ["#entry", "See the queries"],
  remind: ["#readiness", "See who is ready"],
};

/** @param {any} live */
export const readinessOf = (live) =>
  live.resource("readiness", {
    when: (/** @type {{ type: string }} */ { type }) =>
      /^entry_(amended|reviewed)$|_disqualified$/.test(type),
    everyMs: 15_000,
    restMs: 1000,
  });

/** @param {any} auction */
function afterEntry({ status, actions }) {
  if (status === "suspended") return "Resume the auction once bidders can reach it, or restart it.";
  if (status === "cleared" && actions.includes("release-provisional"))
    return "Check the calculation with the monitor, then release the provisional results.";
  if (actions.includes("finalise")) return "Finalise the results once they are confirmed.";
  return (
    actions.includes("suspend") && "Nothing: the rounds run by themselves. Stand by for calls and messages."
  );
}

/**
 * @param {any} live
 * @param {any} readiness
 */
export function nextStepsCard(live, readiness) {
  /** @param {{ kind: string, text: string }} step */
  const step = ({ kind, text }) =>
    h("li", { key: kind }, text, " ", PLACES[kind] && h("a", { href: PLACES[kind][0] }, PLACES[kind][1]));
  /** @param {{ next_steps: { kind: string, text: string }[] }} found */
  const steps = ({ next_steps: due }) =>
    due.length
      ? h("ol.steps", due.map(step))
      : h("p", `Nothing. Round 1 opens by itself, on ${dayAndTime(live.auction.round.opens_at)}.`);
  return () => {
    const { auction } = live;
    const body =
      auction.entry_open && auction.status !== "suspended" ? readiness.show(steps) : afterEntry(auction);
    return body && card("What to do next", typeof body === "string" ? h("p", body) : body);
  };
}

/**
 * @param {any} live
 * @param {any} row
 */
function showReminder(live, row) {
  let said = "";
  const send = form(async () => {
    const { emails } = await write("POST", `${live.path}/reminders`, { bidders: [row.bidder] });
    said = `Sending ${count(emails, "email")}.`;
  });
  const copy = async () => {
    said = "Select the text, and copy it yourself.";
    await navigator.clipboard?.writeText(row.reminder).then(
      () => (said = "Copied."),
      () => null,
    );
  };
  openDialog(
    `Remind ${row.bidder}`,
    (/** @type {() => void} */ close) => () =>
      send(
        { label: "Send it by email", beside: [button("Copy", copy), button("Done", close)] },
        h("p.prose", `To: ${row.emails.join("; ") || "nobody yet. Invite their people first."}`),
        h("p.letter", row.reminder),
        said && notice("good", said),
      ),
  );
}

/**
 * @param {any} live
 * @param {any} readiness
 */
export function readinessTab(live, readiness) {
  const mayWrite = live.role === "auctioneer";
  /** @param {boolean} isSo */
  const yesNo = (isSo) => (isSo ? "Yes" : tag("No", "warn"));
  /** @type {{ title: string, name?: string, figure?: boolean, cell: (row: any) => unknown, sort?: (row: any) => unknown }[]} */
  const columns = [
    {
      title: "Bidder",
      name: "whole words",
      cell: (row) => [
        row.bidder,
        row.similar_to && h("small", `There are people under “${row.similar_to}”. Is that this bidder?`),
      ],
      sort: (row) => row.bidder,
    },
    {
      title: "Standing",
      cell: (row) => tag(sentence(row.standing), TONES[row.standing]),
      sort: (row) => row.standing,
    },
    {
      title: "At risk",
      figure: true,
      cell: (row) => (kilowatts(row.at_risk_mw) ? megawatts(row.at_risk_mw) : "–"),
      sort: (row) => kilowatts(row.at_risk_mw),
    },
    {
      title: "Can bid",
      figure: true,
      cell: (row) => [
        `${row.able_to_bid} of ${row.people}`,
        row.api_tokens > 0 && h("small", count(row.api_tokens, "API token")),
      ],
      sort: (row) => row.able_to_bid,
    },
    {
      title: "Second factors",
      figure: true,
      cell: (row) => row.second_factors,
      sort: (row) => row.second_factors,
    },
    { title: "Codes fetched", cell: (row) => yesNo(row.codes_fetched), sort: (row) => row.codes_fetched },
    {
      title: "CMUs confirmed",
      figure: true,
      cell: (row) => [
        `${row.cmus_confirmed} of ${row.cmus}`,
        row.cmus_queried > 0 && h("small", `${row.cmus_queried} queried`),
      ],
      sort: (row) => row.cmus_confirmed / row.cmus,
    },
    { title: "Mock attended", cell: (row) => yesNo(row.mock_attended), sort: (row) => row.mock_attended },
  ];
  /** @param {any} row */
  const remind = (row) =>
    row.reminder &&
    button("Remind", () => showReminder(live, row), { class: "link", "aria-label": `Remind ${row.bidder}` });
  const table = new Table({
    label: "Readiness",
    key: (/** @type {any} */ row) => row.bidder,
    text: (/** @type {any} */ row) => `${row.bidder} ${sentence(row.standing)}`,
    cards: true,
    pageSize: 20,
    columns: [...columns, mayWrite && { title: "Action", cell: remind }],
  });
  let sent = "";
  const says = "Each bidder that has something to do is sent its own list, by email.";
  const remindAll = () =>
    confirmThen({ title: "Remind everyone", body: () => h("p", says) }, async () => {
      sent = `Sending ${count((await write("POST", `${live.path}/reminders`, {})).emails, "email")}.`;
    });
  /** @param {any} found */
  const view = ({ bidders, ready, at_risk_mw: atRisk }) => [
    facts(
      [
        ["Ready", `${number(ready)} of ${count(bidders.length, "bidder")}`],
        ["At risk", megawatts(atRisk), h("small", "Nobody can bid for it, so it would stay in at any price")],
      ],
      "large",
    ),
    h(
      "div.toolbar",
      table.filterBox("Find a bidder or standing"),
      mayWrite && button("Remind everyone", remindAll),
      h("span.spacer"),
      sheetButtons("Readiness", `${live.path}/sheets/readiness`),
    ),
    sent && notice("good", sent),
    table.view(bidders),
  ];
  readiness.refresh();
  return () => card("Readiness", readiness.show(view));
}
