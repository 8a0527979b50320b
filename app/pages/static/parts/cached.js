// Every key press draws the whole page, so what is worked out from a long list is kept until the list changes.

/**
 * Returns `work`, which now runs only when an argument is not the very one that it was last time.
 * @template {unknown[]} Given
 * @template Found
 * @param {(...given: Given) => Found} work
 * @returns {(...given: Given) => Found}
 */
export function cached(work) {
  /** @type {{ given: Given, found: Found } | null} */
  let last = null;
  return (...given) => {
    if (!last || given.some((each, at) => each !== last?.given[at])) last = { given, found: work(...given) };
    return last.found;
  };
}
