// The application form. It asks for what the category needs, and is assessed as it is typed.

import { Problem, tryOut, write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h, redraw } from "../parts/dom.js";
import { plain } from "../parts/exact.js";
import { bound, button, choice, field, form, tick } from "../parts/form.js";
import { underLabels } from "../parts/labelled.js";
import { notice, problemNotice, tag } from "../parts/notice.js";
import { card, columns } from "../parts/page.js";
import { classesIn, openTo } from "./overview.js";
import { takesApplications } from "./standing.js";
import { assessmentView, capitalised, cited, DETAILS, FIELDS, LOCATIONS } from "./words.js";

const ASSESS_AFTER_MS = 300;
const ONE_LINE = ["registration_number", "agent", "portfolio_adjustment_payer"];
const labelled = underLabels((key) => ({ cmu_id: "CMU ID", ...FIELDS, ...DETAILS })[key]);
const figure = (text) => plain(text.trim()) || null;

/** `owner` holds what is typed. `needed(key)` says which must be given. */
export function detailFields(owner, needed, props = {}) {
  const one = ([key, label]) =>
    field(needed(key) ? label : `${label}, optional`, key, {
      required: needed(key),
      ...(ONE_LINE.includes(key) ? { maxlength: 200 } : { tag: "textarea", rows: 2, maxlength: 4000 }),
      ...bound(owner, key),
      ...props,
    });
  return Object.entries(DETAILS).map(one);
}

export const detailsIn = (owner) =>
  Object.fromEntries(Object.keys(DETAILS).map((key) => [key, owner[key]?.trim() || null]));

const givesWay = ({ unless }, declared) => unless.some((id) => declared.includes(id));

/** What is ticked, less what the category cannot declare and what another declaration replaces. */
function declaredIn(typed, rules) {
  const ticked = openTo(rules.declarations, typed.category).filter(({ id }) =>
    typed.declarations.includes(id),
  );
  const ids = ticked.map(({ id }) => id);
  return ticked.filter((each) => !givesWay(each, ids)).map(({ id }) => id);
}

const applicationIn = (typed, rules) => ({
  cmu_id: typed.cmu_id.trim(),
  name: typed.name.trim() || null,
  category: typed.category,
  technology: typed.technology,
  connection_mw: figure(typed.connection_mw),
  pre_refurbishment_connection_mw: figure(typed.pre_refurbishment_connection_mw),
  capex_gbp_per_kw: figure(typed.capex_gbp_per_kw),
  location: typed.location || null,
  low_carbon_support_ends: typed.low_carbon_support_ends || null,
  last_low_carbon_grant: typed.last_low_carbon_grant || null,
  components: typed.components.map((each) => ({
    ...each,
    id: each.id.trim() || null,
    connection_mw: figure(each.connection_mw),
  })),
  details: detailsIn(typed.details),
  declarations: declaredIn(typed, rules),
});

function componentFields({ components, technology }) {
  const classes = technology
    .split(/,(?!\d)/)
    .map((name) => name.trim())
    .filter(Boolean);
  const add = () =>
    components.push({ id: "", technology: classes[components.length] ?? "", connection_mw: "" });
  const row = (each, index) =>
    h(
      "div.fields",
      field(`Component ${index + 1}: class`, "", { list: "classes", ...bound(each, "technology") }),
      field(`Component ${index + 1}: MW`, "", { inputmode: "decimal", ...bound(each, "connection_mw") }),
      field(`Component ${index + 1}: ID, optional`, "", { required: false, ...bound(each, "id") }),
      button(`Remove component ${index + 1}`, () => components.splice(index, 1)),
    );
  return [components.map(row), h("div.buttons", button("Add a component", add, { class: "small" }))];
}

function unitFields(typed, rules) {
  const category = rules.categories.find(({ name }) => name === typed.category);
  const input = (key, props) => field(FIELDS[key], key, { ...bound(typed, key), ...props });
  // One that has been filled in stays in view, so that nothing is sent unseen.
  const extra = (key, applies, hint) =>
    (applies || typed[key] !== "") && input(key, { inputmode: "decimal", required: false, hint });
  const classes = classesIn(rules).filter(({ kind }) => !category || kind === category.kind);
  const names = [["", "Choose a category"], ...rules.categories.map(({ name }) => name)];
  return [
    h(
      "div.fields",
      field("CMU ID", "cmu_id", { ...bound(typed, "cmu_id"), readonly: typed.if_revision !== null }),
      field(`${FIELDS.name}, optional`, "name", { ...bound(typed, "name"), required: false, maxlength: 200 }),
    ),
    choice("Category", "category", names, { required: true, ...bound(typed, "category") }),
    input("technology", { list: "classes", hint: "Choose or type it. Put commas between several classes." }),
    h(
      "datalist",
      { id: "classes" },
      classes.map(({ name }) => h("option", { key: name, value: name })),
    ),
    input("connection_mw", { inputmode: "decimal", hint: "Before de-rating. For DSR, its DSR capacity." }),
    componentFields(typed),
    extra(
      "pre_refurbishment_connection_mw",
      category?.existing && category.prospective,
      "The capacity above is that after the works.",
    ),
    extra("capex_gbp_per_kw", category?.prospective, "For each kW of de-rated capacity."),
    choice("Site", "location", [["", "Not given"], ...Object.entries(LOCATIONS)], bound(typed, "location")),
    h(
      "div.fields.pairs",
      ["low_carbon_support_ends", "last_low_carbon_grant"].map((key) =>
        input(key, { type: "date", required: false, hint: "If it has had any." }),
      ),
    ),
  ];
}

