// Starts a page: finds out who is here, draws the navigation, and hands over to the page's own module.

import { session, whoIsHere, write } from "./parts/api.js";
import { h, mount } from "./parts/dom.js";
import { form } from "./parts/form.js";
import { problemNotice } from "./parts/notice.js";
import { signInAddress, stopPage } from "./parts/page.js";

// The address, the label, and the roles that see it. With no roles, everyone does.
const NAVIGATION = [
  ["/", "Auctions"],
  ["/register", "Register"],
  ["/new-prequalification", "New prequalification", "auctioneer"],
  ["/new-auction", "New auction", "auctioneer"],
  ["/new-round", "New CfD round", "auctioneer"],
  ["/people", "People", "auctioneer", "monitor"],
];

const signOut = form(async () => {
  await write("DELETE", "/session").catch((problem) => {
    if (problem.status !== 401) throw problem;
  });
  session.leaving = true;
  sessionStorage.clear();
  location.assign("/");
});

function link(href, ...label) {
  return h("a", { href, "aria-current": href === location.pathname && "page" }, label);
}

function navigation() {
  const { me } = session;
  const shown = NAVIGATION.filter(([, , ...roles]) => !roles.length || roles.includes(me?.role));
  return [
    shown.map(([href, label]) => link(href, label)),
    h("span.spacer"),
    me
      ? [link("/account", me.name, h("small", me.company ?? me.role)), signOut("Sign out")]
      : link(signInAddress(), "Sign in"),
  ];
}

async function start() {
  const [page] = await Promise.all([import(`./pages/${document.body.dataset.page}.js`), whoIsHere()]);
  session.viewOnly =
    Boolean(session.me?.view_only) && ["auction", "register"].includes(document.body.dataset.page);
  mount(document.getElementById("navigation"), navigation);
  return page.default(session.me);
}

let view;
try {
  view = await start();
} catch (problem) {
  const again =
    problem.status !== 404 && h("p", h("button", { onclick: () => location.reload() }, "Try again"));
  const title = problem.status === 404 ? "Not found" : "This page could not be shown";
  view = stopPage(title, problemNotice(problem), again, h("p", h("a", { href: "/" }, "See all auctions")));
}

// Once a session has ended, what it could see does not stay on the screen.
const signedOut = stopPage(
  "You have been signed out",
  h(
    "p",
    "Your session has ended, or this browser has signed in again. Bids that have a receipt still stand.",
  ),
  h("p", h("a.button.primary", { href: signInAddress() }, "Sign in again")),
);
mount(document.getElementById("main"), () =>
  session.ended ? h("div", { key: "ended" }, signedOut()) : view(),
);
