// What each seat has in prequalification. A seat's code is fetched only by those who sit in it.

import { recordsTab } from "../desk/records.js";
import { read } from "../parts/api.js";
import { noticeTab } from "./notice.js";
import { requirementsTab, timetableTab } from "./overview.js";
import { standingNotice } from "./standing.js";

export { standing } from "./standing.js";
export const BIDDER_SEAT = "Applying";

const staff = () => import("./staff.js");
const SEATS = { bidder: () => import("./applicant.js"), auctioneer: staff, monitor: staff };

export async function seat(live) {
  const [rules, module] = await Promise.all([read(`${live.path}/requirements`), SEATS[live.role]?.()]);
  const own = module?.default(live, rules) ?? { tabs: [] };
  const records = recordsTab(() => [live.me && ["prequalification", "Applications"]]);
  return {
    tabs: [...own.tabs, ...(live.me ? [noticeTab] : []), timetableTab, requirementsTab(rules), records],
    notices: () => [standingNotice(live.auction), own.notices?.()],
  };
}
