// Creating the time-banded sub-auction, once the load-following one is over (Rule 10.4.1).

import { write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { button, field } from "../parts/form.js";
import { card } from "../parts/page.js";
import { timetableFields, timetableIn } from "./timetable_fields.js";
import { curveIn, curveText } from "./typed_lists.js";

const TITLE = "Create the time-banded sub-auction";

/** @param {any} live */
function create(live) {
  const { id, name, parameters, timetable } = live.auction;
  const body = () => [
    field("ID", "id", { initial: `${id.slice(0, 57)}-banded`, hint: "It is part of the auction's address." }),
    field("Name", "name", { initial: `${name.slice(0, 180)}, time-banded`, maxlength: 200 }),
    field("Demand curve", "demand_curve", {
      tag: "textarea",
      rows: 4,
      initial: curveText(parameters.demand_curve),
      hint: "One point to a line: MW, then the price. This is the first sub-auction's.",
    }),
    timetableFields({ ...timetable, start: null }, "Round 1 opens"),
  ];
  confirmThen(
    { title: TITLE, label: "Create it", body },
    async (/** @type {Record<string, string>} */ values) => {
      const created = await write("POST", `${live.path}/time-banded-auctions`, {
        id: values.id.trim(),
        name: values.name,
        demand_curve: curveIn(values.demand_curve),
        timetable: timetableIn(values),
      });
      location.assign(`/auctions/${created.id}`);
    },
  );
}

/** @param {any} live */
export function timeBandedCard(live) {
  const { parameters, results_stage: stage, status } = live.auction;
  if (parameters.agreements?.product !== "load_following") return null;
  const isOver = stage === "final" || status === "not_cleared";
  return card(
    "Time-banded sub-auction",
    h("p", "It is held after this one, for the CMUs that win nothing here."),
    isOver
      ? h(
          "div.buttons",
          button(TITLE, () => create(live), { class: "primary" }),
        )
      : h("p.hint", "It can be created once these results are final."),
  );
}
