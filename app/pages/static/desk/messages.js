// Messages between the auctioneer and the companies, in any kind of log.

import { session, write } from "../parts/api.js";
import { focusOn, h } from "../parts/dom.js";
import { button, choice, field, form } from "../parts/form.js";
import { count } from "../parts/format.js";
import { dayAndTime } from "../parts/london.js";
import { empty, notice } from "../parts/notice.js";
import { card, columns, remembered } from "../parts/page.js";
import { vocabularyOf } from "./vocabulary.js";

const EVERYONE = "*";

function route({ company, from_auctioneer: fromAuctioneer, by }, { party, operator }) {
  return fromAuctioneer
    ? `${by} (${operator}) to ${company ?? `all ${party}s`}`
    : `${by} (${company}) to the ${operator}`;
}

/** Gives the `tab`, and a `notice` of the latest unread message. The auctioneer's needs the `companies`. */
export function messages(live, companies) {
  const isAuctioneer = live.role === "auctioneer";
  const names = vocabularyOf(live);
  const { party, operator, submission } = names;
  const all = live.gathered((event) => (event.type === "message_sent" ? [event] : []));
  const store = remembered(`read ${live.me.id} ${live.auction.id}${session.actingFor ?? ""}`, "localStorage");
  const incoming = (message) => message.from_auctioneer !== isAuctioneer;
  let readUpTo = store.get() ?? 0;
  const unread = () => all().filter((message) => incoming(message) && message.position > readUpTo);
  const markRead = () => unread().length && store.set((readUpTo = all().at(-1).position));
  let to = "";

  const send = form(async ({ text }, element) => {
    const company = isAuctioneer && to !== EVERYONE ? to.slice(1) : null;
    await write("POST", `${live.path}/messages`, { text, company });
    // Unless the next one has been begun.
    if (element.elements.text.value === text) element.elements.text.value = "";
  });

  function reply({ company }) {
    to = `=${company}`;
    focusOn("textarea[name=text]");
  }

  function composer() {
    const text = field("Message", "text", { tag: "textarea", rows: 4, maxlength: 4000 });
    if (!isAuctioneer)
      return card(
        `Write to the ${operator}`,
        send("Send", text, h("p.hint", `No other ${party} sees it. A message is not a ${submission}.`)),
      );
    const each = companies.value?.companies.map(({ name }) => [`=${name}`, name]) ?? [];
    const options = [["", "Choose who gets it"], [EVERYONE, `All ${party}s`], ...each];
    const whom = choice("To", "to", options, {
      required: true,
      value: to,
      oninput: ({ target }) => (to = target.value),
    });
    return card("Write a message", send(to === EVERYONE ? `Broadcast to all ${party}s` : "Send", whom, text));
  }

  const item = (message) =>
    h(
      "li",
      { key: message.position, class: incoming(message) && "incoming" },
      h(
        "div.message-head",
        h("strong", route(message, names)),
        h("span.muted", dayAndTime(message.received_at)),
      ),
      h("p.prose", message.text),
      isAuctioneer &&
        incoming(message) &&
        button("Reply", () => reply(message), {
          class: "small",
          "aria-label": `Reply to ${message.company}`,
        }),
    );

  function view() {
    if (!document.hidden) markRead();
    const list = all().length
      ? h("ol.messages", all().toReversed().map(item))
      : empty(live.caughtUp ? "No messages yet." : "Loading…");
    return columns([composer()], [card("Messages", list)]);
  }

  return {
    tab: {
      id: "messages",
      label: "Messages",
      make: () => view,
      badge: () => unread().length && `${unread().length} new`,
    },
    notice() {
      const found = unread();
      if (!found.length || location.hash === "#messages") return null;
      const title =
        found.length > 1
          ? `${count(found.length, "message")} from the ${operator}. The latest:`
          : `From the ${operator}:`;
      return notice("info", title, found.at(-1).text, button("Mark as read", markRead, { class: "link" }));
    },
  };
}
