// One company's applications, with the means to act on them. A bidder and the telephone desk use the same sheet.

import { confirmThen } from "../parts/dialog.js";
import { focusOn, h } from "../parts/dom.js";
import { button } from "../parts/form.js";
import { count } from "../parts/format.js";
import { notice } from "../parts/notice.js";
import { apply, dispute, varyDates, withdraw } from "./application_forms.js";
import { applicationsOf, applicationsTable } from "./applications.js";
import { editBids } from "./bid_form.js";
import { reviewBids } from "./bid_review.js";
import { uploadApplications, uploadBids } from "./sheets.js";

const DISPUTES = { not_qualified: "Ask for a review", upheld_on_review: "Give notice of appeal" };

function draftsIn(store) {
  const drafts = new Map(store?.get() ?? []);
  function keep(id, draft) {
    if (draft) drafts.set(id, draft);
    else drafts.delete(id);
    store?.set([...drafts]);
  }
  return { get: (id) => drafts.get(id), keep };
}

/** `store` keeps unsent bids across a reload. `call` and `headers` are those of a telephone call. */
export function applicationSheet(live, { store, call, headers }) {
  const [applications, drafts] = [applicationsOf(live, { headers }), draftsIn(store)];
  // After a bid by telephone, the operator is ready for the caller's next.
  const onReceipt = () => call && ((table.query = ""), focusOn("#find-application"));
  const desk = { live, applications, drafts, call, headers, onReceipt };
  const all = () => applications.value?.applications ?? [];
  const canBid = (application) => live.auction.stage === "bidding" && application.may_bid;
  const isUnsent = (application) => canBid(application) && Boolean(drafts.get(application.id));

  function controls(application) {
    const [{ stage }, { id, standing, bids, due_at: due }] = [live.auction, application];
    const isIn = !["withdrawn", "appeal_dismissed"].includes(standing);
    const canDispute =
      DISPUTES[standing] && ["qualification", "variation"].includes(stage) && Date.parse(due) > live.now();
    const none = { application_id: id, bids: [], if_revision: application.bids_revision };
    return [
      canBid(application) && [
        bids?.length ? "Change bids" : "Bid",
        () => editBids(desk, application),
        "small primary",
      ],
      canBid(application) && bids?.length !== 0 && ["Withdraw bids", () => reviewBids(desk, [none])],
      canDispute && [DISPUTES[standing], () => dispute(desk, application), "small primary"],
      isIn &&
        stage === "variation" && ["Give new dates", () => varyDates(desk, application), "small primary"],
      isIn && stage === "applications" && ["Revise", () => apply(desk, application)],
      isIn &&
        ["applications", "bidding"].includes(stage) && [
          "Withdraw application",
          () => withdraw(desk, application),
        ],
    ];
  }

  const table = applicationsTable(live, {
    withBids: true,
    controls,
    rowClass: (application) => isUnsent(application) && "edited",
    none: "Your company has made no application in this round.",
  });

  /** Enter in the filter opens the bids of the application that it names, or of the only one that it shows. */
  function find(event) {
    if (event.key !== "Enter") return;
    event.preventDefault();
    const shown = table.matching(all());
    const named = all().find(({ id }) => id.toLowerCase() === table.query.trim().toLowerCase());
    const found = named ?? (shown.length === 1 && shown[0]);
    if (found && canBid(found)) editBids(desk, found);
  }

  function view() {
    const { stage } = live.auction;
    const tools = [
      all().length > 0 &&
        table.filterBox("Find an application", {
          id: "find-application",
          onkeydown: find,
          onfocus: ({ target }) => target.select(),
        }),
      h("span.spacer"),
      stage === "applications" && button("New application", () => apply(desk), { class: "primary" }),
      !call && stage === "applications" && button("Apply by spreadsheet", () => uploadApplications(desk)),
      !call && all().some(canBid) && button("Bid by spreadsheet", () => uploadBids(desk)),
    ];
    const missed = stage === "bidding" ? [] : all().filter(({ id }) => drafts.get(id));
    const forget = button("Dismiss", () => missed.forEach(({ id }) => drafts.keep(id, null)), {
      class: "link",
    });
    const names = missed.map(({ id }) => id).join(", ");
    return applications.show(() => [
      names &&
        notice("warn", `What you typed for ${names} was not submitted,`, "and does not count.", forget),
      h("div.toolbar", tools),
      table.view(all()),
    ]);
  }

  function foot() {
    const unsent = all().filter(isUnsent);
    if (!unsent.length) return null;
    const body = () => h("p", "Bids that have been submitted stand.");
    const discard = () =>
      confirmThen({ title: "Discard what was typed?", label: "Discard", body }, () =>
        unsent.forEach(({ id }) => drafts.keep(id, null)),
      );
    return h(
      "section.edits-bar",
      { "aria-label": "Edits not yet submitted" },
      h(
        "p",
        { role: "status" },
        h("strong", `Bids for ${count(unsent.length, "application")} not yet submitted.`),
        " They do not count until you submit them.",
      ),
      button(`Go on with ${unsent[0].id}`, () => editBids(desk, unsent[0]), { class: "go" }),
      button("Discard", discard),
    );
  }

  return {
    applications,
    view,
    foot,
    unsent: () => all().some(isUnsent),
    focus: () => applications.loaded.then(() => focusOn("#find-application")),
    stop: () => applications.stop(),
  };
}
