// The monitor's what-if: the same bids, cleared again on other terms. It writes nothing.

import { read } from "../parts/api.js";
import { h } from "../parts/dom.js";
import { form, tick } from "../parts/form.js";
import { number, sentence } from "../parts/format.js";
import { empty, notice, tag } from "../parts/notice.js";
import { card, columns } from "../parts/page.js";
import { Table } from "../parts/table.js";

const TONES = { gained: "good", lost: "bad", altered: "warn" };

/** A difference, with its sign. `written` gives it its unit. */
export const signed = (text, written) => `${/^[0.]+$|^-/.test(text) ? "" : "+"}${written(text)}`;

/** A row for a count, such as the number of winners. */
export const counted = (title, before, after) => [
  title,
  number(before),
  number(after),
  signed(String(after - before), number),
];

/**
 * `fields(auction)` are the type's own, and `query(values, auction)` gives their parameters as pairs.
 * `figures(comparison)` gives rows of a title, before, after and the change. `award(each)` puts one in words.
 */
export function whatIfTab(companies, { fields, query, figures, award }) {
  function make(live) {
    const without = new Set();
    let comparison = null;
    // After a re-run, it would be a comparison with the result that was set aside.
    live.listen(({ type }) => type === "applications_valued" && (comparison = null));
    const compare = form(async (values) => {
      comparison = null;
      const pairs = [...query(values, live.auction), ...[...without].map((name) => ["without", name])];
      comparison = await read(`${live.path}/comparison?${new URLSearchParams(pairs)}`, {}, { slow: true });
    });
    const leaveOut = ({ name }) =>
      tick(name, {
        checked: without.has(name),
        oninput: ({ target }) => without[target.checked ? "add" : "delete"](name),
      });
    const names = new Table({
      label: "Companies to leave out",
      key: ({ name }) => name,
      text: ({ name }) => name,
      pageSize: 6,
      columns: [{ title: "Leave out", name: "words", cell: leaveOut }],
    });
    const totals = new Table({
      label: "Before and after",
      columns: ["Figure", "As cleared", "What if", "Change"].map((title, at) => ({
        title,
        figure: at > 0,
        name: at ? null : "words",
        cell: (row) => row[at] ?? "–",
      })),
    });
    const side = (title, key) => ({
      title,
      name: "words",
      cell: (row) => (row[key] ? award(row[key]) : "No award"),
    });
    const winners = new Table({
      label: "Awards that change",
      key: ({ id }) => id,
      pageSize: 15,
      cards: true,
      none: "The awards are the same.",
      columns: [
        { title: "ID", name: "whole words", cell: ({ id, company }) => [id, h("small", company)] },
        { title: "Change", cell: ({ change }) => tag(sentence(change), TONES[change]) },
        side("As cleared", "before"),
        side("What if", "after"),
      ],
    });
    const question = () =>
      compare(
        "Clear it again",
        h("p.hint", "The same bids and the same lottery, on other terms. Nothing in the auction changes."),
        fields(live.auction),
        companies.show((found) => [
          found.companies.length > names.pageSize && names.filterBox("Find a company"),
          names.view(found.companies),
        ]),
        without.size > 0 && h("p.hint", `Left out: ${[...without].join(", ")}`),
      );
    const answer = () => [
      card(
        "What would change",
        comparison.changes.map((text) => h("p.prose", text)),
        comparison.warnings.map(({ detail }) => notice("warn", "Warning:", detail)),
        totals.view(figures(comparison)),
      ),
      card(winners.label, winners.view(comparison.winners)),
    ];
    return () =>
      live.auction.results_stage
        ? columns(
            [card("What if", question())],
            comparison ? answer() : [card("What would change", empty("Give a change, and clear it again."))],
          )
        : card("What if", empty("A what-if needs a result to compare with."));
  }
  return { id: "what-if", label: "What if", make };
}
