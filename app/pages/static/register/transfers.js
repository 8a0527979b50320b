// Transfers. One is entered when both sides have asked for the same thing (Rule 7.6.2).

import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { button } from "../parts/form.js";
import { empty } from "../parts/notice.js";
import { card } from "../parts/page.js";
import { offer, send } from "./commands.js";
import { agreementLink, labelOf, transferWords } from "./words.js";

const OF_A_PART = ["mw", "to_cmu_id", "last_day"];
const MATCHING = "It is entered once the other company agrees. It can start tomorrow at the earliest.";

/** Buttons to ask for either kind. With a `line`, for that agreement. */
export function transferOffers(book, line) {
  const us = book.me?.company;
  const isTheirs = line && line.provider !== us;
  const start = { from_provider: line?.provider ?? us, to_provider: isTheirs ? us : "" };
  const common = { start, style: line && "small", fixed: line ? { agreement_id: line.agreement_id } : {} };
  const verb = isTheirs ? "Ask to take" : "Transfer";
  return [
    offer(book, "request-transfer", {
      ...common,
      title: `${verb} part of an obligation`,
      says: `Some of the obligation passes to another CMU for a period, with its payments and penalties. ${MATCHING}`,
      need: OF_A_PART,
    }),
    offer(book, "request-transfer", {
      ...common,
      title: `${verb} a whole agreement`,
      says: `The CMU passes to another company for good, with all of its agreements. ${MATCHING}`,
      omit: [...OF_A_PART, "from_cmu_id"],
    }),
  ];
}

const isTooLate = (book, { terms }) => terms.first_day <= book.today;
export const awaitsUs = (book, request) =>
  book.role === "bidder" && request.by !== book.me.company && !isTooLate(book, request);

function requestLine(book, request) {
  const { by, terms, request_id: id, differs_in: differences } = request;
  const words = transferWords(terms);
  function control(label, title, says, name, document, style) {
    const body = () => [h("p.strong.prose", `${words}.`), h("p", says)];
    const ask = () => confirmThen({ title, body }, () => send(book, `commands/${name}`, title, document));
    return button(label, ask, { class: style, "aria-label": `${label}: ${words}` });
  }
  const agree = () =>
    control(
      "Agree",
      "Agree to the transfer",
      "It is entered at once, and your company cannot take it back.",
      "request-transfer",
      terms,
      "small primary",
    );
  const withdraw = () =>
    control(
      "Withdraw",
      "Withdraw the request",
      "The other company can then no longer agree to it.",
      "withdraw-request",
      { request_id: id },
      "small",
    );
  const differs =
    differences.length > 0 &&
    ` When made, it differed from the other side's request in: ${differences.map(labelOf).join("; ")}.`;
  const late = isTooLate(book, request) && " Its first day has come, so it can no longer be agreed.";
  return h(
    "li",
    { key: `${by} ${words}` },
    h(
      "div",
      `${words}.`,
      h(
        "small",
        `Asked for by ${by}${id ? `, as its request ${id}` : ""}.`,
        late || differs,
        " ",
        agreementLink(terms.agreement_id),
      ),
    ),
    awaitsUs(book, request) ? agree() : by === book.me.company && withdraw(),
  );
}

export function transfersTab(book, requests) {
  const list = (found) =>
    found.requests.length
      ? h(
          "ul.lines",
          found.requests.map((each) => requestLine(book, each)),
        )
      : empty("No request is open.");
  return () =>
    card(
      "Open requests",
      h(
        "p.hint",
        "A transfer is entered when both companies have asked for the same thing. It then shows on its agreement.",
      ),
      requests.show(list),
      book.role === "bidder" && h("div.buttons", transferOffers(book)),
    );
}
