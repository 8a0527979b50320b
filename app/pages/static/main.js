// Starts a page: finds out who is here, draws the navigation, and hands over to the page's own module.

import { session, whoIsHere, write } from "./parts/api.js";
import { h, mount, redraw } from "./parts/dom.js";
import { form } from "./parts/form.js";
import { helpLink } from "./parts/help.js";
import { problemNotice } from "./parts/notice.js";
import { signInAddress, stopPage } from "./parts/page.js";

// The address, the label, and the roles that see it. With no roles, everyone does.
const NAVIGATION = [
  ["/", "Auctions"],
  ["/register", "Capacity register"],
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

// On a phone, the links that have the class "in-menu" show only while the menu is open.
let menuIsOpen = false;

function link(href, ...label) {
  return h("a.in-menu", { href, "aria-current": href === location.pathname && "page" }, label);
}

function navigation() {
  const { me } = session;
  const shown = NAVIGATION.filter(([, , ...roles]) => !roles.length || roles.includes(me?.role));
  return [
    h("button.menu", { "aria-expanded": String(menuIsOpen), onclick: () => (menuIsOpen = !menuIsOpen) }, "Menu"),
    shown.map(([href, label]) => link(href, label)),
    h("span.spacer"),
    helpLink(me?.role),
    me
      ? [link("/account", me.name, h("small", me.company ?? me.role)), signOut("Sign out")]
      : h("a", { href: signInAddress(), "aria-current": location.pathname === "/sign-in" && "page" }, "Sign in"),
  ];
}

async function start() {
  const [page] = await Promise.all([import(`./pages/${document.body.dataset.page}.js`), whoIsHere()]);
  session.viewOnly =
    Boolean(session.me?.view_only) && ["auction", "register"].includes(document.body.dataset.page);
  mount(document.getElementById("navigation"), navigation);
  return page.default(session.me);
}

async function startOrSayWhyNot() {
  try {
    return await start();
  } catch (problem) {
    const again =
      problem.status !== 404 && h("p", h("button", { onclick: () => location.reload() }, "Try again"));
    const title = problem.status === 404 ? "Not found" : "This page could not be shown";
    return stopPage(title, problemNotice(problem), again, h("p", h("a", { href: "/" }, "See all auctions")));
  }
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

if (document.body.dataset.page) {
  const view = await startOrSayWhyNot();
  mount(document.getElementById("main"), () =>
    session.ended ? h("div", { key: "ended" }, signedOut()) : view(),
  );
  // The page may have said which help fits it.
  redraw();
} else {
  // The server has written the manual's page, which can be read even if it cannot say who is here.
  await whoIsHere().catch(() => {});
  mount(document.getElementById("navigation"), navigation);
}
