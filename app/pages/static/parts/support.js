// The number to ring for help. It is read as a page opens, so that it is at hand when the connection is lost.

import { h } from "./dom.js";
import { Resource } from "./resource.js";

/** @type {Resource | null} */
let support = null;

/** @returns {string | null} */
export function supportTelephone() {
  support ??= new Resource("/support", { everyMs: 60_000 });
  return support.value?.telephone ?? null;
}

/** @param {string} telephone */
export const telephoneLink = (telephone) =>
  h("a.strong", { href: `tel:${telephone.replace("(0)", "").replace(/[^+\d]/g, "")}` }, telephone);

export function supportLine() {
  const telephone = supportTelephone();
  return telephone && [" Support telephone: ", telephoneLink(telephone), "."];
}
