// The auctioneer's seat.

import { actionsCard } from "../desk/actions.js";
import { attendanceCard, companiesOf } from "../desk/attendance.js";
import { feedCard } from "../desk/feed.js";
import { irregularitiesCard } from "../desk/irregularities.js";
import { messages } from "../desk/messages.js";
import { telephoneDesk } from "../desk/telephone.js";
import { focusOn } from "../parts/dom.js";
import { columns } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { capacityActions } from "./actions.js";
import { BidSheet } from "./bid_sheet.js";
import { calculationTab } from "./calculation.js";
import { Edits } from "./edits.js";
import { entryTab } from "./entry_tab.js";
import { EVENT_WORDS } from "./event_words.js";
import { mockCard } from "./mock.js";
import { overviewTab } from "./overview.js";
import { nextStepsCard, readinessOf, readinessTab } from "./readiness.js";
import { CMUS_COLUMN, remainingCard } from "./remaining.js";
import { resultCard, resultsTab } from "./results.js";
import { records } from "./sheets.js";
import { timeBandedCard } from "./time_banded.js";

function consoleTab(live, companies, readiness) {
  const [result, actions] = [
    resultCard(live),
    actionsCard(live, capacityActions(companies, live.auction.mock_of)),
  ];
  const [remaining, bidders] = [
    remainingCard(live, companies),
    attendanceCard(live, companies, [CMUS_COLUMN]),
  ];
  const latest = feedCard(live, EVENT_WORDS, { title: "Latest events", filters: false, pageSize: 6 });
  const notes = irregularitiesCard(live, companies);
  const next = nextStepsCard(live, readiness);
  return () => [
    next(),
    actions(),
    result(),
    timeBandedCard(live),
    columns([remaining(), latest()], [bidders(), notes(), mockCard(live)]),
  ];
}

/** The auctioneer's stream carries no bids, so during a call the company's CMUs are read again and again. */
function sheetOnCall(live, call, headers) {
  const edits = new Edits(live);
  const units = new Resource(`${live.path}/units`, {
    headers,
    everyMs: 2000,
    onValue: (found) => edits.settle(found.units),
  });
  const sheet = new BidSheet({ live, units, edits, call });
  return {
    view: () => sheet.view(),
    foot: () => sheet.bar(),
    unsent: () => sheet.pending.length > 0,
    focus: () => units.loaded.then(() => focusOn("#find-cmu")),
    stop: () => units.stop(),
  };
}

export default function auctioneerSeat(live) {
  const [companies, readiness] = [companiesOf(live), readinessOf(live)];
  const desk = telephoneDesk(live, companies, (call, headers) => sheetOnCall(live, call, headers));
  return {
    tabs: [
      { id: "console", label: "Console", make: () => consoleTab(live, companies, readiness) },
      desk.tab,
      messages(live, companies).tab,
      entryTab,
      { id: "readiness", label: "Readiness", make: () => readinessTab(live, readiness) },
      { id: "timetable", label: "Timetable", make: overviewTab },
      { id: "results", label: "Results", make: resultsTab },
      { id: "calculation", label: "Calculation", make: calculationTab },
      { id: "events", label: "Events", make: () => feedCard(live, EVENT_WORDS) },
      records,
    ],
    foot: desk.foot,
  };
}
