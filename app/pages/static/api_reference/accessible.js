// Gives Swagger UI's controls the names and the keyboard access that it leaves out.

/** @type {[selector: string, nameOf: (control: Element) => string][]} */
const NAMES = [
  ["textarea.body-param__text", () => "Request body"],
  [".copy-to-clipboard button", () => "Copy"],
  [
    ".parameters :is(input, select, textarea)",
    (control) => control.closest("tr")?.querySelector(".parameter__name")?.firstChild?.textContent ?? "Value",
  ],
  ['input[type="file"]', () => "File to send"],
];

/** @param {HTMLElement} reference */
function mend(reference) {
  for (const [selector, nameOf] of NAMES) {
    for (const control of reference.querySelectorAll(`${selector}:not([aria-label])`)) {
      control.setAttribute("aria-label", nameOf(control));
    }
  }
  // A long example or answer scrolls in its own box.
  for (const box of reference.querySelectorAll("pre:not([tabindex])")) box.setAttribute("tabindex", "0");
}

/** @param {HTMLElement} reference */
export function keepAccessible(reference) {
  new MutationObserver(() => mend(reference)).observe(reference, { childList: true, subtree: true });
}
