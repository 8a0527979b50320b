// A bidder's own people. Its administrator invites and removes them.

import { read, write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { button, field, tick } from "../parts/form.js";
import { notice } from "../parts/notice.js";
import { card } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { showLink } from "./links.js";
import { CODES_STAY, factorsText, seatTags, stateTag } from "./parts.js";

/** @param {any} me */
export function colleaguesCard(me) {
  /** @param {any} [invited] */
  async function changed(invited) {
    const { colleagues, warning } = await read("/me");
    Object.assign(me, { colleagues, warning });
    return () => invited && showLink(invited);
  }

  const fields = () => [
    field("Name", "name", { maxlength: 200 }),
    field("Email address", "email", { inputmode: "email" }),
    tick("View-only: they see every bid and make none", { name: "view_only" }),
  ];
  const invite = () =>
    confirmThen(
      { title: "Invite a colleague", label: "Invite them", body: fields },
      async (/** @type {any} */ values) =>
        changed(await write("POST", "/me/colleagues", { ...values, view_only: "view_only" in values })),
    );

  /**
   * @param {any} person
   * @param {string} label
   * @param {string} says
   * @param {() => Promise<any>} work
   */
  function control(person, label, says, work) {
    const title = `${label}: ${person.name}`;
    const ask = () =>
      confirmThen({ title, label, body: () => h("p", says) }, async () => changed(await work()));
    return button(label, ask, { class: "link", "aria-label": title });
  }

  /** @param {any} person */
  function controls(person) {
    const path = `/me/colleagues/${person.id}`;
    if (person.id === me.id) return "You";
    return [
      person.state === "invited" &&
        control(person, "New link", "Their earlier link stops working.", () =>
          write("POST", `${path}/reissue`),
        ),
      control(person, "Remove", `Their access ends at once, and their bids stand. ${CODES_STAY}`, () =>
        write("DELETE", path),
      ),
    ];
  }

  const table = new Table({
    label: "Your people",
    key: (/** @type {any} */ person) => person.id,
    cards: true,
    columns: [
      {
        title: "Name",
        name: "whole words",
        cell: (/** @type {any} */ person) => [person.name, seatTags(person)],
      },
      { title: "Account", cell: stateTag },
      { title: "Second factor", cell: factorsText },
      me.administrator && { title: "Actions", name: "whole", cell: controls },
    ],
  });
  return () =>
    card(
      `People of ${me.company}`,
      table.view(me.colleagues),
      me.warning && notice("warn", "", me.warning),
      me.administrator && h("div.buttons", button("Invite a colleague", invite)),
    );
}
