"""From a register to a finished auction, with groups, email and passkeys."""

import re

import pytest
from playwright.sync_api import expect

from app.capacity.sheets.cmus import read_cmus
from app.settings import Settings
from tests.browser.stage import (
    HTML,
    Stage,
    act,
    check,
    connection,
    dialog,
    enter,
    give,
    press,
    price,
    row,
    saved,
    submit_edits,
    tab,
)
from tests.support.accounts import PASSWORD
from tests.support.clocks import HandClock
from tests.support.files import SHARED, capacity_file
from tests.support.mail import mail_server
from tests.support.rounds import quick_round_file, to_bidding
from tests.support.server import eventually, ok
from tests.support.sheets import as_csv

WOOD = {"name": "Wood", "companies": ["Alder", "Birch"]}
REGISTER_HEADER = ["CMU ID", "Name of Applicant", "CM Unit Category", "De Rated Capacity"]
REGISTER_HEADER += [
    "CMU confirmed entry into Auction",
    "Duration of Capacity Agreement in First Bidding Round",
]


def register():
    if (real := SHARED / "data/t4-2027-28-entrants.csv").exists():
        return real.read_bytes()
    companies = [f"CONRAD ({n}) LIMITED" if n < 12 else f"Company {n}" for n in range(251)]
    kinds = ("Existing Generating CMU", "New Build Generating CMU")
    return as_csv(
        [
            REGISTER_HEADER,
            *([f"U{n}", name, kinds[n % 2], "173", "Yes", "1"] for n, name in enumerate(companies)),
        ]
    )


def create_with_a_group(page, takers):
    page.goto("/new-auction")
    page.get_by_label("Name").fill("T-4")
    page.get_by_role("textbox", name=re.compile("^ID")).fill("t4")
    page.get_by_label("Round 1 opens").fill("2024-02-27T10:00")
    give(page, "Register or sheet", register())
    expect(page.get_by_text(f"Inferred to be price takers: {takers} CMUs")).to_be_visible()
    press(page, "Make a group")
    dialog(page).get_by_label("Name of the group").fill("Conrad")
    dialog(page).get_by_label("Find a company").fill("conrad")
    press(dialog(page), "Include all 12 found")
    check(page, "group-form")
    press(dialog(page), "Confirm the group")
    press(page, "Preview")
    page.get_by_label("Find a CMU, company or status").fill("inferred")
    expect(page.get_by_text(f"1 to 20 of {takers}")).to_be_visible()
    check(page, "preview")
    press(page, "Create this auction")
    expect(page.get_by_text("Invite people for 240 bidders")).to_be_visible()
    check(page, "console")


def invite_everyone(page, cmus):
    """Two for each company. The first Conrad company's two are the group's."""
    companies = sorted({cmu.company for cmu in cmus}, key=lambda name: "CONRAD" not in name)
    rows = [
        [f"p{n}.{seat}@example.org", f"Trader {n}.{seat}", "Conrad" if n == 0 else company]
        for n, company in enumerate(companies)
        for seat in (1, 2)
    ]
    page.goto("/people")
    press(page, "Add by spreadsheet")
    give(page, "Spreadsheet", as_csv([["Email", "Name", "Company"], *rows]))
    press(dialog(page), "Add them all")
    expect(dialog(page)).to_contain_text(re.compile("Sending 502.invitations by email"))
    press(dialog(page), "Done")
    contact = tab(page, "Email")
    contact.get_by_label("Support telephone number").fill("020 7946 0000")
    press(contact, "Save the number")
    expect(contact).to_contain_text("Saved.")
    check(page, "contact")


def join_with_a_passkey(page, link):
    devtools = page.context.new_cdp_session(page)
    devtools.send("WebAuthn.enable")
    options = {
        "protocol": "ctap2",
        "transport": "internal",
        "hasUserVerification": True,
        "isUserVerified": True,
    }
    devtools.send("WebAuthn.addVirtualAuthenticator", {"options": options})
    page.goto(link)
    page.get_by_label("New password", exact=False).first.fill(PASSWORD)
    page.get_by_label("New password again").fill(PASSWORD)
    press(page, "Set password and sign in")
    press(page, "Add a passkey")
    assert len(re.findall(r"(?:[A-Z2-7]{4}-){3}", saved(page, "Download them").read_text())) == 10
    check(page, "recovery-codes")
    press(page, "I have kept them")
    expect(page.get_by_role("heading", name="Auctions")).to_be_visible()
    press(page, "Sign out")
    page.get_by_role("link", name="Sign in").click()
    expect(page.get_by_text("020 7946 0000")).to_be_visible()
    page.get_by_label("Email address").fill("p0.1@example.org")
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")
    expect(page.get_by_text("To use your passkey")).to_be_visible()
    press(page, "Sign in")
    expect(page.get_by_role("heading", name="Auctions")).to_be_visible()


