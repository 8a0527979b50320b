// An applicant's seat in prequalification.

import { messages } from "../desk/messages.js";
import { write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { focusOn, h } from "../parts/dom.js";
import { sheetButtons } from "../parts/download.js";
import { button } from "../parts/form.js";
import { count } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { notice } from "../parts/notice.js";
import { card, guardUnsent } from "../parts/page.js";
import { applicationForm } from "./application_form.js";
import { caseBook, casesOf } from "./cases.js";
import { attachDialog, pathOf } from "./documents.js";
import { Draft, typedFrom, typedIn } from "./draft.js";
import { entriesTab } from "./entries.js";
import { hasEnded, takesApplications } from "./standing.js";
import { lodgingsCard, optOut, receipts, uploadSheet, withdraw } from "./submissions.js";
import { isLive } from "./words.js";

function applicationsTab(live, cases, rules) {
  let editing = null;
  guardUnsent(() => editing?.draft.isUnsaved);

  function edit(typed, saved) {
    const draft = new Draft(live, typed, saved);
    async function leave(receipt) {
      await cases.refresh();
      draft.stop();
      editing = null;
      book.open(receipt && { company: live.me.company, cmu_id: receipt.applications[0].application.cmu_id });
      if (receipt) receipts.show(live, receipt);
    }
    editing = { draft, view: applicationForm(live, cases, rules, draft, leave) };
    focusOn("#application");
  }

  // What is about the company is the same from one CMU to the next.
  function begin() {
    const { description, meters, ...details } = cases.value.applications.at(-1)?.application?.details ?? {};
    edit(typedFrom({ details }));
  }

  function confirm(title, says, ...request) {
    confirmThen({ title, tone: "danger", body: () => h("p", says) }, async () => {
      await write(...request);
      await cases.refresh();
    });
  }

  function draftLine(saved) {
    const typed = typedIn(saved);
    const name = typed.cmu_id || "A CMU with no ID yet";
    const discarded = { drafts: [{ id: saved.id, text: null, if_revision: saved.revision }] };
    const small = (label, act) => button(label, act, { class: "small", "aria-label": `${label}: ${name}` });
    return h(
      "li",
      { key: saved.id },
      h(
        "div",
        h("strong", name),
        h(
          "small",
          [typed.if_revision && "A revision", typed.category, typed.technology].filter(Boolean).join(", "),
        ),
      ),
      h(
        "span.pair",
        small("Continue", () => edit(typed, saved)),
        !hasEnded(live.auction) &&
          small("Discard", () =>
            confirm(
              "Discard the draft",
              `The draft for ${name} will be gone.`,
              "POST",
              `${live.path}/drafts`,
              discarded,
            ),
          ),
      ),
    );
  }

  function above() {
    const [isOpen, { drafts }] = [takesApplications(live.auction), cases.value];
    return [
      ["scheduled", "applications"].includes(live.auction.stage) &&
        h(
          "div.buttons",
          button("New application", begin, { class: "primary" }),
          isOpen && [
            button("Upload a sheet", () => uploadSheet(live, cases)),
            button("Opt a CMU out", () => optOut(live, cases, rules)),
          ],
          h("span.spacer"),
          h(
            "span",
            "As a sheet: ",
            sheetButtons("Your applications", `${live.path}/sheets/prequalification`),
          ),
        ),
      drafts.length > 0 &&
        card(
          ["Drafts", h("span.muted", "These have not been submitted")],
          h("ul.lines", drafts.map(draftLine)),
        ),
    ];
  }

  function controls(each) {
    if (!takesApplications(live.auction)) return null;
    if (each.standing === "opted_out")
      return button("Revise", () => optOut(live, cases, rules, each.opt_out));
    if (!isLive(each))
      return each.application && button("Apply again", () => edit(typedFrom(each.application)));
    return [
      button("Revise", () => edit(typedFrom({ ...each.application, if_revision: each.revision }))),
      button("Withdraw", () => withdraw(live, cases, each), { class: "grave" }),
    ];
  }

  function documents(each) {
    const isOpen = isLive(each) && takesApplications(live.auction);
    const isDisputable = each.waiting.reconsideration || live.now() < Date.parse(each.dispute_due_at);
    const remove = ({ name, sha256 }) =>
      confirm(
        "Remove the document",
        `${name} will be taken off ${each.cmu_id}, for everything that it is attached as.`,
        "DELETE",
        `${pathOf(live, each)}/documents/${sha256}`,
      );
    return {
      attach:
        (isOpen || (isDisputable && !hasEnded(live.auction))) &&
        ((kind) => attachDialog(live, cases, rules, each, kind)),
      remove: isOpen && remove,
    };
  }

  const book = caseBook(live, cases, rules, {
    above,
    controls,
    documents,
    steps: (each) => lodgingsCard(live, cases, rules, each),
  });
  return () => (editing ? h("div.stack.application", { key: "form" }, editing.view()) : book.view());
}

/** What would cost the company a CMU if it were overlooked. */
function warnings(live, all) {
  const failing = all.filter(
    (each) => each.standing === "applied" && each.assessment.decision === "rejected",
  );
  const owing = all.filter((each) => each.cover_due_at && !each.waiting.credit_cover);
  const [soonest] = owing.map((each) => Date.parse(each.cover_due_at)).sort((a, b) => a - b);
  return [
    live.auction.stage === "applications" &&
      failing.length > 0 &&
      notice(
        "warn",
        `${count(failing.length, "application")} would be rejected as things stand.`,
        `${failing.length > 1 ? "Each one's" : "Its"} assessment says what is missing.`,
      ),
    !hasEnded(live.auction) &&
      owing.length > 0 &&
      notice(
        "warn",
        `Credit cover is due for ${count(owing.length, "CMU")}.`,
        `Lodge it by ${dayAndTime(soonest)}.`,
      ),
  ];
}

export default function applicantSeat(live, rules) {
  const [cases, mail] = [casesOf(live), messages(live)];
  return {
    tabs: [
      { id: "applications", label: "Applications", make: () => applicationsTab(live, cases, rules) },
      entriesTab(live, cases, rules),
      receipts.tab(live),
      mail.tab,
    ],
    notices: () => [mail.notice(), warnings(live, cases.value?.applications ?? [])],
  };
}
