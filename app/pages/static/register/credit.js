// Credit support: what each CMU must secure, its instruments, and what can be done with them.

import { focusOn, h } from "../parts/dom.js";
import { button } from "../parts/form.js";
import { megawatts, pounds } from "../parts/format.js";
import { date } from "../parts/london.js";
import { empty, tag } from "../parts/notice.js";
import { card, columns, facts } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { offer } from "./commands.js";
import { historyCard } from "./record.js";
import { labelOf } from "./words.js";

/** @typedef {Record<string, any>} Support */

/** @type {Record<string, string>} */
const GROUNDS = {
  unsuccessful: "The CMU won no agreement.",
  dsr_test_passed: "Its DSR test proved the whole capacity.",
  financial_commitment_met: "It has shown financial commitment.",
};
const NOTHING = "0.00";

/** @param {Support} support */
function standingOf(support) {
  if (support.released_on) return tag("Released");
  if (support.releasable) return tag("Can be released", "info");
  if (support.drawable_now) return tag("Can be drawn", "bad");
  return support.shortfall_gbp === NOTHING
    ? tag("Enough", "good")
    : tag(`${pounds(support.shortfall_gbp)} short`, "warn");
}

/**
 * @param {any} book
 * @param {Support} support
 * @param {Record<string, any>} instrument
 */
function instrumentLine(book, support, instrument) {
  const { number, issuer, rating, released_on: releasedOn, downgrade_notice_on: downgradedOn } = instrument;
  const title = `${number}. ${labelOf(instrument.form)}, ${pounds(instrument.amount_gbp)}`;
  const remarks = [
    issuer && `${issuer}${rating ? `, rated ${rating}` : ""}.`,
    `Valid from ${date(instrument.valid_from)}${instrument.valid_to ? ` to ${date(instrument.valid_to)}` : ""}.`,
    instrument.provider !== support.provider && `Given by ${instrument.provider}.`,
    instrument.drawn_gbp !== NOTHING && `${pounds(instrument.drawn_gbp)} has been drawn.`,
    instrument.substitution_notice_on &&
      `Notice of substitution was given on ${date(instrument.substitution_notice_on)}.`,
  ];
  /** @type {(name: string, applies?: unknown) => unknown} */
  const on = (name, applies = true) =>
    applies &&
    !releasedOn &&
    offer(book, name, {
      style: "small",
      of: `instrument ${number}`,
      fixed: { support_id: support.id, instrument: number },
      about: [[support.id, title]],
    });
  const state = releasedOn
    ? tag(`Released on ${date(releasedOn)}`)
    : downgradedOn && tag(`Downgraded on ${date(downgradedOn)}`, "bad");
  const controls = [
    on("notify-downgrade", issuer && !downgradedOn),
    on("record-downgrade", issuer),
    on("notify-substitution", !instrument.substitution_notice_on && !downgradedOn),
    on("release-instrument", support.instruments.length > 1),
    on("draw-credit-support", support.drawable_now),
  ];
  return h(
    "li",
    { key: number },
    h(
      "div",
      h("strong", title),
      " ",
      state,
      h("small.prose", remarks.filter(Boolean).join(" ")),
      controls.some(Boolean) && h("div.buttons", controls),
    ),
  );
}

/**
 * @param {any} book
 * @param {Support} support
 * @param {() => void} close
 */
function supportView(book, support, close) {
  const fixed = { support_id: support.id };
  const lines = support.instruments.map((/** @type {Support} */ each) => instrumentLine(book, support, each));
  return [
    h(
      "div.title-row",
      h(
        "div.card-head",
        h("h2.large", { id: "credit-support", tabindex: -1 }, support.id),
        standingOf(support),
      ),
      h(
        "div.buttons",
        !support.released_on &&
          !support.releasable &&
          offer(book, "record-instrument", { fixed, style: "primary" }),
        !support.released_on &&
          offer(book, "release-credit-support", { fixed, style: support.releasable ? "primary" : "" }),
        button("All credit support", close),
      ),
    ),
    columns(
      [
        card(
          labelOf(support.purpose),
          facts([
            ["For", `${support.cmu_id}, of ${support.provider}`],
            ["Auction", `${support.auction} ${support.delivery_year}, on ${date(support.auction_on)}`],
            ["To be secured", `${pounds(support.secured_gbp)}, for ${megawatts(support.mw)}`],
            ["Held, and counting", pounds(support.cover_gbp)],
            ["Must be valid", `${date(support.lodge_by)} to ${date(support.valid_to)}`],
            support.release_ground
              ? ["Ground for release", GROUNDS[support.release_ground]]
              : ["Unless released, drawn", `${date(support.drawable_from)} to ${date(support.drawable_to)}`],
          ]),
        ),
        card("Instruments", lines.length ? h("ul.lines", lines) : empty("None has been received.")),
      ],
      [support.history.length > 0 && historyCard(support.history)],
    ),
  ];
}

/** @param {any} book */
export function creditTab(book) {
  const found = book.resource("/credit-support");
  /** @type {string | null} */
  let shown = null;
  /** @param {string | null} id */
  function open(id) {
    shown = id;
    focusOn(id ? "#credit-support" : "#panel-credit input");
  }
  /** @type {(title: string, cell: (each: Support) => unknown, more?: object) => object} */
  const column = (title, cell, more = { name: "words" }) => ({ title, cell, ...more });
  const table = new Table({
    label: "Credit support",
    cards: true,
    none: "None is required. It is listed here from the day of prequalification results.",
    text: (/** @type {Support} */ each) => `${each.id} ${each.provider} ${labelOf(each.purpose)}`,
    columns: [
      column("Reference", (each) => button(each.id, () => open(each.id), { class: "link name" }), {
        name: "whole words",
      }),
      book.isStaff && column("Provider", (each) => each.provider),
      column("Kind", (each) => labelOf(each.purpose)),
      column("To be secured", (each) => pounds(each.secured_gbp), { figure: true }),
      column("Held", (each) => pounds(each.cover_gbp), { figure: true }),
      column("Standing", standingOf, { name: "double" }),
    ],
  });
  /** @param {{ credit_support: Support[] }} value */
  function view({ credit_support: all }) {
    const one = all.find(({ id }) => id === shown);
    const list = () =>
      card(
        ["Credit support", h("span.spacer"), offer(book, "require-credit-support", { style: "small" })],
        h("div.toolbar", table.filterBox("Find a CMU or provider")),
        table.view(all),
      );
    return h(
      "div.stack",
      { key: one ? "one" : "all" },
      one ? supportView(book, one, () => open(null)) : list(),
    );
  }
  return () => found.show(view);
}
