// Forms and their fields.

import { Problem, session } from "./api.js";
import { h, redraw } from "./dom.js";
import { notice, problemNotice } from "./notice.js";

/**
 * `work(values, element)` runs on submit, never twice at once. What it throws is shown, and the fields keep
 * what was typed. The view takes the button's label (or `{ label, tone, beside }`), then the fields.
 */
export function form(work, { clearsOnEdit = false } = {}) {
  let [busy, problem] = [false, null];

  async function onsubmit(event) {
    event.preventDefault();
    if (busy) return;
    const element = event.target;
    const values = Object.fromEntries(new FormData(element));
    [busy, problem] = [true, null];
    redraw();
    try {
      await work(values, element);
    } catch (error) {
      problem = error;
    }
    busy = false;
    redraw();
    if (problem) element.querySelector("[role=alert]")?.scrollIntoView({ block: "nearest" });
  }

  return (button, ...fields) => {
    const { label, tone = "primary", beside } = typeof button === "string" ? { label: button } : button;
    // Not `disabled`, which would throw the focus away.
    const submit = h(`button.${tone}`, { "aria-disabled": busy && "true" }, label);
    return h(
      "form",
      { onsubmit, oninput: clearsOnEdit && (() => (problem = null)), method: "post" },
      fields,
      problemNotice(problem),
      session.viewOnly && notice("info", "", "Your seat is view-only, so you cannot send this."),
      h("div.buttons", !session.viewOnly && submit, beside),
    );
  };
}

function labelled(label, hint, control) {
  return h("label.field", h("span.label", label), hint && h("span.hint", hint), control);
}

/** A field is required unless it says otherwise. */
export function field(label, name, { hint, tag = "input", ...props } = {}) {
  return labelled(label, hint, h(tag, { name, required: true, autocomplete: "off", ...props }));
}

/** `options` are values, or pairs of a value and its label. */
export function choice(label, name, options, { hint, chosen, ...props } = {}) {
  const option = ([value, text = value]) =>
    h("option", { key: value, value, selected: value === chosen }, text);
  return labelled(
    label,
    hint,
    h(
      "select",
      { name, ...props },
      options.map((item) => option([item].flat())),
    ),
  );
}

/** The properties of a field whose value is `owner[key]`. */
export function bound(owner, key) {
  return { value: owner[key] ?? "", oninput: ({ target }) => (owner[key] = target.value) };
}

export function tick(label, props) {
  return h("label.tick", h("input", { type: "checkbox", ...props }), h("span", label));
}

export function button(label, onclick, props = {}) {
  return h("button", { type: "button", onclick, ...props }, label);
}

/** A length of time, typed as minutes or as minutes:seconds. */
export function lengthField(label, name, props) {
  return field(label, name, { pattern: "\\d+(:[0-5]\\d)?", title: "Minutes, or minutes:seconds", ...props });
}

export function lengthText(seconds) {
  return `${Math.floor(seconds / 60)}${seconds % 60 ? `:${String(seconds % 60).padStart(2, "0")}` : ""}`;
}

export function secondsIn(text) {
  const [minutes, seconds = 0] = text.split(":").map(Number);
  if (minutes + seconds > 0 && minutes * 60 + seconds <= 86_400) return minutes * 60 + seconds;
  throw new Problem({ detail: `A length must be from 0:01 to 1440 minutes, and ${text} is not.` });
}
