// For the staff, an assessment takes in what the register holds against the CMU, as a decision will.

/** @typedef {Record<string, any>} Case */

/**
 * `cases`, with the assessment of each barred CMU replaced.
 * @param {any} live
 * @param {any} cases
 */
export function withLookUps(live, cases) {
  const lookUps = live.resource("look-ups", {
    when: (/** @type {{ type: string }} */ { type }) => /application|document|window|struck_out/.test(type),
    everyMs: 60_000,
    restMs: 1000,
  });
  /** @param {{ applications: Case[] }} value */
  function merged(value) {
    /** @type {Case[]} */
    const assessments = lookUps.value?.assessments ?? [];
    const barred = new Map(assessments.map((each) => [each.cmu_id, each]));
    /** @param {Case} each */
    const withBars = (each) => ({ ...each, assessment: barred.get(each.cmu_id) ?? each.assessment });
    return barred.size ? { ...value, applications: value.applications.map(withBars) } : value;
  }
  return {
    get value() {
      return cases.value && merged(cases.value);
    },
    refresh: () => cases.refresh(),
    show: (/** @type {(value: object) => unknown} */ view) =>
      cases.show((/** @type {any} */ value) => view(merged(value))),
  };
}
