// Modal dialogs. The browser's own element holds the focus inside, and gives it back afterwards.

import { h, mount, redraw } from "./dom.js";
import { button, form } from "./form.js";

let context = () => null;
let opened = 0;

/** A line for the top of every dialog, since a dialog hides the page's own clock. */
export function setDialogContext(view) {
  context = view;
}

/** `make(close)` returns the body's view. `title` may be a function. `held()` keeps Escape from closing it. */
export function openDialog(title, make, { wide = false, onClose, held } = {}) {
  const element = document.createElement("dialog");
  const id = `dialog-${++opened}`;
  element.className = wide ? "wide" : "";
  element.setAttribute("aria-labelledby", id);
  const close = () => {
    if (!element.isConnected) return;
    element.close();
    element.remove();
    onClose?.();
    redraw();
  };
  // At once, or the next key could land before the focus has been put where it belongs.
  element.oncancel = (event) => {
    event.preventDefault();
    if (!held?.()) close();
  };
  element.onclose = close;
  const view = make(close);
  document.body.append(element);
  mount(element, () => [
    context(),
    h(
      "div.dialog-body",
      h("h2", { id, tabindex: -1 }, typeof title === "function" ? title() : title),
      view(),
    ),
  ]);
  element.showModal();
  // Never on a button: a second press of Enter must not confirm what has not been read.
  (element.querySelector("input:not([readonly]), select, textarea") ?? element.querySelector("h2")).focus();
  return element;
}

/** Asks before `work(values)` is done. `body` is a view of what it will do, and of any fields. */
export function confirmThen({ title, label = title, tone = "primary", body, wide }, work) {
  return openDialog(
    title,
    (close) => {
      const view = form(async (values) => {
        const after = await work(values);
        close();
        if (typeof after === "function") after();
      });
      return () => view({ label, tone, beside: button("Go back", close) }, body());
    },
    { wide },
  );
}

/** Shows a link or a token that cannot be shown again. */
export function showSecret(title, label, secret, advice) {
  let copied = "";
  const copy = () =>
    Promise.resolve()
      .then(() => navigator.clipboard.writeText(secret))
      .then(
        () => (copied = "Copied."),
        () => (copied = "Select the text, and copy it yourself."),
      );
  const input = h("input.code", { readonly: true, value: secret, onfocus: ({ target }) => target.select() });
  openDialog(title, (close) => () => [
    h("p", advice),
    h("label.field", h("span.label", label), input),
    h(
      "div.buttons",
      button("Copy", copy, { class: "primary" }),
      button("Done", close),
      h("span", { role: "status" }, copied),
    ),
  ]);
}
