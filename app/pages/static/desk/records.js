// What a seat can take away: spreadsheets, reports, and the means to check the result with no server.

import { read } from "../parts/api.js";
import { disclosedCode } from "../parts/disclosure.js";
import { h } from "../parts/dom.js";
import { downloadButton, jsonFile, sheetButtons } from "../parts/download.js";
import { sentence } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { card, columns, facts } from "../parts/page.js";
import { Table } from "../parts/table.js";
import { ownChangesCard } from "../people/own_changes.js";
import { keptFor } from "./kept.js";

const later = (text) => h("span.muted", text);

function report(live, title, part) {
  const href = `/api/v1${live.path}/${part}`;
  return h(
    "span.pair",
    h("a.button.small", { href, target: "_blank", "aria-label": `${title}: Open` }, "Open"),
    downloadButton("Download", `${live.path}/${part}?download=1`, { name: `${title}: Download` }),
  );
}

/** Every page of the company's receipts or proofs, as one file. */
const allOf = (live, kind) => async () => {
  const items = [];
  for (let total = 1; items.length < total;) {
    const page = await read(`${live.path}/${kind}?after=${items.length}`);
    items.push(...page[kind]);
    total = page.count;
  }
  return jsonFile(`${live.auction.id}-${kind}`, { [kind]: items });
};

function reportsCard(live, sealed) {
  const stage = live.auction.results_stage;
  const released = ["provisional", "final"].includes(stage);
  const until = (text) => later(live.auction.status === "cancelled" ? "None, since it was cancelled." : text);
  const untilTheClose = later("Once the sealed bids are opened.");
  const row = (title, control) => [title, control(title)];
  const file = (source) => (title) => downloadButton("Download", source, { name: `${title}: Download` });
  const hasReports = live.auction.type !== "prequalification";
  const rows = [
    hasReports &&
      row(`${released ? sentence(stage) : "Published"} results`, (title) =>
        released ? report(live, title, "results-report") : until("Once the results are released."),
      ),
    ...({
      monitor: [
        hasReports &&
          row("Monitor's report", (title) => (sealed ? untilTheClose : report(live, title, "report"))),
        row("Audit bundle", sealed ? () => untilTheClose : file(`${live.path}/audit`)),
      ],
      bidder: [
        row("Signed receipts", file(allOf(live, "receipts"))),
        hasReports &&
          row(
            "Statements of the bids at each close",
            file(async () =>
              jsonFile(`${live.auction.id}-bid-statements`, await read(`${live.path}/bid-statements`)),
            ),
          ),
        row(
          "Inclusion proofs",
          stage === "final" ? file(allOf(live, "proofs")) : () => until("Once the results are final."),
        ),
      ],
    }[live.role] ?? []),
  ];
  const command = {
    monitor: `clockfall verify ${live.auction.id}-audit.jsonl`,
    bidder: `clockfall check-receipt ${live.auction.id}-proofs.json`,
  }[live.role];
  const given = `--key keys.json --commitment ${live.auction.id}-commitments.json`;
  return (
    rows.some(Boolean) &&
    card(
      command ? "Reports and proofs" : "Reports",
      facts(rows, "rows.files"),
      command && h("p.hint", "To check on your own computer: ", h("code", `${command} ${given}`)),
    )
  );
}

function commitmentsCard(live) {
  const kept = keptFor(live);
  const { servedKeys: keys, servedCommitments: commitments } = kept;
  keys.refresh();
  const table = new Table({
    label: "Commitments",
    key: ({ head }) => head,
    pageSize: 8,
    cards: true,
    columns: [
      {
        title: "Occasion",
        name: "whole",
        cell: ({ occasion, at }) => [sentence(occasion), h("small", dayAndTime(at))],
      },
      {
        title: "Hash of the log so far",
        name: "whole words",
        cell: ({ head }) => disclosedCode("Show the hash", head),
      },
    ],
  });
  const saved = (label, name, path) => downloadButton(label, async () => jsonFile(name, await read(path)));
  const key = ({ public_key: hex }) => disclosedCode("Show the key", hex);
  return () =>
    card(
      "Public key and commitments",
      h(
        "p.hint",
        "At each close the server signs the hash of its log, which shows nothing of any bid. Keep a copy as the auction runs: the log cannot then be rewritten unnoticed.",
      ),
      keys.show((found) =>
        facts([
          ["Ed25519 public key", found.keys.map(key)],
          live.auction.control?.monitor_key && [
            "The monitor's key",
            disclosedCode("Show the key", live.auction.control.monitor_key),
          ],
        ]),
      ),
      commitments.show((found) => table.view(found.commitments.toReversed())),
      h(
        "div.buttons",
        saved("Download the keys", "keys", "/keys"),
        saved("Download the commitments", `${live.auction.id}-commitments`, commitments.path),
        ["capacity", "cfd"].includes(live.auction.type) &&
          saved(
            "Download the signed results",
            `${live.auction.id}-signed-results`,
            `${live.path}/signed-results`,
          ),
      ),
      kept.view(),
      h("h3", "Check them yourself"),
      h(
        "p.hint",
        "The checker is one file, which opens in a browser with no connection. Save it before the auction.",
      ),
      h(
        "p",
        h(
          "a.button.small",
          { href: "/clockfall-checker.html", download: true },
          "Download the offline checker",
        ),
      ),
    );
}

/**
 * `sheets(live)` lists the tables that this seat can have now, each as its name in the API and its title. One that
 * is false is left out. `isSealed(auction)` is true while the whole log cannot be read.
 */
export function recordsTab(sheets, isSealed = () => false) {
  function make(live) {
    const commitments = commitmentsCard(live);
    const history = live.role === "bidder" ? ownChangesCard() : null;
    const row = ([name, title]) => [title, sheetButtons(title, `${live.path}/sheets/${name}`)];
    const tables = () => [...sheets(live).filter(Boolean), ["feed", "Events"]].map(row);
    return () =>
      columns(
        [card("Spreadsheets", facts(tables(), "rows.files")), reportsCard(live, isSealed(live.auction))],
        [commitments(), history?.()],
      );
  }
  return { id: "records", label: "Records", make };
}
