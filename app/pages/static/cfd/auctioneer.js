// The auctioneer's seat in a CfD round. No sealed bid reaches it before the close.

import { actionsCard, take } from "../desk/actions.js";
import { feedCard } from "../desk/feed.js";
import { irregularitiesCard } from "../desk/irregularities.js";
import { messages } from "../desk/messages.js";
import { telephoneDesk } from "../desk/telephone.js";
import { h } from "../parts/dom.js";
import { card, columns } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { ACTIONS, determination, extension } from "./actions.js";
import { applicationSheet } from "./application_sheet.js";
import { applicationsOf } from "./applications.js";
import { EVENT_WORDS } from "./event_words.js";
import { roundTab } from "./overview.js";
import { notificationsTab, resultsTab } from "./results.js";
import { records } from "./sheets.js";
import { applicantsCard, applicantsOf, applicationsCard, valuationCard } from "./staff.js";
import { stageList } from "./standing.js";
import { traceTab } from "./trace.js";

const NEXT = { qualification: "start-allocation", wait: "issue-notice", allocated: "finalise" };
const AWAITS = ["applied", "under_review", "under_appeal"];

/** What is possible changes with each decision and as deadlines pass, and the stream tells of neither. */
function keepActionsFresh(live, applications) {
  // A session that has just expired is answered as the public is.
  const onValue = (found) => found.actions && live.adopt(found);
  const overview = new Resource(live.path, { onValue, restMs: 200 });
  function check() {
    const [sinceMs, nowMs] = [Date.parse(live.auction.server_time), live.now()];
    const hasPassed = ({ due_at: due }) => due && sinceMs < Date.parse(due) && Date.parse(due) <= nowMs;
    if (
      live.connection === "live" &&
      [live.auction, ...(applications.value?.applications ?? [])].some(hasPassed)
    )
      overview.refresh();
  }
  live.listen((event) => (event.application_id ? overview.refresh() : event.type === "heartbeat" && check()));
  setInterval(check, 1000);
}

function consoleTab(live, companies, applications) {
  function nextStep() {
    const next = NEXT[live.auction.stage];
    const obstacle = next && live.auction.obstacles[next];
    return obstacle && h("p.hint", `Next: ${ACTIONS[next].label.toLowerCase()}. ${obstacle}`);
  }
  // A review or an appeal is decided on its own row, and never with the rest.
  const isNew = ({ standing }) => standing === "applied";
  const determine = () => ({ ...ACTIONS.determine, hidden: !applications.value?.applications.some(isNew) });
  const actions = () => actionsCard(live, { ...ACTIONS, determine: determine() }, nextStep)();
  const applicants = applicantsCard(live, companies);
  const latest = feedCard(live, EVENT_WORDS, { title: "Latest events", filters: false, pageSize: 6 });
  const notes = irregularitiesCard(live, companies);
  return () => [
    card("Stages", stageList(live.auction)),
    actions(),
    columns([valuationCard(live.auction), latest()], [applicants(), notes()]),
  ];
}

export default function auctioneerSeat(live) {
  const [companies, applications] = [applicantsOf(live), applicationsOf(live, { restMs: 500 })];
  const desk = telephoneDesk(live, companies, (call, headers) => applicationSheet(live, { call, headers }));
  keepActionsFresh(live, applications);

  const awaitsDecision = ({ standing }) =>
    live.auction.actions.includes("determine") && AWAITS.includes(standing);
  const controls = (application) => [
    awaitsDecision(application) && [
      "Decide",
      () => take(live, "determine", determination(application)),
      "small primary",
    ],
    application.due_at &&
      ["qualification", "variation"].includes(live.auction.stage) && [
        "Extend",
        () => take(live, "extend", extension(application)),
      ],
  ];
  function waiting() {
    const found = applications.value?.applications.filter(awaitsDecision).length;
    return found && `${found} to decide`;
  }
  return {
    tabs: [
      { id: "console", label: "Console", make: () => consoleTab(live, companies, applications) },
      desk.tab,
      {
        id: "applications",
        label: "Applications",
        make: () => applicationsCard(live, applications, { controls }),
        badge: waiting,
      },
      messages(live, companies).tab,
      roundTab,
      resultsTab,
      notificationsTab,
      traceTab,
      { id: "events", label: "Events", make: () => feedCard(live, EVENT_WORDS) },
      records,
    ],
    foot: desk.foot,
  };
}
