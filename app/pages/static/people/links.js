// Handing over one-time links. Those that have not gone by email exist nowhere else.

import { openDialog, openOnce, showSecret } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { save } from "../parts/download.js";
import { button } from "../parts/form.js";
import { count } from "../parts/format.js";
import { notice } from "../parts/notice.js";
import { Table } from "../parts/table.js";

/** @typedef {{ email: string, name: string, company: string | null, link: string, emailed: boolean }} Invited */

const HEADINGS = /** @type {const} */ (["email", "name", "company", "link"]);
const LIFE = "It works once, for seven days, and is not shown again.";

/**
 * An apostrophe keeps a spreadsheet from running text that begins like a formula.
 * @param {string | null} text
 */
const cell = (text) => `"${(text ?? "").replace(/^\s*[=+\-@]/, "'$&").replaceAll('"', '""')}"`;

/**
 * @param {string} title
 * @param {unknown} said
 */
const tell = (title, said) =>
  openDialog(title, (/** @type {() => void} */ close) => () => [
    said,
    h("div.buttons", button("Done", close)),
  ]);

/** @param {Invited} person */
export function showLink({ name, email, link, emailed }) {
  const onItsWay = `Their link is on its way to ${email}.`;
  if (!link) return tell("Invited", notice("good", "", onItsWay));
  const advice = emailed
    ? `${onItsWay} If it fails, pass on this one.`
    : `Pass this to ${name} by a route that you trust.`;
  return showSecret("Their one-time link", "Link", link, `${advice} ${LIFE}`, { asks: !emailed });
}

/**
 * @param {string} title
 * @param {string} done
 * @param {Invited[]} people
 */
export function showLinks(title, done, people) {
  if (!people.length) return tell(title, notice("good", done));
  const { emailed } = people[0];
  let isSaved = emailed;
  function download() {
    const rows = [HEADINGS, ...people.map((person) => HEADINGS.map((key) => person[key]))];
    save(new File(["\ufeff", rows.map((row) => row.map(cell).join()).join("\r\n")], "links.csv"));
    isSaved = true;
  }
  const table = new Table({
    label: "One-time links",
    pageSize: 10,
    cards: true,
    columns: [
      {
        title: "Person",
        name: "whole words",
        cell: (/** @type {Invited} */ { name, email }) => [name, h("small", email)],
      },
      { title: "Link", name: "whole words", cell: (/** @type {Invited} */ { link }) => h("code", link) },
    ],
  });
  const sending = `Sending ${count(people.length, "invitation")} by email. If mail is failing, download the links and pass them on.`;
  const view = (/** @type {() => void} */ close) => () => [
    notice("good", done, emailed ? sending : `Pass each link on by a route that you trust. ${LIFE}`),
    !emailed && table.view(people),
    h(
      "div.buttons",
      button("Download the links", download, { class: !emailed && "primary" }),
      button("Done", close),
    ),
  ];
  return openOnce(title, view, { wide: true, isKept: () => isSaved });
}
