// The auctioneer's notes of irregular conduct, for the monitor's report (CfD Rule 24).

import { write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { button, choice, field } from "../parts/form.js";
import { dayAndTime } from "../parts/london.js";
import { card } from "../parts/page.js";

export function irregularitiesCard(live, companies) {
  const notes = live.gathered((event) => (event.type === "irregularity_noted" ? [event] : []));
  const body = () => [
    h("p", "A note goes into the log for good, and into the monitor's report. The company is not told."),
    choice("Company", "company", [
      ["", "None in particular"],
      ...(companies.value?.companies.map(({ name }) => name) ?? []),
    ]),
    field("What happened", "text", { tag: "textarea", rows: 4, maxlength: 4000 }),
  ];
  const add = () =>
    confirmThen({ title: "Note an irregularity", label: "Record the note", body }, ({ company, text }) =>
      write("POST", `${live.path}/irregularities`, { company: company || null, text }),
    );
  const item = ({ position, company, by, text, received_at: at }) =>
    h(
      "li",
      { key: position },
      h(
        "div.message-head",
        h("strong", company ?? "No company named"),
        h("span.muted", `${by}, ${dayAndTime(at)}`),
      ),
      h("p.prose", text),
    );
  return () =>
    card(
      "Irregularities",
      notes().length
        ? h("ol.messages", notes().toReversed().map(item))
        : h("p.muted", "None has been noted."),
      live.role === "auctioneer" && h("div.buttons", button("Note an irregularity", add)),
    );
}
