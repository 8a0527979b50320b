// A budget notice as it is typed: for a new round, or a revision during the wait.

import { h } from "../parts/dom.js";
import { plain } from "../parts/exact.js";
import { bound, button, choice, field, tick } from "../parts/form.js";
import { technologyName } from "./words.js";

const KINDS = { minima: "Minimum", maxima: "Maximum" };
const UNITS = [
  ["mw", "MW"],
  ["soft", "MW, soft"],
  ["gbp", "£ a year"],
];

const figure = (typed) => plain(String(typed).trim().replace(/^£\s*/, ""));
const typedLimit = ({ mw, gbp, soft, ...limit } = {}) => ({
  ...limit,
  amount: mw ?? gbp ?? "",
  unit: gbp ? "gbp" : soft ? "soft" : "mw",
});
const amountIn = ({ amount, unit }) =>
  unit === "gbp" ? { gbp: figure(amount) } : { mw: figure(amount), soft: unit === "soft" };

const typedPot = ({ capacity_cap: cap, minima = [], maxima = [], ...pot }) => ({
  technologies: [],
  budget_gbp: {},
  ...pot,
  cap: typedLimit(cap ?? {}),
  minima: minima.map(typedLimit),
  maxima: maxima.map(typedLimit),
});

function termsOf(pot) {
  const limits = (list) =>
    list.map((each) => ({
      id: each.id,
      technologies: each.technologies,
      label: each.label?.trim() || null,
      ...amountIn(each),
    }));
  const sums = Object.entries(pot.budget_gbp).map(([year, sum]) => [year, figure(sum)]);
  return {
    budget_gbp: Object.fromEntries(sums.filter(([, sum]) => sum)),
    capacity_cap: figure(pot.cap.amount) ? amountIn(pot.cap) : null,
    minima: limits(pot.minima),
    maxima: limits(pot.maxima),
  };
}

function ticks(owner, offered) {
  const toggle = (id, on) =>
    (owner.technologies = [...owner.technologies.filter((each) => each !== id), ...(on ? [id] : [])]);
  const one = (id) =>
    tick(technologyName(id), {
      checked: owner.technologies.includes(id),
      oninput: ({ target }) => toggle(id, target.checked),
    });
  return h(
    "div.ticks",
    { role: "group", "aria-label": "Technologies" },
    [...new Set([...offered, ...owner.technologies])].map(one),
  );
}

function limitFields(pot, kind, technologies) {
  const remove = (index) => button("Remove", () => pot[kind].splice(index, 1), { class: "link" });
  return pot[kind].map((limit, index) =>
    h(
      "fieldset.limit",
      h("legend", `${KINDS[kind]} ${index + 1} `, remove(index)),
      h(
        "div.fields",
        field("Its name", "", bound(limit, "id")),
        field("Amount", "", { inputmode: "decimal", ...bound(limit, "amount") }),
        choice("Unit", "", UNITS, bound(limit, "unit")),
      ),
      ticks(limit, technologies),
      field("Only for applications with this label", "", {
        required: false,
        maxlength: 200,
        hint: "Optional. Applicants choose it as they apply. With no technology ticked, any may carry it.",
        ...bound(limit, "label"),
      }),
    ),
  );
}

/** `terms` has a round's `pots` or `overall_budget`, and its inflator. Gives the `view`, and `read()` for the same keys. */
export function budgetEditor(framework, terms) {
  const [technologies, years] = [framework.administrative_strike_prices, framework.days].map((table) =>
    Object.keys(table).sort(),
  );
  const given = structuredClone(
    terms.overall_budget ? [{ id: "1", ...terms.overall_budget }] : (terms.pots ?? [{ id: "1" }]),
  );
  const pots = given.map(typedPot);
  const typed = { inflator: terms.budget_inflator ?? "1", divided: terms.overall_budget ? "" : "pots" };

  function potFields(pot, index) {
    const sum = (year) =>
      field(`${year}, £`, "", { inputmode: "decimal", required: false, ...bound(pot.budget_gbp, year) });
    const add = (kind) =>
      button(
        `Add a ${KINDS[kind].toLowerCase()}`,
        () => pot[kind].push(typedLimit({ id: "", technologies: [] })),
        { class: "link" },
      );
    const free = technologies.filter(
      (id) => !pots.some((other) => other !== pot && other.technologies.includes(id)),
    );
    const remove =
      typed.divided &&
      pots.length > 1 &&
      button("Remove this pot", () => pots.splice(index, 1), { class: "link" });
    return h(
      "fieldset.sealed-bid",
      h("legend", typed.divided ? `Pot ${pot.id}` : "Overall budget"),
      typed.divided && ticks(pot, free),
      h("div.fields.narrow", [...new Set([...years, ...Object.keys(pot.budget_gbp)])].map(sum)),
      h(
        "div.fields",
        typed.divided && field("Pot's ID", "", bound(pot, "id")),
        field("Capacity cap, if any", "", {
          inputmode: "decimal",
          required: false,
          ...bound(pot.cap, "amount"),
        }),
        choice("Cap's unit", "", UNITS.slice(0, 2), bound(pot.cap, "unit")),
      ),
      Object.keys(KINDS).map((kind) =>
        limitFields(pot, kind, typed.divided ? pot.technologies : technologies),
      ),
      h("div", Object.keys(KINDS).map(add), remove),
    );
  }

  function addPot() {
    let number = pots.length + 1;
    while (pots.some(({ id }) => id === String(number))) number++;
    pots.push(typedPot({ id: String(number) }));
  }

  const shapes = [
    ["pots", "Divided into pots"],
    ["", "One overall budget"],
  ];
  const view = () => [
    h(
      "div.fields",
      choice("Budget", "", shapes, bound(typed, "divided")),
      field("Inflator, to the prices of the bids", "", { inputmode: "decimal", ...bound(typed, "inflator") }),
    ),
    (typed.divided ? pots : pots.slice(0, 1)).map(potFields),
    typed.divided && h("div", button("Add a pot", addPot, { class: "small" })),
    h("p.hint", "A year that is left blank has no budget."),
  ];
  // What there is no field for, such as a note or an unknown key, is sent on as it came.
  const potIn = ({ cap, ...pot }) => ({ ...pot, ...termsOf({ cap, ...pot }) });
  const read = () => ({
    pots: typed.divided ? pots.map(potIn) : [],
    overall_budget: typed.divided ? null : { ...terms.overall_budget, ...termsOf(pots[0]) },
    budget_inflator: String(typed.inflator).trim(),
  });
  return { view, read };
}
