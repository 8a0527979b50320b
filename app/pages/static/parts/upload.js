// Choosing a spreadsheet, and seeing what the server makes of it before anything is changed.

import { Problem, tryOut } from "./api.js";
import { openDialog } from "./dialog.js";
import { h, redraw } from "./dom.js";
import { sheetButtons } from "./download.js";
import { button, choice, field, form, tick } from "./form.js";
import { count, sentence } from "./format.js";
import { notice, problemNotice } from "./notice.js";
import { Table } from "./table.js";

const ENDINGS = ".csv,.tsv,.txt,.xlsx,.xls,.ods";
const MOST_BYTES = 64 * 2 ** 20;
const MOST_LISTED = 20;
const MOST_NOTES = 2000;

const some = (items) =>
  items.length > MOST_LISTED ? [...items.slice(0, MOST_LISTED), `${items.length - MOST_LISTED} more`] : items;

export class Upload {
  /** The server's answer for the file that is chosen, once there is one. */
  found = null;
  file = null;
  #files = [];
  #state = {};
  #picked = {};
  #choices = null;
  #queue = Promise.resolve();

  /**
   * `path()` is the preview's. With `picks`, the route takes `auction` and `sheet`. With `several`, it takes
   * several files at once. `beside()` gives the documents that go with the file, by name.
   */
  constructor(path, { picks = false, several = false, beside = () => ({}) } = {}) {
    Object.assign(this, { path, picks, several, beside });
  }

  async #send(path) {
    const [files, documents] = [this.#files, Object.entries(this.beside())];
    if (files.reduce((bytes, { size }) => bytes + size, 0) > MOST_BYTES)
      throw new Problem({ detail: `${files.length > 1 ? "An upload" : "A file"} may be 64 MB at most.` });
    if (files.length === 1 && !documents.length) return tryOut(path, files[0]);
    const parts = new FormData();
    for (const file of files) parts.append("file", file);
    for (const [name, content] of documents) parts.append(name, JSON.stringify(content));
    const encoded = new Response(parts);
    const type = encoded.headers.get("content-type");
    return tryOut(path, await encoded.blob(), { "Content-Type": type });
  }

  /** Reads the file again. The server reads one at a time, and only the last answer is kept. */
  read() {
    const [file, state] = [this.file, (this.#state = { busy: Boolean(this.file) })];
    this.found = null;
    redraw();
    return (this.#queue = this.#queue.then(async () => {
      if (!file || state !== this.#state) return;
      const [path, given] = this.path().split("?");
      const query = new URLSearchParams(given);
      for (const [name, value] of Object.entries(this.#picked)) if (value) query.set(name, value);
      try {
        const found = await this.#send(`${path}?${query}`);
        if (state === this.#state) this.found = found;
      } catch (problem) {
        state.problem = problem;
        if (state === this.#state) this.#choices = problem.choices ?? this.#choices;
      }
      state.busy = false;
    }));
  }

  /** One part of the answer, for a form that cannot go on without it. */
  taken(key) {
    if (!this.found)
      throw new Problem({
        detail: `Nothing has been taken from ${this.file.name}. See what is said under it.`,
      });
    return this.found[key];
  }

  #take(files) {
    [this.#files, this.file, this.#picked, this.#choices] = [files, files[0] ?? null, {}, null];
    return this.read();
  }

  #choose({ target }) {
    const files = [...target.files];
    // Or a file that has been put right, and chosen again, would not be noticed.
    target.value = "";
    return files.length > 0 && this.#take(files);
  }

  #pickers() {
    const pick = (name) => (event) => ((this.#picked[name] = event.target.value), this.read());
    const onWorksheets = this.#picked.sheet || this.#state.problem?.code === "several_worksheets";
    return [
      onWorksheets && field("Worksheet", "worksheet", { required: false, onchange: pick("sheet") }),
      this.#choices &&
        choice("Which auction?", "picked", [["", "Choose one"], ...this.#choices], {
          oninput: pick("auction"),
        }),
    ];
  }

  #remarks({ left_out: leftOut = [], notes }) {
    const omission = ({ reason, count: n, rows }) =>
      h("li", `${sentence(reason)}: ${count(n, "row")} `, h("span.muted", `(${some(rows).join(", ")})`));
    return [
      leftOut.length > 0 && notice("warn", "Left out:", h("ul", leftOut.map(omission))),
      notes.length > 0 &&
        notice(
          "info",
          "Notes:",
          h(
            "ul",
            notes.slice(0, MOST_LISTED).map((note) => h("li", note)),
          ),
          notes.length > MOST_LISTED &&
            h(
              "details",
              h("summary", count(notes.length - MOST_LISTED, "more note")),
              h(
                "ul",
                notes.slice(MOST_LISTED, MOST_NOTES).map((note) => h("li", note)),
              ),
            ),
        ),
    ];
  }

  /** `summary(found)` says what the file holds. */
  view(label, hint, summary) {
    const { busy, problem } = this.#state;
    const input = { type: "file", accept: ENDINGS, required: false, class: "unnamed", hint };
    return h(
      "div.stack.tight",
      field(label, "", { ...input, multiple: this.several, onchange: (event) => this.#choose(event) }),
      this.file &&
        h(
          "p.prose",
          h("strong", this.#files.map(({ name }) => name).join(", ")),
          " ",
          button("Remove", () => this.#take([]), { class: "link" }),
        ),
      this.picks && this.#pickers(),
      busy && h("p.loading", "Reading…"),
      problem?.choices
        ? notice("info", "", "This file holds several auctions. Choose one.")
        : problemNotice(problem, "Nothing was taken from this file."),
      this.found && [summary(this.found), this.#remarks(this.found)],
    );
  }
}

const queries = ({ queries: asked = [] }) =>
  asked.length > 0 && [
    notice(
      "warn",
      "Check these names.",
      h(
        "ul",
        asked.map((query) => h("li", query)),
      ),
    ),
    tick("They are different", { required: true }),
  ];

/**
 * A template, an upload and its preview. `path` is the sheet's, with no ending. `apply(request, values)` may return
 * what is to be done once this dialog has closed.
 */
export function uploadDialog({ title, advice, path, label, summary: ownSummary, fields }, apply) {
  const upload = new Upload(() => `${path}/preview`);
  const words = (heading, key) => ({ title: heading, name: "words slim", cell: (row) => row[key] });
  const table = new Table({
    label: "Changes",
    pageSize: 10,
    columns: [
      { title: "Row", figure: true, cell: ({ row }) => row },
      { title: "What", name: "words slim", cell: ({ subject, what }) => [subject, h("small", what)] },
      words("Now", "before"),
      words("Would be", "after"),
    ],
  });
  const summary = ({ differences }) =>
    differences.length
      ? [
          notice(
            "info",
            `${count(differences.length, "change")}.`,
            "Nothing is changed yet. All are made, or none.",
          ),
          table.view(differences),
        ]
      : notice("good", "No changes.", "The sheet agrees with what stands.");

  function make(close) {
    const go = form(async (values) => {
      const after = await apply(upload.found.request, values);
      close();
      after?.();
    });
    const back = button("Go back", close);
    return () => [
      h("p", advice),
      h("p", "Download the sheet as it stands: ", sheetButtons("Template", path)),
      upload.view("Spreadsheet", "CSV, TSV, xlsx, xls or ods.", ownSummary ?? summary),
      upload.found?.request
        ? go({ label, beside: back }, queries(upload.found), fields?.())
        : h("div.buttons", back),
    ];
  }
  openDialog(title, make, { wide: true });
}
