// What a check can find.

/**
 * @typedef {object} Finding
 * @property {"established" | "not_established" | "warning"} outcome
 * @property {string} text
 */

/** Why a document is rejected. `code` is its cause, as the test vectors name it. */
export class Fault extends Error {
  /**
   * @param {string} code
   * @param {string} text
   */
  constructor(code, text) {
    super(text);
    this.code = code;
  }
}

/** @type {(text: string) => Finding} */
export const established = (text) => ({ outcome: "established", text });
/** @type {(text: string) => Finding} */
export const notEstablished = (text) => ({ outcome: "not_established", text });
/** @type {(text: string) => Finding} */
export const warning = (text) => ({ outcome: "warning", text });

/**
 * A fault is an answer. Any other error is this program's own, and must not pass for one.
 * @param {unknown} error
 */
export function asFault(error) {
  if (error instanceof Fault) return error;
  throw error;
}
