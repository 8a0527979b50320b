// One application's sealed bids as they are typed. The server values each one, and stores nothing.

import { tryOut } from "../parts/api.js";
import { openDialog } from "../parts/dialog.js";
import { focusOn, h, redrawSoon } from "../parts/dom.js";
import { typedDecimal, withPoint } from "../parts/exact.js";
import { bound, button, field } from "../parts/form.js";
import { notice, problemNotice } from "../parts/notice.js";
import { pathOf } from "./application_forms.js";
import { reviewBids } from "./bid_review.js";
import { impactByYear } from "./budget.js";
import { phaseFields, phasesIn, typedPhases } from "./phase_fields.js";
import { bidLimits, bidText, called, currentPhases, labelledTechnology, strike } from "./words.js";

const TYPING_MS = 150;

const blankBid = (application) => ({ price: "", phases: typedPhases(currentPhases(application)) });

function draftOf(application) {
  const typed = ({ price, phases }) => ({ price: price.replace(/0$/, ""), phases: typedPhases(phases) });
  const bids = application.bids?.length ? application.bids.map(typed) : [blankBid(application)];
  return { revision: application.bids_revision, bids };
}

/** `{ bid }` as the API takes it, or `{ fault }`. */
function bidIn(typed) {
  const { text: price, tooFine } = typedDecimal(withPoint(typed.price), 3);
  if (!price)
    return {
      fault: tooFine
        ? "Give the price to three decimal places at most."
        : "Give a price in pounds, such as 45.50.",
    };
  const { phases, fault } = phasesIn(typed.phases);
  return fault ? { fault } : { bid: { price, phases } };
}

/** Asks the server about the bids that can be read. `now()` is its answer, unless they have changed since. */
function valuer({ live, headers }, application, draft) {
  const readable = () => draft.bids.map(bidIn).flatMap(({ bid }) => bid ?? []);
  let [answer, timer] = [null, null];
  async function value() {
    clearTimeout(timer);
    const bids = readable();
    const asked = JSON.stringify(bids);
    if (answer?.asked === asked && !answer.problem) return;
    const found = await tryOut(`${pathOf(live, application)}/valuations`, { bids }, headers).catch(
      (problem) => ({ problem }),
    );
    if (asked === JSON.stringify(readable())) answer = { asked, bids, ...found };
    redrawSoon();
  }
  return {
    value,
    soon: () => (clearTimeout(timer), (timer = setTimeout(value, TYPING_MS))),
    now: () => (answer?.asked === JSON.stringify(readable()) ? answer : null),
  };
}

/** `desk.drafts` keeps what was typed until it is submitted or discarded. */
export function editBids(desk, application) {
  const { live, applications, drafts, call } = desk;
  const { id } = application;
  const draft = drafts.get(id) ?? draftOf(application);
  const [untouched, valuation] = [
    JSON.stringify(draftOf(application).bids),
    valuer(desk, application, draft),
  ];
  const [most, mostInAYear] = bidLimits(live.auction.framework, application.technology);
  const standing = () => applications.value.applications.find((each) => each.id === id);
  let [pressed, sent] = [false, false];

  function changed() {
    if (sent) return;
    drafts.keep(id, JSON.stringify(draft.bids) === untouched ? null : draft);
    valuation.soon();
  }

  function verdict(index) {
    const { fault } = bidIn(draft.bids[index]);
    if (fault) return { faults: pressed || draft.bids[index].price.trim() ? [fault] : [] };
    const [answer, place] = [
      valuation.now(),
      draft.bids.slice(0, index).filter((bid) => bidIn(bid).bid).length,
    ];
    const own = answer?.errors?.filter(({ where }) => where === `bids[${place}]` || where === "bids") ?? [];
    const said = ({ detail, rule }) =>
      `${detail.replace(/^.*?, bid at £[\d.,]+: /, "")}${rule ? ` (${rule})` : ""}`;
    return { faults: own.map(said), impact: answer?.budget_impacts_gbp?.[place] };
  }

  function fieldset(bid, index) {
    const { faults, impact } = verdict(index);
    const [name, described] = [`Bid ${index + 1}`, `verdict-${index}`];
    const lead = field("Price, £/MWh", "", {
      inputmode: "decimal",
      "aria-invalid": faults.length > 0 && "true",
      "aria-describedby": described,
      ...bound(bid, "price"),
    });
    const remove = () => (draft.bids.splice(index, 1), focusOn("dialog fieldset input"));
    return h(
      "fieldset.sealed-bid",
      h("legend", name),
      phaseFields(bid.phases, { lead, phased: application.phases.length > 1 }),
      h(
        "div.valuation",
        { id: described, role: "status" },
        faults.map((text) => h("p.fault", text)),
        !faults.length &&
          (impact
            ? [h("p.hint", "Its budget impact, at its own price:"), impactByYear(impact)]
            : h("p.hint", "Its budget impact in each year appears here.")),
      ),
      draft.bids.length > 1 &&
        button("Remove", remove, { class: "link remove-bid", "aria-label": `Remove bid ${index + 1}` }),
    );
  }

  function staleNotice() {
    const { bids, bids_revision: revision } = standing();
    if (sent || revision === draft.revision) return null;
    const keep = button("Keep mine", () => (draft.revision = revision), { class: "link" });
    return notice(
      "warn",
      "Its bids changed while you were editing.",
      `They are now: ${bids.map(bidText).join("; ") || "none"}.`,
      keep,
    );
  }

  async function onsubmit(event, close) {
    event.preventDefault();
    pressed = true;
    await valuation.value();
    const answer = valuation.now();
    if (!pressed || !event.target.isConnected || !answer || answer.problem) return;
    if (staleNotice()) return focusOn("dialog .notice button");
    if (draft.bids.some((_, index) => verdict(index).faults.length)) return focusOn("dialog [aria-invalid]");
    pressed = false;
    const set = { application_id: id, bids: answer.bids, if_revision: draft.revision };
    reviewBids(desk, [set], {
      impacts: answer.budget_impacts_gbp,
      onSent: () => ((sent = true), drafts.keep(id, null)),
      onClose: (receipt) => receipt && (close(), desk.onReceipt()),
    });
  }

  const add = () => (draft.bids.push(blankBid(application)), focusOn("dialog fieldset:last-of-type input"));
  const advice =
    `${labelledTechnology(application)}. Bid ${strike(application.administrative_strike_price)} or less, in 2012 prices. ` +
    (most === 1
      ? "You may make one bid."
      : `You may make ${most} bids, ${mostInAYear} to a delivery year, and one at most can win. A flexible bid has less capacity or a later window.`);
  const view = (close) => () =>
    h(
      "form",
      { novalidate: true, oninput: changed, onclick: changed, onsubmit: (event) => onsubmit(event, close) },
      h("p.hint", advice, call && " You cannot see the bids that stand, and these replace them all."),
      staleNotice(),
      draft.bids.map(fieldset),
      problemNotice(valuation.now()?.problem),
      h(
        "div.buttons",
        h("button.primary", "Review and submit"),
        draft.bids.length < most && button("Add a flexible bid", add),
        button("Close", close),
      ),
    );
  openDialog(`Sealed bids for ${called(application)}`, view, { wide: true });
  valuation.value();
}
