// The groups that act for their companies outside capacity auctions.

import { write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { button } from "../parts/form.js";
import { card } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { editGroup, groupsTable } from "./group_form.js";

/** @typedef {import("./group_form.js").Group} Group */

/** @param {{ companies: Resource, mayWrite: boolean, refresh: () => Promise<unknown> }} directory */
export function groupsTab({ companies, mayWrite, refresh }) {
  const groups = new Resource("/groups", { everyMs: 10_000 });
  /** @param {Group} group */
  const save = (group) =>
    write("PUT", "/groups", group).then(() => Promise.all([groups.refresh(), refresh()]));
  /** @param {Group} [group] */
  function edit(group) {
    /** @type {{ name: string, is_group: boolean }[]} */
    const known = companies.value?.companies ?? [];
    const names = known.filter((each) => !each.is_group).map(({ name }) => name);
    editGroup({ group, groups: groups.value?.groups ?? [], companies: names }, save);
  }
  const says = "Its people stop acting for its companies, except in a capacity auction that has this group.";
  /** @param {Group} group */
  const dissolve = ({ name }) =>
    confirmThen(
      { title: `Dissolve ${name}`, label: "Dissolve", tone: "danger", body: () => h("p", says) },
      () => save({ name, companies: [] }),
    );
  const table = groupsTable("There is no group yet.", () =>
    mayWrite
      ? [
          ["Change", edit],
          ["Dissolve", dissolve],
        ]
      : [],
  );
  return () =>
    card(
      "Bidding groups",
      h(
        "p",
        "These act for their companies in prequalification, CfD rounds and the register. " +
          "A capacity auction has its own groups, on its Entry tab, and they are copied here.",
      ),
      h("div.toolbar", table.filterBox("Find a group"), mayWrite && button("Make a group", () => edit())),
      groups.show((/** @type {{ groups: Group[] }} */ found) => table.view(found.groups)),
    );
}
