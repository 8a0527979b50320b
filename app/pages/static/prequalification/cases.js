// The applications that a seat may see: the list, and one of them in full.

import { focusOn, h } from "../parts/dom.js";
import { kilowatts, totalMw } from "../parts/exact.js";
import { button, choice } from "../parts/form.js";
import { count, megawatts, pounds } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { notice } from "../parts/notice.js";
import { card, columns, facts } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { documentsCard } from "./documents.js";
import { answerLines } from "./event_words.js";
import { entryStanding, hasResults } from "./standing.js";
import * as words from "./words.js";

const figuresOf = (each) => each.decision ?? each.unreleased_decision ?? each.assessment;
export const isUndecided = (each) => each.standing === "applied" && !each.unreleased_decision;

/** Read again after every event but those that cannot change an application. */
export const casesOf = (live) =>
  live.resource("applications", {
    when: ({ type }) =>
      !["message_sent", "bids_refused"].includes(type) &&
      (live.role === "bidder" || !type.endsWith("drafts_saved")),
    restMs: live.role === "bidder" ? 0 : 300,
  });

const entryOf = (live, each) =>
  ["prequalified", "conditional"].includes(each.standing) && entryStanding(live, each);

/** What there is to know beside the standing. */
function remarksOn(live, each) {
  if (each.standing !== "applied") {
    const waiting = Object.keys(each.waiting).map((matter) => `${words.MATTERS[matter]} awaits an answer`);
    const isOwed = each.cover_due_at && !each.waiting.credit_cover;
    return [
      ...waiting,
      isOwed && `Credit cover is due by ${dayAndTime(each.cover_due_at)}`,
      entryOf(live, each),
    ].filter(Boolean);
  }
  if (each.unreleased_decision) return [`Decided, not released: ${each.unreleased_decision.decision}`];
  const { decision, reasons } = each.assessment;
  return [
    decision === "rejected"
      ? `Assessed as rejected: ${count(reasons.length, "reason")}`
      : `Assessed as ${decision}`,
  ];
}

function particularsCard(each, rules) {
  const { application, opt_out: optOut, revision } = each;
  const given = application ?? optOut;
  const rows = (labels, from) =>
    Object.entries(labels).map(([key, label]) => from[key] && [label, h("span.prose", from[key])]);
  const declared = rules.declarations.filter(({ id }) => given.declarations?.includes(id));
  return card(
    [
      application ? "Application" : "Opt-out notification",
      words.isLive(each) && revision > 1 && h("span.muted", `Revision ${revision}`),
    ],
    facts([
      ...rows(words.FIELDS, { ...given, location: words.LOCATIONS[given.location] }),
      given.components?.length > 0 && ["Components", words.componentWords(given.components)],
      optOut && ["In the delivery year", words.OUTLOOKS[optOut.outlook]],
      optOut && ["Reasons", h("span.prose", optOut.reasons)],
      ...rows(words.DETAILS, given.details),
    ]),
    declared.length > 0 && [
      h("h3", "The applicant declares that"),
      h(
        "ul.reasons",
        declared.map((one) => h("li", words.cited(one.words, `Rule ${one.rule}`))),
      ),
    ],
  );
}

function outcomeCards(live, each, answers) {
  const { decision, unreleased_decision: unreleased, assessment, unit } = each;
  const answer = ({ event, text }) =>
    h(
      "li",
      `${text}. `,
      event.reason && `Reason: ${event.reason} `,
      h("span.muted", dayAndTime(event.received_at)),
    );
  const since = [
    each.cover_held !== "0.00" && ["Credit cover held", pounds(each.cover_held)],
    each.grounds && ["Grounds of dispute", h("span.prose", each.grounds)],
    ...Object.entries(each.waiting).map(([matter, at]) => [
      words.MATTERS[matter],
      `The answer is due by ${dayAndTime(at)}`,
    ]),
    entryOf(live, each) && ["Entry", entryOf(live, each)],
    unit && ["Bids as", `${words.statusOf(unit)}, ${megawatts(unit.mw)}`],
  ].filter(Boolean);
  // In a dispute, both sides need to see what the documents that came since would change.
  const showsAssessment = assessment && words.isLive(each) && (!decision || each.waiting.reconsideration);
  return [
    (since.length > 0 || answers.length > 0) &&
      card(
        "Where it stands",
        since.length > 0 && facts(since),
        answers.length > 0 && h("ul.reasons", answers.map(answer)),
      ),
    decision && card("Decision", words.assessmentView(decision, "The decision:")),
    unreleased &&
      !hasResults(live.auction) &&
      card("Decision, not yet released", words.assessmentView(unreleased, "The applicant will be told:")),
    showsAssessment &&
      card(
        "Assessment",
        words.assessmentView(assessment, "By the rules, as it stands:"),
        h("p.hint", "This is not a decision. The auctioneer makes those."),
      ),
  ];
}

