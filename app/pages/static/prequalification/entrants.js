// A new auction whose CMUs are those that a prequalification confirmed.

import { isIndexed, returnedVolumeField } from "../capacity/agreement_terms.js";
import { Problem, read, write } from "../parts/api.js";
import { h } from "../parts/dom.js";
import { totalMw } from "../parts/exact.js";
import { field } from "../parts/form.js";
import { count, megawatts } from "../parts/format.js";
import { notice } from "../parts/notice.js";
import { card } from "../parts/page.js";

/** Null unless the address names one. `file` fills in the form, and `create` leaves the CMUs to the server. */
export async function prequalified() {
  const id = new URLSearchParams(location.search).get("from");
  if (!id) return null;
  const path = `/auctions/${encodeURIComponent(id)}`;
  const source = await read(path);
  if (source.type !== "prequalification")
    throw new Problem({ detail: `${source.name} is not a prequalification.` });
  const [{ units }, isFinal] = [await read(`${path}/results`), source.stage === "final"];
  const start = source.milestones.find(({ key }) => key === (isFinal ? "auction_at" : "mock_auction_at")).at;
  return {
    file: { units, mock: source.mock || !isFinal, timetable: { start } },
    cards: ({ agreements: terms }, key) => [
      card(
        "Entrants",
        notice(
          "good",
          `${count(units.length, "CMU")}, ${megawatts(totalMw(units))},`,
          "from ",
          h("a", { href: `${path}#entrants` }, source.name),
          ".",
        ),
        !isFinal && h("p.hint", "They are not final, so this can only be a mock."),
      ),
      card(
        `${source.auction} agreements`,
        h(
          "div.fields.pairs",
          { key },
          field("Delivery year", "delivery_year", {
            initial: source.mock ? terms?.delivery_year : source.delivery_year,
          }),
          isIndexed(source.auction) && field("Base winter", "base_winter", { initial: terms?.base_winter }),
        ),
        source.auction === "T-1" && returnedVolumeField(),
      ),
    ],
    // The agreements are of the kind, and on the thresholds, that the CMUs prequalified for.
    withTerms: (parameters, values) => ({
      ...parameters,
      agreements: {
        ...parameters.agreements,
        auction: source.auction,
        delivery_year: values.delivery_year.trim(),
        product: source.auction === "DSR transitional" ? "load_following" : undefined,
        base_winter: isIndexed(source.auction) ? values.base_winter.trim() : null,
        term_steps: source.terms.term_steps,
        three_year_threshold: source.terms.three_year_threshold,
        fifteen_year_threshold: source.terms.fifteen_year_threshold,
      },
    }),
    create: ({ units: _, ...document }) => write("POST", `${path}/auctions`, document),
  };
}
