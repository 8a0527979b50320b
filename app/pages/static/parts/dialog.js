// Modal dialogs. The browser's own element holds the focus inside, and gives it back afterwards.

import { h, mount, redraw } from "./dom.js";
import { button, form } from "./form.js";
import { notice, problemNotice } from "./notice.js";
import { guardUnsent } from "./page.js";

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

function toldIfAwaiting(problem) {
  if (problem.code !== "awaiting_approval") throw problem;
  const view = (close) => () => [problemNotice(problem), h("div.buttons", button("Done", close))];
  return () => openDialog("A second auctioneer is needed", view);
}

/** Asks before `work(values)` is done. `body` is a view of what it will do, and of any fields. */
export function confirmThen({ title, label = title, tone = "primary", body, wide }, work) {
  return openDialog(
    title,
    (close) => {
      const view = form(async (values) => {
        const after = await Promise.resolve(work(values)).catch(toldIfAwaiting);
        close();
        if (typeof after === "function") after();
      });
      return () => view({ label, tone, beside: button("Go back", close) }, body());
    },
    { wide },
  );
}

/** For what cannot be shown again. Until `isKept()`, closing it asks first. `make(done)` returns the body's view. */
export function openOnce(title, make, { isKept, wide }) {
  let [asking, isOpen] = [false, true];
  guardUnsent(() => isOpen && !isKept());
  function held() {
    asking = !isKept();
    redraw();
    return asking;
  }
  const body = (close) => {
    const view = make(() => held() || close());
    const anyway = h("p", button("Close without keeping it", close, { class: "grave" }));
    return () => [
      view(),
      asking && !isKept() && notice("warn", "You have not kept this.", "It is not shown again.", anyway),
    ];
  };
  openDialog(title, body, { wide, held, onClose: () => (isOpen = false) });
}

/** Shows a link or a token that cannot be shown again. With `asks`, it is not closed unless it has been copied. */
export function showSecret(title, label, secret, advice, { asks = false } = {}) {
  let [copied, kept] = ["", !asks];
  const copy = () =>
    Promise.resolve()
      .then(() => navigator.clipboard.writeText(secret))
      .then(
        () => ([copied, kept] = ["Copied.", true]),
        () => (copied = "Select the text, and copy it yourself."),
      );
  const input = h("input.code", {
    readonly: true,
    value: secret,
    onfocus: ({ target }) => target.select(),
    oncopy: () => (kept = true),
  });
  const view = (close) => () => [
    h("p", advice),
    h("label.field", h("span.label", label), input),
    h(
      "div.buttons",
      button("Copy", copy, { class: "primary" }),
      button("Done", close),
      h("span", { role: "status" }, copied),
    ),
  ];
  openOnce(title, view, { isKept: () => kept });
}
