// The checker's verdicts, the worst first.

import { h } from "../parts/dom.js";
import { count, number } from "../parts/format.js";
import { notice, tag } from "../parts/notice.js";
import { capitalised, figures } from "./figures.js";
import { nameOf } from "./shapes.js";

/** @typedef {import("./verdicts.js").Verdict} Verdict */

const PAGE = 50;
// The figures of a few documents are open from the start, and those of many would bury the verdicts.
const MOST_OPEN = 3;
const STANDINGS = [
  ["Rejected", "bad"],
  ["Signer unknown", "warn"],
  ["Checked, with a warning", "warn"],
  ["Checked", "good"],
];
const OUTCOMES = {
  warning: ["Warning", "warn"],
  established: ["Established", "good"],
  not_established: ["Not established", "plain"],
};

/** @param {Verdict} verdict */
const rankOf = ({ fault, isTrusted, findings }) =>
  fault ? 0 : !isTrusted ? 1 : findings.some(({ outcome }) => outcome === "warning") ? 2 : 3;

/** @param {Verdict} verdict */
function titleOf({ document, signed }) {
  if (!document) return "Unreadable file";
  const about = [signed?.auction, signed?.occasion ?? signed?.stage, signed?.receipt_id?.slice?.(0, 12)];
  return [capitalised(nameOf(document)), ...about.filter((each) => typeof each === "string")].join(" · ");
}

/**
 * @param {Verdict} verdict
 * @param {boolean} isOpen
 */
function verdictCard(verdict, isOpen) {
  const { file, document, signed, fault, findings } = verdict;
  const lines = Object.entries(OUTCOMES).flatMap(([outcome, [label, tone]]) =>
    findings
      .filter((each) => each.outcome === outcome)
      .map(({ text }) => h("li", tag(label, tone), h("span", text))),
  );
  return h(
    "article.card",
    { "data-kind": document && String(document.kind), "data-fault": fault?.code },
    h("div.card-head", h("h3", titleOf(verdict)), tag(...STANDINGS[rankOf(verdict)]), h("small.muted", file)),
    fault ? h("p.notice.bad", fault.message) : h("ul.findings", lines),
    signed && h("details", { open: isOpen }, h("summary", "What was signed"), figures(signed)),
  );
}

/** @param {Verdict[]} verdicts */
function summary(verdicts) {
  const [rejected, unknown, warned] = [0, 1, 2].map(
    (rank) => verdicts.filter((each) => rankOf(each) === rank).length,
  );
  const among = (/** @type {number} */ some) => `${number(some)} of ${number(verdicts.length)}`;
  if (rejected)
    return notice(
      "bad",
      `${among(rejected)} rejected.`,
      "Keep the files, and tell the auction monitor if they came from the server as they are.",
    );
  if (unknown)
    return notice(
      "warn",
      `${among(unknown)} not tied to a key that you trust.`,
      "Anyone could have made them.",
    );
  const read = warned ? `Read the warnings on ${number(warned)}.` : "Each says what it does not establish.";
  return notice(warned ? "warn" : "good", `${count(verdicts.length, "document")} checked.`, read);
}

/** @param {Verdict[]} verdicts */
export function verdictsView(verdicts) {
  const ranked = verdicts.toSorted((one, other) => rankOf(one) - rankOf(other));
  let shown = PAGE;
  const cards = () => [
    ranked.slice(0, shown).map((verdict) => verdictCard(verdict, verdicts.length <= MOST_OPEN)),
    shown < ranked.length &&
      h(
        "p",
        h("button", { onclick: () => (shown += PAGE) }, `Show more (${number(ranked.length - shown)} left)`),
      ),
  ];
  return { summary: summary(verdicts), cards };
}
