// The masthead's Help link, and which page of the manual it leads to.

import { h } from "./dom.js";

/** @typedef {"bidder" | "auctioneer" | "monitor" | "public"} Seat */

/**
 * By the page's module, and then by the seat. A seat that is not named gets the public's.
 * @type {Record<string, Partial<Record<Seat, string>>>}
 */
const FOR_PAGES = {
  home: { public: "/manual" },
  sign_in: { public: "/manual/bidder#before-the-day" },
  welcome: { public: "/manual/bidder#before-the-day" },
  account: { public: "/manual/bidder#before-the-day" },
  people: { public: "/manual/getting-ready#people" },
  new_auction: { public: "/manual/auctioneer#creating-an-auction" },
  new_round: { public: "/manual/auctioneer#a-cfd-round" },
  new_prequalification: { public: "/manual/provider#running-prequalification" },
  register: { public: "/manual/provider#the-register", auctioneer: "/manual/provider#keeping-the-register" },
  agreement: { public: "/manual/provider#the-register", auctioneer: "/manual/provider#keeping-the-register" },
};

/** @type {Record<string, Record<Seat, string>>} */
const FOR_AUCTIONS = {
  capacity: {
    bidder: "/manual/bidder",
    auctioneer: "/manual/auctioneer",
    monitor: "/manual/monitor",
    public: "/manual/capacity-rules",
  },
  cfd: {
    bidder: "/manual/bidder#a-cfd-round",
    auctioneer: "/manual/auctioneer#a-cfd-round",
    monitor: "/manual/monitor#a-cfd-round",
    public: "/manual/cfd-rules",
  },
  prequalification: {
    bidder: "/manual/provider#applying",
    auctioneer: "/manual/provider#running-prequalification",
    monitor: "/manual/prequalification",
    public: "/manual/prequalification",
  },
};

let addresses = FOR_PAGES[document.body.dataset.page ?? ""];

/**
 * An auction's page calls this once it knows the auction's type.
 * @param {string} auctionType
 */
export function setHelp(auctionType) {
  addresses = FOR_AUCTIONS[auctionType];
}

/**
 * It opens beside a working page, so that nobody leaves a round or a half-filled form to read it.
 * @param {Seat} [seat]
 */
export function helpLink(seat = "public") {
  const href = addresses?.[seat] ?? addresses?.public ?? "/manual";
  if (!document.body.dataset.page) return h("a", { href }, "Help");
  return h("a", { href, target: "_blank" }, "Help", h("span.unseen", " (opens in a new tab)"));
}
