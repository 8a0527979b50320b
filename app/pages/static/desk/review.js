// The review step, and the receipt after it, in any type of auction.

import { openDialog } from "../parts/dialog.js";
import { focusOn, h, redraw } from "../parts/dom.js";
import { button } from "../parts/form.js";
import { time } from "../parts/london.js";
import { notice, problemNotice } from "../parts/notice.js";
import { reference } from "./receipt.js";

export const script = (text) => h("p.script", h("strong", "Say: "), `“${text}”`);
export const doubt = (text) => h("div.doubt", h("strong", "Warning: "), text);

/**
 * `what` names the bids, as in "2 bids", and `body()` says what they will do. `obstacle()` is why they cannot be
 * sent now, if they cannot. `send()` gives the receipt, and `received(receipt, close)` its view. `after` is
 * the notice above it. With a `call`, it is a script for the operator.
 */
export function reviewDialog({ call, what, body, obstacle, send, received, after, onClose }) {
  let [busy, problem, receipt, receiptView] = [false, null, null, null];
  let couldSubmit = false;
  // An answer that was lost can always be asked for again: the same key gets the same receipt.
  const barred = () => (busy || problem?.unsure ? null : obstacle());

  async function submit(close) {
    if (busy || barred()) return;
    [busy, problem] = [true, null];
    redraw();
    try {
      receipt = await send();
      receiptView = received(receipt, close);
    } catch (error) {
      problem = error;
    }
    busy = false;
    if (receipt) focusOn("dialog:last-of-type h2");
  }

  function outcome() {
    if (problem?.unsure) {
      const advice = " Submit again to find out: they cannot count twice.";
      return notice("bad", "These bids may or may not have counted.", problem.detail, advice);
    }
    if (problem) return problemNotice(problem, "Refused: these bids were not submitted.");
    couldSubmit ||= !barred();
    return (
      barred() &&
      (couldSubmit ? notice("bad", "These bids were not submitted.", barred()) : notice("warn", "", barred()))
    );
  }

  const reviewing = (close) => [
    body(),
    call && script("Is that correct, and do you want me to submit it?"),
    h(
      "div.buttons",
      h("div.outcome", outcome()),
      button(
        busy ? "Submitting…" : `${call ? "Caller confirms: submit" : "Submit"} ${what}`,
        () => submit(close),
        {
          class: "primary",
          "aria-disabled": (busy || Boolean(barred())) && "true",
        },
      ),
      button("Go back", () => busy || close()),
    ),
  ];
  const told = () =>
    call
      ? script(`That was received at ${time(receipt.received_at)}. Your reference is ${reference(receipt)}.`)
      : after;
  openDialog(
    () => (receipt ? "Receipt" : call ? "Read this back to the caller" : "Review your bids"),
    (close) => () => (receipt ? h("div.stack", told(), receiptView()) : reviewing(close)),
    { wide: true, held: () => busy, onClose: () => onClose?.(receipt) },
  );
}
