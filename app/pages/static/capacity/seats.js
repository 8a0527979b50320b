// What each seat has in a capacity auction. A seat's code is fetched only by those who sit in it.

import { overviewTab } from "./overview.js";
import { awardCards, resultCard } from "./results.js";
import { standingNotice } from "./standing.js";

export { standing } from "./standing.js";

const SEATS = {};

function publicTab(live) {
  const parts = [resultCard(live), overviewTab(live), awardCards(live)];
  return () => parts.map((view) => view());
}

/** `{ tabs, notices }`. The notices stand above every tab. */
export async function seat(live) {
  const own = (await SEATS[live.role]?.())?.default(live) ?? { tabs: [{ id: "auction", make: publicTab }] };
  return { tabs: own.tabs, notices: () => [standingNotice(live.auction), own.notices?.()] };
}
