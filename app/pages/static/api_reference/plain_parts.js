// Replaces the parts of Swagger UI that need a weaker Content Security Policy, or a mouse.

/** @typedef {(tag: string, props: object | null, ...children: unknown[]) => unknown} CreateElement */

/** @param {{ React: { createElement: CreateElement } }} system */
export function plainParts({ React: { createElement } }) {
  /**
   * Swagger UI's own makes HTML from text, which the policy forbids. Our descriptions mark only `code`.
   * @param {{ source?: unknown }} props
   */
  function Markdown({ source }) {
    if (typeof source !== "string" || !source) return null;
    const parts = source.split("`").map((part, at) => (at % 2 ? createElement("code", null, part) : part));
    return createElement("div", { className: "renderedMarkdown" }, createElement("p", null, ...parts));
  }

  /**
   * Swagger UI's own is a link inside a button.
   * @param {{ text: unknown }} props
   */
  function DeepLink({ text }) {
    return createElement("span", null, text);
  }

  const nothing = () => null;
  return {
    components: {
      DeepLink,
      // The page has its own introduction, and a field for the token in place of a dialog.
      InfoContainer: nothing,
      AuthorizeBtnContainer: nothing,
      authorizeOperationBtn: nothing,
      CopyToClipboardBtn: nothing,
    },
    // A replacement would be overruled by the wrapper that Swagger UI puts around it for OpenAPI 3.
    wrapComponents: { Markdown: () => Markdown },
  };
}
