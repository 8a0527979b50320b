// The register's commands: what each is called, and the dialog that gives it.

import { linesReceipt } from "../desk/lines_receipt.js";
import { Problem, write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { button } from "../parts/form.js";
import { sentence } from "../parts/format.js";
import { underLabels } from "../parts/labelled.js";
import { facts } from "../parts/page.js";
import { documentIn, ITEMS, schemaFields, shapeOf, typedOf } from "./schema_fields.js";
import { labelOf, transferWords } from "./words.js";

const TITLES = {
  "create-agreements": "Enter an auction held elsewhere",
  correct: "Correct the entry",
  "record-provider": "Record a provider's details",
  "admit-entrant": "Admit a secondary entrant",
  "record-t1-auction": "Record a T-1 auction",
  "extend-long-stop": "Extend the long-stop date",
  "record-dsr-test": "Record a DSR test",
  "apply-sanction": "Apply the sanction",
  "record-remedial-plan": "Record a remedial plan",
  "reject-performance-day": "Reject a performance day",
  "strike-out-warning": "Strike out a warning",
  "strike-out-stress-period": "Strike out a stress period",
  "request-transfer": "Ask for a transfer",
  "withdraw-request": "Withdraw a request",
  "record-indices": "Record monthly figures",
  "record-warning": "Record a warning",
  "record-stress-event": "Record stress periods",
  "call-spot-test": "Call a spot test",
  "record-spot-test": "Record a spot test",
  "request-spot-test": "Ask for a spot test",
  "notify-performance-day": "Notify a performance day",
  "run-month": "Run a month",
  "run-over-delivery": "Run a year's over-delivery",
  "strike-out-award": "Strike out the award",
  "announce-t1-volume": "Announce the T-1 volume",
  "record-dsr-metering": "Record DSR readings",
  "record-dsr-output": "Work out DSR's output",
  "strike-out-dsr-component": "Strike out a component",
  "record-instrument": "Record an instrument",
  "record-downgrade": "Record a downgrade",
  "notify-downgrade": "Give notice of a downgrade",
  "notify-substitution": "Give notice of substitution",
  "release-instrument": "Release the instrument",
  "draw-credit-support": "Record a drawing",
  "record-service": "Record a document as given",
  "give-address-for-service": "Give an address",
  "record-address-for-service": "Record an address",
  "request-reconsideration": "Dispute it",
  "record-dispute": "Record a dispute",
  "decide-dispute": "Decide the dispute",
  "record-exclusion": "Record an opt-out or default",
  "withdraw-exclusion": "Withdraw an opt-out or default",
  "record-components": "Name the components",
  "record-auction-dates": "Record an auction's dates",
  "apply-as-entrant": "Apply as an entrant",
  "decide-entrant": "Decide the application",
};
const GRAVE = /^(apply-sanction|give-termination|terminate|cancel|strike-out|suspend|reject|draw)/;
const SMALL_FORM = 4;

export const titleOf = (name) => TITLES[name] ?? sentence(name);

function requestLines({ type, command, given, led_to: effects }) {
  if (type !== "register.requested") return [];
  const said = Object.entries(given)
    .filter(([, value]) => value !== null && (typeof value !== "object" || value.length > 0))
    .map(
      ([key, value]) =>
        `${labelOf(key)}: ${[value]
          .flat()
          .map((each) => each.technology ?? each)
          .join(", ")}`,
    );
  const isMatched = effects.some((name) => /transfer_entered|agreement_amended/.test(name));
  const text =
    command === "request-transfer"
      ? `${transferWords(given)}. ${isMatched ? "Both sides have asked, so it is entered" : "It waits for the other side"}`
      : said.join(". ");
  return [{ subject: titleOf(command), text: `${text}.` }];
}

export const receipts = linesReceipt("Request", requestLines);

/** Sends `document`. Gives what a dialog does once it has closed. */
export async function send(book, path, title, document) {
  book.outcome = null;
  const answer = await write("POST", `/register/${path}`, document).catch(underLabels(labelOf, ITEMS));
  await book.refresh();
  if (book.role === "bidder") return () => book.live && receipts.show(book.live, answer);
  book.outcome = [
    `${title}:`,
    answer.led_to.length
      ? "It is in the register."
      : "The register already held this, so nothing has changed.",
  ];
}

/**
 * Asks for one command. `fixed` is sent and not asked for, and `start` fills in fields. With `changesOnly`, what is
 * left as it started is not sent. `only`, `omit` and `need` name keys. `says` and `path` replace the command's own.
 * `options` limits a key to a list of values.
 */
export function give(book, name, options = {}) {
  const {
    title = titleOf(name),
    fixed = {},
    start,
    changesOnly,
    omit = [],
    need = [],
    path = `commands/${name}`,
  } = options;
  const whole = shapeOf(book.commands[name]);
  const asked = Object.entries(whole.properties).filter(
    ([key]) => !(key in fixed) && !omit.includes(key) && (options.only?.includes(key) ?? true),
  );
  const offered = asked.map(([key, each]) => [key, { ...each, enum: options.options?.[key] ?? each.enum }]);
  const shape = { ...whole, properties: Object.fromEntries(offered), required: [...whole.required, ...need] };
  const [typed, before] = [
    typedOf(shape, start),
    changesOnly ? documentIn(shape, typedOf(shape, start)) : {},
  ];
  const isChanged = ([key, value]) => JSON.stringify(value) !== JSON.stringify(before[key]);
  const about = options.about ?? Object.entries(fixed).map(([key, value]) => [labelOf(key), String(value)]);
  const body = () => [
    h("p", options.says ?? whole.description.replaceAll("`", "")),
    about.length > 0 && facts(about),
    schemaFields(shape, typed),
    h(
      "datalist",
      { id: "providers" },
      book.summary.value.providers.map((value) => h("option", { value })),
    ),
  ];
  confirmThen(
    { title, body, tone: GRAVE.test(name) ? "danger" : "primary", wide: asked.length > SMALL_FORM },
    () => {
      const now = documentIn(shape, typed) ?? {};
      for (const key of Object.keys(before).filter((each) => !(each in now))) {
        if (shape.properties[key].type !== "object")
          throw new Problem({ detail: `${labelOf(key)} can be changed, but not emptied.` });
        now[key] = {};
      }
      if (asked.length && !Object.keys({ ...now, ...fixed }).length)
        throw new Problem({ detail: "Nothing is filled in." });
      const given = Object.entries(now).filter(isChanged);
      return send(book, path, title, { ...Object.fromEntries(given), ...fixed });
    },
  );
}

/** A button for a command, or nothing if this reader may not give it. `of` tells one row's from another's. */
export function offer(book, name, { label, style, of, ...options } = {}) {
  if (!book.commands[name]) return null;
  const text = label ?? options.title ?? titleOf(name);
  const props = {
    class: [style, GRAVE.test(name) && "grave"].filter(Boolean).join(" "),
    "aria-label": of && `${text}: ${of}`,
  };
  return button(text, () => give(book, name, options), props);
}
