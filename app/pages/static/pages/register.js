// The register of agreements, from the reader's own seat.

import { keptFor } from "../desk/kept.js";
import { messages } from "../desk/messages.js";
import { asMember } from "../parts/acting.js";
import { h } from "../parts/dom.js";
import { number } from "../parts/format.js";
import { enrolmentPage } from "../parts/page.js";
import { tabs } from "../parts/tabs.js";
import { baselinesTab } from "../register/baselines.js";
import { Book } from "../register/book.js";
import { receipts } from "../register/commands.js";
import { creditTab } from "../register/credit.js";
import { deadlinesCard } from "../register/deadlines.js";
import { documentsTab } from "../register/documents.js";
import { entrantsTab } from "../register/entrants.js";
import { logTab } from "../register/log.js";
import { generalOffers, heldUpCard } from "../register/offers.js";
import { searchCard } from "../register/search.js";
import { settlementTab } from "../register/settlement.js";
import { statementsTab } from "../register/statements.js";
import { stressTab } from "../register/stress.js";
import { t1VolumeTab } from "../register/t1_volume.js";
import { awaitsUs, transfersTab } from "../register/transfers.js";

const SEATS = { public: "Public view", auctioneer: "Operator", monitor: "Auction monitor, read-only" };
const SEARCH = { id: "agreements", label: "Agreements", make: (book) => searchCard(book, "Agreements") };
const STRESS = { id: "stress", label: "Stress events", make: stressTab };
const T1_VOLUME = { id: "t1-volume", label: "T-1 volume", make: t1VolumeTab };

function counted(resource, key, passes, words) {
  const found = resource.value?.[key].filter(passes).length;
  return found && `${number(found)} ${words}`;
}

function mailOf({ role, live, summary }) {
  const companies = {
    get value() {
      return { companies: summary.value.providers.map((name) => ({ name })) };
    },
  };
  return live && role !== "monitor" ? messages(live, companies) : null;
}

function signedInTabs(book, mail) {
  const [deadlines, requests] = [book.resource("/deadlines"), book.resource("/transfer-requests")];
  const { isStaff, live, me, role } = book;
  return [
    !isStaff && {
      id: "own",
      label: "Your agreements",
      make: () => searchCard(book, "Your agreements", me.company),
    },
    isStaff && SEARCH,
    {
      id: "deadlines",
      label: "Deadlines",
      make: () => deadlinesCard(book, deadlines),
      badge: () => counted(deadlines, "deadlines", ({ overdue }) => overdue, "overdue"),
    },
    {
      id: "transfers",
      label: "Transfers",
      make: () => transfersTab(book, requests),
      badge: () => counted(requests, "requests", (each) => awaitsUs(book, each), "to answer"),
    },
    isStaff && { id: "settlement", label: "Settlement", make: settlementTab },
    { id: "statements", label: "Statements", make: statementsTab },
    STRESS,
    { id: "baselines", label: "DSR", make: baselinesTab },
    { id: "credit", label: "Credit", make: creditTab },
    { id: "documents", label: "Documents", make: documentsTab },
    { id: "entrants", label: "Entrants", make: entrantsTab },
    T1_VOLUME,
    !isStaff && { ...SEARCH, label: "All agreements" },
    role !== "monitor" && { id: "commands", label: "Other actions", make: () => () => generalOffers(book) },
    mail?.tab,
    live && (isStaff ? { id: "events", label: "Events", make: logTab } : receipts.tab(live)),
  ].filter(Boolean);
}

export default async function registerPage(person) {
  if (person?.totp_needed) return enrolmentPage();
  const { me, chooser } = asMember(person);
  const book = await Book.open(me);
  const mail = mailOf(book);
  const body = tabs(me ? signedInTabs(book, mail) : [SEARCH, STRESS, T1_VOLUME], book);
  return () =>
    h(
      "div.page.stack",
      h(
        "div.title-row",
        h("h1", "Register of agreements"),
        chooser ?? h("p.muted.prose", SEATS[book.role] ?? me.company),
      ),
      book.live && keptFor(book.live).notices(),
      book.outcomeNotice(),
      book.role === "bidder" && mail?.notice(),
      heldUpCard(book),
      body(),
    );
}
