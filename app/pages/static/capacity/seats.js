// What each seat has in a capacity auction. A seat's code is fetched only by those who sit in it.

import { overviewTab } from "./overview.js";
import { awardCards, resultCard } from "./results.js";
import { records } from "./sheets.js";
import { restartNotice, standingNotice } from "./standing.js";

export { standing } from "./standing.js";

const SEATS = {
  bidder: () => import("./bidder.js"),
  auctioneer: () => import("./auctioneer.js"),
  monitor: () => import("./monitor.js"),
};

function publicTab(live) {
  const parts = [resultCard(live), overviewTab(live), awardCards(live)];
  return () => parts.map((view) => view());
}

/** `{ tabs, notices, foot }`. The notices stand above every tab, and the foot below. */
export async function seat(live) {
  const own = (await SEATS[live.role]?.())?.default(live) ?? {
    tabs: [{ id: "auction", label: "Auction", make: publicTab }, records],
  };
  const restart = restartNotice(live);
  return { ...own, notices: () => [standingNotice(live.auction), restart(), own.notices?.()] };
}
