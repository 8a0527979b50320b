// A capacity auction's spreadsheets: those that each seat can download, and a bidder's upload.

import { recordsTab } from "../desk/records.js";
import { pence } from "../parts/exact.js";
import { uploadDialog } from "../parts/upload.js";
import { review } from "./review.js";

export const records = recordsTab(({ role, auction: { results_stage: stage } }) => {
  const readsBids = role === "bidder" || role === "monitor";
  const released = { public: ["final"], bidder: ["provisional", "final"] }[role];
  return [
    readsBids && ["bids", "Bids"],
    readsBids && ["units", "CMUs"],
    ["announcements", "Announcements"],
    stage && ["results", "Results"],
    stage && (released?.includes(stage) ?? true) && ["awards", "Agreements"],
  ];
});

/** What the sheet changes goes through the same review as what is typed, and so gets the same warnings. */
export function uploadBids({ live, units }) {
  const options = {
    title: "Bid by spreadsheet",
    advice:
      "Fill in the exit bids and amendments. A blank keeps the bid that stands: type DELETE to delete one.",
    path: `${live.path}/sheets/bids`,
    label: "Review these bids",
  };
  uploadDialog(options, ({ bids }) => {
    const known = new Map(units.value.units.map((unit) => [unit.cmu_id, unit]));
    const isPending = ({ price }) => pence(price) <= pence(live.auction.round.cap);
    const judged = bids.map(({ cmu_id: id, if_revision: revision, ...change }) => ({
      unit: { ...known.get(id), revision },
      change: { ...change, ...(change.amendments && { amendments: change.amendments.filter(isPending) }) },
    }));
    return () => review({ live, units }, judged);
  });
}
