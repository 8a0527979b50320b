// A refusal names a key of the document. Someone at a form knows it by its label.

const PLACE = /^(?:[a-z_\d]+(?:\[\d+\])?\.)*([a-z_\d]+): /;

/** Returns a way to throw the problem on, with `labelOf(key)` in place of each key that has one. */
export const underLabels = (labelOf) => (problem) => {
  for (const fault of [problem, ...(problem.errors ?? [])]) {
    fault.detail &&= fault.detail.replace(PLACE, (place, key) =>
      labelOf(key) ? `${labelOf(key)}: ` : place,
    );
  }
  throw problem;
};
