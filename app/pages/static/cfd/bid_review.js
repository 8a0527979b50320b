// What sealed bids will do, in words, before they are sent.

import { doubt, reviewDialog, script } from "../desk/review.js";
import { write } from "../parts/api.js";
import { h } from "../parts/dom.js";
import { decimal, pence } from "../parts/exact.js";
import { count, pounds } from "../parts/format.js";
import { notice } from "../parts/notice.js";
import { Table } from "../parts/table.js";
import { receiptBody } from "./event_words.js";
import { closedBecause } from "./standing.js";
import { bidText, currentPhases, mills, phasesText, strike } from "./words.js";

function dearestYear(impact) {
  const [year, sum] = Object.entries(impact).reduce((most, each) =>
    pence(each[1]) > pence(most[1]) ? each : most,
  );
  return pence(sum)
    ? ` At that price it takes most from the budget in ${year}: ${pounds(sum)}.`
    : " At that price it takes nothing from the budget.";
}

function lineOf(application, { bids }, impacts) {
  const cap = application.administrative_strike_price;
  const ranked = bids
    .map((bid, index) => ({
      price: bid.price,
      phases: bid.phases ?? currentPhases(application),
      impact: impacts?.[index],
    }))
    .sort((a, b) => Number(mills(a.price) - mills(b.price)));
  const offer = ({ price, phases, impact }, index) =>
    `${index ? "If that does not win, it offers" : "Offers"} ${phasesText(phases)} at a strike price of ${strike(price)} or more.${impact ? dearestYear(impact) : ""}`;
  const slipped = ({ price }) =>
    mills(price) > 0n && mills(price) * 10n <= mills(cap)
      ? `Check the decimal point: did you mean ${strike(decimal(mills(price) * 10n, 3))}, not ${strike(price)}?`
      : [];
  const said = bids.length
    ? ranked.map(offer)
    : [`Its bids are withdrawn. It stays in the round, with the default bid of ${strike(cap)} (Rule 11.8).`];
  if (!application.bids) said.push("This replaces any bids that stand for it.");
  else if (application.bids.length) said.push(`This replaces: ${application.bids.map(bidText).join("; ")}.`);
  return { application, said, doubts: ranked.flatMap(slipped) };
}

/** `sets` are as POST sealed-bids takes them. `impacts` are those of a single set's bids. */
export function reviewBids({ live, applications, headers, call }, sets, { impacts, onSent, onClose } = {}) {
  const standing = () => new Map(applications.value.applications.map((each) => [each.id, each]));
  const known = standing();
  const lines = sets
    .map((set) => lineOf(known.get(set.application_id), set, impacts))
    .sort((a, b) => b.doubts.length - a.doubts.length);
  const table = new Table({
    label: "Bids to submit",
    cards: true,
    columns: [
      {
        title: "Application",
        name: "whole words strong",
        cell: ({ application }) => [application.id, h("small", application.name)],
      },
      {
        title: "What it will do",
        name: "whole words most",
        cell: ({ said, doubts }) => [said.map((text) => h("p", text)), doubts.map(doubt)],
      },
    ],
  });
  const total = sets.reduce((sum, { bids }) => sum + bids.length, 0);
  const what = total ? count(total, "sealed bid") : "the withdrawal";
  const units = "Prices are in pounds per MWh, in 2012 prices.";

  function obstacle() {
    const now = standing();
    const changed = sets.find((set) => set.if_revision !== now.get(set.application_id).bids_revision);
    return changed
      ? `The bids for ${changed.application_id} have just changed. Go back and check them.`
      : closedBecause(live, "bidding");
  }

  async function send() {
    const receipt = await write("POST", `${live.path}/sealed-bids`, { applications: sets }, headers).finally(
      () => applications.refresh(),
    );
    onSent?.();
    return receipt;
  }

  const body = () => [
    call
      ? script(`I will read back ${what} for ${call.company}. ${units}`)
      : h("p.muted", `${units} A winner is paid the clearing price, up to its administrative strike price.`),
    table.view(lines),
  ];
  const received = (receipt, close) => receiptBody(live, receipt, close);
  const after = total
    ? notice(
        "good",
        "Your bids count.",
        "Until the close, only your company can read them, and it can replace them.",
      )
    : notice("good", "Your bids are withdrawn.", "You can bid again until the close.");
  reviewDialog({ call, what, body, obstacle, send, received, after, onClose });
}
