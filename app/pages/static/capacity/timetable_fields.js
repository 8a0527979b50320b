// The fields of a timetable: for a new auction, a mock, or rounds that are rescheduled.

import { h } from "../parts/dom.js";
import { field, lengthField, lengthText, secondsIn } from "../parts/form.js";
import { fromField, toField } from "../parts/london.js";

const LENGTHS = { first_round_s: "Each day's first round", round_s: "Other rounds", recess_s: "Recess" };

export function startField(label, moment, props) {
  return field(`${label}, London time`, "start", {
    type: "datetime-local",
    step: 1,
    initial: moment && toField(moment),
    ...props,
  });
}

export function timetableFields(timetable, startLabel, startProps) {
  const length = ([name, label]) => lengthField(label, name, { initial: lengthText(timetable[name]) });
  const perDay = { type: "number", min: 1, max: 1000, initial: timetable.rounds_per_day };
  return [
    startField(startLabel, timetable.start, startProps),
    h(
      "div.fields.pairs",
      Object.entries(LENGTHS).map(length),
      field("Rounds a day", "rounds_per_day", perDay),
    ),
    h("p.hint", "Lengths are in minutes, or minutes:seconds."),
  ];
}

export function timetableIn(values) {
  const lengths = Object.keys(LENGTHS).map((name) => [name, secondsIn(values[name])]);
  const start = values.start ? fromField(values.start) : undefined;
  return { start, ...Object.fromEntries(lengths), rounds_per_day: Number(values.rounds_per_day) };
}
