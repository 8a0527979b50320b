// Choosing among the sets of figures that ship, and those in the operator's own folder.

import { h } from "../parts/dom.js";
import { choice } from "../parts/form.js";
import { notice } from "../parts/notice.js";

/** @typedef {{ id: string, name?: string, note?: string, source?: string, added?: boolean }} NamedSet */

/**
 * A choice of "" stands for the figures that a file gave.
 * @param {string} label
 * @param {{ sets: NamedSet[], faults: string[], chosen: string, isFiled: boolean }} listing
 * @param {(id: string) => void} choose
 */
export function setChoice(label, { sets, faults, chosen, isFiled }, choose) {
  const options = [
    ...(isFiled ? [["", "As in the file"]] : []),
    ...sets.map(({ id, name, added }) => [id, `${name ?? id}${added ? " (from your folder)" : ""}`]),
  ];
  const set = sets.find(({ id }) => id === chosen);
  const isLink = /^https:\/\//.test(set?.source ?? "");
  const source = isLink ? h("a", { href: set?.source, rel: "noreferrer", target: "_blank" }, "Source") : set?.source;
  return [
    choice(label, "set", options, {
      chosen,
      oninput: (/** @type {{ target: HTMLSelectElement }} */ { target }) => choose(target.value),
    }),
    (set?.note || source) && h("p.hint", set?.note, " ", source),
    faults.map((fault) => notice("warn", "", fault)),
  ];
}
