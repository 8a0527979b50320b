// Choosing a group's name and companies, for an auction or for the directory.

import { Problem } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { button, field } from "../parts/form.js";
import { count } from "../parts/format.js";
import { notice } from "../parts/notice.js";
import { Resource } from "../parts/resource.js";
import { Table } from "../parts/table.js";

/** @typedef {{ name: string, companies: string[] }} Group */

export const DISCLOSURE =
  "A group's people see and make every bid of its companies. Group them only at their request.";

/** @type {Resource | null} */
let directory = null;

/**
 * Whoever has an account under a group's name becomes its person, so they are named before it is confirmed.
 * @param {string} name
 */
function peopleOf(name) {
  directory ??= new Resource("/people", { everyMs: 30_000 });
  /** @type {{ name: string, company: string | null }[]} */
  const everyone = directory.value?.people ?? [];
  const names = everyone.filter(({ company }) => company === name).map((person) => person.name);
  return names.length > 0 && `Its people: ${names.join(", ")}`;
}

/** @param {Group} group */
export const sizeOf = ({ companies }) => count(companies.length, "company", "companies");

/**
 * `save` gets the group as it is to be. A company that is in another of `groups` is not offered.
 * @param {{ group?: Group, groups: Group[], companies: string[], fields?: () => unknown }} options
 * @param {(group: Group, values: Record<string, string>) => unknown} save
 */
export function editGroup({ group, groups, companies, fields }, save) {
  let typed = group?.name ?? "";
  const others = groups.filter(({ name }) => name !== group?.name);
  const taken = new Set(others.flatMap((other) => other.companies));
  const chosen = new Set(group?.companies);
  const free = companies
    .filter((name) => !taken.has(name))
    .sort((a, b) => Number(chosen.has(b)) - Number(chosen.has(a)) || a.localeCompare(b));
  /** @param {string} name */
  const box = (name) =>
    h("input", {
      type: "checkbox",
      "aria-label": `Include ${name}`,
      checked: chosen.has(name),
      oninput: () => chosen.delete(name) || chosen.add(name),
    });
  const table = new Table({
    label: "Companies to choose from",
    key: String,
    text: String,
    pageSize: 8,
    columns: [
      { title: "In", cell: box },
      { title: "Company", name: "words", cell: String },
    ],
  });
  const includeAll = () => table.matching(free).forEach((/** @type {string} */ name) => chosen.add(name));
  const onkeydown = (/** @type {KeyboardEvent} */ event) => event.key === "Enter" && event.preventDefault();
  const body = () => [
    notice("warn", "", DISCLOSURE),
    field("Name of the group", "name", {
      initial: group?.name,
      readonly: Boolean(group),
      oninput: (/** @type {{ target: HTMLInputElement }} */ { target }) => (typed = target.value.trim()),
      maxlength: 200,
      hint: "Its people are invited under this name. It cannot be a company's.",
    }),
    h("p.hint", peopleOf(typed)),
    h(
      "div.toolbar",
      table.filterBox("Find a company", { onkeydown }),
      table.query && button(`Include all ${table.matching(free).length} found`, includeAll),
    ),
    table.view(free),
    h("p.strong", { role: "status" }, `${sizeOf({ name: "", companies: [...chosen] })} chosen`),
    fields?.(),
  ];
  const title = group ? `Change ${group.name}` : "Make a bidding group";
  confirmThen(
    { title, label: "Confirm the group", body, wide: true },
    async (/** @type {Record<string, string>} */ values) => {
      const name = values.name.trim();
      if (!chosen.size) throw new Problem({ detail: "Choose at least one company." });
      if (others.some((other) => other.name === name))
        throw new Problem({ detail: `There is a group “${name}” already.` });
      await save({ name, companies: [...chosen].sort() }, values);
    },
  );
}

/**
 * Each control is a label, and what it does to a group.
 * @param {string} none
 * @param {(group: Group) => [string, (group: Group) => unknown][]} controls
 */
export function groupsTable(none, controls) {
  /** @param {Group} group */
  const buttons = (group) =>
    controls(group).map(([label, work]) =>
      button(label, () => work(group), { class: "link", "aria-label": `${label}: ${group.name}` }),
    );
  /** @param {Group} group */
  const described = (group) => [
    h("strong", group.name),
    `, ${sizeOf(group)}`,
    h("small", group.companies.join("; ")),
    h("small", peopleOf(group.name)),
  ];
  return new Table({
    label: "Bidding groups",
    key: (/** @type {Group} */ group) => group.name,
    text: (/** @type {Group} */ group) => [group.name, ...group.companies].join(" "),
    cards: true,
    pageSize: 10,
    none,
    columns: [
      { title: "Group", name: "whole words", cell: described },
      { title: "Actions", name: "whole", cell: buttons },
    ],
  });
}
