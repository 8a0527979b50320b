// Adding companies and people from a spreadsheet, and handing over their one-time links.

import { write } from "../parts/api.js";
import { openDialog } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { save } from "../parts/download.js";
import { button } from "../parts/form.js";
import { count } from "../parts/format.js";
import { notice } from "../parts/notice.js";
import { Table } from "../parts/table.js";
import { uploadDialog } from "../parts/upload.js";

const HEADINGS = ["email", "name", "company", "link"];

/** An apostrophe keeps a spreadsheet from running text that begins like a formula. */
const cell = (text) => `"${(text ?? "").replace(/^\s*[=+\-@]/, "'$&").replaceAll('"', '""')}"`;

function showLinks({ people, companies }) {
  const rows = [HEADINGS, ...people.map((person) => HEADINGS.map((key) => person[key]))];
  const file = () => new File(["\ufeff", rows.map((row) => row.map(cell).join()).join("\r\n")], "links.csv");
  const table = new Table({
    label: "One-time links",
    pageSize: 10,
    cards: true,
    columns: [
      { title: "Person", name: "whole words", cell: ({ name, email }) => [name, h("small", email)] },
      { title: "Link", name: "whole words", cell: ({ link }) => h("code", link) },
    ],
  });
  const added = `Added ${count(companies.length, "company", "companies")} and ${count(people.length, "person", "people")}.`;
  const advice =
    "Pass each link on by a route that you trust. It works once, for seven days, and is not shown again.";
  const view = (close) => () => [
    notice("good", added, people.length > 0 && advice),
    people.length > 0 && table.view(people),
    h(
      "div.buttons",
      people.length > 0 && button("Download the links", () => save(file()), { class: "primary" }),
      button("Done", close),
    ),
  ];
  openDialog("Added", view, { wide: true });
}

export function uploadPeople(refresh) {
  const options = {
    title: "Add by spreadsheet",
    advice:
      "Give a row to each person, or to a company alone. A sheet only adds: it changes nobody's account.",
    path: "/sheets/people",
    label: "Add them all",
  };
  uploadDialog(options, async (request) => {
    const added = await write("POST", "/sheets/people", request);
    refresh();
    return () => showLinks(added);
  });
}