@pytest.fixture
def mailed(chromium, start_server, tmp_path):
    with mail_server() as mailbox:
        server = start_server(
            Settings(data_dir=tmp_path / "data", **mailbox.settings), HandClock(running=True)
        )
        # A passkey needs a host name.
        server.url = server.url.replace("127.0.0.1", "localhost")
        yield (stage := Stage(chromium, server)), mailbox
        stage.close()
        assert stage.errors == []


def test_from_the_register_to_a_finished_auction(mailed):
    stage, mailbox = mailed
    server, found = stage.server, read_cmus(register())
    conrads = [cmu for cmu in found.units if "CONRAD" in cmu.company]
    taker = next(cmu.cmu_id for cmu in conrads if not cmu.price_maker)
    auctioneer, trader = stage.signed_in("auctioneer"), stage.window()
    create_with_a_group(auctioneer, len(found.inferred_price_takers))
    invite_everyone(auctioneer, found.units)
    eventually(lambda: len(set(mailbox.recipients)) == 502, 120)
    join_with_a_passkey(trader, mailbox.link_for("p0.1@example.org"))

    press(enter(trader), f"Query {taker}")
    dialog(trader).get_by_label("What is wrong?").fill(f"It has a memorandum. {HTML}")
    press(dialog(trader), "Send the query")
    entry = tab(enter(auctioneer), "Entry")
    entry.get_by_label("Find a CMU").fill("queried")
    expect(row(entry, taker)).to_contain_text("It has a memorandum.")
    check(auctioneer, "entry")
    press(entry, f"Correct {taker}")
    dialog(auctioneer).get_by_role("combobox", name="Price status", exact=True).select_option("Price maker")
    dialog(auctioneer).get_by_label("Reason").fill("Price Maker Memorandum")
    check(auctioneer, "correct")
    press(dialog(auctioneer), "Correct it")
    expect(trader.get_by_text(f"Corrected: {taker}.")).to_be_visible()
    expect(trader.get_by_role("button", name=re.compile(f"Confirm {len(conrads)}.CMUs"))).to_be_visible()
    check(trader, "review")
    press(trader, re.compile(r"Confirm \d+.CMUs"))
    press(dialog(trader), "Confirm")
    expect(trader.get_by_text(f"{len(conrads)} of {len(conrads)} confirmed")).to_be_visible()
    expect(tab(trader, "Telephone codes")).to_contain_text("020 7946 0000")
    ready = tab(auctioneer, "Readiness")
    ready.get_by_label("Find a bidder").fill("conrad")
    expect(row(ready, "Conrad")).to_contain_text(f"1 of 21Yes{len(conrads)} of {len(conrads)}")
    check(auctioneer, "readiness")
    press(ready, "Remind Conrad")
    press(dialog(auctioneer), "Send it by email")
    assert "Follow the link" in mailbox.text_for("p0.2@example.org", "not yet ready")
    press(dialog(auctioneer), "Done")

    server.open_round()
    tab(trader, "Bids")
    for cmu in conrads:
        price(trader, cmu.cmu_id).fill("72" if cmu.cmu_id == taker else "20")
    check(trader, "group-bids")
    submit_edits(trader)
    monitor = server.user("monitor")
    [submission] = monitor.events("bids_accepted")
    units = monitor.units()
    assert len({units[bid["cmu_id"]]["company"] for bid in submission["bids"]}) == 12
    server.play_out()
    tab(auctioneer, "Console")
    act(auctioneer, "Release provisional results")
    act(auctioneer, "Finalise the results")
    awards = ok(server.public.get("results"))["awards"]
    owners = {award["cmu_id"]: award["company"] for award in awards}
    assert {owners.get(cmu.cmu_id) == cmu.company for cmu in conrads if cmu.cmu_id != taker} == {True}
    assert taker not in owners
    expect(tab(trader, "Results")).to_contain_text(
        re.compile(f"Your agreementsCapacity won.*MW{len(conrads) - 1}.CMUs")
    )
    assert mailbox.text_for("p0.1@example.org", "final results")


