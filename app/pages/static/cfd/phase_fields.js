// The capacity and dates of a project's phases, as they are typed: in an application, or in a bid.

import { h } from "../parts/dom.js";
import { plain, typedDecimal } from "../parts/exact.js";
import { bound, button, field } from "../parts/form.js";

const MOST_PHASES = 3;

export const blankPhase = () => ({ mw: "", window_start: "", commissioning_date: "" });
export const typedPhases = (phases) =>
  phases.map((phase) => ({ ...phase, commissioning_date: phase.commissioning_date ?? "" }));

/** `{ phases }` as the API takes them, or `{ fault }`. */
export function phasesIn(typed) {
  const phases = typed.map(({ mw, window_start: start, commissioning_date: target }) => ({
    mw: typedDecimal(plain(mw.trim()), 2).text,
    window_start: start,
    commissioning_date: target || null,
  }));
  if (phases.some(({ mw }) => !mw))
    return { fault: "Give each capacity in MW, to two decimal places at most." };
  return phases.some((phase) => !phase.window_start)
    ? { fault: "Give the date that each window starts." }
    : { phases };
}

/** Edits `typed` in place. `lead` is a field for the start of the first line. */
export function phaseFields(typed, { phased = false, fixedCapacity = false, lead } = {}) {
  const line = (phase, index) => {
    const of = typed.length > 1 ? `Phase ${index + 1} ` : "";
    const named = (label) => (of ? of + label.replace(/^./, (first) => first.toLowerCase()) : label);
    const dated = { type: "date", min: "2000-01-01", max: "2999-12-31" };
    return h(
      "div.fields",
      lead && (index ? h("span.gap") : lead),
      field(named("Capacity, MW"), "", {
        inputmode: "decimal",
        readonly: fixedCapacity,
        ...bound(phase, "mw"),
      }),
      field(named("Window starts"), "", { ...dated, ...bound(phase, "window_start") }),
      field(named("Commissioning date"), "", {
        ...dated,
        required: false,
        ...bound(phase, "commissioning_date"),
      }),
    );
  };
  const add =
    phased &&
    typed.length < MOST_PHASES &&
    button("Add a phase", () => typed.push(blankPhase()), { class: "link" });
  const drop =
    !fixedCapacity &&
    typed.length > 1 &&
    button("Remove the last phase", () => typed.pop(), { class: "link" });
  return [typed.map(line), (add || drop) && h("div", add, drop)];
}
