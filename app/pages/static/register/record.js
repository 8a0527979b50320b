// One agreement: its public line, and for its holder and the staff the whole record and its history.

import { h } from "../parts/dom.js";
import { megawatts, number, pounds, trimmed, years } from "../parts/format.js";
import { date, dayAndTime } from "../parts/london.js";
import { card, facts } from "../parts/page.js";
import { offer } from "./commands.js";
import { days, labelOf, transferWords, yearsOf } from "./words.js";

const dated = (label, day) => day && [label, date(day)];
const listed = (label, items, words) =>
  items.length > 0 && [label, items.map((each) => h("div", words(each)))];
const expected = (report) =>
  `${date(report.received_on)}: complete between ${date(report.earliest_completion)} and ${date(report.latest_completion)}`;
const auctionWords = ({ auction, auction_name: name }) =>
  name.includes(auction) ? name : `${auction}: ${name}`;
// Payments that resume from the day on which they stopped were never withheld.
const isSetAside = ({ first_day: first, last_day: last }) => last && last < first;
const suspension = (each) =>
  `${labelOf(each.ground)}: ${isSetAside(each) ? `From ${date(each.first_day)}, but set aside` : days(each)}`;

export function lineCard(line) {
  const fees = line.termination_fees_per_mw.map(
    (rate, at) => rate && [`Termination fee ${at + 1}`, `${pounds(rate)} per MW`],
  );
  return card(
    "Agreement",
    facts([
      listed("Holder", line.holders, ({ provider, since }) => `${provider}, from ${date(since)}`),
      ["CMU", line.cmu_id],
      line.category && ["Category", line.category],
      line.technology && ["Technology", line.technology],
      ["Auction", auctionWords(line)],
      line.product && ["Product", labelOf(line.product)],
      dated("Results day", line.results_day),
      ["Term", `${years(line.years)}, ${days(line)}`],
      line.base_winter && ["Price indexed from", `Winter ${line.base_winter}`],
      [
        "Penalty caps",
        `${trimmed(line.monthly_cap_percent)}% a month, ${trimmed(line.annual_cap_percent)}% a year`,
      ],
      ...fees,
      dated("Financial commitment by", line.financial_commitment_by),
      dated("Connection offer by", line.connection_offer_by),
      dated("Long-stop date", line.long_stop),
      line.latest_progress_report && ["Latest progress report", expected(line.latest_progress_report)],
      dated("Substantially complete", line.substantially_complete_on),
      dated("Terminated", line.terminated_on),
      line.suspended && [
        "Payments",
        `Suspended${line.unresolved_spot_test_failure ? ", after a failed spot test" : ""}`,
      ],
      listed("Payments scaled in", line.payments_scaled_in, String),
      ...Object.entries(line.particulars).map(
        ([key, value]) => value && [labelOf(key), h("span.prose", value)],
      ),
    ]),
  );
}

export const headline = (line) =>
  facts(
    [
      ["Capacity", megawatts(line.mw)],
      ["Price", pounds(line.price), h("small", "per kW a year")],
      ["Delivery years", yearsOf(line)],
    ],
    "large",
  );

export function transfersCard(book, { transfers }, isCurrent) {
  const cancel = (each) =>
    offer(book, "cancel-transfer", {
      style: "small",
      of: each.id,
      fixed: { transfer_id: each.id },
      about: [[each.id, transferWords(each)]],
    });
  const line = (each) =>
    h(
      "li",
      { key: each.id },
      h("div", h("strong", `${each.id}: `), `${transferWords(each)}.`),
      isCurrent && cancel(each),
    );
  return transfers.length > 0 && card("Transfers", h("ul.lines", transfers.map(line)));
}

export function privateCard({ private: { agreement, unit }, prequalification: own }) {
  const { termination: ending } = agreement;
  const test = (each) =>
    `${date(each.date)}, period ${each.period}: ${each.passed === null ? "called" : `${each.passed ? "passed" : "failed"} with ${number(trimmed(each.delivered_mwh))} MWh`}`;
  return card(
    ["Record", h("span.muted", "for the holder and the operator")],
    facts([
      own && ["De-rated capacity", megawatts(own.de_rated_mw)],
      typeof own?.price_maker === "boolean" && ["Bid as", own.price_maker ? "Price maker" : "Price taker"],
      ["Volume of the agreement", megawatts(agreement.mw)],
      listed(
        "Operational",
        agreement.completions,
        (each) => `${megawatts(each.operational_mw)} from ${date(each.on)}`,
      ),
      listed("Progress reports", agreement.progress_reports, expected),
      agreement.proven_mw && ["Proven DSR capacity", megawatts(agreement.proven_mw)],
      ending && [
        "Termination",
        ending.ground === "biomass_conversion"
          ? `For conversion to biomass, on ${dayAndTime(ending.at)}.`
          : `${labelOf(ending.ground)}. Notice was given on ${date(ending.notice_on)}, for ${dayAndTime(ending.at)}.`,
      ],
      ["Arrears", pounds(unit.arrears_gbp)],
      listed("Payments suspended", unit.suspensions, suspension),
      listed(
        "Payments scaled",
        unit.scalings,
        (each) => `${trimmed(each.payable_percent)}% in ${each.delivery_year}`,
      ),
      listed("Performance days", unit.performance_days, date),
      listed("Spot tests", unit.spot_tests, test),
    ]),
  );
}

export function historyCard(history) {
  const item = ({ at, what, rule, reason }) =>
    h("li", h("div", what, reason && h("p.prose", reason), h("small", `${dayAndTime(at)}, ${rule}`)));
  return card("History", h("ol.lines", history.toReversed().map(item)));
}
