// The applicant's seat in a CfD round.

import { alerts } from "../desk/alerts.js";
import { callNotice, codesTab } from "../desk/codes.js";
import { historyCard } from "../desk/history.js";
import { messages } from "../desk/messages.js";
import { session } from "../parts/api.js";
import { h } from "../parts/dom.js";
import { dayAndTime } from "../parts/london.js";
import { notice } from "../parts/notice.js";
import { card, remembered } from "../parts/page.js";
import { applicationSheet } from "./application_sheet.js";
import { linesOf, receiptBody } from "./event_words.js";
import { roundTab } from "./overview.js";
import { notificationsTab, resultsTab } from "./results.js";
import { records } from "./sheets.js";
import { isSealed, stageList, standing } from "./standing.js";

const GUIDANCE = {
  applications: "Apply for each project before the close. Until then, you can revise or withdraw it.",
  qualification: "The auctioneer checks each application. Choose an application's ID to read the decision.",
  wait: "The applications have been valued. If an auction is still needed after the wait, a notice follows here.",
  variation: "After a delay, you may give later target dates. An application that gives none keeps its own.",
  allocated: "The allocation has been run. The results follow when the auctioneer finalises them.",
};

function stageNotice({ stage, due_at: due, suspension }, applications = []) {
  if (stage === "final") {
    const links = [
      h("a", { href: "#notifications" }, "your notifications"),
      " and ",
      h("a", { href: "#results" }, "the results"),
    ];
    return notice("good", "The results are final.", "See ", links, ".");
  }
  if (stage !== "bidding") return GUIDANCE[stage] && h("p.hint", GUIDANCE[stage]);
  if (!applications.some((each) => each.may_bid))
    return h("p.hint", "None of your applications is invited to bid.");
  const advice =
    "A bid is the lowest strike price that you accept. With none, an application bids its administrative strike price.";
  const until = suspension ? "once the round resumes" : `until ${dayAndTime(due)}`;
  return notice(
    "info",
    "Notice of auction.",
    `An auction is to be held, and sealed bids are invited here ${until}. ${advice}`,
  );
}

export default function applicantSeat(live) {
  const sheet = applicationSheet(live, {
    store: remembered(`drafts ${live.me.id} ${live.auction.id} ${live.me.company}`),
  });
  const [post, call, switches] = [messages(live), callNotice(live), alerts(live, standing)];
  addEventListener(
    "beforeunload",
    (event) => sheet.unsent() && !session.ended && !session.leaving && event.preventDefault(),
  );
  const view = () => [
    card(
      "Your applications",
      sheet.applications.value && stageNotice(live.auction, sheet.applications.value.applications),
      sheet.view(),
      isSealed(live.auction) && switches(),
    ),
    card("Stages", stageList(live.auction)),
  ];
  const history = () =>
    historyCard(live, {
      label: "What your company has submitted",
      thing: "Application",
      linesOf,
      receiptBody,
    });
  return {
    tabs: [
      { id: "applications", label: "Applications and bids", make: () => view },
      { id: "history", label: "History", make: history },
      roundTab,
      resultsTab,
      notificationsTab,
      post.tab,
      codesTab,
      records,
    ],
    notices: () => [call(), post.notice()],
    foot: sheet.foot,
  };
}
