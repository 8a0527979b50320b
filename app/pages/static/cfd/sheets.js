// A CfD round's spreadsheets: those that each seat can download, and an applicant's uploads.

import { recordsTab } from "../desk/records.js";
import { write } from "../parts/api.js";
import { openDialog } from "../parts/dialog.js";
import { uploadDialog } from "../parts/upload.js";
import { reviewBids } from "./bid_review.js";
import { receiptBody } from "./event_words.js";
import { isReleased } from "./results.js";
import { isSealed } from "./standing.js";

export const records = recordsTab((live) => {
  const [{ role, auction }, released] = [live, isReleased(live)];
  return [
    role !== "public" && ["applications", "Applications"],
    (role === "bidder" || (role === "monitor" && !isSealed(auction))) && ["bids", "Sealed bids"],
    released && ["results", "Budget used"],
    released && ["awards", "Awards"],
    released && role !== "public" && ["outcomes", "Each bid's outcome"],
  ];
}, isSealed);

export function uploadApplications({ live, applications }) {
  const options = {
    title: "Apply by spreadsheet",
    advice:
      "Give a row to each project. For a new one, give its name and leave the ID blank: the receipt gives its ID.",
    path: `${live.path}/sheets/applications`,
    label: "Submit these applications",
  };
  uploadDialog(options, async (request) => {
    const receipt = await write("POST", applications.path, request).finally(() => applications.refresh());
    return () => openDialog("Receipt", (close) => receiptBody(live, receipt, close), { wide: true });
  });
}

export function uploadBids(desk) {
  const options = {
    title: "Bid by spreadsheet",
    advice:
      "Give a row to each bid. An application's rows replace all of its bids. A blank price keeps them: type DELETE to drop one.",
    path: `${desk.live.path}/sheets/bids`,
    label: "Review these bids",
  };
  uploadDialog(options, (request) => () => reviewBids(desk, request.applications));
}
