// The telephone desk (Guidelines 3.3): check the caller's code, then bid for that company and no other.

import { write } from "../parts/api.js";
import { confirmThen } from "../parts/dialog.js";
import { focusOn, h, ticking } from "../parts/dom.js";
import { choice, field, form } from "../parts/form.js";
import { timeLeft } from "../parts/format.js";
import { notice } from "../parts/notice.js";
import { card, columns, remembered } from "../parts/page.js";

const PROCEDURE = [
  "Ask which company is calling, and choose it.",
  "Ask for the next unused code on their sheet. Do nothing for a caller who cannot give it.",
  "Enter the bid, and read the confirmation back word for word.",
  "Submit when the caller agrees, and give them the reference.",
];

/**
 * `sheetFor(call, headers)` gives the type's way of bidding: `{ view, foot, unsent, focus, stop }`.
 * Returns the `tab`, and the `foot` of the page.
 */
export function telephoneDesk(live, companies, sheetFor) {
  const store = remembered(`call ${live.me.id} ${live.auction.id}`);
  const lines = live.gathered((event) =>
    ["call_opened", "code_sheet_replaced"].includes(event.type) ? [event] : [],
  );
  let [call, sheet, company, ended] = [null, null, "", null];

  function begin(opened) {
    store.set((call = opened));
    [sheet, ended] = [sheetFor(call, { "Telephone-Call": call.call_id }), null];
  }

  // The company's bids leave the screen with the call.
  function finish(how) {
    const lost = sheet.unsent() ? " Edits that had not been submitted were dropped." : "";
    ended = `The call with ${call.company} ${how}.${lost}`;
    sheet.stop();
    [call, sheet, company] = [null, null, ""];
    store.set(null);
  }

  const isOver = ({ ends_at: endsAt }) => Date.parse(endsAt) <= live.now();
  live.listen((event) => {
    if (call && event.type === "call_ended" && event.call_id === call.call_id) finish("has ended");
    if (call && isOver(call)) finish("reached its ten minutes. Ask for their next code to go on");
  });
  if (store.get() && !isOver(store.get())) begin(store.get());

  const open = form(async (values) => {
    try {
      begin(await write("POST", `${live.path}/telephone-calls`, values));
    } catch (problem) {
      document.querySelector("#panel-telephone [name=code]")?.select();
      throw problem;
    }
    await sheet.focus();
  });

  async function hangUp() {
    await write("DELETE", `${live.path}/telephone-calls/${call?.call_id}`).catch((problem) => {
      if (problem.code !== "no_such_call") throw problem;
    });
    if (call) finish("has ended");
    const next = () => focusOn("#panel-telephone select");
    next();
    return next;
  }

  const warning = () => h("p", "There are edits that have not been submitted. They will not count.");
  const end = form(() =>
    sheet.unsent() ? confirmThen({ title: "End the call", tone: "danger", body: warning }, hangUp) : hangUp(),
  );
  const remaining = ticking(
    "span",
    "muted",
    () => call && `ends in ${timeLeft(Date.parse(call.ends_at) - live.now())}`,
  );

  function nextLine() {
    if (!company || !live.caughtUp) return "The next unused one on their sheet.";
    const last = lines().findLast((event) => event.company === company);
    return `Ask for line ${(last?.line ?? 0) + 1} of sheet ${last?.sheet ?? 1}.`;
  }

  function answering() {
    const names = [["", "Choose a company"], ...(companies.value?.companies.map(({ name }) => name) ?? [])];
    const fields = [
      choice("Company", "company", names, {
        required: true,
        value: company,
        oninput: ({ target }) => (company = target.value),
      }),
      field("Verification code", "code", { inputmode: "numeric", hint: nextLine() }),
    ];
    return columns(
      [card("Take a call", ended && notice("info", "", ended), open("Check the code", fields))],
      [
        card(
          "Procedure",
          h(
            "ol",
            PROCEDURE.map((step) => h("li", step)),
          ),
          h("p.hint", "A call covers one company, for ten minutes at most."),
        ),
      ],
    );
  }

  function view() {
    if (!call) return answering();
    const head = [
      `On a call with ${call.company}`,
      remaining(),
      h("span.spacer"),
      end({ label: "End the call", tone: "grave" }),
    ];
    return card(head, sheet.view());
  }

  return {
    tab: { id: "telephone", label: "Telephone desk", make: () => view, badge: () => call && "on a call" },
    foot: () => sheet?.foot(),
  };
}
