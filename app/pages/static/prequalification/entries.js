// Confirmation of entry (Guidelines Table 5): each CMU's term, DSR capacity and refurbishment state.

import { Problem } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { plain } from "../parts/exact.js";
import { button, form } from "../parts/form.js";
import { count, megawatts, years } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { card, guardUnsent } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { confirmationWindow, entryStanding, takesEntry } from "./standing.js";
import { submit } from "./submissions.js";
import { entryWords, REFURBISHMENT, standingTag, statusOf } from "./words.js";

const hasQualified = ({ standing }) => ["prequalified", "conditional"].includes(standing);

export function entriesTab(live, cases, rules) {
  // What has been chosen and not sent, by CMU, with the revision that it was chosen against.
  const edits = new Map();
  const qualified = () => cases.value?.applications.filter(hasQualified) ?? [];
  const categoryOf = ({ decision }) => rules.categories.find(({ name }) => name === decision.category);
  const isRefurbishing = (each) => categoryOf(each).existing && categoryOf(each).prospective;

  const isOpen = (each) => takesEntry(live, each);
  const unconfirmed = () => qualified().filter((each) => isOpen(each) && !each.entry);

  const chosen = (each) =>
    edits.get(each.cmu_id) ?? {
      enters: each.entry ? String(each.entry.enters) : "",
      years: String(each.entry?.years ?? ""),
      dsr_mw: each.entry?.dsr_mw ?? each.decision.mw,
      refurbishment: each.entry?.refurbishment ?? (each.decision.pre_refurbishment_mw ? "both" : "post"),
      if_revision: each.entry_revision,
    };
  const mostYears = (each) =>
    isRefurbishing(each) && chosen(each).refurbishment === "pre" ? 1 : each.decision.max_years;

  function choose(each, changes) {
    const edit = { ...chosen(each), enters: "true", ...changes };
    if (edit.enters) edits.set(each.cmu_id, edit);
    else edits.delete(each.cmu_id);
  }

  function control(each, key, label, options) {
    const props = {
      "aria-label": `${label} for ${each.cmu_id}`,
      value: chosen(each)[key],
      disabled: key !== "enters" && chosen(each).enters === "false",
      oninput: ({ target }) => choose(each, { [key]: target.value }),
    };
    if (!options) return h("input", { ...props, inputmode: "decimal", size: 9, autocomplete: "off" });
    return h(
      "select",
      props,
      options.map(([value, text]) => h("option", { key: value, value }, text)),
    );
  }

  function choices(each) {
    const terms = Array.from({ length: mostYears(each) }, (_, index) => [
      String(index + 1),
      years(index + 1),
    ]);
    const states = Object.entries(REFURBISHMENT).filter(
      ([key]) => each.decision.pre_refurbishment_mw || key === "post",
    );
    return h(
      "div.buttons",
      control(each, "enters", "Entry", [
        ...(each.entry ? [] : [["", "Choose"]]),
        ["true", "Enter"],
        ["false", "Stay out"],
      ]),
      isRefurbishing(each) && control(each, "refurbishment", "Refurbishment", states),
      terms.length > 1 && control(each, "years", "Term", [["", "Choose a term"], ...terms]),
      categoryOf(each).kind === "dsr" && h("span", control(each, "dsr_mw", "DSR capacity in MW"), " MW"),
    );
  }

  function entryOf(each) {
    const edit = chosen(each);
    const entry = { cmu_id: each.cmu_id, enters: edit.enters === "true", if_revision: edit.if_revision };
    if (!entry.enters) return entry;
    if (mostYears(each) > 1 && !edit.years)
      throw new Problem({ detail: `Choose a term for ${each.cmu_id}.` });
    return {
      ...entry,
      years: mostYears(each) > 1 ? Number(edit.years) : 1,
      dsr_mw: categoryOf(each).kind === "dsr" ? plain(edit.dsr_mw.trim()) : null,
      refurbishment: isRefurbishing(each) ? edit.refurbishment : null,
    };
  }

  const edited = () => qualified().filter((each) => isOpen(each) && edits.has(each.cmu_id));
  guardUnsent(() => edited().length > 0);
  const review = form(() => {
    const entries = edited().map(entryOf);
    if (!entries.length) throw new Problem({ detail: "Make a choice for at least one CMU." });
    const body = () => [
      h(
        "ul.reasons",
        entries.map((entry) => h("li", h("strong", `${entry.cmu_id}: `), entryWords(entry))),
      ),
      h("p", "You can change these until confirmation of entry closes."),
    ];
    confirmThen({ title: "Confirm entry", body }, async () => {
      const after = await submit(live, cases, "POST", `${live.path}/entries`, { entries });
      edits.clear();
      return after;
    });
  });

  const standsAs = (each) => [
    entryStanding(live, each),
    each.standing === "conditional" && h("small", "It bids only once its credit cover is recorded."),
    each.entry_due_at && h("small", `Its own deadline: ${dayAndTime(each.entry_due_at)}`),
  ];
  const table = new Table({
    label: "Entries",
    cards: true,
    key: (each) => each.cmu_id,
    rowClass: (each) => isOpen(each) && edits.has(each.cmu_id) && "unsent",
    none: "CMUs are listed here once they have prequalified.",
    columns: [
      {
        title: "CMU",
        name: "double words",
        cell: (each) => [
          h("strong", each.cmu_id),
          " ",
          standingTag(each.standing),
          h("small", each.decision.category),
        ],
      },
      {
        title: "De-rated",
        figure: true,
        cell: ({ decision, unit }) => [megawatts(decision.mw), h("small", statusOf(unit ?? decision))],
      },
      { title: "As it stands", name: "whole words", cell: standsAs },
      { title: "Your choice", name: "whole", cell: (each) => isOpen(each) && choices(each) },
    ],
  });

  function enterAll() {
    for (const each of unconfirmed())
      if (!edits.has(each.cmu_id)) choose(each, { years: String(mostYears(each)) });
  }

  function view() {
    const [opens, closes] = confirmationWindow(live.auction).map(dayAndTime);
    const beside = [
      unconfirmed().length > 1 && button("Enter the rest, each for its longest term", enterAll),
      edited().length > 0 && button(`Undo ${count(edited().length, "unsent choice")}`, () => edits.clear()),
    ];
    return card(
      "Confirmation of entry",
      h(
        "p",
        `From ${opens} until ${closes}. A CMU that must confirm, and does not, stays out of the auction.`,
      ),
      cases.show(() => table.view(qualified())),
      qualified().some(isOpen) && review({ label: "Review and confirm", beside }),
    );
  }
  const badge = () => unconfirmed().length && `${unconfirmed().length} to confirm`;
  return { id: "entry", label: "Entry", make: () => view, badge };
}
