// Every auction on this server.

import { STATUS } from "../capacity/standing.js";
import { h } from "../parts/dom.js";
import { pounds, sentence } from "../parts/format.js";
import { date, toField } from "../parts/london.js";
import { notice, tag } from "../parts/notice.js";
import { card } from "../parts/page.js";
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

const DATED = {
  capacity: "Bidding starts",
  cfd: "Applications close",
  prequalification: "Applications close",
};

function dateCell({ type, headline }) {
  return headline && [date(toField(headline.at).slice(0, 10)), h("small", DATED[type])];
}

function priceCell({ type, headline }) {
  const { lowest_price: lowest, highest_price: highest } = headline ?? {};
  if (!lowest) return null;
  const range = [...new Set([lowest, highest])].map((price) => pounds(price.replace(/(\.\d\d)0$/, "$1")));
  return [h("strong", range.join(" to ")), h("small", type === "cfd" ? "per MWh" : "per kW per year")];
}

export default function homePage(me) {
  const auctions = new Resource("/auctions", { everyMs: 5000 });
  const link = ({ id, name }) => h("a.strong", { href: `/auctions/${encodeURIComponent(id)}` }, name);
  const tableOf = (label) =>
    new Table({
      label,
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
        { title: "Type", name: "words slim", cell: ({ type }) => TYPES[type] ?? type },
        { title: "Date", cell: dateCell },
        {
          title: "Status",
          cell: ({ type, status }) => tag(STATUSES[type]?.[status] ?? sentence(status), TONES[status]),
        },
        { title: "Price", name: "whole", figure: true, cell: priceCell },
      ],
    });
  const [real, mocks] = [tableOf("Auctions"), tableOf("Mock auctions")];
  function lists({ auctions: all }) {
    const [binding, practice] = [all.filter(({ mock }) => !mock), all.filter(({ mock }) => mock)];
    return [
      (binding.length > 0 || !practice.length) && h("div.card", real.view(binding)),
      practice.length > 0 && card("Mock auctions, for practice", mocks.view(practice)),
    ];
  }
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
        notice("warn", "One step is left.", enrol, " before you take part in a real auction."),
      me?.warning && notice("info", "", me.warning),
      auctions.show(lists),
    );
}
