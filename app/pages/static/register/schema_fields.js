// A form's fields from the JSON Schema of a command, so that the two cannot drift apart.

import { Problem } from "../parts/api.js";
import { h } from "../parts/dom.js";
import { plain } from "../parts/exact.js";
import { bound, button, choice, field, tick } from "../parts/form.js";
import { fromField } from "../parts/london.js";
import { labelOf } from "./words.js";

const [YEAR, MONTH] = ["As in 2027/28.", "As in 2027-10."];
const SPELT = "Spelt as it is in Clockfall, or that company will not see the request.";
const HINTS = {
  delivery_year: YEAR,
  base_winter: "As in 2022/23. Only a T-4 or T-3 price needs it.",
  low_carbon: "Whether the CMU is, or must be, declared low carbon.",
  month: MONTH,
  weighting_month: `${MONTH} By default, that of the year's last run.`,
  period: "The half-hour of the day, from 1.",
  received_on: "If it came before today.",
  from_provider: SPELT,
  to_provider: SPELT,
  from_cmu_id: "Only to pass on an earlier transfer.",
  alfco_mwh: "By default, it is worked out.",
  penalties_received_gbp: "By default, all that was charged.",
  rating: "A long-term rating, as in A- or A3.",
  sovereign_rating: "Only for an insurer, or a security arrangement.",
  approved: "A clearing or approved bank, or a guarantor with an independent assessment.",
  terms: "The name of a set. By default, those of that year's T-1 prequalification.",
  simulated: "It then binds only transitional agreements.",
  notified_mwh: "Only for a transmission-connected CMU.",
  output_reduced_mw: "Only where that was the cause.",
  recipient: "Only for delivery in person.",
};
// One of each list, for its heading and its buttons.
export const ITEMS = {
  awards: "award",
  term_steps: "step",
  unsuccessful: "unsuccessful CMU",
  stress_periods: "stress period",
  units: "meter row",
  warnings: "warning",
  responses_mwh: "response",
  cpi: "CPI month",
  demand_gwh: "demand month",
  weighting_factors: "weighting factor",
  periods: "settlement period",
  dsr_metering: "reading",
  components: "component",
  component_ids: "component ID",
  emails: "email address",
};
const LONGEST_LINE = 200;

/** With no references, and no "or null". A map of months becomes a list of its entries. */
export function shapeOf(schema, definitions = schema.$defs) {
  const { anyOf, $ref, ...own } = schema;
  if (anyOf) return shapeOf({ ...anyOf.find(({ type }) => type !== "null"), ...own }, definitions);
  if ($ref) return shapeOf({ ...definitions[$ref.split("/").at(-1)], ...own }, definitions);
  if (own.type === "array") return { ...own, items: shapeOf(own.items, definitions) };
  if (own.type !== "object") return own;
  if (!own.properties) {
    const properties = { month: { type: "string" }, figure: own.additionalProperties };
    return {
      type: "array",
      isMap: true,
      items: { type: "object", properties, required: ["month", "figure"] },
    };
  }
  const properties = Object.entries(own.properties).map(([key, each]) => [key, shapeOf(each, definitions)]);
  return { ...own, properties: Object.fromEntries(properties), required: own.required ?? [] };
}

/** What the fields hold at the start: `given`, as text, and one item in each list that needs one. */
export function typedOf(shape, given, isNeeded = true) {
  if (shape.type === "array")
    return (given ?? (isNeeded ? [undefined] : [])).map((each) => typedOf(shape.items, each));
  if (shape.type !== "object") return String(given ?? "");
  const part = ([key, each]) => [key, typedOf(each, given?.[key], shape.required.includes(key))];
  return Object.fromEntries(Object.entries(shape.properties).map(part));
}

/** The document that was typed. What is empty is left out. */
export function documentIn(shape, typed) {
  if (shape.type === "object") {
    const parts = Object.entries(shape.properties).map(([key, each]) => [key, documentIn(each, typed[key])]);
    const given = parts.filter(([, value]) => value !== undefined);
    return given.length ? Object.fromEntries(given) : undefined;
  }
  if (shape.type === "array") {
    const items = typed.map((each) => documentIn(shape.items, each)).filter((each) => each !== undefined);
    return items.length ? (shape.isMap ? mapOf(items) : items) : undefined;
  }
  const text = typed.trim();
  if (!text) return undefined;
  if (shape.type === "boolean") return text === "true";
  if (shape.type === "integer") return Number(text);
  if (shape.format === "date-time") return fromField(text);
  return shape.pattern ? plain(text) : text;
}

