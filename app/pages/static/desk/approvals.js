// The requests that wait for a second auctioneer. Each is shown whole, since an approval covers all of it.

import { write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { button } from "../parts/form.js";
import { sentence } from "../parts/format.js";
import { time } from "../parts/london.js";
import { card, facts } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { showLink, showLinks } from "../people/links.js";

/**
 * @typedef {object} Waiting
 * @property {string} approval_id
 * @property {string[]} auctions
 * @property {{ id: string, name: string }} requester
 * @property {string} expires_at
 * @property {string} action
 * @property {Record<string, unknown>} request
 * @property {boolean} may_approve
 */

const LOOK_EVERY_MS = 5000;

/** @param {unknown} value */
const isGiven = (value) => value !== null && !(Array.isArray(value) && !value.length);

/**
 * @param {unknown} value
 * @returns {string}
 */
function inWords(value) {
  if (Array.isArray(value)) return value.map(inWords).join("; ");
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (!value || typeof value !== "object") return String(value);
  const given = Object.entries(value).filter(([, each]) => isGiven(each));
  return given.map(([key, each]) => `${sentence(key)}: ${inWords(each)}`).join(", ");
}

/** @param {Waiting} waiting */
function particulars({ auctions, requester, request }) {
  const lines = (/** @type {unknown} */ value) =>
    Array.isArray(value) && !value.length ? "None" : [value].flat().map((each) => h("div", inWords(each)));
  // An empty list of groups dissolves them all, so it must be seen.
  const given = Object.entries(request).filter(
    ([key, value]) => isGiven(value) || (key === "groups" && value),
  );
  return facts([
    ["Auction", auctions.join(", ")],
    ["Asked by", requester.name],
    ...given.map(([key, value]) => [sentence(key), lines(value)]),
  ]);
}

/** @param {any} answer */
function handOver(answer) {
  if (answer?.link) showLink(answer);
  else if (answer?.people) showLinks("Approved", "The links are made.", answer.people);
}

/**
 * @param {Waiting} waiting
 * @param {() => unknown} onSettled
 */
function row(waiting, onSettled) {
  const [name, path] = [sentence(waiting.action), `/approvals/${encodeURIComponent(waiting.approval_id)}`];
  /** @type {(label: string, method: string, tone: string) => unknown} */
  const control = (label, method, tone) => {
    const title = `${label}: ${name}`;
    const ask = () =>
      confirmThen({ title, label, tone, wide: true, body: () => particulars(waiting) }, async () => {
        const answer = await write(method, path).finally(onSettled);
        return () => handOver(answer);
      });
    return button(label, ask, { class: tone === "primary" && tone, "aria-label": title });
  };
  return h(
    "div.buttons",
    { key: waiting.approval_id },
    h("span", h("strong", name), ` asked by ${waiting.requester.name}, until ${time(waiting.expires_at)}`),
    h("span.spacer"),
    waiting.may_approve && control("Approve", "POST", "primary"),
    control(waiting.may_approve ? "Decline" : "Withdraw", "DELETE", "danger"),
  );
}

/**
 * @param {() => unknown} onSettled
 * @param {string} [auctionId] Left out, those of every auction are shown.
 */
export function approvalsCard(onSettled, auctionId) {
  const approvals = new Resource("/approvals", { everyMs: LOOK_EVERY_MS });
  const settled = () => Promise.all([approvals.refresh(), onSettled()]);
  function view() {
    /** @type {Waiting[]} */
    const all = approvals.value?.approvals ?? [];
    const shown = all.filter(({ auctions }) => !auctionId || auctions.includes(auctionId));
    return (
      shown.length > 0 &&
      card(
        "Waiting for a second auctioneer",
        shown.map((each) => row(each, settled)),
      )
    );
  }
  return { view, refresh: () => approvals.refresh() };
}
