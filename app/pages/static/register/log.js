// The register's log, for the staff.

import { feedCard } from "../desk/feed.js";
import { h } from "../parts/dom.js";
import { downloadButton, sheetButtons } from "../parts/download.js";
import { count } from "../parts/format.js";
import { date, dayAndTime } from "../parts/london.js";
import { titleOf } from "./commands.js";
import { dueOf, periodName, transferWords } from "./words.js";

const command = (event) => `${titleOf(event.command)}.`;
const warning = ({ published_at: at }) => `Published ${dayAndTime(at)}.`;
const months = (figures) => count(Object.keys(figures).length, "month");
const WORDS = {
  instructed: command,
  requested: command,
  agreements_created: ({ auction_id: id }) => `From ${id}.`,
  t1_auction_concluded: ({ delivery_year: year, on }) => `For ${year}, on ${date(on)}.`,
  agreement_amended: ({ agreement, what, rule }) => `${agreement.id}: ${what} (${rule}).`,
  unit_amended: ({ unit, what, rule }) => `${unit.cmu_id}: ${what} (${rule}).`,
  provider_recorded: ({ provider, acceptable_transferee: isAccepted }) =>
    `${provider} is ${isAccepted ? "" : "not "}an Acceptable Transferee.`,
  transfer_requested: ({ terms }) => `${transferWords(terms)}.`,
  transfer_request_closed: ({ matched }) => (matched ? "It was matched." : "It was withdrawn."),
  transfer_entered: ({ transfer, what }) => `${transfer.id}: ${what}. ${transferWords(transfer)}.`,
  indices_recorded: ({ cpi, demand_gwh: demand }) =>
    `${months(cpi)} of CPI, and ${months(demand)} of demand.`,
  stress_period_recorded: ({ period }) => `${date(period.date)}, period ${period.period}.`,
  stress_period_struck_out: ({ starts_at: at }) => `It began ${dayAndTime(at)}.`,
  warning_recorded: warning,
  warning_struck_out: warning,
  period_run: ({ period, revision }) => `${periodName(period)}, revision ${revision}.`,
  statement_issued: ({ statement: { provider, period }, ...issued }) =>
    `${provider}: ${periodName(period)}, revision ${issued.revision}. ${dueOf(issued).join(": ")}.`,
};

export function logTab({ live, role }) {
  const named = Object.entries(WORDS).map(([name, words]) => [`register.${name}`, words]);
  const feed = feedCard(live, Object.fromEntries(named));
  const bundle = role === "monitor" && downloadButton("Download the audit bundle", `${live.path}/audit`);
  return () => [
    h("div.buttons", "As a sheet:", sheetButtons("Events", `${live.path}/sheets/feed`), bundle),
    feed(),
  ];
}
