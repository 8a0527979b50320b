"""Each page and tab, at both widths, with HTML in every name: WCAG 2.2 AA, no overflow, text stays text."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.stage import (
    HTML,
    WIDE,
    check,
    check_tabs,
    dialog,
    faults_of,
    press,
    price,
    row,
    tab,
    type_keys,
)
from tests.support.files import ROOT, UNITS, capacity_file
from tests.support.server import ok


@pytest.fixture
def busy(server):
    """Round 2 is open. There have been bids, a refusal, messages and a telephone call."""
    units = [{**unit, "company": HTML} if unit["company"] == "Alder" else unit for unit in UNITS]
    auctioneer = server.create(capacity_file(name=HTML, note=HTML, units=units, mock=True))
    server.open_round()
    alder = server.user("bidder", HTML)
    ok(alder.bid("A1", "52.10"))
    ok(alder.amend("A3", {"price": "72", "years": 2}))
    ok(server.user("bidder", "Birch").bid("B1", "71"))
    assert alder.bid("A2", HTML).status_code == 422
    ok(alder.post("messages", {"text": HTML}))
    ok(auctioneer.post("messages", {"text": HTML}))
    code = ok(alder.get("verification-codes"))["codes"][0]
    call = ok(auctioneer.post("telephone-calls", {"company": HTML, "code": code}))
    ok(auctioneer.bid("A2", "20", headers={"Telephone-Call": call["call_id"]}))
    server.close_round()
    server.open_round()
    return auctioneer


def finish(server, auctioneer):
    server.play_out()
    ok(auctioneer.act("release-provisional", HTML))
    ok(auctioneer.act("finalise"))


def test_the_bidders_seat(stage, busy):
    page = stage.seat("bidder", HTML, HTML)
    expect(page.get_by_role("heading", level=1)).to_have_text(HTML)
    price(page, "A1").fill("68")
    price(page, "A2").fill("26")
    check_tabs(page)
    expect(tab(page, "Messages").get_by_text(HTML, exact=True)).to_have_count(2)
    tab(page, "Bids")
    price(page, "A2").fill("")
    for control in ("Change amendments for A3", "Go back", "Review and submit", "Submit 1 bid"):
        press(page, control)
        if control == "Submit 1 bid":
            expect(dialog(page)).to_contain_text("Receipt ID")
        if control != "Go back":
            check(page)


def test_the_auctioneers_seat(stage, server, busy):
    page = stage.seat("auctioneer", name=HTML)
    check_tabs(page, but=("Timetable", "Results", "Calculation"))
    tab(page, "Messages")
    press(page, "Reply to")
    type_keys(page, "Yes\t\n")
    expect(page.get_by_text(f"(auctioneer) to {HTML}")).to_be_visible()
    alder = server.user("bidder", HTML)
    assert alder.events("message_sent")[-1]["text"] == "Yes"
    assert [event["text"] for event in server.user("bidder", "Birch").events("message_sent")] == [HTML]

    desk = tab(page, "Telephone desk")
    desk.get_by_label("Company").select_option(HTML)
    expect(desk).to_contain_text("Ask for line 2 of sheet 1.")
    desk.get_by_label("Verification code").fill(ok(alder.get("verification-codes"))["codes"][0])
    press(desk, "Check the code")
    price(page, "A1").fill("50")
    check(page)
    page.goto("/people")
    expect(page.get_by_role("tab")).to_have_count(6)
    check_tabs(page)


def test_the_monitors_seat_shows_everything_and_writes_nothing(stage, server, busy):
    page, writes = stage.seat("monitor", name=HTML), []
    page.on("request", lambda request: request.method != "GET" and writes.append(request.url))
    feed = page.get_by_role("table", name="Events").locator("tbody tr")
    expect(feed).to_have_count(len(server.user("monitor").events()))
    expect(page.locator("polyline.supply")).to_have_count(1)
    page.get_by_role("combobox", name="Kind").select_option("Refusals")
    expect(feed).to_contain_text(["<img src=x"])
    page.get_by_role("combobox", name="Kind").select_option("Bids")
    page.get_by_role("combobox", name="Channel").select_option("Telephone")
    expect(feed).to_contain_text(["A2: Exit bid of £20.00"])
    page.reload()
    finish(server, busy)
    expect(page.get_by_text("Results finalised.")).to_be_visible()
    check_tabs(page, but=("Timetable",))
    page.goto("/people")
    for name in ("People", "Companies", "Sessions"):
        expect(tab(page, name).locator("tbody tr").first).to_be_visible()
    expect(page.locator("main form, main td button, main button.primary")).to_have_count(0)
    assert writes == []


def test_the_public_pages(stage, server, busy):
    page = stage.seat("public")
    expect(row(page.get_by_role("table", name="Announcements"), "2")).to_contain_text("1,080.000 MW300 MW")
    ok(busy.act("suspend"))
    expect(page.get_by_text("The auction is suspended.")).to_be_visible()
    check(page)
    ok(busy.act("resume"))
    finish(server, busy)
    expect(row(page, "A2")).to_contain_text(HTML)
    expect(row(page, "£55.00 to £50.00").first).to_be_visible()
    check(page)
    for address, status, heading in (
        ("/", 200, "Auctions"),
        ("/auctions/none", 404, "Not found"),
        ("/people", 200, "Sign in first"),
    ):
        assert page.goto(address).status == status
        expect(page.get_by_role("heading", level=1)).to_have_text(heading)
        check(page)


def test_the_check_can_fail(stage):
    page = stage.window()
    page.goto("/")
    expect(page.get_by_text("There is no auction yet.")).to_be_visible()
    page.evaluate("document.body.append(Object.assign(document.createElement('input'), { size: 400 }))")
    page.evaluate("document.body.lastChild.style.minWidth = '2000px'")
    assert [fault[:11] for fault in faults_of(page, [WIDE])] == ["1440: label", "1440: html "]


def test_no_script_or_style_is_long_or_writes_html():
    for path in (ROOT / "app/pages/static").rglob("*.*s"):
        text = path.read_text()
        assert len(text.splitlines()) <= 300, path
        assert not re.search(r"innerHTML|outerHTML|insertAdjacentHTML|parseFloat", text), path
