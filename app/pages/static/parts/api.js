// The public API. Whatever goes wrong is thrown as a Problem, with a sentence to show.

import { redraw } from "./dom.js";
import { remembered } from "./page.js";

const PATIENCE_MS = 20_000;
const SLOW_WORK_MS = 300_000;
const IS_DEMO = "demo" in document.body.dataset;

export const session = { me: null, ended: false, leaving: false, actingFor: null, viewOnly: false };

export class Problem extends Error {
  constructor({ detail, code = "invalid_value", status = 422, rule = null, errors = [], choices }) {
    super(detail);
    Object.assign(this, { detail, code, status, rule, errors, choices });
  }

  /** True if a write may have counted, though no answer said so. */
  get unsure() {
    return this.status === 0 || this.status >= 500;
  }
}

async function fileIn(response) {
  const saying = response.headers.get("content-disposition");
  const [, name, encoded] = /filename(?:="(.+)"|\*=UTF-8''(.+))/.exec(saying);
  return new File([await response.blob()], name ?? decodeURIComponent(encoded));
}

async function send(method, path, body, headers = {}, { slow = false, asFile = false } = {}) {
  // A large upload gets longer: ten seconds a megabyte.
  const patienceMs = (slow ? SLOW_WORK_MS : PATIENCE_MS) + Math.ceil((body?.size ?? body?.length ?? 0) / 100);
  const csrf = session.me && { "X-CSRF-Token": session.me.csrf_token };
  const acting = session.actingFor && { "Acting-For": encodeURIComponent(session.actingFor) };
  let response, text;
  try {
    response = await fetch(`/api/v1${path}`, {
      method,
      body,
      headers: { ...(body && { "Content-Type": "application/json" }), ...csrf, ...acting, ...headers },
      signal: AbortSignal.timeout(patienceMs),
    });
    if (response.ok && asFile) return await fileIn(response);
    text = await response.text();
    if (response.ok) return text ? JSON.parse(text) : null;
  } catch {
    throw new Problem({
      status: 0,
      code: "no_answer",
      detail: "The server did not answer. Check your connection.",
    });
  }
  if (response.headers.get("content-type")?.includes("problem+json")) throw new Problem(JSON.parse(text));
  const detail = `The server could not be reached (error ${response.status}).`;
  throw new Problem({ status: response.status, code: "no_answer", detail });
}

/** Tabs that sit in different seats of the demo take turns with the cookie. */
const inTurn = (work) => (IS_DEMO && navigator.locks ? navigator.locks.request("cookie", work) : work());
const takeSeat = (role) => fetch(`/demo/${encodeURIComponent(role)}`, { redirect: "manual" });

/** A tab of the demo keeps its seat from page to page, whichever tab had the cookie last. */
async function inOwnSeat() {
  const [kept, named] = [remembered("demo seat"), new URLSearchParams(location.search).get("seat")];
  if (named) kept.set(named);
  const me = await send("GET", "/me");
  if (!me.email?.endsWith("@demo.invalid") || me.role === (kept.get() ?? me.role)) return me;
  await takeSeat(kept.get());
  return send("GET", "/me");
}

export async function whoIsHere() {
  if (!("cookie" in document.body.dataset)) return;
  try {
    session.me = await (IS_DEMO ? inTurn(inOwnSeat) : send("GET", "/me"));
  } catch (problem) {
    if (problem.status !== 401) throw problem;
  }
}

export function endSession() {
  Object.assign(session, { me: null, ended: true });
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  redraw();
}

/** A browser has one cookie. If another tab has replaced it, this one goes on only as the same person. */
async function asSamePerson(request) {
  try {
    return await request();
  } catch (problem) {
    if (problem.code !== "csrf_failed" || !session.me) throw problem;
    if (IS_DEMO) await takeSeat(session.me.role);
    const me = await send("GET", "/me", undefined, { "X-CSRF-Token": "" });
    if (me.id !== session.me.id) throw problem;
    session.me.csrf_token = me.csrf_token;
    return request();
  }
}

async function ask(...parts) {
  try {
    return await inTurn(() => asSamePerson(() => send(...parts)));
  } catch (problem) {
    if (session.me && ["unauthenticated", "csrf_failed"].includes(problem.code)) endSession();
    throw problem;
  }
}

export function read(path, headers, options) {
  return ask("GET", path, undefined, headers, options);
}

export const readFile = (path) => read(path, {}, { slow: true, asFile: true });

const bodyOf = (content) => (content instanceof Blob ? content : JSON.stringify(content));

/** A preview or a valuation. It stores nothing, so it leaves the key of an unanswered write alone. */
export function tryOut(path, content, headers) {
  return ask("POST", path, bodyOf(content), headers, { slow: content instanceof Blob });
}

/** A write that does no harm if it is repeated, and so needs no key. */
export const writeRepeatable = (path, content) => ask("POST", path, bodyOf(content));

let unanswered = null;

/** `content` is a document or a file. Repeating a write that got no answer reuses its key, so it counts once. */
export async function write(method, path, content, headers) {
  const body = bodyOf(content);
  if (unanswered?.what !== `${method} ${path}` || unanswered.body !== body) {
    const key = [...crypto.getRandomValues(new Uint32Array(4))].map((part) => part.toString(16)).join("-");
    unanswered = { what: `${method} ${path}`, body, key };
  }
  try {
    const answer = await ask(method, path, body, { "Idempotency-Key": unanswered.key, ...headers });
    // Nothing has been done, so no caller may go on as if it had.
    if (answer?.approval_id) throw new Problem({ ...answer, status: 202, code: "awaiting_approval" });
    unanswered = null;
    return answer;
  } catch (problem) {
    if (!problem.unsure) unanswered = null;
    throw problem;
  }
}
