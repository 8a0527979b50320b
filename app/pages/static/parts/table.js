// Tables that sort, filter and page. Only one page of rows is ever drawn, so size costs little.

import { cached } from "./cached.js";
import { h } from "./dom.js";
import { button } from "./form.js";
import { number } from "./format.js";
import { empty } from "./notice.js";

const COLLATOR = new Intl.Collator("en-GB", { numeric: true });

function compare(a, b) {
  if (typeof a === "string") return COLLATOR.compare(a, b);
  return a < b ? -1 : Number(a > b);
}

export class Table {
  query = "";
  /** Set it if a row's text and order change only with the list, so that they are not worked out again. */
  steady = false;
  #page = 0;
  #sorted = null;
  #direction = 1;

  /**
   * A column is `{ title, cell(row), sort(row), figure, head(), name, also }`; only the first two are needed.
   * `also` is a second `{ title, sort }`, for what the cell shows on its second line.
   * `text(row)` is what the filter searches. On a narrow screen, `cards` shows each row as a block.
   */
  constructor({ label, columns, key, text, rowClass, none = "Nothing yet.", pageSize = 50, cards = false }) {
    Object.assign(this, {
      label,
      columns: columns.filter(Boolean),
      key,
      text,
      rowClass,
      none,
      pageSize,
      cards,
    });
  }

  get isSearchedOrSorted() {
    return Boolean(this.query || this.#sorted);
  }

  filterBox(label, props = {}) {
    const oninput = ({ target }) => ([this.query, this.#page] = [target.value, 0]);
    const input = h("input", { type: "search", value: this.query, oninput, autocomplete: "off", ...props });
    return h("label.field", h("span.label", label), input);
  }

  /** The rows that pass the filter, on every page, in order. */
  matching(rows) {
    return this.#found(rows, this.query, this.#sorted, this.#direction, this.steady || {});
  }

  #found = cached((rows) => this.#match(rows));

  #match(rows) {
    const words = this.query.toLowerCase().split(/\s+/).filter(Boolean);
    const passes = (text) => words.every((word) => text.includes(word));
    const found = words.length ? rows.filter((row) => passes(this.text(row).toLowerCase())) : rows;
    if (!this.#sorted) return found;
    const keyed = found.map((row) => [this.#sorted.sort(row), row]);
    return keyed.sort(([a], [b]) => this.#direction * compare(a, b)).map(([, row]) => row);
  }

  #sorter(by) {
    const on = this.#sorted === by;
    const sort = () => ([this.#sorted, this.#direction, this.#page] = [by, on ? -this.#direction : 1, 0]);
    return by.sort ? button(by.title, sort, { class: on && "sorted" }) : by.title;
  }

  #heading(column) {
    const on = this.#sorted && [column, column.also].includes(this.#sorted);
    const order = on && (this.#direction > 0 ? "ascending" : "descending");
    const props = { scope: "col", class: classOf(column), "aria-sort": order };
    const second = column.also && h("div.also", this.#sorter(column.also));
    return h("th", props, column.head?.() ?? this.#sorter(column), second);
  }

  #row(row) {
    const cell = (column) =>
      h("td", { class: classOf(column), "data-title": column.title }, column.cell(row));
    return h("tr", { key: this.key?.(row), class: this.rowClass?.(row) }, this.columns.map(cell));
  }

  #pager(first, total) {
    const last = Math.min(total, first + this.pageSize);
    const turn = (label, by, possible) =>
      button(label, () => possible && (this.#page += by), {
        class: "small",
        "aria-disabled": !possible && "true",
      });
    const place = h("span", `${number(first + 1)} to ${number(last)} of ${number(total)}`);
    return h("div.pager", place, turn("Previous", -1, first > 0), turn("Next", 1, last < total));
  }

  view(rows, none = this.none) {
    const found = this.matching(rows);
    if (!found.length) return empty(rows.length ? "Nothing matches the filter." : none);
    this.#page = Math.min(this.#page, Math.ceil(found.length / this.pageSize) - 1);
    const first = this.#page * this.pageSize;
    const table = h(
      "table",
      { class: this.cards && "cards", "aria-label": this.label },
      h(
        "thead",
        h(
          "tr",
          this.columns.map((column) => this.#heading(column)),
        ),
      ),
      h(
        "tbody",
        found.slice(first, first + this.pageSize).map((row) => this.#row(row)),
      ),
    );
    // What scrolls must be within the keyboard's reach.
    const props = !this.cards && { tabindex: 0, role: "group", "aria-label": `${this.label}, scrollable` };
    return [
      h("div.scroll", { ...props }, table),
      found.length > this.pageSize && this.#pager(first, found.length),
    ];
  }
}

function classOf({ figure, name }) {
  return [figure && "figure", name].filter(Boolean).join(" ") || null;
}
