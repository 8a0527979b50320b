// The auctioneer's actions. Each says what it will do, asks for its reason, and is confirmed.

import { Problem, write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { h } from "../parts/dom.js";
import { button, field } from "../parts/form.js";
import { sentence } from "../parts/format.js";
import { empty, notice } from "../parts/notice.js";
import { card } from "../parts/page.js";

/** Asks for one action. Its description is as for `actionsCard`. */
export function take(live, name, action) {
  const {
    label = sentence(name),
    says,
    ifMock,
    fields,
    read,
    grave,
    typeId,
    wide,
    reasonSeenBy = "the auctioneer and the monitor",
  } = action;
  const opened = live.auction;
  const body = () => [
    says && h("p", says),
    opened.mock && ifMock && notice("warn", "This mock is public too.", ifMock),
    fields?.(opened),
    field("Reason", "reason", {
      maxlength: 4000,
      hint: `It goes into the log, and is seen by ${reasonSeenBy}.`,
    }),
    typeId && field(`To confirm, type the auction's ID: ${opened.id}`, "id", { autocapitalize: "none" }),
  ];
  confirmThen({ title: label, tone: grave ? "danger" : "primary", body, wide }, async (values) => {
    if (typeId && values.id.trim() !== opened.id)
      throw new Problem({ detail: `That is not this auction's ID, ${opened.id}.` });
    live.adopt(
      await write("POST", `${live.path}/actions/${name}`, {
        reason: values.reason,
        ...read?.(values, opened),
      }),
    );
  });
}

/**
 * Offers what the server says is possible now. `actions` describes each by name: `{ label, says, ifMock,
 * fields(auction), read(values, auction), main, grave, typeId, wide, hidden }`. One that is not described is offered
 * with a reason alone.
 */
export function actionsCard(live, actions, below) {
  function offer(name) {
    const action = actions[name] ?? {};
    const props = { key: name, class: action.main ? "primary" : action.grave && "grave" };
    return button(action.label ?? sentence(name), () => take(live, name, action), props);
  }
  return () => {
    const possible = (live.auction.actions ?? []).filter((name) => !actions[name]?.hidden);
    const [usual, grave] = [false, true].map((kind) =>
      possible.filter((name) => Boolean(actions[name]?.grave) === kind),
    );
    const buttons = h("div.buttons", usual.map(offer), h("span.spacer"), grave.map(offer));
    return card(
      "Actions",
      live.auction.actions?.length ? buttons : empty("Nothing more can be done to this auction."),
      below?.(),
    );
  };
}
