// The allocation, step by step: the bid stack and the budget as each step leaves them.

import { chart } from "../parts/chart.js";
import { h } from "../parts/dom.js";
import { button, choice } from "../parts/form.js";
import { count, megawatts, number, sentence } from "../parts/format.js";
import { tag } from "../parts/notice.js";
import { card, columns } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { budgetBars } from "./budget.js";
import { awaited, released } from "./results.js";
import { mills, potName, strike } from "./words.js";

// What each kind of step is called, and what it makes of its bids.
const STEPS = {
  value: ["Valued"],
  award: ["Won without an auction", "accepted"],
  open: ["Auction opens"],
  strike_out: ["Struck out", "rejected"],
  accept: ["Accepted", "accepted"],
  reject: ["Turned down", "rejected"],
  hold: ["Held", "held"],
  confirm: ["Confirmed", "accepted"],
  undo: ["Undone", "rejected"],
  close_limit: ["Limit closes"],
  close_year: ["Year closes"],
  close: ["Auction closes"],
};
const FATES = {
  accepted: "Accepted",
  held: "Held provisionally",
  rejected: "Turned down",
  waiting: "Not considered",
};
const TONES = { accepted: "good", held: "warn", rejected: "bad" };
const MOST_DRAWN = 200;
const MOST_NAMED = 8;

const keyOf = ({ id, number: place }) => `${place} ${id}`;
const stepTag = ({ action }) => tag(STEPS[action]?.[0] ?? sentence(action), TONES[STEPS[action]?.[1]]);
const auctionOf = ({ stage, limit }) =>
  stage === "valuation" ? "Valuation" : `${sentence(stage)} auction${limit ? `: ${limit}` : ""}`;

/** One pot's steps, and its bids in the order of the stack. */
function bookOf(result, pot) {
  const steps = result.trace.filter((step) => step.pot === pot.id).map((step, index) => ({ ...step, index }));
  const outright = new Set(
    steps.flatMap((step) => (step.action === "award" ? step.bids.map(({ id }) => id) : [])),
  );
  const applied = result.awards
    .filter(({ id }) => outright.has(id))
    .map(({ id, mw, strike_price: price }) => ({ id, mw, price, number: 0 }));
  const bid = result.bids.filter(
    (each) =>
      each.pot === pot.id && !outright.has(each.id) && !["withdrawn", "pending"].includes(each.outcome),
  );
  // Winners with no auction come first, since they take from the budget before any bid does.
  const stack = [...applied, ...bid.sort((a, b) => Number(mills(a.price) - mills(b.price)))];
  let reached = 0;
  const bars = stack.map((each) => ({ ...each, from: reached, to: (reached += Number(each.mw)) }));
  return { result, pot, steps, bars, places: new Map(bars.map((bar, place) => [keyOf(bar), place])) };
}

function stackChart({ steps, bars, places }, at) {
  const fates = new Map();
  for (const { action, bids } of steps.slice(0, at + 1)) {
    if (STEPS[action]?.[1]) for (const bid of bids) fates.set(keyOf(bid), STEPS[action][1]);
  }
  const latest = steps.slice(0, at + 1).findLast(({ bids }) => bids.length)?.bids[0];
  const middle = (latest && places.get(keyOf(latest))) ?? 0;
  const first = Math.max(0, Math.min(middle - MOST_DRAWN / 2, bars.length - MOST_DRAWN));
  const [drawn, current] = [bars.slice(first, first + MOST_DRAWN), new Set(steps[at].bids.map(keyOf))];
  const outline = ({ from, to, price }) => [
    [from, 0],
    [from, price],
    [to, price],
    [to, 0],
  ];
  const fateOf = (bar) => fates.get(keyOf(bar)) ?? "waiting";
  const tally = (fate) => bars.filter((bar) => fateOf(bar) === fate).length;
  return chart({
    description: `The bids, lowest price first. ${Object.entries(FATES)
      .map(([fate, name]) => `${name}: ${tally(fate)}.`)
      .join(" ")}`,
    x: { range: [drawn[0].from, drawn.at(-1).to], title: "Capacity of all bids, MW" },
    y: {
      range: [0, 1.08 * Math.max(1, ...drawn.map(({ price }) => Number(price)))],
      title: "Price, £ per MWh",
    },
    shapes: [
      ...Object.entries(FATES).map(([fate, name]) => ({
        style: `area ${fate}`,
        name: `${name}: ${number(tally(fate))}`,
        points: [],
      })),
      { style: "line this-step", name: "In this step", points: [] },
      ...drawn.map((bar) => ({ style: `area bid ${fateOf(bar)}`, points: outline(bar) })),
      ...drawn
        .filter((bar) => current.has(keyOf(bar)))
        .map((bar) => ({ style: "line this-step", points: outline(bar) })),
    ],
  });
}

