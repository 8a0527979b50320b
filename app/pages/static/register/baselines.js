// The half-hourly metering of DSR, and its baseline in any settlement period (the Rules' Schedule 3).

import { read } from "../parts/api.js";
import { h } from "../parts/dom.js";
import { choice, field, form } from "../parts/form.js";
import { count, megawatts, number, trimmed } from "../parts/format.js";
import { date } from "../parts/london.js";
import { card, columns, facts } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { offer } from "./commands.js";
import { days, textColumn } from "./words.js";

/** @typedef {Record<string, any>} Line */

/** @type {Record<string, string>} */
const LEFT_OUT = { no_data: "Left out: no reading", warning: "Left out: a warning was in force" };

/** @param {Line} component */
function componentView({ component_id: id, samples, baseline_mw: mw, import_mwh: imported }) {
  const used = samples.filter((/** @type {Line} */ each) => !each.left_out).length;
  const rows = samples.map((/** @type {Line} */ each) => [
    date(each.date),
    each.left_out ? LEFT_OUT[each.left_out] : `${number(each.demand_mw)} MW`,
  ]);
  const metered = imported ? `${number(trimmed(imported))} MWh imported` : "no reading in the period";
  return h(
    "details",
    { key: id },
    h("summary", `${id}: ${number(mw)} MW from ${count(used, "sample")}, and ${metered}`),
    facts(rows),
  );
}

/** @param {Line} found */
const baselineView = (found) =>
  h(
    "div.stack",
    { role: "status" },
    h("h3", `${found.cmu_id}, ${date(found.date)}, period ${found.period}`),
    facts(
      [
        ["Baseline", `${number(found.baseline_mw)} MW`],
        found.volume_mwh && ["Delivered", `${number(trimmed(found.volume_mwh))} MWh`],
        found.proven_mw && ["Proves", megawatts(found.proven_mw)],
      ],
      "large",
    ),
    found.components.map(componentView),
  );

/** @param {any} book */
export function baselinesTab(book) {
  const metered = book.resource("/dsr-components");
  /** @type {Line | null} */
  let found = null;
  const ask = form(async (/** @type {Record<string, string>} */ values) => {
    found = null;
    found = await read(`/register/baseline?${new URLSearchParams(values)}`);
  });
  /** @param {Line} each */
  const strike = ({ cmu_id: cmuId, component_id: id }) =>
    offer(book, "strike-out-dsr-component", {
      label: "Strike out",
      style: "small",
      of: `${id} of ${cmuId}`,
      fixed: { cmu_id: cmuId, component_id: id },
    });
  const table = new Table({
    label: "Metered components",
    cards: true,
    pageSize: 20,
    none: "No DSR metering is recorded. The operator uploads it under Settlement.",
    columns: [
      textColumn("Component", (/** @type {Line} */ each) => [each.component_id, h("small", each.cmu_id)]),
      textColumn("Readings", (/** @type {Line} */ each) => [number(each.readings), h("small", days(each))]),
      book.role === "auctioneer" && textColumn("Action", strike),
    ],
  });
  /** @param {{ components: Line[] }} value */
  const view = ({ components }) =>
    columns(
      [
        card(
          ["Metered components", h("span.spacer"), offer(book, "record-dsr-metering", { style: "small" })],
          table.view(components),
        ),
      ],
      [
        components.length > 0 &&
          card(
            "Baseline",
            ask(
              "Work out the baseline",
              h(
                "div.fields",
                choice("CMU", "cmu_id", [...new Set(components.map((each) => each.cmu_id))]),
                field("Day", "date", { type: "date" }),
                field("Settlement period", "period", { type: "number", min: 1, max: 50 }),
              ),
            ),
            found && baselineView(found),
          ),
      ],
    );
  return () => metered.show(view);
}
