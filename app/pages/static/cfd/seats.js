// What each seat has in a CfD round. A seat's code is fetched only by those who sit in it.

import { roundView } from "./overview.js";
import { isReleased, resultsView } from "./results.js";
import { records } from "./sheets.js";
import { searchNotice } from "./search.js";
import { rerunNotice, standingNotice } from "./standing.js";

export { standing } from "./standing.js";

const SEATS = {
  bidder: () => import("./applicant.js"),
  auctioneer: () => import("./auctioneer.js"),
  monitor: () => import("./monitor.js"),
};

function publicTab(live) {
  const results = resultsView(live);
  return () => [isReleased(live) && results(), roundView(live.auction)];
}

export async function seat(live) {
  const own = (await SEATS[live.role]?.())?.default(live);
  const tabs = own?.tabs ?? [{ id: "round", label: "Round", make: publicTab }, records];
  const [rerun, search] = [rerunNotice(live), searchNotice(live)];
  const notices = () => [standingNotice(live.auction), search(), rerun(), own?.notices?.()];
  return { tabs, foot: own?.foot, notices };
}
