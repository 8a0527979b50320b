// The staff's part of settlement: the inputs, and running a month.

import { h } from "../parts/dom.js";
import { sheetButtons } from "../parts/download.js";
import { field, form } from "../parts/form.js";
import { count, number, trimmed } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { notice } from "../parts/notice.js";
import { card, columns, facts } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { Upload } from "../parts/upload.js";
import { offer, send, titleOf } from "./commands.js";
import { periodName } from "./words.js";

const CHANGES = {
  cpi_months: ["month of CPI", "months of CPI"],
  demand_months: ["month of demand", "months of demand"],
  weighting_months: ["weighting factor"],
  dsr_readings: ["DSR reading"],
  warnings: ["warning"],
  stress_periods: ["stress period"],
};
const TEMPLATES = {
  cpi: "CPI",
  demand: "Demand",
  "weighting-factors": "Weighting factors",
  metering: "Metering",
  "dsr-metering": "DSR metering",
};

function indicesTable(label, none) {
  const figure = (title, key) => ({
    title,
    figure: true,
    cell: (row) => (row[key] ? number(trimmed(row[key])) : "None"),
  });
  const table = new Table({
    label,
    none,
    pageSize: 12,
    columns: [
      { title: "Month", cell: ({ month }) => periodName(month) },
      figure("CPI", "cpi"),
      figure("GB demand, GWh", "demand"),
      figure("Weighting factor", "factor"),
    ],
  });
  return ({ cpi = {}, demand_gwh: demand = {}, weighting_factors: factors = {} }) => {
    const months = Object.keys({ ...cpi, ...demand, ...factors })
      .sort()
      .reverse();
    return table.view(
      months.map((month) => ({ month, cpi: cpi[month], demand: demand[month], factor: factors[month] })),
    );
  };
}

function uploadCard(book) {
  let upload = new Upload(() => "/register/sheets/preview", { several: true });
  const indices = indicesTable("Months in the file");
  const meters = new Table({
    label: "Meter rows in the file",
    pageSize: 10,
    columns: [
      { title: "Period", cell: (row) => `${row.date}, ${row.period}` },
      { title: "CMU", name: "words", cell: (row) => row.cmu_id },
      { title: "Delivered, MWh", figure: true, cell: (row) => number(trimmed(row.delivered_mwh)) },
    ],
  });
  function summary({ changes, request }) {
    if (!request) return notice("good", "No changes.", "The register already holds all of this.");
    const said = Object.entries(changes)
      .filter(([, n]) => n)
      .map(([key, n]) => count(n, ...CHANGES[key]));
    const rows = request.stress_periods?.flatMap(({ units = [], ...period }) =>
      units.map((unit) => ({ ...period, ...unit })),
    );
    return [
      notice("info", `New or changed: ${said.join(", ")}.`, "Nothing is recorded yet."),
      rows ? meters.view(rows) : !request.dsr_metering && indices(request),
    ];
  }
  const record = form(async ({ reason }) => {
    const { command, request } = upload.found;
    await send(book, `commands/${command}`, titleOf(command), { ...request, reason });
    upload = new Upload(upload.path, { several: true });
  });
  const template = ([name, title]) => [
    title,
    sheetButtons(`${title} template`, `/register/templates/${name}`),
  ];
  return () =>
    card(
      "Upload inputs",
      upload.view(
        "Spreadsheet",
        "Monthly figures, stress metering or DSR metering, in one file or several. The ONS and NESO downloads are read as they come.",
        summary,
      ),
      upload.found?.request &&
        record(
          "Record these",
          upload.found.needs_reason && field("Reason for the change", "reason", { maxlength: 4000 }),
        ),
      h("h3", "Empty sheets"),
      facts(Object.entries(TEMPLATES).map(template), "rows.files"),
    );
}

function lastMonth(today) {
  const day = new Date(`${today.slice(0, 7)}-01`);
  day.setUTCDate(0);
  return day.toISOString().slice(0, 7);
}

export function settlementTab(book) {
  const [runs, writes] = [book.resource("/runs"), book.role === "auctioneer"];
  const [upload, indices] = [
    writes && uploadCard(book),
    indicesTable("Monthly figures", "No month is recorded."),
  ];
  const remarks = ({
    reason,
    stress_periods: periods,
    not_in_effect: unpaid,
    published_factors: isPublished,
  }) => [
    isPublished && h("div", "With the published weighting factors"),
    periods.length > 0 && h("div", count(periods.length, "stress period")),
    unpaid.length > 0 &&
      h("details", h("summary", `${count(unpaid.length, "agreement")} not in effect`), unpaid.join(", ")),
    reason && h("div", `Reason: ${reason}`),
  ];
  const table = new Table({
    label: "Runs",
    cards: true,
    pageSize: 12,
    none: "No month has been run.",
    columns: [
      {
        title: "Period",
        name: "whole",
        cell: (run) => [periodName(run.period), h("small", `Revision ${run.revision}`)],
      },
      { title: "Run on", name: "whole words", cell: ({ at }) => dayAndTime(at) },
      { title: "Remarks", name: "whole words", cell: remarks },
    ],
  });
  const latestFirst = (all) => all.toSorted((a, b) => Date.parse(b.at) - Date.parse(a.at));
  const controls = () =>
    h(
      "div.buttons",
      offer(book, "run-month", { style: "primary", start: { month: lastMonth(book.today) } }),
      offer(book, "run-over-delivery"),
    );
  return () =>
    columns(
      [
        card(
          "Runs",
          writes && controls(),
          runs.show((found) => table.view(latestFirst(found.runs))),
        ),
        upload && upload(),
      ],
      [
        card(
          ["Monthly figures", h("span.spacer"), offer(book, "record-indices", { style: "small" })],
          runs.show(indices),
        ),
      ],
    );
}
