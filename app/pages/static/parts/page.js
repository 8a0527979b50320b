// The pieces that a page is laid out with.

import { session } from "./api.js";
import { h } from "./dom.js";

export function card(title, ...body) {
  const [heading, ...beside] = [title].flat();
  return h("section.card", h("div.card-head", h("h2", heading), beside), body);
}

/** Pairs of a term and its value. A pair that is false is left out. */
export function facts(pairs, style = "rows") {
  const shown = pairs.map((pair) => pair && h("div", h("dt", pair[0]), h("dd", pair.slice(1))));
  return h(`dl.facts.${style}`, shown);
}

export const columns = (...sides) =>
  h(
    "div.columns",
    sides.map((side) => h("div.stack", side)),
  );

/** A whole page that says why there is nothing more to see. */
export function stopPage(title, ...body) {
  return () => h("div.page.narrow", h("h1", title), body);
}

export function signInAddress() {
  const here = location.pathname;
  return ["/", "/sign-in", "/welcome"].includes(here)
    ? "/sign-in"
    : `/sign-in?next=${encodeURIComponent(here)}`;
}

/** Where to go after signing in. Only a page of this site will do. */
export function nextAddress() {
  const next = new URLSearchParams(location.search).get("next") ?? "";
  return /^(\/[\w%~-][\w.%~-]*)+$/.test(next) ? next : "/";
}

export function enrolmentPage() {
  const href = `/account?next=${encodeURIComponent(location.pathname)}`;
  return stopPage(
    "Set up an authenticator first",
    h(
      "p",
      "This page needs a sign-in with a passkey or an authenticator app. Setting one up takes a minute.",
    ),
    h("p", h("a.button.primary", { href }, "Set up an authenticator")),
  );
}

/** A page to show instead, unless `me` has one of these roles. */
export function barred(me, ...roles) {
  if (!me)
    return stopPage("Sign in first", h("p", h("a.button.primary", { href: signInAddress() }, "Sign in")));
  if (!roles.length) return null;
  if (!roles.includes(me.role)) {
    return stopPage("This page is not for your role", h("p", `It is for the ${roles.join(" and the ")}.`));
  }
  return me.totp_needed ? enrolmentPage() : null;
}

/** Kept in this tab across a reload, and forgotten on signing out. Storage that is refused is done without. */
export function remembered(name, place = "sessionStorage") {
  return {
    get() {
      try {
        return JSON.parse(window[place].getItem(name));
      } catch {
        return null;
      }
    },
    set(value) {
      try {
        window[place].setItem(name, JSON.stringify(value));
      } catch {
        // Full, or turned off.
      }
    },
  };
}

/** The browser asks before the page is left, while `isUnsent()`. */
export function guardUnsent(isUnsent) {
  const wouldLose = () => isUnsent() && !session.leaving && !session.ended;
  addEventListener("beforeunload", (event) => wouldLose() && event.preventDefault());
}

/** Leaves a page that has just signed someone in. */
export function onward(me) {
  location.replace(me.totp_needed ? `/account?next=${encodeURIComponent(nextAddress())}` : nextAddress());
}
