// The groups of an auction that is being created. Each proposal waits for the auctioneer to confirm it.

import { h } from "../parts/dom.js";
import { button } from "../parts/form.js";
import { card } from "../parts/page.js";
import { Resource } from "../parts/resource.js";
import { DISCLOSURE, editGroup, groupsTable } from "../people/group_form.js";

/** @typedef {import("../people/group_form.js").Group} Group */

/**
 * `entered()` gives the companies so far, and `fromRegister()` the groups that a register proposes.
 * @param {() => string[]} entered
 * @param {() => Group[]} fromRegister
 */
export function newGroups(entered, fromRegister) {
  const standing = new Resource("/groups");
  /** @type {Group[]} */
  let confirmed = [];
  /** @param {Group} group */
  const drop = ({ name }) => (confirmed = confirmed.filter((each) => each.name !== name));
  /** @param {Group} group */
  const keep = (group) => (confirmed = [...drop(group), group]);
  /** @param {Group} [group] */
  const edit = (group) => editGroup({ group, groups: confirmed, companies: entered() }, keep);

  /** What is left of each proposal, once the companies that are confirmed or absent are taken out. */
  function proposals() {
    /** @type {Group[]} */
    const all = [...(standing.value?.groups ?? []), ...fromRegister()];
    const taken = new Set(confirmed.flatMap(({ companies }) => companies));
    const free = new Set(all.length ? entered().filter((name) => !taken.has(name)) : []);
    const names = new Set(confirmed.map(({ name }) => name));
    return all
      .map(({ name, companies }) => ({ name, companies: companies.filter((each) => free.has(each)) }))
      .filter(({ name, companies }) => companies.length > 0 && !names.has(name) && names.add(name));
  }

  const kept = groupsTable("No group is confirmed. Each company bids for itself.", () => [
    ["Change", edit],
    ["Drop", drop],
  ]);
  const proposed = Object.assign(
    groupsTable("", () => [
      ["Confirm", keep],
      ["Change", edit],
    ]),
    { label: "Proposed groups" },
  );
  return {
    read: () => confirmed,
    /** @param {Group[]} groups */
    use: (groups) => (confirmed = groups),
    view() {
      const waiting = proposals();
      return card(
        "Bidding groups",
        h("p.hint", DISCLOSURE),
        kept.view(confirmed),
        waiting.length > 0 && [h("h3", "Proposed, and not yet confirmed"), proposed.view(waiting)],
        h(
          "div.buttons",
          button("Make a group", () => edit()),
        ),
      );
    },
  };
}