def test_a_member_watches_and_the_group_acts_for_it_in_a_cfd_round(stage, server):
    server.create(capacity_file(groups=[WOOD]))
    server.open_round()
    member = stage.seat("bidder", "Alder")
    ok(server.user("bidder", "Wood").bid("A1", "41.23"))
    expect(member.get_by_role("row", name=re.compile("A1"))).to_contain_text("£41.23")
    expect(member.get_by_text("Wood bids for your CMUs.")).to_be_visible()
    expect(member.locator("input.price")).to_have_count(0)
    check(member, "watching")
    expect(tab(member, "Bid history")).to_contain_text("£41.23")

    to_bidding(server, quick_round_file())
    trader = stage.seat("bidder", "Wood", auction_id="ar5")
    expect(trader.get_by_role("tabpanel")).to_contain_text("A2")
    trader.get_by_label("Wood is acting for").select_option("Birch")
    expect(trader.get_by_role("tabpanel")).to_contain_text("B1")
    expect(connection(trader)).to_have_text("Connected")
    check(trader, "acting")


def test_proposed_groups_wait_to_be_confirmed(stage, server):
    page = stage.signed_in("auctioneer")
    page.goto("/new-auction")
    page.get_by_label("Name").fill("T-4")
    page.get_by_role("textbox", name=re.compile("^ID")).fill("t4")
    page.get_by_label("Round 1 opens").fill("2024-07-01T09:00")
    rows = [
        [f"U{n}", f"C{n}", "Existing Generating CMU", "10", "Yes", "1", ("Wood", HTML)[n % 2]]
        for n in range(4)
    ]
    give(page, "Register or sheet", as_csv([[*REGISTER_HEADER, "Parent Company"], *rows]))
    press(page, "Confirm: Wood")
    check(page, "proposed")
    press(page, "Preview")
    expect(page.get_by_text("Rule 5.7.2")).to_be_visible()
    press(page, "Create this auction")
    entry = tab(page, "Entry")
    assert ok(server.user("monitor").get("entry"))["groups"] == [{"name": "Wood", "companies": ["C0", "C2"]}]

    newcomer = stage.seat("bidder", "Elm")
    press(entry, "Add a CMU")
    for label, text in {"CMU ID": "N1", "Company": "c1 Limited", "Capacity": "5", "Reason": "Appeal"}.items():
        dialog(page).get_by_label(label).fill(text)
    press(dialog(page), "Add it")
    dialog(page).get_by_label("is a different company from “C1”").check()
    press(dialog(page), "Add it")
    press(entry, "Correct N1")
    dialog(page).get_by_label("Company").fill("Elm")
    dialog(page).get_by_label("Reason").fill("Sold")
    press(dialog(page), "Correct it")
    expect(newcomer.get_by_text("Added: N1.")).to_be_visible()
    press(entry, "Update the parameters")
    dialog(page).get_by_label("Decrement").fill("2.50")
    dialog(page).get_by_label("Reason").fill("Direction")
    press(dialog(page), "Update them")
    expect(newcomer.get_by_text("The parameters were updated.")).to_be_visible()
    press(entry, "Correct by spreadsheet")
    give(page, "Spreadsheet", as_csv([["CMU ID", "Remove"], ["N1", "yes"]]))
    dialog(page).get_by_label("Reason").fill("Withdrawn")
    press(dialog(page), "Make these corrections")
    expect(newcomer.get_by_text("Removed: N1.")).to_be_visible()
    press(entry, "Dissolve: Wood")
    dialog(page).get_by_label("Reason").fill("Asked")
    press(dialog(page), "Dissolve it")
    expect(entry).to_contain_text("No group.")


def test_without_email_a_link_is_not_lost_by_closing_its_dialog(stage, server):
    server.create(capacity_file(groups=[WOOD]))
    page = stage.signed_in("auctioneer")
    page.goto("/people")
    press(page, "Invite a person")
    dialog(page).get_by_label("Name").fill(HTML)
    dialog(page).get_by_label("Email address").fill("one@example.org")
    dialog(page).get_by_label("Company").select_option("Cedar")
    press(dialog(page), "Make their link")
    expect(dialog(page)).to_contain_text("Their one-time link")
    page.keyboard.press("Escape")
    press(dialog(page), "Close without keeping it")
    press(page, f"Edit: {HTML}")
    dialog(page).get_by_label("Company").select_option("Wood")
    dialog(page).get_by_label("Seat").select_option("administrator")
    press(dialog(page), "Save")
    press(dialog(page), "Done")
    press(dialog(page), "Close without keeping it")
    press(page, "Reissue invitations")
    press(dialog(page), "Reissue invitations")
    link = saved(page, "Download the links").read_text().rpartition(",")[2].strip('"')
    press(dialog(page), "Done")
    check(page, "people")
    for name, shown in (("Groups", "Alder; Birch"), ("Changes", "Link reissued")):
        expect(tab(page, name)).to_contain_text(shown)
        check(page, name)

    administrator = stage.window()
    administrator.goto(link)
    expect(administrator.get_by_text("Wood")).to_be_visible()
