// An auction, from the caller's own seat. Its type says what the bar shows and which tabs each seat has.

import { controlNotices } from "../desk/control.js";
import { keptFor } from "../desk/kept.js";
import { asMember } from "../parts/acting.js";
import { read } from "../parts/api.js";
import { clockBar, connectionNotice } from "../parts/clock_bar.js";
import { h } from "../parts/dom.js";
import { setHelp } from "../parts/help.js";
import { Live } from "../parts/live.js";
import { notice } from "../parts/notice.js";
import { enrolmentPage, stopPage } from "../parts/page.js";
import { tabs } from "../parts/tabs.js";

const TYPES = {
  capacity: () => import("../capacity/seats.js"),
  cfd: () => import("../cfd/seats.js"),
  prequalification: () => import("../prequalification/seats.js"),
};
const SEATS = { public: "Public view", auctioneer: "Auctioneer", monitor: "Auction monitor, read-only" };

export default async function auctionPage(person) {
  let auction;
  try {
    auction = await read(location.pathname);
  } catch (problem) {
    if (problem.code === "totp_required") return enrolmentPage();
    throw problem;
  }
  document.title = `${auction.mock ? "Mock: " : ""}${auction.name} · Clockfall`;
  setHelp(auction.type);
  if (auction.type === "register") location.replace("/register");
  if (!TYPES[auction.type])
    return stopPage(auction.name, h("p", "This type of auction is run through the API."));

  const type = await TYPES[auction.type]();
  const { me, chooser } = auction.type === "capacity" ? { me: person } : asMember(person);
  const live = new Live(auction, me);
  const seat = await type.seat(live);
  const [bar, body] = [clockBar(live, type.standing), tabs(seat.tabs, live)];
  const control = controlNotices(live);
  const [kind, sent] =
    auction.type === "prequalification" ? ["prequalification", "application"] : ["auction", "bid"];
  const mock = h("p.mock-mark", h("strong", `Mock ${kind}.`), ` For practice: no ${sent} here is binding.`);
  return () => [
    h(
      "div.auction-head",
      h("h1", auction.name),
      h(
        "p.muted",
        SEATS[live.role] ??
          `${me.view_only ? "View-only" : (seat.title?.() ?? type.BIDDER_SEAT ?? "Bidding")} for ${me.company}`,
      ),
      chooser,
      auction.mock && mock,
    ),
    bar(),
    h(
      "div.page.stack",
      connectionNotice(live),
      me && keptFor(live).notices(),
      me?.totp_needed &&
        notice(
          "warn",
          "You could not do this on auction day.",
          "A real auction needs a passkey or an authenticator app, and a mock does not. ",
          h("a", { href: `/account?next=${encodeURIComponent(location.pathname)}` }, "Set one up now"),
        ),
      control(),
      seat.notices?.(),
      body(),
      me?.storage_encrypted === false &&
        !auction.mock &&
        notice(
          "warn",
          "The database is not encrypted.",
          "Whoever can read it or a backup can read every bid. The operator can set a storage key.",
        ),
      me?.warning &&
        !seat.title?.() &&
        !("demo" in document.body.dataset) &&
        notice("info", "", me.warning, " The auctioneer can invite more."),
    ),
    seat.foot?.(),
  ];
}
