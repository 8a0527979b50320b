// Creating an auction of any type: a file that may fill in the form, the form, and then a preview.

import { tryOut, write } from "../parts/api.js";
import { focusOn, h } from "../parts/dom.js";
import { button, field, form, tick } from "../parts/form.js";
import { sentence } from "../parts/format.js";
import { auctionIn } from "../parts/json_file.js";
import { underLabels } from "../parts/labelled.js";
import { problemNotice, tag } from "../parts/notice.js";
import { card, facts } from "../parts/page.js";

const sendFile = (document) => write("POST", "/auctions", document);

export const identityFields = (file) => [
  field("Name", "name", { initial: file.name ?? file.id, maxlength: 200 }),
  field("ID", "id", { initial: file.id, hint: "Part of its address: letters, digits and hyphens." }),
  tick("This is a mock, for practice", { name: "mock", initial: file.mock === true }),
];

export const identityIn = (values) => ({ id: values.id.trim(), name: values.name, mock: "mock" in values });

/**
 * `useFile(document)` takes in a chosen file, or throws. `documentOf(values)` gives the auction file to create.
 * `preview(document, auction)` gives `{ summary, advice, view }`. `labels` names the file's keys in a refusal.
 */
export function creationPage({
  title,
  thing,
  useFile,
  fields,
  documentOf,
  preview,
  labels,
  send = sendFile,
}) {
  // A new key makes the fields afresh, with what the file has in them.
  let [files, problem, shown] = [0, null, null];

  async function load({ target }) {
    problem = null;
    try {
      if (target.files[0]) await useFile(await auctionIn(target.files[0]));
      files += target.files.length;
    } catch (error) {
      [problem, target.value] = [error, ""];
    }
  }

  async function showPreview(values) {
    const document = await documentOf(values);
    const auction = await tryOut("/auction-previews", document).catch(underLabels((key) => labels?.[key]));
    const { summary, advice, view } = preview(document, auction);
    const create = form(async () => location.assign(`/auctions/${(await send(document)).id}`));
    const back = button("Change it", () => ((shown = null), focusOn("[name=name]")));
    shown = () => [
      card(
        [`Preview: ${auction.name}`, auction.mock && tag("Mock", "mock")],
        facts(summary, "large"),
        "dual_control" in document && h("p", `Two-person control is ${auction.control ? "on" : "off"}.`),
        create({ label: `Create this ${thing}`, beside: back }, h("p", advice)),
      ),
      view(),
    ];
    focusOn("h1");
  }
  const check = form(showPreview, { clearsOnEdit: true });

  const hint = "Optional. It fills in the form, which you can then change.";
  const picker = { type: "file", accept: ".json,application/json", required: false, onchange: load, hint };
  return () =>
    h(
      "div.page.stack",
      h("h1", { tabindex: -1 }, title),
      shown?.(),
      h(
        "div.stack",
        { hidden: Boolean(shown) },
        useFile && h("div.card", field(`${sentence(thing)} file`, "file", picker), problemNotice(problem)),
        check("Preview", h("div", { key: files }, fields())),
      ),
    );
}
