// The bar that stays in view while there are drafts, which do not count. It warns as a round is about to close.

import { isUrgent } from "../parts/clock_bar.js";
import { confirmThen } from "../parts/dialog.js";
import { h, redrawSoon } from "../parts/dom.js";
import { button } from "../parts/form.js";
import { count } from "../parts/format.js";
import { pendingAmendments, roundOf } from "./bid_words.js";

/** @typedef {Record<string, any>} Judged */

// Long enough to read a review and submit it.
const WARNING_MS = 180_000;

/** @param {Judged} edit */
export const isBlocked = ({ fault, stale }) => Boolean(fault || stale);

/**
 * The first round in which a draft would take effect, if there is one.
 * @param {any} parameters
 * @param {Judged} edit
 */
export function firstRound(parameters, { change }) {
  const prices = [
    change.exit_price,
    ...(change.amendments ?? []).map((/** @type {Judged} */ each) => each.price),
  ];
  return Math.min(...prices.map((price) => roundOf(parameters, price) ?? Infinity));
}

/**
 * Whether a draft changes what happens at this round's close. Moving or deleting what is due then does too.
 * @param {Judged} auction
 * @param {Judged} edit
 */
export function affectsRound({ parameters, round }, edit) {
  const { unit, change } = edit;
  const replaced = {
    exit_price: "exit_price" in change && unit.exit_price,
    amendments: change.amendments && pendingAmendments(unit),
  };
  return [edit, { change: replaced }].some((each) => firstRound(parameters, each) === round.number);
}

/** @param {any} live */
function isClosing(live) {
  const { status, round } = live.auction;
  return (
    status === "open" && isUrgent({ from: round.opens_at, until: round.closes_at }, live.now(), WARNING_MS)
  );
}

/** @param {any} sheet */
export function draftsBar(sheet) {
  const { live, edits } = sheet;
  const closing = () => isClosing(live);
  let wasClosing = closing();
  const watch = setInterval(() => {
    if (wasClosing !== (wasClosing = closing())) redrawSoon();
    if (!sheet.units.isRunning) clearInterval(watch);
  }, 500);

  /** @param {Judged[]} pending */
  function warning(pending) {
    const { round } = live.auction;
    const now = pending.filter((edit) => affectsRound(live.auction, edit)).length;
    return h(
      "p",
      { role: "alert", key: "closing" },
      h(
        "strong",
        `Round ${round.number} is about to close, and ${count(pending.length, "draft has", "drafts have")} not been submitted.`,
      ),
      now > 0 && ` ${now} would take effect in this round.`,
    );
  }

  /** @param {Judged[]} pending */
  function standing(pending) {
    const blocked = pending.filter(isBlocked).length;
    const theirs = pending.filter((edit) => edit.colleague).length;
    return h(
      "p",
      { role: "status" },
      h("strong", `${count(pending.length, "draft")} not yet submitted.`),
      theirs > 0 && ` ${theirs} by a colleague.`,
      blocked
        ? ` ${count(blocked, "needs", "need")} correcting.`
        : h("span.wide-only", " A draft does not count."),
    );
  }

  function saving() {
    if (!sheet.shared) return null;
    const { problem } = sheet.shared;
    const words = problem ? `Not shared yet. ${problem.detail}` : "Saving…";
    return h("span.saving", { class: problem && "failed" }, edits.unsaved.size ? words : "Saved and shared");
  }

  /** @param {Judged[]} pending */
  function discard(pending) {
    const theirs = pending.filter((edit) => edit.colleague).length;
    const body = () =>
      h(
        "p",
        theirs > 0 && `That includes ${theirs} by a colleague. `,
        "Bids that have been submitted stand.",
      );
    confirmThen({ title: `Discard ${count(pending.length, "draft")}?`, label: "Discard", body }, () =>
      sheet.discard(pending),
    );
  }

  /** @param {Judged[]} pending */
  const missed = (pending) =>
    h(
      "section.edits-bar",
      { "aria-label": "Drafts not submitted" },
      h(
        "p",
        { role: "status" },
        h("strong", `${count(pending.length, "draft was", "drafts were")} not submitted,`),
        " and can no longer count.",
      ),
      button("Dismiss", () => sheet.discard(pending)),
    );

  /** @param {Judged[]} pending */
  function controls(pending) {
    const stale = pending.filter((edit) => edit.stale && edit.unit.state === "in");
    const keep = () => edits.keep(stale.map(({ unit }) => unit));
    const mustCorrect = sheet.firstToCorrect(pending);
    return [
      saving(),
      button(mustCorrect ? "Show the errors" : "Review and submit", sheet.review, { class: "go" }),
      stale.length > 1 && button(`Keep all ${count(stale.length, "draft")}`, keep),
      button("Discard", () => discard(pending)),
    ];
  }

  function trouble() {
    const { problem, isLoaded } = sheet.shared ?? {};
    if (!problem || !sheet.isOpen || (isLoaded && !edits.unsaved.size)) return null;
    const words = edits.unsaved.size
      ? "Your colleagues can still see the drafts that you discarded."
      : "Any saved drafts could not be fetched.";
    return h(
      "section.edits-bar",
      { "aria-label": "Drafts" },
      h("p", { role: "status" }, h("strong", words), ` ${problem.detail} This page keeps trying.`),
    );
  }

  return () => {
    const { pending } = sheet;
    if (!pending.length) return trouble();
    const watches = pending[0].unit.watched;
    if (!sheet.isOpen && !watches) return missed(pending);
    return h(
      "section.edits-bar",
      { "aria-label": "Drafts not yet submitted", class: closing() && "closing" },
      closing() ? warning(pending) : standing(pending),
      !watches && controls(pending),
    );
  };
}
