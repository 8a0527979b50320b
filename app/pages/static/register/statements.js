// Statements: the list, and one in full, with every figure's formula, inputs and paragraph.

import { focusOn, h } from "../parts/dom.js";
import { downloadButton } from "../parts/download.js";
import { button } from "../parts/form.js";
import { count, number, pounds } from "../parts/format.js";
import { day, dayAndTime } from "../parts/london.js";
import { tag } from "../parts/notice.js";
import { card, facts } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { Table } from "../parts/table.js";
import { dueOf, periodName, quantity } from "./words.js";

const INPUTS_IN_VIEW = 8;

function inputsOf({ inputs }) {
  const list = h(
    "ul.inputs",
    inputs.map(({ name, value }) => h("li", `${name} = ${number(value)}`)),
  );
  return inputs.length > INPUTS_IN_VIEW
    ? h("details", h("summary", count(inputs.length, "input")), list)
    : list;
}

/** Gives a view of figures, each above those that it is made from. */
export function workingTable() {
  const table = new Table({
    label: "Figures",
    cards: true,
    pageSize: 100,
    none: "Nothing is paid or charged.",
    text: (each) => `${each.name} ${each.subject} ${each.paragraph}`,
    columns: [
      {
        title: "Figure",
        name: "whole words",
        cell: (each) => [h("strong", each.name), h("small", each.subject)],
      },
      { title: "Value", figure: true, name: "whole strong", cell: quantity },
      { title: "Formula", name: "whole words", cell: (each) => each.formula },
      { title: "Inputs", name: "whole words", cell: inputsOf },
      { title: "Source", name: "whole words", cell: (each) => each.paragraph },
    ],
  });
  return (figures) => [
    figures.length > 10 && h("div.toolbar", table.filterBox("Find a CMU, figure or paragraph")),
    h("div.working", table.view(figures.toReversed())),
  ];
}

const isOverDelivery = ({ period }) => period.includes("/");
const paymentsOf = (totals) => (isOverDelivery(totals) ? totals.over_delivery_gbp : totals.payment_gbp);

function statementView(totals, close) {
  const { provider, period, revision } = totals;
  const path = `/register/statement?${new URLSearchParams({ provider, period, revision })}`;
  const [issued, working] = [new Resource(path), workingTable()];
  const amounts = isOverDelivery(totals)
    ? [["Over-delivery payments", pounds(totals.over_delivery_gbp)]]
    : [
        ["Capacity payments", pounds(totals.payment_gbp)],
        ["Withheld", pounds(totals.withheld_gbp)],
        ["Penalties", pounds(totals.penalty_gbp)],
      ];
  return () => [
    h(
      "div.title-row",
      h(
        "div.card-head",
        h("h2.large", { id: "statement", tabindex: -1 }, `Statement: ${periodName(period)}`),
        totals.superseded && tag("Superseded", "warn"),
      ),
      h(
        "div.buttons",
        downloadButton("Download as Excel", `${path}&format=xlsx`, { style: null }),
        button("All statements", close),
      ),
    ),
    card(
      [provider, h("span.muted", `Revision ${revision}, issued ${dayAndTime(totals.issued_at)}`)],
      facts(
        [
          ...amounts,
          ["Net amount", pounds(totals.net_gbp)],
          [...dueOf(totals), revision > 1 && h("small", "the change from the last revision")],
        ],
        "large",
      ),
    ),
    card(
      "How it is worked out",
      issued.show(({ statement }) => working(statement.figures)),
    ),
  ];
}

export function statementsTab(book) {
  const statements = book.resource("/statements");
  let shown = null;
  const close = () => ((shown = null), focusOn("#panel-statements input"));
  const open = (totals) => ((shown = statementView(totals, close)), focusOn("#statement"));
  const money = (title, key) => ({ title, figure: true, cell: (each) => pounds(each[key]) });
  const link = (each) =>
    button(periodName(each.period), () => open(each), {
      class: "link name",
      "aria-label": `${periodName(each.period)}, ${each.provider}, revision ${each.revision}`,
    });
  const table = new Table({
    label: "Statements",
    cards: true,
    none: "No statement has been issued. They come when the operator runs a month.",
    text: (each) => `${each.provider} ${each.period} ${periodName(each.period)}`,
    rowClass: (each) => each.superseded && "past",
    columns: [
      { title: "Period", name: "double words", cell: link, sort: (each) => each.period },
      book.isStaff && {
        title: "Provider",
        name: "words",
        cell: (each) => each.provider,
        sort: (each) => each.provider,
      },
      money("Net", "net_gbp"),
      { title: "Payments", figure: true, cell: (each) => pounds(paymentsOf(each)) },
      money("Withheld", "withheld_gbp"),
      money("Penalties", "penalty_gbp"),
      money("Due", "due_gbp"),
      {
        title: "Issued",
        name: "whole",
        cell: (each) => [
          day(each.issued_at),
          h("small", `Revision ${each.revision}${each.superseded ? ", superseded" : ""}`),
        ],
      },
    ],
  });
  const latestFirst = (all) => all.toSorted((a, b) => Date.parse(b.issued_at) - Date.parse(a.issued_at));
  const list = () =>
    card(
      "Statements",
      h("div.toolbar", table.filterBox("Find a month or provider")),
      statements.show((found) => table.view(latestFirst(found.statements))),
    );
  return () => h("div.stack", { key: shown ? "one" : "all" }, shown?.() ?? list());
}
