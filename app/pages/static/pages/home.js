// Every auction on this server.

import { STATUS } from "../capacity/standing.js";
import { h } from "../parts/dom.js";
import { sentence } from "../parts/format.js";
import { notice, tag } from "../parts/notice.js";
import { Resource } from "../parts/resource.js";
import { Table } from "../parts/table.js";

const TYPES = {
  capacity: "Capacity Market",
  cfd: "Contracts for Difference",
  prequalification: "Prequalification",
};
// The statuses are named for a clock auction. A CfD round is "scheduled" while it takes applications.
const STATUSES = {
  capacity: STATUS,
  cfd: {
    scheduled: "Under way",
    recess: "Under way",
    open: STATUS.open,
    cleared: "Allocated",
    not_cleared: "Stopped",
  },
  prequalification: { recess: "Under way", cleared: "Final" },
};
const TONES = { open: "good", recess: "info", suspended: "warn", cancelled: "bad" };

export default function homePage(me) {
  const auctions = new Resource("/auctions", { everyMs: 5000 });
  const link = ({ id, name }) => h("a.strong", { href: `/auctions/${encodeURIComponent(id)}` }, name);
  const table = new Table({
    label: "Auctions",
    key: (auction) => auction.id,
    cards: true,
    none:
      me?.role === "auctioneer" ? "There is no auction yet. Create the first." : "There is no auction yet.",
    columns: [
      {
        title: "Auction",
        name: "whole words",
        cell: (auction) => [link(auction), " ", auction.mock && tag("Mock", "mock")],
      },
      { title: "Type", name: "double words", cell: ({ type }) => TYPES[type] ?? type },
      {
        title: "Status",
        cell: ({ type, status }) => tag(STATUSES[type]?.[status] ?? sentence(status), TONES[status]),
      },
    ],
  });
  const enrol = h("a", { href: "/account" }, "Set up an authenticator");
  return () =>
    h(
      "div.page.stack.medium",
      h(
        "div.title-row",
        h("h1", "Auctions"),
        me?.role === "auctioneer" &&
          h(
            "div.buttons",
            h("a.button.primary", { href: "/new-auction" }, "Create an auction"),
            h("a.button", { href: "/new-round" }, "Create a CfD round"),
            h("a.button", { href: "/new-prequalification" }, "Create a prequalification"),
          ),
      ),
      me?.totp_needed &&
        notice("warn", "One step is left.", enrol, " before you take part in a live auction."),
      me?.warning && notice("info", "", me.warning),
      h(
        "div.card",
        auctions.show((found) => table.view(found.auctions)),
      ),
    );
}
