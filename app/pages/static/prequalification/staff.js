// The auctioneer's seat in prequalification, and the monitor's, which is the same with nothing that writes.

import { actionsCard, take } from "../desk/actions.js";
import { feedCard } from "../desk/feed.js";
import { messages } from "../desk/messages.js";
import { h } from "../parts/dom.js";
import { kilowatts, totalMw } from "../parts/exact.js";
import { button } from "../parts/form.js";
import { count, megawatts, number, years } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { empty, tag } from "../parts/notice.js";
import { card, columns, facts } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { Table } from "../parts/table.js";
import { actionsOn, generalActions } from "./actions.js";
import { caseBook, casesOf, isUndecided } from "./cases.js";
import { EVENT_WORDS } from "./event_words.js";
import { withLookUps } from "./look_ups.js";
import { hasEnded, hasResults } from "./standing.js";
import { MATTERS, standingName, statusOf } from "./words.js";

const NEXT = { assessment: "release-results", complete: "finalise" };

function waitingIn({ auction }, all = []) {
  if (hasEnded(auction)) return [];
  const results = auction.milestones.find(({ key }) => key === "results_at").at;
  const undecided = auction.stage === "assessment" ? all.filter(isUndecided) : [];
  const lodged = all.flatMap((each) =>
    Object.entries(each.waiting).map(([matter, due]) => ({ each, what: MATTERS[matter], due })),
  );
  return [...undecided.map((each) => ({ each, what: "Decision", due: results })), ...lodged].sort(
    (a, b) => Date.parse(a.due) - Date.parse(b.due),
  );
}

function auctionLink({ auction: { id, stage, mock } }) {
  if (!["certificates", "complete", "final"].includes(stage)) return null;
  const href = `/new-auction?${new URLSearchParams({ from: id })}`;
  const isReal = stage === "final" && !mock;
  return h(
    "a.button",
    { href, class: stage === "final" && "primary" },
    isReal ? "Create the auction" : "Create a mock auction",
  );
}

function consoleTab(live, cases, open) {
  const writes = live.role === "auctioneer";
  const described = () => generalActions(live.auction, cases);
  function below() {
    const next = NEXT[live.auction.stage];
    const obstacle = live.auction.obstacles?.[next];
    return [
      obstacle && h("p.hint", `Next: ${described()[next].label.toLowerCase()}. ${obstacle}`),
      h("div.buttons", auctionLink(live)),
    ];
  }
  const actions = () => actionsCard(live, described(), below)();
  const latest = feedCard(live, EVENT_WORDS, { title: "Latest events", filters: false, pageSize: 6 });
  const table = new Table({
    label: "Waiting for an answer",
    cards: true,
    pageSize: 10,
    none: "Nothing waits for an answer.",
    columns: [
      {
        title: "CMU",
        name: "whole words",
        cell: ({ each }) => [
          button(each.cmu_id, () => open(each), { class: "link name" }),
          h("small", each.company),
        ],
      },
      { title: "Matter", name: "words", cell: ({ what }) => what },
      {
        title: "Due",
        name: "double words",
        cell: ({ due }) => [dayAndTime(due), " ", Date.parse(due) < live.now() && tag("Overdue", "bad")],
      },
    ],
  });
  function tally({ applications: all }) {
    const counts = [...Map.groupBy(all, ({ standing }) => standing)].map(([key, some]) => [
      standingName(key),
      number(some.length),
    ]);
    return counts.length ? facts(counts, "large") : empty("There is no application yet.");
  }
  return () => [
    writes &&
      (live.auction.stage === "final"
        ? card("Actions", h("p", "The entrants are final."), below())
        : actions()),
    columns(
      [
        card("CMUs", cases.show(tally)),
        card(
          "Waiting for an answer",
          cases.show((found) => table.view(waitingIn(live, found.applications))),
        ),
      ],
      [latest()],
    ),
  ];
}

function entrantsTab(live, cases) {
  const sorted = (title, key, more) => ({
    title,
    name: "words",
    cell: (unit) => unit[key],
    sort: (unit) => unit[key],
    ...more,
  });
  const table = new Table({
    label: "Entrants",
    cards: true,
    key: (unit) => unit.cmu_id,
    text: (unit) => `${unit.cmu_id} ${unit.company} ${unit.category} ${unit.technology}`,
    none: "No CMU has prequalified and entered.",
    columns: [
      sorted("CMU", "cmu_id", { name: "strong" }),
      sorted("Company", "company", { name: "double words" }),
      sorted("Category", "category", { name: "whole words" }),
      {
        title: "Capacity",
        figure: true,
        cell: ({ mw, pre_refurbishment: before }) => [
          megawatts(mw),
          before && h("small", `${megawatts(before.mw)} before the works`),
        ],
        sort: ({ mw }) => kilowatts(mw),
      },
      { title: "Price status", cell: statusOf },
      { title: "Term", figure: true, cell: (unit) => years(unit.years) },
    ],
  });
  function list({ applications: all }) {
    if (live.auction.stage === "cancelled") return empty("There are none, since it was cancelled.");
    if (!hasResults(live.auction)) return empty("There are no entrants until the results are released.");
    const units = all.map(({ unit }) => unit).filter(Boolean);
    const total = `${count(units.length, "CMU")}, ${megawatts(totalMw(units))}${live.auction.stage === "final" ? "" : ", as things stand"}.`;
    return [
      h("p.strong", total),
      h("div.toolbar", table.filterBox("Find a CMU or company")),
      table.view(units),
    ];
  }
  return () => card("Entrants", cases.show(list));
}

function keepActionsFresh(live) {
  // What is possible changes as applicants act and as days pass, and the stream tells of neither.
  const overview = new Resource(live.path, { onValue: (found) => live.adopt(found), restMs: 300 });
  live.listen(() => overview.refresh());
}

export default function staffSeat(live, rules) {
  const [cases, writes] = [withLookUps(live, casesOf(live)), live.role === "auctioneer"];
  const offer = ([name, action]) =>
    button(action.label, () => take(live, name, action), {
      key: name,
      class: action.main ? "primary" : action.grave && "grave",
    });
  const book = caseBook(live, cases, rules, {
    controls: (each) => writes && actionsOn(live.auction, each).map(offer),
  });
  function open(each) {
    location.hash = "applications";
    book.open(each);
  }
  const companies =
    writes &&
    live.resource("companies", { when: ({ type }) => /submitted|opted_out/.test(type), restMs: 1000 });
  if (writes) keepActionsFresh(live);
  function badge() {
    const found = waitingIn(live, cases.value?.applications).length;
    return found && `${number(found)} waiting`;
  }
  const tabs = [
    {
      id: "console",
      label: writes ? "Console" : "Summary",
      make: () => consoleTab(live, cases, open),
      badge,
    },
    { id: "applications", label: "Applications", make: () => book.view },
    { id: "entrants", label: "Entrants", make: () => entrantsTab(live, cases) },
    writes && messages(live, companies).tab,
    { id: "events", label: "Events", make: () => feedCard(live, EVENT_WORDS) },
  ];
  return { tabs: tabs.filter(Boolean) };
}
