// One agreement in the register, as it stands or as at a date.

import { h } from "../parts/dom.js";
import { date } from "../parts/london.js";
import { notice } from "../parts/notice.js";
import { card, columns, enrolmentPage } from "../parts/page.js";
import { Book } from "../register/book.js";
import { deadlinesCard } from "../register/deadlines.js";
import { agreementOffers } from "../register/offers.js";
import { headline, historyCard, lineCard, privateCard, transfersCard } from "../register/record.js";
import { workingTable } from "../register/statements.js";
import { statusTag } from "../register/words.js";

export default async function agreementPage(me) {
  if (me?.totp_needed) return enrolmentPage();
  const asAt = new URLSearchParams(location.search).get("as_at");
  const query = asAt ? `?${new URLSearchParams({ as_at: asAt })}` : "";
  const part = `/agreements/${location.pathname.split("/").at(-1)}`;
  const book = await Book.open(me);
  const agreement = book.resource(`${part}${query}`);
  await agreement.loaded;
  if (!agreement.value) throw agreement.problem;
  document.title = `${agreement.value.agreement_id} · Clockfall`;
  const deadlines =
    agreement.value.private && !asAt && deadlinesCard(book, book.resource("/deadlines"), agreement.value);
  const working = workingTable();

  return () => {
    const line = agreement.value;
    const fee = line.private?.agreement.termination?.fee ?? [];
    const printed = h(
      "a.button",
      { href: `/api/v1/register${part}/notice${query}`, target: "_blank" },
      "Open the notice to print",
    );
    return h(
      "div.page.stack",
      h(
        "div.title-row",
        h("div.card-head", h("h1", line.agreement_id), statusTag(line.status)),
        h(
          "div.buttons",
          line.private && printed,
          h("a.button", { href: "/register" }, "Back to the register"),
        ),
      ),
      book.outcomeNotice(),
      asAt &&
        notice(
          "info",
          "",
          `This is as it stood at the end of ${date(asAt)}. `,
          h("a", { href: location.pathname }, "See it as it stands now"),
        ),
      h("div.card", headline(line)),
      deadlines && deadlines(),
      columns(
        [lineCard(line), transfersCard(book, line, !asAt)],
        [
          !asAt && agreementOffers(book, line),
          line.private && [privateCard(line), historyCard(line.private.history)],
        ],
      ),
      fee.length > 0 && card("Termination fee", working(fee)),
    );
  };
}
