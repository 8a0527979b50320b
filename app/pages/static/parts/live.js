// One auction as this seat knows it, kept current over the websocket. It reconnects for ever, and catches up.

import { read, session } from "./api.js";
import { redrawSoon } from "./dom.js";
import { Resource } from "./resource.js";

const SIGNED_OUT = 4401;
// The server sends a heartbeat every few seconds. A slowed timer only looks later, and so drops nothing.
const SILENCE_MS = 16_000;
const LONGEST_WAIT_MS = 4000;

export class Live {
  /** "connecting", "live" or "lost". */
  connection = "connecting";
  /** Every event that this seat may see, oldest first, each with its `position`. */
  events = [];
  #listeners = new Set();
  #offsetsMs = [];
  #socket = null;
  #failures = 0;
  #heardAt = 0;
  #caughtUpAt = 0;
  #toldUpTo = null;

  constructor(auction, me) {
    Object.assign(this, { auction, me, role: me?.role ?? "public" });
    this.path = `/auctions/${encodeURIComponent(auction.id)}`;
    this.#setClock(auction.server_time);
    this.#connect();
    setInterval(() => this.#socket && performance.now() - this.#heardAt > SILENCE_MS && this.#lose(), 2000);
    addEventListener("offline", () => this.#lose());
    addEventListener("online", () => this.#connect());
  }

  /** The server's time in milliseconds. This computer's own clock plays no part. */
  now() {
    return performance.now() + Math.max(...this.#offsetsMs);
  }

  /** False while past events are still on their way. */
  get caughtUp() {
    return this.#toldUpTo !== null && this.events.length >= this.#caughtUpAt;
  }

  /** `listener` gets each event since the page opened, and a "heartbeat" or a "resync". Returns a way to stop. */
  listen(listener) {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** A part of the auction, read again after each event that `when` picks and after every reconnection. */
  resource(part, { when = () => true, ...options } = {}) {
    const resource = new Resource(`${this.path}/${part}`, options);
    this.listen((event) => {
      if (event.type === "resync" || (event.type !== "heartbeat" && when(event))) resource.refresh();
    });
    return resource;
  }

  /** A function that gives `rowsOf(event)` for every event so far, joined. Each event is looked at once. */
  gathered(rowsOf) {
    let [source, rows, done] = [this.events, [], 0];
    return () => {
      if (source !== this.events) [source, rows, done] = [this.events, [], 0];
      while (done < this.events.length) for (const row of rowsOf(this.events[done++])) rows.push(row);
      return rows;
    };
  }

  /** Reads every event afresh, for when the past may be seen otherwise than it was. */
  reread() {
    if (this.#socket) this.#hangUp();
    [this.events, this.#toldUpTo] = [[], null];
    this.#connect();
  }

  /** Takes an overview that came by REST, unless the socket has brought a later one. */
  adopt(auction) {
    if (Date.parse(auction.server_time) < Date.parse(this.auction.server_time)) return;
    this.auction = auction;
    this.#setClock(auction.server_time);
    redrawSoon();
  }

  // A message can only arrive late, so the best of the last few is the nearest to the truth.
  #setClock(serverTime) {
    this.#offsetsMs = [...this.#offsetsMs.slice(-3), Date.parse(serverTime) - performance.now()];
  }

  #tell(event) {
    for (const listener of this.#listeners) listener(event);
  }

  #connect() {
    if (this.#socket || session.ended) return;
    const acting = session.actingFor ? `&for=${encodeURIComponent(session.actingFor)}` : "";
    const address = `${location.origin.replace("http", "ws")}/api/v1${this.path}/stream?after=${this.events.length}${acting}`;
    const socket = (this.#socket = new WebSocket(address));
    this.#heardAt = performance.now();
    socket.onmessage = ({ data }) => this.#hear(JSON.parse(data));
    socket.onclose = ({ code }) => this.#lose(code === SIGNED_OUT);
  }

  #hangUp() {
    Object.assign(this.#socket, { onmessage: null, onclose: null }).close();
    this.#socket = null;
  }

  #lose(atOnce = false) {
    if (!this.#socket) return;
    this.#hangUp();
    this.connection = "lost";
    redrawSoon();
    // With jitter, so that a server which has just come back is not met by everyone at once.
    const waitMs = Math.min(LONGEST_WAIT_MS, 250 * 2 ** this.#failures++) * (0.5 + Math.random() / 2);
    setTimeout(() => this.#recover(), atOnce ? 0 : waitMs);
  }

  // Asking by REST finds out whether the session has ended, and keeps a page going where sockets are blocked.
  async #recover() {
    try {
      if (this.me) await read("/me");
      this.adopt(await read(this.path));
      this.#tell({ type: "resync" });
    } catch {
      // Still down. The socket will fail too, and that sets the next try.
    }
    this.#connect();
  }

  #hear(message) {
    this.#heardAt = performance.now();
    if (message.type === "snapshot") return this.#begin(message);
    if (message.type === "heartbeat") {
      this.#setClock(message.server_time);
      this.#tell(message);
      return redrawSoon();
    }
    if (message.type !== "event" || message.position <= this.events.length) return;
    const event = { ...message.event, position: message.position };
    this.events.push(event);
    if (message.auction) {
      this.auction = message.auction;
      this.#setClock(message.auction.server_time);
    }
    if (event.position > this.#toldUpTo) this.#tell(event);
    redrawSoon();
  }

  #begin({ role, company, outsider, position, auction }) {
    // The cookie is now somebody else's, and their events must not be mixed with these.
    if (this.me && (role !== this.role || company !== this.me.company)) return this.#lose();
    // A company that has been entered or removed is told another history.
    if ((this.outsider ?? outsider) !== (this.outsider = outsider)) return this.reread();
    if (position < this.events.length) return location.reload();
    [this.auction, this.connection, this.#failures, this.#caughtUpAt] = [auction, "live", 0, position];
    this.#toldUpTo ??= position;
    this.#offsetsMs = [];
    this.#setClock(auction.server_time);
    this.#tell({ type: "resync" });
    redrawSoon();
  }
}