function named({ bars, places }, { bids }) {
  const one = (bid) => {
    const bar = bars[places.get(keyOf(bid))];
    return bar ? `${bid.id} at ${strike(bar.price)}` : bid.id;
  };
  const more = bids.length > MOST_NAMED ? `, and ${number(bids.length - MOST_NAMED)} more` : "";
  return bids.slice(0, MOST_NAMED).map(one).join(", ") + more;
}

function totalsAre({ action, bids }) {
  if (action === "value") return "With every application at its administrative strike price";
  return bids.length && ["reject", "strike_out", "tiebreak"].includes(action)
    ? "As it would have been"
    : "After this step";
}

function make(live) {
  const results = released(live, "results");
  let [book, potId, at] = [null, null, 0];
  const table = new Table({
    label: "Every step",
    key: ({ index }) => index,
    pageSize: 25,
    cards: true,
    rowClass: ({ index }) => index === at && "current",
    columns: [
      {
        title: "Step",
        cell: ({ index }) =>
          button(`Step ${index + 1}`, () => ((at = index), scrollTo(0, 0)), { class: "link" }),
      },
      { title: "Action", name: "double", cell: (step) => [stepTag(step), h("small", auctionOf(step))] },
      { title: "Bids", name: "whole words", cell: (step) => named(book, step) || null },
      { title: "Why", name: "whole words", cell: ({ detail }) => detail },
      { title: "Rule", name: "whole", cell: ({ rule }) => rule },
    ],
  });

  function controls({ result, steps }) {
    const go = (label, to) =>
      button(label, () => steps[to] && (at = to), { "aria-disabled": (!steps[to] || to === at) && "true" });
    const pots = result.pots.map(({ id }) => [id, potName(live.auction, id)]);
    const slider = {
      type: "range",
      min: 1,
      max: steps.length,
      value: String(at + 1),
      oninput: ({ target }) => (at = target.value - 1),
    };
    return h(
      "div.toolbar",
      pots.length > 1 &&
        choice("Pot", "pot", pots, { value: book.pot.id, oninput: ({ target }) => (potId = target.value) }),
      h(
        "label.field",
        h("span.label", `Step ${number(at + 1)} of ${number(steps.length)}`),
        h("input", slider),
      ),
      go("Step back", at - 1),
      go("Step on", at + 1),
      go("To the end", steps.length - 1),
    );
  }

  function view(result) {
    const pot = result.pots.find(({ id }) => id === potId) ?? result.pots[0];
    if (book?.pot.id !== pot.id) at = 0;
    if (book?.pot !== pot) book = bookOf(result, pot);
    at = Math.min(at, book.steps.length - 1);
    const step = book.steps[at];
    const lottery = result.lottery_decided ? "The lottery decided a tie." : "The lottery decided nothing.";
    return [
      card(
        ["The allocation, step by step", h("span.muted", lottery)],
        controls(book),
        h(
          "div.step-said",
          { role: "status" },
          h("p", stepTag(step), " ", h("strong", named(book, step) || auctionOf(step))),
          h("p", step.detail, h("span.muted", ` (${step.rule})`)),
        ),
      ),
      columns(
        [card("Bid stack", book.bars.length ? stackChart(book, at) : h("p.muted", "This pot had no bid."))],
        [
          card(
            ["Budget", h("span.muted", `${totalsAre(step)}: ${megawatts(step.mw)}`)],
            budgetBars(step.budget_impact_gbp, pot.budget_gbp),
          ),
        ],
      ),
      card([table.label, h("span.muted", count(book.steps.length, "step"))], table.view(book.steps)),
    ];
  }
  return () => results()?.show(view) ?? card("The allocation, step by step", awaited(live));
}

export const traceTab = { id: "trace", label: "Trace", make };
