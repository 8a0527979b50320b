// What few readers need, such as a hash or an exact fraction, is shown only on request.

import { h } from "./dom.js";

/**
 * @param {string} title
 * @param {...unknown} body
 */
export const disclosure = (title, ...body) => h("details.aside", h("summary", title), body);

/**
 * @param {string} title
 * @param {string} text
 */
export const disclosedCode = (title, text) => disclosure(title, h("code", text));