/**
 * `controls(each)` gives the seat's buttons for one application, `steps(each)` a card above its outcome, and
 * `above()` what stands over the list. Returns the `view`, and a way to `open` an application.
 */
export function caseBook(live, cases, rules, { controls, steps, above, documents } = {}) {
  const isStaff = live.role !== "bidder";
  const answers = live.gathered((event) => answerLines(event).map((line) => ({ event, ...line })));
  let [shown, gone, standing] = [null, null, ""];
  function open(each) {
    [shown, gone] = [each, null];
    focusOn(each ? "#case" : "#panel-applications input[type=search]");
  }
  const link = (each) => button(each.cmu_id, () => open(each), { class: "link name" });
  const table = new Table({
    label: "Applications",
    cards: true,
    none: isStaff ? "There is no such application." : "Your company has no such application.",
    key: ({ company, cmu_id: id }) => `${company} ${id}`,
    text: (each) =>
      [
        each.cmu_id,
        each.company,
        each.application?.name,
        each.application?.category,
        each.application?.technology,
        ...remarksOn(live, each),
      ].join(" "),
    columns: [
      {
        title: "CMU",
        name: "double words",
        cell: (each) => [link(each), h("small", each.application?.name)],
        sort: (each) => each.cmu_id,
      },
      { title: "Standing", cell: (each) => words.standingTag(each.standing), sort: (each) => each.standing },
      isStaff && {
        title: "Company",
        name: "whole words",
        cell: (each) => each.company,
        sort: (each) => each.company,
      },
      {
        title: "Category",
        name: "double words",
        cell: ({ application: given }) => given && [given.category, h("small", given.technology)],
      },
      {
        title: "De-rated",
        figure: true,
        cell: (each) => figuresOf(each) && megawatts(figuresOf(each).mw),
        sort: (each) => kilowatts(figuresOf(each)?.mw ?? "0"),
      },
      {
        title: "Remarks",
        name: "whole words",
        cell: (each) => remarksOn(live, each).map((text) => h("div", text)),
      },
    ],
  });

  function list(all) {
    const applied = all.filter((each) => each.application && words.isLive(each));
    const total = `${count(applied.length, "application")}, ${megawatts(totalMw(applied, (each) => figuresOf(each).mw))} de-rated`;
    const standings = [...new Set([...all.map((each) => each.standing), standing])]
      .filter(Boolean)
      .map((key) => [key, words.standingName(key)]);
    const filters = h(
      "div.toolbar",
      table.filterBox("Find a CMU or word"),
      choice("Standing", "standing", [["", "Any"], ...standings], {
        value: standing,
        oninput: ({ target }) => (standing = target.value),
      }),
    );
    const chosen = all.filter((each) => !standing || each.standing === standing);
    return [
      gone && notice("info", `${gone} is no longer listed.`, "It has been withdrawn or struck out."),
      above?.(),
      card(
        ["Applications", h("span.muted", total)],
        all.length > 0 && filters,
        table.view(chosen, all.length ? undefined : "There is no application yet."),
      ),
    ];
  }

  function one(each) {
    const own = answers().filter(
      ({ event, subject }) => subject === each.cmu_id && event.company === each.company,
    );
    return [
      h(
        "div.title-row",
        h(
          "div.card-head",
          h("h2.large", { id: "case", tabindex: -1 }, each.cmu_id),
          words.standingTag(each.standing),
          isStaff && h("span.muted.prose", each.company),
        ),
        h(
          "div.buttons",
          controls?.(each),
          button("All applications", () => open(null)),
        ),
      ),
      columns(
        [steps?.(each), outcomeCards(live, each, own)],
        [documentsCard(live, each, rules, documents?.(each)), particularsCard(each, rules)],
      ),
    ];
  }

  const isShown = (each) =>
    each.company === shown?.company && each.cmu_id.toLowerCase() === shown.cmu_id.toLowerCase();
  const view = () =>
    cases.show(({ applications: all }) => {
      const found = all.find(isShown);
      // Staff see only live applications. The list that takes the place of one says why, and stays.
      if (isStaff && shown && !found) [shown, gone] = [null, shown.cmu_id];
      return h("div.stack", { key: found ? "one" : "all" }, found ? one(found) : list(all));
    });
  return { view, open };
}
