// What every prequalified bidder is told of the others (Rules 4.6.4 and 5.3.5).

import { h } from "../parts/dom.js";
import { megawatts } from "../parts/format.js";
import { empty } from "../parts/notice.js";
import { card, columns } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { Table } from "../parts/table.js";
import { volumeFacts, volumePart } from "../register/t1_volume.js";
import { standingTag } from "./words.js";

function make(live) {
  // A rival's credit cover brings no event here.
  const found = live.resource("notice", { everyMs: 60_000 });
  const { auction, delivery_year: year } = live.auction;
  const volume = auction === "T-1" && new Resource(`/register${volumePart(year)}`);
  const contracted = (found) => card(`Volume for ${year}`, volumeFacts(found.announced ?? found));
  const bidders = new Table({
    label: "Bidders",
    none: "None yet.",
    columns: [{ title: "Company", name: "words", cell: String }],
  });
  const units = new Table({
    label: "Prequalified CMUs",
    columns: [
      { title: "CMU", name: "words", cell: (unit) => [unit.cmu_id, h("small", unit.company)] },
      { title: "Standing", cell: (unit) => standingTag(unit.standing) },
    ],
  });
  const view = (notice) =>
    columns(
      [card("Prequalified bidders", bidders.view(notice.bidders)), volume && volume.show(contracted)],
      [
        card(
          ["Prequalified CMUs", notice.mw && h("span.muted", `${megawatts(notice.mw)} in all`)],
          notice.units
            ? units.view(notice.units)
            : empty("These are listed when confirmation of entry opens."),
        ),
      ],
    );
  return () =>
    found.problem?.status === 403 ? h("div.card", empty(found.problem.detail)) : found.show(view);
}

export const noticeTab = { id: "notice", label: "Notice to bidders", make };
