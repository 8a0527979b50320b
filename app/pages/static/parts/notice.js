// Small things that say how matters stand. Each has words, so that colour never carries the meaning alone.

import { h } from "./dom.js";

/** `tone` is "info", "good", "warn" or "bad". */
export function notice(tone, title, ...body) {
  return h(
    `div.notice.${tone}`,
    { role: tone === "bad" ? "alert" : "status" },
    h("strong", title),
    " ",
    body,
  );
}

export const tag = (text, tone = "plain") => h(`span.tag.${tone}`, text);
export const empty = (...text) => h("p.empty", text);

export function problemNotice(problem, title = "") {
  if (!problem) return null;
  if (!problem.detail) {
    console.error(problem);
    return notice("bad", "This page has failed.", "Reload it, and check what stands.");
  }
  if (problem.code === "awaiting_approval") return notice("info", "Sent for approval.", problem.detail);
  const cited = ({ detail, rule }) => [detail, rule && h("span.muted", ` (${rule})`)];
  if (problem.errors.length < 2) return notice("bad", title, cited(problem));
  return notice(
    "bad",
    title,
    h(
      "ul",
      problem.errors.map((fault) => h("li", cited(fault))),
    ),
    // Only so many are listed, and the sentence counts them all.
    /There are [\d,]+ faults in all\..*/.exec(problem.detail)?.[0],
  );
}
