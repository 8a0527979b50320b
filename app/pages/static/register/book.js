// The register as one reader knows it: what has been read, and the way to give a command.

import { read } from "../parts/api.js";
import { h } from "../parts/dom.js";
import { button } from "../parts/form.js";
import { Live } from "../parts/live.js";
import { toField } from "../parts/london.js";
import { notice } from "../parts/notice.js";
import { Resource } from "../parts/resource.js";

// The stream does not tell a provider of the other side's request, or of a new statement.
const EVERY_MS = 20_000;

export class Book {
  /** The register's log, for those who are signed in. It is there once something has been entered. */
  live = null;
  /** What the operator's last command did, as a title and a sentence. */
  outcome = null;
  #resources = [];

  static async open(me) {
    const book = Object.assign(new Book(), { me, role: me?.role ?? "public" });
    book.summary = book.resource("", { everyMs: EVERY_MS });
    const writes = ["bidder", "auctioneer"].includes(book.role);
    const [found] = await Promise.all([
      writes && read("/register/commands"),
      book.#follow(),
      book.summary.loaded,
    ]);
    if (!book.summary.value) throw book.summary.problem;
    book.commands = found?.commands ?? {};
    return book;
  }

  get isStaff() {
    return ["auctioneer", "monitor"].includes(this.role);
  }

  /** In London, by the server's clock. */
  get today() {
    return toField(this.summary.value.server_time).slice(0, 10);
  }

  /** A part of the register, read again after each command. */
  resource(part, options = { everyMs: this.role === "bidder" && EVERY_MS }) {
    const resource = new Resource(`/register${part}`, options);
    this.#resources.push(resource);
    return resource;
  }

  async refresh() {
    await Promise.all([this.#follow(), ...this.#resources.map((each) => each.refresh())]);
  }

  async #follow() {
    if (this.live || !this.me) return;
    const log = await read("/auctions/register").catch(() => null);
    if (!log || this.live) return;
    this.live = new Live(log, this.me);
    // Each command is one of these, whatever number of entries follows it.
    const isCommand = ({ type }) => ["register.instructed", "register.requested"].includes(type);
    this.live.listen((event) => isCommand(event) && this.refresh());
  }

  outcomeNotice() {
    const dismiss = button("Dismiss", () => (this.outcome = null), { class: "link" });
    return this.outcome && h("div.outcome", notice("good", ...this.outcome, dismiss));
  }
}
