// Saving files. One from the API is fetched and not linked to, so that a refusal is shown in the page.

import { readFile } from "./api.js";
import { openDialog } from "./dialog.js";
import { h, redraw } from "./dom.js";
import { button } from "./form.js";
import { problemNotice } from "./notice.js";

const running = new Set();

export function save(file) {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const jsonFile = (name, content) =>
  new File([JSON.stringify(content, null, 2)], `${name}.json`, { type: "application/json" });

/** `source` is a path of the API, or a function that gives a File. `name` is the button's, for a screen reader. */
export function downloadButton(label, source, { name, style = "small" } = {}) {
  const key = name ?? label;
  async function start() {
    if (running.has(key)) return;
    running.add(key);
    redraw();
    try {
      save(await (typeof source === "string" ? readFile(source) : source()));
    } catch (problem) {
      openDialog("Nothing was downloaded", (close) => () => [
        problemNotice(problem),
        h("div.buttons", button("Go back", close)),
      ]);
    }
    running.delete(key);
  }
  return button(label, start, {
    class: style,
    "aria-label": name,
    "aria-disabled": running.has(key) && "true",
  });
}

/** One table, in both formats. `path` has no ending. */
export const sheetButtons = (title, path) =>
  h(
    "span.pair",
    downloadButton("Excel", `${path}.xlsx`, { name: `${title}: Excel` }),
    downloadButton("CSV", `${path}.csv`, { name: `${title}: CSV` }),
  );
