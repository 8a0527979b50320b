// The auction monitor's seat in a CfD round. It has no control that writes, and reads no bid before the close.

import { feedCard } from "../desk/feed.js";
import { whatIfTab } from "../desk/what_if.js";
import { card, columns } from "../parts/page.js";
import { applicationsOf } from "./applications.js";
import { EVENT_WORDS } from "./event_words.js";
import { roundTab } from "./overview.js";
import { notificationsTab, resultsTab } from "./results.js";
import { records } from "./sheets.js";
import { applicantsCard, applicantsOf, applicationsCard, valuationCard } from "./staff.js";
import { isSealed, stageList } from "./standing.js";
import { traceTab } from "./trace.js";
import { WHAT_IF } from "./what_if.js";

export default function monitorSeat(live) {
  const companies = applicantsOf(live);
  // The events that this page holds were sealed when they came, or have been sealed again for a re-run.
  let sealed = isSealed(live.auction);
  live.listen(() => sealed !== (sealed = isSealed(live.auction)) && live.reread());

  function liveTab() {
    const feed = feedCard(live, EVENT_WORDS);
    return () => [card("Stages", stageList(live.auction)), feed()];
  }
  function applicantsTab() {
    const applicants = applicantsCard(live, companies);
    return () =>
      live.auction.needs.length ? columns([applicants()], [valuationCard(live.auction)]) : applicants();
  }
  const everyApplication = () =>
    applicationsCard(live, applicationsOf(live, { restMs: 1000 }), { withBids: true });
  return {
    tabs: [
      { id: "live", label: "Activity", make: liveTab },
      { id: "applications", label: "Applications and bids", make: everyApplication },
      { id: "bidders", label: "Bidders", make: applicantsTab },
      roundTab,
      traceTab,
      resultsTab,
      notificationsTab,
      whatIfTab(companies, WHAT_IF),
      records,
    ],
  };
}
