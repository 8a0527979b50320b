// Every event that this seat may see, newest first, with filters.

import { disclosedCode } from "../parts/disclosure.js";
import { h } from "../parts/dom.js";
import { button, choice, tick } from "../parts/form.js";
import { count, eventName, sentence } from "../parts/format.js";
import { day, dayAndTime, exactTime, time } from "../parts/london.js";
import { card } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { channelOf, CHANNELS } from "./receipt.js";
import { vocabularyOf } from "./vocabulary.js";

const LONGEST_SHOWN = 240;
const FAULTS = {
  database: "A server could not reach the database",
  server: "A server was stalled or gone",
  reading: "Requests that had arrived could not be read",
};
const WORDS = {
  bids_refused: ({ detail, submitted }) =>
    detail ? `${detail} Submitted: ${submitted}` : "What it held is sealed.",
  message_sent: ({ from_auctioneer: ours, company, text }, auction) => {
    const { party, operator } = vocabularyOf({ auction });
    return `To ${ours ? (company ?? `all ${party}s`) : `the ${operator}`}: ${text}`;
  },
  log_committed: ({ occasion }) => `${sentence(occasion)}: the server signed the log so far.`,
  outage: ({ down_at: down, back_at: back, cause }) =>
    `${FAULTS[cause] ?? "The service was down"} from ${dayAndTime(down)} to ${dayAndTime(back)}.`,
  control_established: ({ auctioneers }) =>
    auctioneers ? `The named auctioneers are ${auctioneers.map(({ name }) => name).join(", ")}.` : "",
  approval_requested: ({ action, request }) => `${sentence(action)}: ${request.reason}`,
  approval_given: ({ action }) => `${sentence(action)}.`,
  approval_declined: ({ action }) => `${sentence(action)}.`,
  lottery_awaited: () => "The result waits for the monitor's secret.",
  irregularity_noted: ({ text }) => text,
  suspended: ({ outage, stopped_at: stopped }) =>
    `The clock stopped at ${time(stopped)}${outage ? ", in an outage" : ""}.`,
  call_opened: ({ sheet, line }) => `Line ${line} of sheet ${sheet} was accepted.`,
  call_refused: () => "A wrong verification code was given.",
  code_sheet_replaced: ({ sheet }) => `Sheet ${sheet} is now in use.`,
};
const isRefusal = ({ type }) => type.endsWith("_refused");

function kindsIn({ party, operator, submission }) {
  const isAuction = party === "bidder";
  const isSent = (event) => "receipt_id" in event;
  const isAction = (event) =>
    event.type === "register.instructed" ||
    ("reason" in event && event.channel !== "clock" && !isSent(event));
  return {
    Everything: () => true,
    [`${sentence(submission)}s`]: isAuction ? ({ type }) => type.includes("bids") : isSent,
    Refusals: isRefusal,
    ...(isAuction && {
      Telephone: ({ type, channel }) => channel === "telephone" || type.startsWith("call_"),
    }),
    Clock: ({ channel }) => channel === "clock",
    [`${sentence(operator)}'s actions`]: isAction,
    "Outages and irregularities": ({ type, outage }) =>
      outage || ["outage", "irregularity_noted"].includes(type),
    Messages: ({ type }) => type === "message_sent",
  };
}

/** `words` gives a sentence for each event of this type of auction, by the event's name. */
export function feedCard(live, words, { title = "Events", filters = true, pageSize = 50 } = {}) {
  const names = vocabularyOf(live);
  const kinds = kindsIn(names);
  const nameOf = ({ type }) => eventName(type.replace(/^bids_/, `${names.submission}s_`));
  // An auction's latest events are of today. Those of prequalification can be months apart.
  const showsDay = filters || live.auction.type === "prequalification";
  const rows = live.gathered((event) => {
    const said = (words[event.type] ?? WORDS[event.type])?.(event, live.auction);
    const text = [said, event.reason && `Reason: ${event.reason}`].filter(Boolean).join(" ");
    return [{ event, text, whole: false }];
  });
  let [kind, channel, heldAt] = ["Everything", "", null];

  function detail(row) {
    const long = row.text.length > LONGEST_SHOWN;
    const more =
      long && button(row.whole ? "Show less" : "Show all", () => (row.whole = !row.whole), { class: "link" });
    const text = long && !row.whole ? `${row.text.slice(0, LONGEST_SHOWN)}…` : row.text;
    const hash = row.event.head && disclosedCode("Show the hash", row.event.head);
    return [h("strong", `${nameOf(row.event)}. `), text, more, hash];
  }

  const table = new Table({
    label: title,
    pageSize,
    cards: true,
    none: "No event of that kind yet.",
    key: ({ event }) => event.position,
    text: ({ event, text }) =>
      [nameOf(event), text, event.company, event.by, event.call_id, event.hash, event.head].join(" "),
    rowClass: ({ event }) => isRefusal(event) && "refused",
    columns: [
      live.role === "monitor" && { title: "No.", figure: true, cell: ({ event }) => event.sequence },
      {
        title: "Received",
        name: "double",
        cell: ({ event }) => [exactTime(event.received_at), showsDay && h("small", day(event.received_at))],
      },
      { title: "Event", name: "whole words most", cell: detail },
      { title: "Company", name: "words", cell: ({ event }) => event.company },
      filters && { title: "By", name: "words", cell: ({ event }) => event.by },
      filters && {
        title: "Channel",
        cell: ({ event }) => [
          channelOf(event),
          event.call_id && h("small", `call ${event.call_id.slice(0, 8)}`),
        ],
      },
    ],
  });

  const toolbar = () =>
    h(
      "div.toolbar",
      table.filterBox("Find a company, ID or word"),
      choice("Kind", "kind", Object.keys(kinds), { oninput: ({ target }) => (kind = target.value) }),
      choice("Channel", "channel", [["", "Any"], ...Object.entries(CHANNELS)], {
        oninput: ({ target }) => (channel = target.value),
      }),
      tick("Hold the feed still", {
        oninput: ({ target }) => (heldAt = target.checked ? rows().length : null),
      }),
      heldAt !== null && h("span.muted.tick", `${count(rows().length - heldAt, "new event")} waiting`),
    );

  return () => {
    const wanted = ({ event }) => kinds[kind](event) && (!channel || event.channel === channel);
    const shown = rows()
      .slice(0, heldAt ?? undefined)
      .filter(wanted)
      .reverse();
    const body = live.caughtUp ? table.view(shown) : h("p.loading", "Loading…");
    return card([title, h("span.muted", count(rows().length, "event"))], filters && toolbar(), body);
  };
}
