// Searching the register. The server filters and pages, so its size costs the page nothing.

import { h } from "../parts/dom.js";
import { downloadButton } from "../parts/download.js";
import { button, choice, field } from "../parts/form.js";
import { count, megawatts, number, pounds } from "../parts/format.js";
import { date } from "../parts/london.js";
import { notice, problemNotice, tag } from "../parts/notice.js";
import { card } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { agreementLink, STATUSES, statusTag, transferWords, yearsOf } from "./words.js";

const PAGE = 50;

function capacityOf({ mw, prequalification: own }) {
  return mw ? megawatts(mw) : own && [megawatts(own.de_rated_mw), h("small", "de-rated")];
}

function priceOf({ price, prequalification: own }) {
  return price ? pounds(price) : own?.exit_price && [pounds(own.exit_price), h("small", "exit bid")];
}

/** With a `provider`, only that company's lines. */
export function searchCard(book, title, provider) {
  const wanted = {
    text: "",
    provider: provider ?? "",
    delivery_year: "",
    auction_id: "",
    status: "",
    as_at: "",
  };
  const query = (more) =>
    new URLSearchParams(Object.entries({ ...wanted, ...more }).filter(([, value]) => value));
  let after = 0;
  const part = () => `/agreements?${query({ after, limit: PAGE })}`;
  const lines = book.resource(part(), { restMs: 200 });
  function turnTo(first) {
    after = first;
    lines.path = `/register${part()}`;
    lines.refresh();
  }
  const filter = (key) => ({
    value: wanted[key],
    oninput: ({ target }) => ((wanted[key] = target.value), turnTo(0)),
  });

  const named = (line) =>
    line.agreement_id
      ? agreementLink(line.agreement_id, wanted.as_at)
      : [h("span.muted", "No agreement"), line.transfers.map((each) => h("small", transferWords(each)))];
  const table = new Table({
    label: title,
    cards: true,
    columns: [
      { title: "Agreement", name: "whole words", cell: named },
      {
        title: "CMU",
        name: "whole words",
        cell: (line) => [line.cmu_id, h("small", (line.prequalification ?? line).technology)],
      },
      !provider && { title: "Provider", name: "whole words", cell: (line) => line.provider },
      {
        title: "Status",
        cell: (line) => [statusTag(line.status), line.suspended && [" ", tag("Suspended", "warn")]],
      },
      { title: "Delivery years", name: "double", cell: yearsOf },
      { title: "Capacity", figure: true, cell: capacityOf },
      { title: "Price per kW a year", figure: true, name: "double", cell: priceOf },
    ],
  });

  function toolbar() {
    const { providers, delivery_years: years, auction_ids: auctions } = book.summary.value;
    const among = (label, key, options) => choice(label, key, [["", "Any"], ...options], filter(key));
    return h(
      "div.toolbar",
      field("Find an ID or word", "text", {
        type: "search",
        required: false,
        maxlength: 200,
        ...filter("text"),
      }),
      !provider && among("Provider", "provider", providers),
      among("Delivery year", "delivery_year", years),
      among("Auction", "auction_id", auctions),
      among(
        "Status",
        "status",
        Object.entries(STATUSES).map(([key, [name]]) => [key, name]),
      ),
      // With no `value`, since a date that is half typed reads as none.
      field("As at the end of", "as_at", { type: "date", required: false, oninput: filter("as_at").oninput }),
    );
  }

  function found({ agreements, count: total }) {
    const turn = (label, to) =>
      to >= 0 && to < total && button(label, () => turnTo(to), { class: "small", key: label });
    const place =
      total > PAGE
        ? `${number(after + 1)} to ${number(Math.min(total, after + PAGE))} of ${number(total)}`
        : count(total, "line");
    return [
      wanted.as_at &&
        notice("info", "", `This is the register as it stood at the end of ${date(wanted.as_at)}.`),
      table.view(
        agreements,
        book.summary.value.agreements
          ? "No line matches."
          : "The register is empty. It fills when an auction's results are final.",
      ),
      total > 0 &&
        h(
          "div.pager",
          h("span", { role: "status" }, place),
          turn("Previous", after - PAGE),
          turn("Next", after + PAGE),
        ),
    ];
  }

  const sheet = (label, ending) =>
    downloadButton(label, `/register/sheets/agreements.${ending}?${query()}`, { name: `${title}: ${label}` });
  return () =>
    card(
      [title, h("span.spacer"), h("span.pair", sheet("Excel", "xlsx"), sheet("CSV", "csv"))],
      toolbar(),
      problemNotice(lines.problem) ?? lines.show(found),
    );
}
