// A refusal names a key of the document. Someone at a form knows it by its label.

import { sentence } from "./format.js";

const PLACE = /^([a-z][\w.[\]]*): /;

/**
 * Returns a way to throw the problem on, with `labelOf(key)` in place of each key that has one. `items` names one
 * of each list that the form numbers.
 */
export function underLabels(labelOf, items = {}) {
  function named(place, path) {
    const steps = [...path.matchAll(/(\w+)(?:\[(\d+)\])?/g)];
    const numbered = steps.map(
      ([, key, at]) => at && items[key] && `${sentence(items[key])} ${Number(at) + 1}`,
    );
    const last = numbered.pop() || labelOf(steps.at(-1)[1]);
    return last ? `${[...numbered.filter(Boolean), last].join(", ")}: ` : place;
  }
  return (problem) => {
    for (const fault of [problem, ...(problem.errors ?? [])])
      fault.detail &&= fault.detail.replace(PLACE, named);
    throw problem;
  };
}
