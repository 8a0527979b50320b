// What a bid will do, in words, and what is wrong or doubtful about it. The server has the last word.

import { decimal, pence } from "../parts/exact.js";
import { megawatts, pounds, years } from "../parts/format.js";
import { isRunning } from "./standing.js";

export const CHECK_THE_POINT = "Check the decimal point";

/** The round with floor < price <= cap. A price of zero is in none. */
export function roundOf({ price_cap: cap, decrement }, price) {
  return price && pence(price) ? Number((pence(cap) - pence(price)) / pence(decrement)) + 1 : null;
}

/** A cancelled auction leaves its CMUs as they stood, so their state alone does not say. */
export const canBid = (auction, unit) => unit.state === "in" && !unit.watched && isRunning(auction);
export const canAmend = (unit) => unit.years > 1 || unit.pre_refurbishment !== null;
export const pendingAmendments = (unit) => unit.amendments.slice(unit.amendments_in_effect);

export function amendmentText({ price, years: term, to_pre_refurbishment: switches }) {
  return `${switches ? "pre-refurbishment" : years(term)} below ${pounds(price)}`;
}

/** A bid as a receipt or an event holds it. Only what the request changed is told. */
export function bidText({ exit_price: price, amendments, changed }) {
  const exit = price === null ? "Exit bid deleted" : `Exit bid of ${pounds(price)}`;
  const amended = amendments.length
    ? `Amendments: ${amendments.map(amendmentText).join(", ")}`
    : "No amendments";
  return [changed.includes("exit_price") && exit, changed.includes("amendments") && amended]
    .filter(Boolean)
    .join(". ");
}

function when({ parameters, round }, price) {
  const number = roundOf(parameters, price);
  return `in ${number === round.number ? "this round" : `round ${number}`}, when the price falls below ${pounds(price)}`;
}

/** `change` is as the API takes it: `exit_price`, `amendments` or both. */
export function effects(auction, unit, change) {
  const said = [];
  if (change.amendments?.length === 0) said.push("Its amendments that are not yet in effect are deleted.");
  for (const { price, years: term, to_pre_refurbishment: switches } of change.amendments ?? []) {
    const what = switches
      ? `Switches to its pre-refurbishment state, ${megawatts(unit.pre_refurbishment.mw)} for ${years(1)},`
      : `Its term shortens to ${years(term)}`;
    said.push(
      pence(price) ? `${what} ${when(auction, price)}.` : "An amendment at £0.00 is the same as none.",
    );
  }
  const price = change.exit_price;
  if (price === null)
    said.push(`Its exit bid of ${pounds(unit.exit_price)} is deleted. It stays in at any price.`);
  else if (price && !pence(price)) said.push("Stays in at any price: a bid of £0.00 is the same as none.");
  else if (price) said.push(`Leaves ${when(auction, price)}.`);
  return said;
}

function isPriceMakerAt(unit, amendments, price) {
  const switched = amendments.some((a) => a.to_pre_refurbishment && pence(price) < pence(a.price));
  return switched ? unit.pre_refurbishment.price_maker : unit.price_maker;
}

function slipped(price, highest, before) {
  const [now, old] = [pence(price), pence(before ?? "0")];
  const ask = (meant) =>
    `${CHECK_THE_POINT}: did you mean ${pounds(decimal(meant, 2))}, not ${pounds(price)}?`;
  if (now && now * 10n <= highest) return ask(now * 100n <= highest ? now * 100n : now * 10n);
  if (old && now >= old * 8n) return `${CHECK_THE_POINT}: this replaces a bid of only ${pounds(before)}.`;
  return null;
}

/** Each price that looks like a slip of the decimal point. */
export function slips({ parameters, round }, unit, change) {
  const [cap, threshold] = [pence(round.cap), pence(parameters.price_taker_threshold)];
  const highest = unit.price_maker || cap < threshold ? cap : threshold;
  const found = [
    ...(change.amendments ?? []).map(({ price }) => slipped(price, cap)),
    change.exit_price && slipped(change.exit_price, highest, unit.exit_price),
  ];
  return [...new Set(found.filter(Boolean))];
}

/** `amendments` are all that would stand, falling in price. */
function amendmentFault(unit, amendments) {
  for (const [index, amendment] of amendments.entries()) {
    const [before, name] = [amendments[index - 1], `The amendment at ${pounds(amendment.price)}`];
    const term = before?.years ?? unit.years;
    if (before?.price === amendment.price) return `${name} has the same price as another.`;
    if (before?.to_pre_refurbishment) return `${name} comes after the switch to the pre-refurbishment state.`;
    if (amendment.to_pre_refurbishment && !unit.pre_refurbishment)
      return "This CMU has no pre-refurbishment state.";
    if (!amendment.to_pre_refurbishment && amendment.years >= term)
      return `${name} must shorten the term of ${years(term)}.`;
  }
  return null;
}

/** What to say of a draft that was saved before its own round closed. */
export function missedClose({ parameters, round, rounds }, { exit_price: price }, savedAt) {
  const own = price && pence(price) <= pence(parameters.price_cap) && rounds[roundOf(parameters, price) - 1];
  if (!own || own.number >= round.number || !(Date.parse(savedAt) < Date.parse(own.closes_at))) return null;
  return `Round ${own.number} closed before this draft was submitted, so it did not count.`;
}

export function faultIn(auction, unit, change) {
  if (!canBid(auction, unit)) return "This CMU can no longer bid.";
  const { round, parameters } = auction;
  const prices = [change.exit_price, ...(change.amendments ?? []).map(({ price }) => price)];
  const high = prices.find((price) => price && pence(price) > pence(round.cap));
  if (high)
    return `${pounds(high)} is above the cap of round ${round.number}. Give ${pounds(round.cap)} or less.`;

  const amendments = [
    ...unit.amendments.slice(0, unit.amendments_in_effect),
    ...(change.amendments ?? pendingAmendments(unit)).filter((amendment) => pence(amendment.price)),
  ];
  const price = "exit_price" in change ? change.exit_price : unit.exit_price;
  const fault = amendmentFault(unit, amendments);
  if (fault || !price || !pence(price)) return fault;
  const [lowest, threshold] = [amendments.at(-1), parameters.price_taker_threshold];
  if (lowest && pence(price) >= pence(lowest.price))
    return `The exit bid must be below the amendment at ${pounds(lowest.price)}.`;
  if (pence(price) > pence(threshold) && !isPriceMakerAt(unit, amendments, price)) {
    return `A price taker may bid ${pounds(threshold)} or less.`;
  }
  return null;
}
