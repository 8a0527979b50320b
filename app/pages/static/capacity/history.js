// "My exit bids and duration bid amendments": all that the company has submitted (Guidelines 5).

import { historyCard } from "../desk/history.js";
import { bidText } from "./bid_words.js";
import { receiptBody } from "./review.js";

function linesOf({ type, bids, round }) {
  if (type === "restarted" && round > 1)
    return [{ text: `The auction was restarted, which voided every bid since round ${round} opened.` }];
  if (type === "restarted") return [{ text: "The auction was restarted, which voided every earlier bid." }];
  return type === "bids_accepted" ? bids.map((bid) => ({ subject: bid.cmu_id, text: bidText(bid) })) : [];
}

export const historyTab = (live) =>
  historyCard(live, {
    label: "My exit bids and duration bid amendments",
    thing: "CMU",
    columns: [{ title: "Round", cell: ({ event }) => event.round }],
    linesOf,
    receiptBody,
  });
