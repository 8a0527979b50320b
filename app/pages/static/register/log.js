// The register's log, for the staff.

import { feedCard } from "../desk/feed.js";
import { h } from "../parts/dom.js";
import { downloadButton, sheetButtons } from "../parts/download.js";
import { count, megawatts } from "../parts/format.js";
import { date, dayAndTime } from "../parts/london.js";
import { titleOf } from "./commands.js";
import { dueOf, labelOf, periodName, transferWords } from "./words.js";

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
  award_held_up: ({ agreement }) => `${agreement.cmu_id}, in ${agreement.auction_id}.`,
  held_award_closed: ({ cmu_id: id, reason }) => `${id} is ${reason ? "struck out" : "entered"}.`,
  t1_volume_announced: (volume) =>
    `${volume.delivery_year}: ${megawatts(volume.contracted_mw)} contracted, ${megawatts(volume.returned_mw)} returned.`,
  demand_control_recorded: ({ control }) => `From ${dayAndTime(control.started_at)}.`,
  demand_control_struck_out: ({ started_at: at }) => `It began ${dayAndTime(at)}.`,
  dsr_metering_recorded: () => "Half-hourly readings.",
  dsr_component_struck_out: ({ cmu_id: cmuId, component_id: id }) => `${id}, of ${cmuId}.`,
  credit_support_entered: ({ support, what, rule }) => `${support.id}: ${what} (${rule}).`,
  address_recorded: ({ address }) => `For ${address.provider}.`,
  document_served: ({ document }) =>
    `${document.title}, given to ${document.provider} on ${date(document.given_on)}.`,
  dispute_entered: ({ dispute }) =>
    `${dispute.id}, of ${dispute.provider}: ${(dispute.appeal ?? dispute.decision)?.outcome ?? "received"}.`,
  prequalification_noted: ({ prequalification_id: id, ended }) =>
    `${id} ${ended ? "has ended" : "is under way"}.`,
  auction_dates_recorded: ({ dates }) => `For ${dates.auction} ${dates.delivery_year}.`,
  exclusion_recorded: ({ exclusion }) =>
    `${exclusion.cmu_id}: ${labelOf(exclusion.ground)}${exclusion.withdrawn ? ", withdrawn" : ""}.`,
  components_recorded: ({ cmu_id: id, component_ids: ids }) => `${id} has ${count(ids.length, "component")}.`,
  entrant_terms_recorded: ({ delivery_year: year }) => `For ${year}.`,
  entrant_entered: ({ entrant }) =>
    `${entrant.application.cmu_id}, of ${entrant.provider}: ${entrant.decision?.decision ?? "waiting"}.`,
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
