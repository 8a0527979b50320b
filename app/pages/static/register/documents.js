// Documents that have been given to providers, and the disputes that run from them (Rule 12).

import { h } from "../parts/dom.js";
import { date, dayAndTime } from "../parts/london.js";
import { empty, tag } from "../parts/notice.js";
import { card, facts } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { offer } from "./commands.js";
import { labelOf, textColumn } from "./words.js";

/** @typedef {Record<string, any>} Line */

/** @param {Line} each */
const matterOf = (each) => [labelOf(each.matter), each.cmu_id && `, ${each.cmu_id}`];

/**
 * @param {any} book
 * @param {() => Line[]} disputes
 */
function documentsTable(book, disputes) {
  /** @param {Line} each */
  function dispute(each) {
    const lodged = disputes().find((one) => one.provider === each.provider && one.document_id === each.id);
    if (lodged || !each.dispute_by) return lodged ? `Disputed, as ${lodged.id}` : "Not under the Rules";
    const options = { style: "small", of: each.id, omit: ["matter", "cmu_id"] };
    return [
      h("div", `By ${date(each.dispute_by)}`),
      book.today <= each.dispute_by &&
        offer(book, "request-reconsideration", { ...options, fixed: { document_id: each.id } }),
      offer(book, "record-dispute", { ...options, fixed: { provider: each.provider, document_id: each.id } }),
    ];
  }
  return new Table({
    label: "Documents",
    cards: true,
    pageSize: 20,
    none: "No document is recorded.",
    text: (/** @type {Line} */ each) => [each.id, each.title, each.provider, each.cmu_id].join(" "),
    columns: [
      textColumn("Document", (/** @type {Line} */ each) => [
        `${each.id}: ${each.title}`,
        h("small", matterOf(each)),
      ]),
      book.isStaff && textColumn("Provider", (/** @type {Line} */ each) => each.provider),
      textColumn("Delivered", (/** @type {Line} */ each) => [
        dayAndTime(each.delivered_at),
        h("small", `${labelOf(each.method)}: ${each.recipient ?? each.address}`),
      ]),
      textColumn("Counts as given", (/** @type {Line} */ each) => date(each.given_on)),
      textColumn("Dispute", dispute),
    ],
  });
}

/** @param {any} book */
function disputesTable(book) {
  /** @type {(lead: string, decided: Line | null) => unknown} */
  const outcome = (lead, decided) =>
    decided &&
    h(
      "div",
      `${lead} ${decided.outcome} on ${date(decided.on)}.`,
      decided.outcome === "overturned" && !decided.undone && " That changed nothing else in the register.",
      h("small.prose", decided.reason),
    );
  /** @param {Line} each */
  function standing(each) {
    const isOverturned = (each.appeal ?? each.decision)?.outcome === "overturned";
    return [
      !each.decision && h("div", tag("Waiting", "info"), ` To be decided by ${date(each.decide_by)}`),
      outcome("Reconsidered, and", each.decision),
      outcome("On appeal,", each.appeal),
      !isOverturned &&
        offer(book, "decide-dispute", {
          title: each.decision ? "Record an appeal's outcome" : "Decide the dispute",
          style: "small",
          of: `${each.id} of ${each.provider}`,
          fixed: { provider: each.provider, dispute_id: each.id, on_appeal: Boolean(each.decision) },
          about: [[`${each.id}, of ${each.provider}`, matterOf(each)]],
        }),
    ];
  }
  return new Table({
    label: "Disputes",
    cards: true,
    pageSize: 20,
    none: "There is no dispute.",
    columns: [
      textColumn("Dispute", (/** @type {Line} */ each) => [
        `${each.id}, of ${date(each.received_on)}`,
        h("small", matterOf(each)),
      ]),
      book.isStaff && textColumn("Provider", (/** @type {Line} */ each) => each.provider),
      textColumn("Grounds", (/** @type {Line} */ each) => h("span.prose", each.grounds)),
      textColumn("Outcome", standing),
    ],
  });
}

/**
 * @param {any} book
 * @param {Line[]} addresses
 */
function addressesCard(book, addresses) {
  const own = book.isStaff ? undefined : addresses[0];
  const rows = addresses.map((each) => [
    each.provider,
    h("div.prose", each.address ?? "Its registered office"),
    h("small", [labelOf(each.legal_form), ...each.emails].join(", ")),
  ]);
  return card(
    [
      "Where documents are given",
      h("span.spacer"),
      offer(book, "give-address-for-service", {
        style: "small",
        start: own && { ...own, country: own.address && "United Kingdom" },
      }),
      offer(book, "record-address-for-service", { style: "small" }),
    ],
    rows.length ? facts(rows) : empty("At the registered office, until another address is given."),
  );
}

/** @param {any} book */
export function documentsTab(book) {
  const found = book.resource("/documents");
  const [documents, disputes] = [documentsTable(book, () => found.value.disputes), disputesTable(book)];
  const unserved = {
    style: "small",
    title: "Dispute another decision",
    omit: ["document_id"],
    need: ["matter"],
  };
  /** @param {Record<string, Line[]>} value */
  const view = (value) => [
    card(
      ["Documents", h("span.spacer"), offer(book, "record-service", { style: "small" })],
      value.documents.length > 0 && h("div.toolbar", documents.filterBox("Find a document")),
      documents.view(value.documents.toReversed()),
    ),
    card(
      [
        "Disputes",
        h("span.spacer"),
        offer(book, "request-reconsideration", unserved),
        offer(book, "record-dispute", { ...unserved, title: "Record another dispute" }),
      ],
      disputes.view(value.disputes.toReversed()),
    ),
    addressesCard(book, value.addresses),
  ];
  return () => found.show(view);
}
