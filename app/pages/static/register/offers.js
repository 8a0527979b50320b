// Which commands are offered where. Each one about an agreement is on that agreement, filled in.

import { h } from "../parts/dom.js";
import { card } from "../parts/page.js";
import { offer } from "./commands.js";
import { transferOffers } from "./transfers.js";

const GENERAL = ["create-agreements", "record-t1-auction", "record-provider", "admit-entrant"];
const ALONE =
  "The auction's other awards are in the register. This one enters when nothing stands in its way.";
// A CMU that has only traded has no agreement to offer these on.
const ABOUT_A_CMU = [
  "notify-performance-day",
  "request-spot-test",
  "call-spot-test",
  "record-spot-test",
  "reject-performance-day",
  "record-arrears",
  "scale-payments",
  "resume-payments",
  "suspend-payments",
];

/** Leaves out what the register is sure to refuse. */
function appliesTo(line) {
  const { spot_tests: tests, performance_days: days, retest_asked_on: askedOn } = line.private.unit;
  const isAwaited = tests.some(({ passed }) => passed === null);
  const hasBegun = !["awarded", "terminated"].includes(line.status);
  return {
    "notify-performance-day": hasBegun,
    "request-spot-test": line.unresolved_spot_test_failure && !askedOn && !isAwaited,
    "call-spot-test": hasBegun,
    "record-spot-test": isAwaited,
    "reject-performance-day": days.length > 0,
    "scale-payments": tests.some(({ passed }) => passed === false),
    "resume-payments": line.suspended,
  };
}

function group(title, buttons) {
  const offered = buttons.filter(Boolean);
  return offered.length > 0 && [h("h3", title), h("div.buttons", offered)];
}

export const generalOffers = (book) =>
  card(
    "Other actions",
    h("p.hint", "Those about an agreement are on its own page."),
    group(
      "The register",
      GENERAL.map((name) => offer(book, name)),
    ),
    group(
      "A CMU, with or without an agreement",
      ABOUT_A_CMU.map((name) => offer(book, name)),
    ),
  );

export function agreementOffers(book, line) {
  const agreement = line.private?.agreement;
  const hasEnded = ["terminated", "expired"].includes(line.status);
  const small = (name, applies, options) => applies && offer(book, name, { style: "small", ...options });
  const on = (name, applies = true, options = {}) =>
    small(name, applies, { fixed: { agreement_id: line.agreement_id }, ...options });
  const isBuilding = !hasEnded && ["new_build", "refurbishing"].includes(line.kind);
  const isOpen = (milestone) => isBuilding && !agreement.closed_milestones.includes(milestone);
  const groups = [
    agreement && [
      group("Milestones", [
        on("report-progress", isBuilding && !line.substantially_complete_on),
        on("record-financial-commitment", isOpen("financial_commitment")),
        on("record-completion", isBuilding),
        on("certify-capital-expenditure", isOpen("capital_expenditure") && line.years > 1),
        on("record-connection-offer", isOpen("connection_offer")),
        on("record-remedial-plan", isBuilding && Boolean(agreement.remedial_plan_by)),
        on("extend-long-stop", isBuilding),
        on("record-dsr-test", !hasEnded && line.kind === "unproven_dsr"),
      ]),
      group(
        "Tests and payments",
        ABOUT_A_CMU.map((name) =>
          small(name, appliesTo(line)[name] ?? true, {
            fixed: { cmu_id: line.cmu_id },
          }),
        ),
      ),
      group("The entry", [
        on("correct", true, {
          start: agreement,
          changesOnly: true,
          says: "Change what is wrong. It makes a new entry, and issued statements stay as they are.",
        }),
        on("record-components", !hasEnded),
        small("record-provider", true, { fixed: { provider: line.provider } }),
        on("withdraw-termination-notice", !hasEnded && Boolean(agreement.termination)),
        on("give-termination-notice", !hasEnded && !agreement.termination),
        on("terminate-for-biomass", !hasEnded && /^existing gen/i.test(line.category)),
      ]),
    ],
    !hasEnded && group("Transfers", transferOffers(book, line)),
  ];
  return groups.flat().some(Boolean) && card("Actions", groups);
}

/** Final auctions whose awards could not be entered, and why. */
export function heldUpCard(book) {
  const enter = ({ auction_id: id, code }) =>
    offer(book, "create-agreements", {
      title: "Enter the awards",
      style: "small primary",
      of: id,
      path: `auctions/${encodeURIComponent(id)}`,
      about: [["Auction", id]],
      says: "The awards come from the auction's own result.",
      only: code === "no_agreement_terms" ? ["terms"] : [],
    });
  const strike = ({ auction_id: id, cmu_id: cmuId }) =>
    offer(book, "strike-out-award", { style: "small", of: cmuId, fixed: { auction_id: id, cmu_id: cmuId } });
  const line = (each) =>
    h(
      "li",
      { key: `${each.auction_id} ${each.cmu_id}` },
      h("div", h("strong", each.auction_id), h("div", each.detail), each.cmu_id && h("small", ALONE)),
      each.cmu_id ? strike(each) : enter(each),
    );
  const all = book.summary.value.held_up ?? [];
  return all.length > 0 && card("Awards that are held up", h("ul.lines", all.map(line)));
}