function declarationFields(typed, rules) {
  const declared = declaredIn(typed, rules);
  function one(each) {
    const set = ({ target }) =>
      (typed.declarations = [
        ...typed.declarations.filter((id) => id !== each.id),
        ...(target.checked ? [each.id] : []),
      ]);
    const label = cited(`${each.only_with ? "Only if it applies: " : ""}${each.words}`, `Rule ${each.rule}`);
    return h(
      "div",
      { key: each.id },
      tick(label, { checked: declared.includes(each.id), disabled: givesWay(each, declared), oninput: set }),
    );
  }
  return h(
    "fieldset.close",
    h("legend", "The applicant declares that"),
    openTo(rules.declarations, typed.category).map(one),
  );
}

function evidenceList(typed, rules) {
  const declared = declaredIn(typed, rules);
  const needed = openTo(rules.evidence, typed.category).filter(
    (each) => !givesWay(each, declared) && [null, ...declared].includes(each.only_with),
  );
  return [
    h("p.hint", "Attach these once the application is submitted, and before applications close."),
    h(
      "ul.reasons",
      needed.map(({ words, rule }) => h("li", cited(capitalised(words), `Rule ${rule}`))),
    ),
  ];
}

/** Documents are attached afterwards, so their absence is not yet a fault. */
function formAssessment(found) {
  const reasons = found.reasons.filter(({ code }) => code !== "missing_evidence");
  const verdict = h("p", tag("Complete", "good"), " but for its documents");
  const lacksOnlyDocuments = found.decision === "rejected" && !reasons.length;
  const [lead, ...rest] = assessmentView({ ...found, reasons }, "By the rules, as it stands:");
  return [lacksOnlyDocuments ? verdict : lead, rest];
}

/** `leave(receipt)` is called once it is submitted, and `leave()` when it is put aside. */
export function applicationForm(live, cases, rules, draft, leave) {
  const { typed } = draft;
  let [asked, assessed, timer] = [null, {}, null];

  async function assess(text) {
    const found = await tryOut(`${live.path}/assessments`, JSON.parse(text))
      .catch(labelled)
      .then(
        (value) => ({ value }),
        (problem) => ({ problem }),
      );
    if (text === asked) assessed = found;
    redraw();
  }

  function follow() {
    const given = applicationIn(typed, rules);
    const isEnough = given.category && given.technology && given.connection_mw;
    const text = isEnough ? JSON.stringify({ ...given, cmu_id: given.cmu_id || "DRAFT" }) : null;
    if (draft.isUnsaved && (draft.problem?.unsure ?? true)) draft.saveSoon();
    if (text === asked) return;
    clearTimeout(timer);
    asked = text;
    if (text) timer = setTimeout(() => assess(text), ASSESS_AFTER_MS);
    else assessed = {};
  }

  const standing = () =>
    cases.value.applications.find(
      (each) =>
        each.standing === "applied" && each.cmu_id.toLowerCase() === typed.cmu_id.trim().toLowerCase(),
    );

  // A draft can be older than the application, and must not then be a dead end.
  async function catchUp(problem) {
    if (problem.code !== "stale_edit") labelled(problem);
    await cases.refresh();
    typed.if_revision = standing()?.revision ?? null;
    throw new Problem({
      detail: "The application has changed since this was begun. Submit again to replace it with this.",
    });
  }

  const send = form(async () => {
    await draft.save();
    const given = { ...applicationIn(typed, rules), if_revision: typed.if_revision, draft_id: draft.id };
    const request = { applications: [given], reason: (standing() && typed.reason.trim()) || null };
    await leave(await write("POST", `${live.path}/applications`, request).catch(catchUp));
  });

  async function putAside() {
    await draft.save();
    if (!draft.isUnsaved) return leave();
    const body = () => [
      problemNotice(draft.problem),
      h("p", "What you typed since it was last saved will be lost."),
    ];
    confirmThen({ title: "Close without saving", tone: "danger", body }, () => leave());
  }

  function assessmentCard() {
    const { value, problem } = assessed;
    const waiting = h(
      "p.muted",
      "Give the category, technology and capacity to see what the rules make of it.",
    );
    const found = value ? formAssessment(value) : waiting;
    return card("Assessment", problem ? notice("warn", "It cannot be assessed yet.", problem.detail) : found);
  }

  return () => {
    follow();
    const kept = draft.isUnsaved ? "Not saved yet." : draft.revision > 0 && "The draft is saved.";
    const beside = [
      button("Save the draft", () => draft.save()),
      button("Close", putAside),
      h("span.muted", kept),
    ];
    const needed = (key) => rules.details.some(({ id }) => id === key);
    const isRevision = typed.if_revision !== null;
    return [
      h(
        "h2.large",
        { id: "application", tabindex: -1 },
        isRevision ? `Revise ${typed.cmu_id}` : "New application",
      ),
      !takesApplications(live.auction) &&
        notice("warn", "Applications are not being taken now.", "You can still save a draft."),
      send(
        { label: isRevision ? "Submit the revision" : "Submit the application", beside },
        columns(
          [
            card("The CMU", unitFields(typed, rules)),
            card("Details", detailFields(typed.details, needed, { required: false })),
            typed.category && card("Declarations", declarationFields(typed, rules)),
            standing() &&
              card(
                "Revision",
                h(
                  "p",
                  `This replaces your company's application for ${standing().cmu_id}. Its documents stay.`,
                ),
                field("Reason for the revision", "reason", { maxlength: 4000, ...bound(typed, "reason") }),
              ),
          ],
          [assessmentCard(), typed.category && card("Evidence", evidenceList(typed, rules))],
        ),
        draft.isUnsaved && problemNotice(draft.problem, "The draft was not saved."),
      ),
    ];
  };
}
