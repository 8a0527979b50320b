// The steps of capital expenditure and the terms that they allow: as a field, and in words.

import { h } from "../parts/dom.js";
import { plain } from "../parts/exact.js";
import { field } from "../parts/form.js";
import { pounds, years } from "../parts/format.js";
import { eachLine } from "./typed_lists.js";

/** @typedef {{ years: number, threshold: string, low_carbon?: boolean }} Step */
/** @typedef {{ term_steps?: Step[], three_year_threshold?: string | null, fifteen_year_threshold?: string | null }} Terms */

export const STEPS_LABEL = "Capital expenditure for longer terms";

/**
 * Each of the two thresholds is a short way to write one row of the table.
 * @param {Terms | undefined} terms
 * @returns {Step[]}
 */
function stepsOf(terms) {
  const table = Array.isArray(terms?.term_steps) ? terms.term_steps : [];
  const keyed = [
    { years: 3, threshold: terms?.three_year_threshold ?? "" },
    { years: 15, threshold: terms?.fifteen_year_threshold ?? "" },
  ];
  return [...table, ...keyed.filter(({ threshold }) => threshold !== "")].sort((a, b) => a?.years - b?.years);
}

/** @param {Terms | undefined} terms */
export function stepsField(terms) {
  const lines = stepsOf(terms).map(
    (step) => `${step?.years}, ${step?.threshold}${step?.low_carbon ? ", low carbon" : ""}`,
  );
  return field(STEPS_LABEL, "term_steps", {
    tag: "textarea",
    rows: 3,
    required: false,
    initial: lines.join("\n"),
    hint: "One step to a line: years, then the least £ per kW. Add “low carbon” if it is only for those.",
  });
}

/** @param {string} line */
function stepIn(line) {
  const [whole, term, threshold, lowCarbon] =
    /^(\d{1,2})(?: years?)? *[,\t] *£?([\d.,]*\d) *(?:[,\t] *(low[ -]carbon))?$/i.exec(line) ?? [];
  return whole && { years: Number(term), threshold: plain(threshold), low_carbon: Boolean(lowCarbon) };
}

/**
 * The usual two steps go under their own keys, where older programs look for them.
 * @param {string} text
 * @returns {Terms}
 */
export function stepsIn(text) {
  /** @type {Step[]} */
  const steps = eachLine(text, STEPS_LABEL, "years and pounds, such as 9, 205.00, low carbon", stepIn);
  const isUsual = steps.map((step) => (step.low_carbon ? 0 : step.years)).join() === "3,15";
  return {
    term_steps: isUsual ? [] : steps,
    three_year_threshold: isUsual ? steps[0].threshold : null,
    fifteen_year_threshold: isUsual ? steps[1].threshold : null,
  };
}

/** @param {Terms} terms */
export const stepLines = (terms) =>
  stepsOf(terms).map((step) =>
    h("div", `${pounds(step.threshold)} per kW for ${years(step.years)}${step.low_carbon ? ", if low carbon" : ""}`),
  );
