// What earlier auctions have contracted for a year, and the volume that returns to its T-1 auction.

import { h } from "../parts/dom.js";
import { choice } from "../parts/form.js";
import { megawatts } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { card, facts } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { offer } from "./commands.js";
import { agreementLink, deliveryYearOf, textColumn } from "./words.js";

/** @typedef {Record<string, any>} Line */

/** @type {Record<string, string>} */
const CAUSES = {
  fell_back: "Its refurbishment was not carried out",
  partly_built: "It was built only in part",
  terminated: "It was terminated",
  term_shortened: "Its term was shortened",
  partly_proven: "Its DSR test proved less",
  delayed: "It is not expected to be complete in time",
};
const YEARS_OFFERED = 20;

/** @param {Line} volume */
export const volumeFacts = (volume) =>
  facts(
    [
      ["Awarded in T-4 and T-3", megawatts(volume.awarded_mw)],
      ["Still contracted", megawatts(volume.contracted_mw)],
      ["Returned to T-1", megawatts(volume.returned_mw)],
    ],
    "large",
  );

/** @param {string} year */
export const volumePart = (year) => `/t1-volume?delivery_year=${encodeURIComponent(year)}`;

/** @param {any} book */
export function t1VolumeTab(book) {
  const first = Number(book.today.slice(0, 4));
  const coming = Array.from({ length: YEARS_OFFERED }, (_, at) =>
    deliveryYearOf(`${first + at}${book.today.slice(4)}`),
  );
  const volume = book.resource(volumePart(coming[1]));
  /** @param {{ target: HTMLSelectElement }} event */
  function choose({ target }) {
    Object.assign(volume, { path: `/register${volumePart(target.value)}`, value: null }).refresh();
  }
  const table = new Table({
    label: "Volume lost",
    cards: true,
    none: "No volume has been lost for this year.",
    columns: [
      textColumn("Agreement", (/** @type {Line} */ each) => agreementLink(each.agreement_id)),
      textColumn("Cause", (/** @type {Line} */ each) => CAUSES[each.cause]),
      { title: "Volume", figure: true, cell: (/** @type {Line} */ each) => megawatts(each.mw) },
      textColumn("Returned to T-1", (/** @type {Line} */ each) =>
        each.returned_by ? `Yes, by ${each.returned_by}` : "No",
      ),
    ],
  });
  /** @param {Line} found */
  const view = ({ announced, delivery_year: year, ...found }) =>
    card(
      [
        `Volume for ${year}`,
        h("span.spacer"),
        offer(book, "announce-t1-volume", { style: "small", fixed: { delivery_year: year } }),
      ],
      volumeFacts(found),
      h(
        "p.hint",
        announced
          ? `Announced on ${dayAndTime(announced.at)}: ${megawatts(announced.contracted_mw)} contracted, and ${megawatts(announced.returned_mw)} returned.`
          : "These figures have not been announced.",
      ),
      table.view(found.lost),
    );
  return () => [
    h("div.toolbar", choice("Delivery year", "year", coming, { chosen: coming[1], oninput: choose })),
    volume.show(view),
  ];
}
