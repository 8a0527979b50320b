// The offline checker's page. `python -m app.pages.make_checker` joins it and its imports into one file.

import { focusOn, h, mount, redraw } from "../parts/dom.js";
import { empty, notice } from "../parts/notice.js";
import { asFault, Fault } from "./findings.js";
import { keysIn, textOf } from "./reading.js";
import { whyUnable } from "./signed.js";
import { verdictsView } from "./verdict_view.js";
import { judge } from "./verdicts.js";

const LARGEST_MB = 64;
const typed = { keys: "", monitorKeys: "", pasted: "", seed: "", entrants: "" };
/** @type {{ name: string, text: string }[]} */
let files = [];
/** @type {{ summary: unknown, cards?: () => unknown }} */
let outcome = { summary: null };
let [edition, pending] = [0, 0];

/** @param {unknown} error */
const stopped = (error) => ({
  summary: notice("bad", "Nothing was checked.", error instanceof Error ? error.message : String(error)),
});

/**
 * @param {string} whose
 * @param {string} text
 */
function keysOf(whose, text) {
  try {
    return keysIn(text);
  } catch (error) {
    throw new Fault("malformed", `${whose} cannot be read. ${asFault(error).message}`);
  }
}

async function verdicts() {
  const unable = await whyUnable();
  if (unable) return stopped(unable);
  const choices = {
    keys: keysOf("The operator's keys", typed.keys),
    monitorKeys: keysOf("The monitor's key", typed.monitorKeys),
    entrants: typed.entrants.split(",").flatMap((id) => id.trim() || []),
  };
  const more = [
    typed.seed.trim() ? { name: "Typed", text: JSON.stringify({ lottery_seed: typed.seed.trim() }) } : [],
    typed.pasted.trim() ? { name: "Pasted", text: typed.pasted } : [],
  ];
  const all = [...more.flat(), ...files];
  return all.length
    ? verdictsView(await judge(all, choices))
    : { summary: empty("Give a document, and it is checked at once.") };
}

/**
 * Makes a change and checks everything again. No verdict is on show meanwhile, since it may no longer hold.
 * @param {() => unknown} [change]
 */
async function update(change) {
  pending += 1;
  redraw();
  try {
    await change?.();
    const own = ++edition;
    const found = await verdicts().catch(stopped);
    if (own === edition) outcome = found;
  } catch (error) {
    edition += 1;
    outcome = stopped(error);
  }
  pending -= 1;
  redraw();
}

/** @param {File} file */
async function readFile(file) {
  if (file.size > LARGEST_MB * 2 ** 20) throw new Error(`${file.name} is larger than ${LARGEST_MB} MB.`);
  return { name: file.name, text: textOf(await file.arrayBuffer()) };
}

/** @param {File[]} chosen */
async function addFiles(chosen) {
  const read = await Promise.all(chosen.map(readFile));
  files = [...files, ...read];
}

/** @param {File[]} chosen */
async function addKeys(chosen) {
  const found = (await Promise.all(chosen.map(readFile))).flatMap(({ name, text }) => keysOf(name, text));
  typed.keys = [typed.keys.trim(), ...found].filter(Boolean).join("\n");
}

/**
 * @param {string} label
 * @param {(chosen: File[]) => Promise<void>} take
 */
function picker(label, take) {
  /** @param {{ target: HTMLInputElement }} event */
  function onchange({ target }) {
    const chosen = [...(target.files ?? [])];
    target.value = "";
    return update(() => take(chosen));
  }
  return h(
    "label.field",
    h("span.label", label),
    h("input.unnamed", { type: "file", multiple: true, onchange }),
  );
}

/**
 * @param {string} label
 * @param {keyof typeof typed} name
 * @param {number} [rows]
 */
function field(label, name, rows) {
  const oninput = (/** @type {{ target: HTMLInputElement }} */ { target }) => {
    typed[name] = target.value;
    return update();
  };
  // A browser may keep what a form held, or send it to be spell-checked, and a receipt holds bids.
  const props = { rows, value: typed[name], oninput, spellcheck: "false", autocomplete: "off" };
  return h("label.field", h("span.label", label), h(rows ? "textarea.code" : "input.code", props));
}

/** @param {(typeof files)[number]} file */
function fileLine(file) {
  function onclick() {
    focusOn("#documents");
    return update(() => (files = files.filter((each) => each !== file)));
  }
  return h(
    "li",
    file.name,
    " ",
    h("button.link", { onclick, "aria-label": `Remove ${file.name}` }, "Remove"),
  );
}

const inputs = () => [
  h(
    "section.card",
    h("h2", "1. Keys that you trust"),
    h(
      "p.hint",
      "Use a copy from before the auction, or one that reached you by another way than the documents.",
    ),
    picker("File of the operator's keys", addKeys),
    field("The operator's keys", "keys", 3),
    field("The monitor's key (optional)", "monitorKeys"),
  ),
  h(
    "section.card",
    h("h2", { id: "documents", tabindex: -1 }, "2. Documents"),
    h(
      "p.hint",
      "Receipts, statements of bids, inclusion proofs, commitments, signed results and the monitor's documents. Give them together, so that each is checked against the others.",
    ),
    picker("Choose files, or drop them on this page", addFiles),
    files.length > 0 && h("ul.chosen", files.map(fileLine)),
    field("Or paste a document", "pasted", 3),
  ),
  h(
    "section.card",
    h("h2", "3. The lottery (optional)"),
    field("Lottery seed, from the final results", "seed"),
    field("IDs of CMUs or applications, with commas between", "entrants"),
    h("p.hint", "Each ID's lottery number is worked out. The lower comes first."),
  ),
];

addEventListener(
  "dragover",
  (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
);
addEventListener("drop", (event) => {
  const dropped = [...(event.dataTransfer?.files ?? [])];
  if (!dropped.length) return;
  event.preventDefault();
  update(() => addFiles(dropped));
});
mount(document.getElementById("checker"), () => [
  h("div.stack", inputs()),
  h(
    "section.stack",
    { id: "verdicts", "aria-labelledby": "findings", "aria-busy": String(pending > 0) },
    h("h2", { id: "findings" }, "Findings"),
    h("div", { "aria-live": "polite" }, pending ? h("p.loading", "Checking…") : outcome.summary),
    !pending && outcome.cards?.(),
  ),
]);
update();
