// Adding companies and people from a spreadsheet.

import { write } from "../parts/api.js";
import { count } from "../parts/format.js";
import { uploadDialog } from "../parts/upload.js";
import { showLinks } from "./links.js";

export function uploadPeople(refresh) {
  const options = {
    title: "Add by spreadsheet",
    advice:
      "Give a row to each person, or to a company alone. A sheet only adds: it changes nobody's account.",
    path: "/sheets/people",
    label: "Add them all",
  };
  uploadDialog(options, async (request) => {
    const { companies, people } = await write("POST", "/sheets/people", request);
    refresh();
    const added = `Added ${count(companies.length, "company", "companies")} and ${count(people.length, "person", "people")}.`;
    return () => showLinks("Added", added, people);
  });
}
