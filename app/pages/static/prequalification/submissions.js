// What an applicant sends from a dialog: an opt-out, a withdrawal, a sheet, or something to lodge.

import { linesReceipt } from "../desk/lines_receipt.js";
import { write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { plain } from "../parts/exact.js";
import { button, choice, field, tick } from "../parts/form.js";
import { count, pounds } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { notice } from "../parts/notice.js";
import { card } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { uploadDialog } from "../parts/upload.js";
import { detailFields, detailsIn } from "./application_form.js";
import { attach, evidenceName, fileField, pathOf } from "./documents.js";
import { submissionLines } from "./event_words.js";
import { hasEnded } from "./standing.js";
import { cited, componentWords, DETAILS, FIELDS, MATTERS, OUTLOOKS } from "./words.js";

export const receipts = linesReceipt("CMU", submissionLines);

// Rule 3.10.2.
const OPT_OUT_DETAILS = ["registered_address", "contact", "description", "meters", "portfolio_holder"];
const LODGINGS = {
  credit_cover: {
    label: "Lodge credit cover",
    rule: "Rule 4.6.1",
    kinds: ["credit_cover_receipt"],
    says: ({ decision }) =>
      `Without cover of ${pounds(decision.credit_cover)}, this CMU does not prequalify.`,
  },
  price_maker: {
    label: "Lodge a certificate",
    rule: "Rule 4.7.1",
    kinds: ["price_maker_receipt", "price_maker_certificate"],
    says: () => "A price-maker certificate lets existing capacity leave above the price taker threshold.",
  },
  reconsideration: {
    label: "Ask for reconsideration",
    rule: "Rule 12.3.2",
    kinds: [],
    says: () =>
      "If you dispute the decision, give your grounds. Attach any further documents to the application.",
  },
};

/** Writes, and gives what a dialog does once it has closed. */
export async function submit(live, cases, ...request) {
  const receipt = await write(...request);
  await cases.refresh();
  return () => receipts.show(live, receipt);
}

export function optOut(live, cases, rules, given = {}) {
  const details = { ...given.details };
  const declarations = rules.declarations.filter(({ id }) =>
    ["ethical_conduct", "true_and_authorised"].includes(id),
  );
  const body = () => [
    h(
      "p",
      "This tells the auctioneer that an existing CMU will not apply (Rule 3.10). It cannot be withdrawn.",
    ),
    h(
      "div.fields",
      field("CMU ID", "cmu_id", { initial: given.cmu_id, readonly: Boolean(given.cmu_id) }),
      field(FIELDS.connection_mw, "mw", { inputmode: "decimal", initial: given.connection_mw }),
    ),
    choice("In the delivery year", "outlook", [["", "Choose one"], ...Object.entries(OUTLOOKS)], {
      required: true,
      chosen: given.outlook,
    }),
    field("Reasons", "reasons", { tag: "textarea", rows: 3, maxlength: 4000, initial: given.reasons }),
    h(
      "div.fields.pairs",
      detailFields(details, (key) => OPT_OUT_DETAILS.includes(key)),
    ),
    h(
      "fieldset.close",
      h("legend", "The company declares that"),
      declarations.map(({ id, words }) => tick(words, { name: id, required: true })),
    ),
  ];
  confirmThen({ title: "Opt a CMU out", label: "Send the opt-out", body, wide: true }, (values) =>
    submit(live, cases, "POST", `${live.path}/opt-outs`, {
      cmu_id: values.cmu_id.trim(),
      connection_mw: plain(values.mw.trim()),
      outlook: values.outlook,
      reasons: values.reasons,
      details: detailsIn(details),
      ...Object.fromEntries(declarations.map(({ id }) => [id, id in values])),
    }),
  );
}

export function withdraw(live, cases, each) {
  const body = () =>
    h("p", "The CMU will not be assessed. You can apply for it again until applications close.");
  confirmThen({ title: `Withdraw ${each.cmu_id}`, tone: "danger", body }, () =>
    submit(live, cases, "DELETE", pathOf(live, each)),
  );
}

function lodge(live, cases, rules, each, matter) {
  const { label, kinds, says } = LODGINGS[matter];
  const file = (kind) => {
    const had = each.documents.findLast((document) => document.kind === kind);
    return fileField(
      rules,
      evidenceName(rules, kind),
      kind,
      had && { required: false, hint: `Optional: ${had.name} is attached.` },
    );
  };
  const body = () => [
    h("p", says(each), ` The time for this ends on ${dayAndTime(each.lodge_by[matter])}.`),
    kinds.map(file),
    matter === "reconsideration" &&
      field("Grounds", "grounds", { tag: "textarea", rows: 5, maxlength: 4000 }),
  ];
  confirmThen({ title: `${label}: ${each.cmu_id}`, label, body }, async (values) => {
    for (const kind of kinds)
      if (values[kind].name) await attach(live, rules, [each.cmu_id], kind, values[kind]);
    return submit(live, cases, "POST", `${pathOf(live, each)}/lodgings`, { matter, grounds: values.grounds });
  });
}

/** What can be lodged for one CMU, each with its deadline. */
export function lodgingsCard(live, cases, rules, each) {
  function line([matter, due]) {
    const { label, rule, says } = LODGINGS[matter];
    const isOpen = live.now() < Date.parse(due);
    const style = matter === "credit_cover" ? "small primary" : "small";
    return h(
      "li",
      { key: matter },
      h(
        "div",
        h("strong", MATTERS[matter]),
        h("div", cited(`${isOpen ? "By" : "The time ended on"} ${dayAndTime(due)}`, rule)),
        isOpen && h("small", says(each)),
      ),
      isOpen && button(label, () => lodge(live, cases, rules, each, matter), { class: style }),
    );
  }
  const open = hasEnded(live.auction) ? [] : Object.entries(each.lodge_by);
  return open.length > 0 && card("What you can lodge", h("ul.lines", open.map(line)));
}

function valueWords(key, value) {
  if (key === "components") return componentWords(value);
  return key === "declarations" ? value.join(", ").replaceAll("_", " ") : value;
}

function differences({ changes, request }, cases) {
  const standing = new Map(cases.map((each) => [each.cmu_id.toLowerCase(), each.application]));
  const between = (labels, before, after) =>
    Object.entries(labels)
      .map(([key, what]) => ({
        what,
        before: valueWords(key, before[key]),
        after: valueWords(key, after[key]),
      }))
      .filter((row) => row.before !== row.after);
  return changes.flatMap(({ cmu_id: id, change }, index) => {
    const [before, after] = [standing.get(id.toLowerCase()), request.applications[index]];
    const rows =
      change === "new" || !before
        ? [
            {
              what: "New application",
              after: `${after.category}, ${after.technology}, ${after.connection_mw} MW`,
            },
          ]
        : [
            ...between({ ...FIELDS, components: "Components", declarations: "Declarations" }, before, after),
            ...between(DETAILS, before.details, after.details),
          ];
    return rows.map((row) => ({ id, ...row }));
  });
}

export function uploadSheet(live, cases) {
  const table = new Table({
    label: "Changes",
    pageSize: 10,
    cards: true,
    columns: [
      { title: "CMU", name: "whole words", cell: ({ id, what }) => [id, h("small", what)] },
      { title: "Now", name: "whole words", cell: ({ before }) => before },
      { title: "Would be", name: "whole words", cell: ({ after }) => after },
    ],
  });
  const summary = (found) =>
    found.changes.length
      ? [
          notice(
            "info",
            `${count(found.changes.length, "application")} to submit, ${found.unchanged} unchanged.`,
            "Nothing is sent yet.",
          ),
          table.view(differences(found, cases.value.applications)),
        ]
      : notice("good", "No changes.", "The sheet agrees with your applications.");
  const advice =
    "One row for each CMU. A CMU that the sheet leaves out stays as it is. Documents are attached afterwards.";
  uploadDialog(
    {
      title: "Upload applications",
      label: "Submit these",
      advice,
      summary,
      path: `${live.path}/sheets/prequalification`,
    },
    (request) => submit(live, cases, "POST", `${live.path}/applications`, request),
  );
}
