// An application's evidence: what is attached, what is still needed, and attaching more.

import { Problem, write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { downloadButton } from "../parts/download.js";
import { button, choice, field, tick } from "../parts/form.js";
import { count, number } from "../parts/format.js";
import { tag } from "../parts/notice.js";
import { card } from "../parts/page.js";
import { capitalised, isLive } from "./words.js";

// The CMUs are named in the address, which must stay short.
const CMUS_A_REQUEST = 100;

export const evidenceName = (rules, kind) => capitalised(rules.evidence.find(({ id }) => id === kind).words);
export const pathOf = (live, each) => `${live.path}/applications/${encodeURIComponent(each.cmu_id)}`;
const limitOf = (rules) => `${rules.most_document_bytes / 2 ** 20} MB`;

export const fileField = (rules, label, name, props) =>
  field(label, name, { type: "file", hint: `Any kind of file, up to ${limitOf(rules)}.`, ...props });

export async function attach(live, rules, cmuIds, kind, file) {
  if (file.size > rules.most_document_bytes)
    throw new Problem({
      detail: `The limit for a document is ${limitOf(rules)}, and “${file.name}” is larger. Split or compress it.`,
    });
  for (let at = 0; at < cmuIds.length; at += CMUS_A_REQUEST) {
    const named = cmuIds.slice(at, at + CMUS_A_REQUEST).map((id) => ["cmu_id", id]);
    await write(
      "POST",
      `${live.path}/documents?${new URLSearchParams([["kind", kind], ["name", file.name], ...named])}`,
      file,
    );
  }
}

export function attachDialog(live, cases, rules, each, kind = "other") {
  const others = cases.value.applications.filter((other) => isLive(other) && other.cmu_id !== each.cmu_id);
  const also = new Set();
  const lacking = () => others.filter((other) => other.missing_evidence.includes(kind));
  const option = ({ cmu_id: id }) =>
    tick(id, {
      checked: also.has(id),
      oninput: ({ target }) => (target.checked ? also.add(id) : also.delete(id)),
    });
  const kinds = rules.evidence.map(({ id }) => [id, evidenceName(rules, id)]);
  const body = () => [
    fileField(rules, "File", "file"),
    choice("What it is", "kind", kinds, { value: kind, oninput: ({ target }) => (kind = target.value) }),
    others.length > 0 &&
      h(
        "fieldset",
        h("legend", "It also serves"),
        lacking().length > 0 &&
          button(
            `Choose the ${count(lacking().length, "other CMU")} without one`,
            () => lacking().forEach((other) => also.add(other.cmu_id)),
            { class: "small" },
          ),
        h("div.ticks", others.map(option)),
      ),
    h("p.hint", "Only your company and the auctioneer can open it."),
  ];
  confirmThen({ title: `Attach a document to ${each.cmu_id}`, label: "Attach", body }, async ({ file }) => {
    await attach(live, rules, [each.cmu_id, ...also], kind, file);
    await cases.refresh();
  });
}

/** `can` has `attach(kind)` and `remove(document)` where the seat may do those now. */
export function documentsCard(live, each, rules, can = {}) {
  const small = (label, name, act) =>
    button(label, act, { class: "small", "aria-label": `${label}: ${name}` });
  const line = (kind, note, ...controls) => [
    h("div", evidenceName(rules, kind), h("small", note)),
    h("span.pair", controls),
  ];
  const missing = (kind) =>
    h(
      "li",
      { key: kind },
      line(
        kind,
        tag("Missing", "warn"),
        can.attach && small("Attach", evidenceName(rules, kind), () => can.attach(kind)),
      ),
    );
  const attached = (document) =>
    h(
      "li",
      { key: `${document.kind} ${document.sha256}` },
      line(
        document.kind,
        `${document.name}, ${number(Math.ceil(document.size_bytes / 1024))} kB`,
        live.role !== "monitor" &&
          downloadButton("Download", `${pathOf(live, each)}/documents/${document.sha256}`, {
            name: `Download: ${document.name}`,
          }),
        can.remove && small("Remove", document.name, () => can.remove(document)),
      ),
    );
  const items = [
    ...(isLive(each) ? each.missing_evidence.map(missing) : []),
    ...each.documents.map(attached),
  ];
  return card(
    [
      "Documents",
      h("span.spacer"),
      can.attach && button("Attach another", () => can.attach(), { class: "small" }),
    ],
    items.length ? h("ul.lines", items) : h("p.muted", "None is attached."),
    live.role === "monitor" && h("p.hint", "Only the applicant and the auctioneer can open a document."),
  );
}
