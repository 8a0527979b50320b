// The company's sheet of offline verification codes (Guidelines 4.1).

import { write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { button } from "../parts/form.js";
import { notice } from "../parts/notice.js";
import { card } from "../parts/page.js";
import { telephoneLink } from "../parts/support.js";

function make(live) {
  if (live.me.view_only)
    return () =>
      card("Offline verification codes", h("p", "A view-only seat has no codes, as a code can bid."));
  const sheet = live.resource("verification-codes", {
    when: ({ type }) => ["call_opened", "code_sheet_replaced"].includes(type),
  });
  const body = () =>
    h(
      "p",
      "Every code on the present sheet stops working, for your colleagues too. Print the new one at once.",
    );
  const replace = () =>
    confirmThen({ title: "Replace this sheet?", label: "Replace the sheet", tone: "danger", body }, () =>
      write("POST", sheet.path).then(() => sheet.refresh()),
    );
  const line = (first) => (code, index) =>
    h(
      "li",
      h("span.muted", `Line ${first + index}`),
      h("span.code", code),
      h("span.box", { "aria-hidden": "true" }),
    );
  const view = ({ codes, sheet: number, next_line: first, support_telephone: telephone }) => [
    h(
      "p.strong",
      `${live.me.company}, sheet ${number}. For ${live.auction.mock ? "the mock auction " : ""}${live.auction.name} only.`,
    ),
    h(
      "p.prose",
      "If you cannot reach this site, telephone the auctioneer, who can bid for you once you have read out your next code. " +
        "Each code works once, in this order, so tick it off. Print this sheet before the auction, and keep it as you would a password.",
    ),
    telephone && h("p", "Support telephone: ", telephoneLink(telephone)),
    h(
      "div.buttons",
      button("Print this sheet", () => print(), { class: "primary" }),
      button("Replace this sheet", replace),
    ),
    codes.length
      ? h("ol.codes", codes.map(line(first)))
      : notice("warn", "This sheet is used up.", "Replace it to get more codes."),
  ];
  return () => card("Offline verification codes", sheet.show(view));
}

export const codesTab = { id: "codes", label: "Telephone codes", make };

/** Tells a bidder that someone is on the telephone in the company's name, or has tried to be. */
export function callNotice(live) {
  const calls = live.gathered((event) => (/^call_|^code_sheet_replaced$/.test(event.type) ? [event] : []));
  return () => {
    const last = calls().at(-1);
    if (last?.type === "call_opened" && Date.parse(last.ends_at) > live.now()) {
      return notice(
        "info",
        "A telephone call is open for your company.",
        `${last.by} accepted line ${last.line} of sheet ${last.sheet}.`,
      );
    }
    if (last?.type !== "call_refused" || live.now() - Date.parse(last.received_at) > 600_000) return null;
    return notice(
      "warn",
      "A caller gave a wrong code in your company's name.",
      "If that was none of you, tell the auctioneer.",
    );
  };
}
