// The bidder's seat.

import { alerts } from "../desk/alerts.js";
import { callNotice, codesTab } from "../desk/codes.js";
import { messages } from "../desk/messages.js";
import { channelOf } from "../desk/receipt.js";
import { h } from "../parts/dom.js";
import { count, pounds } from "../parts/format.js";
import { time } from "../parts/london.js";
import { notice } from "../parts/notice.js";
import { card, columns, guardUnsent, remembered } from "../parts/page.js";
import { BidSheet } from "./bid_sheet.js";
import { Edits } from "./edits.js";
import { changesNotice, reviewCard } from "./entry_review.js";
import { historyTab } from "./history.js";
import { announcementsCard, curveCard, overviewTab } from "./overview.js";
import { positionViews } from "./position.js";
import { resultCard, resultsTab } from "./results.js";
import { SharedDrafts } from "./shared_drafts.js";
import { records } from "./sheets.js";
import { isRunning, PER_KW, standing } from "./standing.js";
import { changesCmus } from "./unit_columns.js";

function guidance({ status, round, parameters }) {
  const when = status === "open" ? "" : " You can prepare drafts now, and submit them while a round is open.";
  return (
    `An exit bid is the lowest price that a CMU accepts, in pounds ${PER_KW}. With none, it stays in at any price. ` +
    `Give ${pounds(round.cap)} or less, and for a price taker no more than ${pounds(parameters.price_taker_threshold)}. ` +
    `You can paste a column of prices, or IDs with prices.${when}`
  );
}

function bidsTab(live, sheet) {
  const [result, curve, announcements] = [resultCard(live), curveCard(live), announcementsCard(live)];
  const [switches, accepted] = [
    alerts(live, standing),
    live.gathered((event) => (["bids_accepted", "restarted"].includes(event.type) ? [event] : [])),
  ];

  const [review, position] = [reviewCard(live, sheet.units), positionViews(live, sheet.units)];

  function lastChange() {
    const last = accepted().at(-1)?.bids && accepted().at(-1);
    const what = last && (last.bids.length === 1 ? last.bids[0].cmu_id : count(last.bids.length, "CMU"));
    const text =
      last &&
      `Last change: ${what}, by ${last.by}${last.channel ? ` (${channelOf(last)})` : ""} at ${time(last.received_at)}`;
    return h("span.muted.last-change", { role: "status" }, text);
  }

  const outside = () =>
    notice("info", `${live.me.company} has no CMU in this auction.`, "You can watch it, as the public can.");
  const body = () => [
    sheet.isOpen && h("p.hint.guidance", guidance(live.auction)),
    sheet.view(),
    isRunning(live.auction) && switches(),
  ];
  const desk = () =>
    h(
      "div.desk",
      h("div.stack.tight", position()?.figures, card(["Your CMUs", lastChange()], body())),
      h("aside.stack.tight", { "aria-label": "Charts and ladder", tabindex: 0 }, position()?.aside),
    );
  return () => [
    result(),
    review(),
    sheet.units.value?.units.length === 0 ? outside() : desk(),
    h("div.wide-only", columns([curve()], [announcements()])),
  ];
}

export default function bidderSeat(live) {
  const edits = new Edits(live, remembered(`edits ${live.me.id} ${live.auction.id}`));
  const group = () => units.value?.group !== live.me.company && units.value?.group;
  const shared = new SharedDrafts(live, edits);
  let entered = null;
  function onValue(found) {
    for (const unit of found.units) unit.watched = Boolean(live.me.view_only || group());
    edits.settle(found.units);
    const entry = `${found.group} ${found.units.map((unit) => unit.cmu_id)}`;
    if (entered && entered !== entry) shared.readAgain();
    entered = entry;
  }
  const units = live.resource("units", { when: changesCmus, onValue });
  const changes = changesNotice(live);
  const watching = () =>
    group() &&
    notice(
      "info",
      `${group()} bids for your CMUs.`,
      "You can watch them here, and see nothing else of the group's.",
    );
  const sheet = new BidSheet({ live, units, edits, shared });
  const [post, call] = [messages(live), callNotice(live)];
  // In an open round, someone who leaves may think that their drafts have been submitted.
  const isAtStake = (edit) => !edit.colleague && live.auction.status === "open";
  guardUnsent(() => sheet.isOpen && (edits.unsaved.size > 0 || sheet.pending.some(isAtStake)));
  function disqualified() {
    if (!sheet.all.length || sheet.all.some(({ state }) => state !== "disqualified")) return null;
    const reason = live.events.findLast(({ type }) => type === "bidder_disqualified")?.reason;
    return notice(
      "bad",
      "Your company has been disqualified.",
      "Its CMUs are withdrawn, and can win no agreement.",
      reason && h("p", `Reason: ${reason}`),
    );
  }
  return {
    tabs: [
      { id: "bids", label: "Bids", make: () => bidsTab(live, sheet), eager: true },
      { id: "history", label: "Bid history", make: historyTab },
      { id: "timetable", label: "Timetable", make: overviewTab },
      { id: "results", label: "Results", make: resultsTab },
      post.tab,
      codesTab,
      records,
    ],
    notices: () => [disqualified(), watching(), changes(), call(), post.notice()],
    title: () => (group() ? "Watching" : null),
    foot: () => sheet.bar(),
  };
}
