// Outside a capacity auction, a group's people act for one of its companies at a time.

import { session } from "./api.js";
import { choice } from "./form.js";
import { remembered } from "./page.js";

/**
 * The person as one of their companies' own would be, and the control that changes the company.
 * @param {any} me
 */
export function asMember(me) {
  if (!me?.members?.length) return { me, chooser: null };
  const kept = remembered("acting for");
  const company = me.members.includes(kept.get()) ? kept.get() : me.members[0];
  session.actingFor = company;
  /** @param {{ target: HTMLSelectElement }} event */
  function onchange({ target }) {
    kept.set(target.value);
    // If the reload is called off for the sake of unsent edits, the control must still tell the truth.
    target.value = company;
    location.reload();
  }
  const chooser = choice(`${me.company} is acting for`, "acting_for", me.members, {
    chosen: company,
    onchange,
  });
  return { me: { ...me, company }, chooser };
}