function mapOf(entries) {
  const repeated = entries.find(({ month }, at) => entries.findIndex((each) => each.month === month) < at);
  if (repeated) throw new Problem({ detail: `${repeated.month} is here twice. Give it once.` });
  return Object.fromEntries(entries.map(({ month, figure }) => [month, figure]));
}

function inputOf(shape, key) {
  if (shape.type === "integer") return { type: "number", min: shape.minimum, max: shape.maximum };
  if (shape.format) return shape.format === "date" ? { type: "date" } : { type: "datetime-local", step: 1 };
  if (shape.pattern) return { inputmode: "decimal" };
  if (shape.maxLength > LONGEST_LINE) return { tag: "textarea", rows: 2, maxlength: shape.maxLength };
  return { maxlength: shape.maxLength, list: /provider$|^company$/.test(key) && "providers" };
}

function listFields(shape, items, key) {
  const name = ITEMS[key] ?? "item";
  function item(_, at) {
    const title = `${labelOf(name)} ${at + 1}`;
    const remove = h(
      "div.buttons",
      button(`Remove ${name} ${at + 1}`, () => items.splice(at, 1), { class: "small" }),
    );
    if (shape.items.type === "object")
      return h("fieldset.nested", h("legend", title), schemaFields(shape.items, items[at]), remove);
    const unit = shape.items.format ? ", London time" : shape.items.pattern ? ", MWh" : "";
    return h(
      "div.fields",
      field(`${title}${unit}`, "", { ...inputOf(shape.items, key), ...bound(items, at) }),
      remove,
    );
  }
  const add = button(`Add ${name} ${items.length + 1}`, () => items.push(typedOf(shape.items)), {
    class: "small",
  });
  return h(
    "fieldset.wide",
    h("legend", labelOf(key)),
    items.map(item),
    items.length < (shape.maxItems ?? Infinity) && h("div.buttons", add),
  );
}

function tickFields(choices, ticked, key) {
  function one([id, words]) {
    const set = ({ target }) => (target.checked ? ticked.push(id) : ticked.splice(ticked.indexOf(id), 1));
    return tick(`${words[0].toUpperCase()}${words.slice(1)}`, { checked: ticked.includes(id), oninput: set });
  }
  return h("fieldset.wide.close", h("legend", labelOf(key)), Object.entries(choices).map(one));
}

function oneField(shape, typed, key, isNeeded, isEnforced) {
  const label = `${labelOf(key)}${isNeeded ? "" : ", optional"}`;
  if (shape["x-choices"]) return tickFields(shape["x-choices"], typed[key], key);
  if (shape.type === "array") return listFields(shape, typed[key], key);
  if (shape.type === "object") {
    if (isNeeded) return h("fieldset.nested.wide", h("legend", label), schemaFields(shape, typed[key]));
    // A field that is folded away cannot show the browser's complaint, so the server makes it.
    return h("details.nested.wide", h("summary", label), schemaFields(shape, typed[key], false));
  }
  const hint =
    HINTS[key] ?? (typeof shape.default === "string" && `By default, ${shape.default.replaceAll("_", " ")}.`);
  const props = { required: isNeeded && isEnforced, hint, ...bound(typed, key) };
  const options =
    shape.type === "boolean"
      ? [
          ["true", "Yes"],
          ["false", "No"],
        ]
      : shape.enum?.map((value) => [value, /[A-Z]/.test(value) ? value : labelOf(value)]);
  if (options) return choice(label, key, [["", isNeeded ? "Choose one" : "Not given"], ...options], props);
  return field(label, key, { ...inputOf(shape, key), ...props });
}

export function schemaFields(shape, typed, isEnforced = true) {
  const one = ([key, each]) => oneField(each, typed, key, shape.required.includes(key), isEnforced);
  const reasonLast = Object.entries(shape.properties).toSorted(
    ([a], [b]) => (a === "reason") - (b === "reason"),
  );
  return h("div.fields.command", reasonLast.map(one));
}
