// The auction monitor's seat (Guidelines 3.4). It shows everything, and has no control that writes.

import { attendanceCard, companiesOf } from "../desk/attendance.js";
import { feedCard } from "../desk/feed.js";
import { whatIfTab } from "../desk/what_if.js";
import { h } from "../parts/dom.js";
import { count } from "../parts/format.js";
import { card, columns } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { calculationTab } from "./calculation.js";
import { curveChart } from "./curves.js";
import { entryTab } from "./entry_tab.js";
import { EVENT_WORDS } from "./event_words.js";
import { overviewTab } from "./overview.js";
import { readinessOf, readinessTab } from "./readiness.js";
import { CMUS_COLUMN, remainingCard } from "./remaining.js";
import { resultsOf, resultsTab } from "./results.js";
import { records } from "./sheets.js";
import { amendmentLines, changesCmus, unitColumns, unitText } from "./unit_columns.js";
import { WHAT_IF } from "./what_if.js";

// Bids can come by the hundred a second, and each read covers every CMU.
const AFTER_BIDS = { when: changesCmus, restMs: 1000 };

function liveTab(live, companies) {
  const [supply, results] = [live.resource("supply-curve", AFTER_BIDS), resultsOf(live)];
  const [remaining, feed] = [remainingCard(live, companies), feedCard(live, EVENT_WORDS)];
  const curves = ({ steps }) => curveChart(live.auction, { steps, result: results() });
  return () => [columns([card("Supply against demand", supply.show(curves))], [remaining()]), feed()];
}

function unitsTab(live) {
  const units = live.resource("units", AFTER_BIDS);
  const table = new Table({
    label: "CMUs and their bids",
    key: (unit) => unit.cmu_id,
    text: unitText,
    columns: [
      { title: "CMU", name: "strong", cell: (unit) => unit.cmu_id, sort: (unit) => unit.cmu_id },
      ...Object.values(unitColumns(live)),
      { title: "Duration bid amendments", cell: amendmentLines, sort: (unit) => unit.amendments.length },
    ],
  });
  return () =>
    card(
      [table.label, units.value && h("span.muted", count(units.value.units.length, "CMU"))],
      h("div.toolbar", table.filterBox("Find a CMU or company")),
      units.show((found) => table.view(found.units)),
    );
}

export default function monitorSeat(live) {
  const companies = companiesOf(live);
  return {
    tabs: [
      { id: "live", label: "Activity", make: () => liveTab(live, companies) },
      { id: "cmus", label: "CMUs and bids", make: unitsTab },
      { id: "bidders", label: "Bidders", make: () => attendanceCard(live, companies, [CMUS_COLUMN]) },
      entryTab,
      { id: "readiness", label: "Readiness", make: () => readinessTab(live, readinessOf(live)) },
      { id: "timetable", label: "Timetable", make: overviewTab },
      { id: "calculation", label: "Calculation", make: calculationTab },
      { id: "results", label: "Results", make: resultsTab },
      whatIfTab(companies, WHAT_IF),
      records,
    ],
  };
}
