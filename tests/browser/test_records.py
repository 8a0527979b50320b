"""Receipts, proofs, reports and the what-if, as each seat gets them from its page."""

import re

from playwright.sync_api import expect

from tests.browser.stage import HTML, check, dialog, press, row, saved, tab
from tests.support.commands import clockfall
from tests.support.rounds import pass_deadline, quick_round_file, seal, to_bidding
from tests.support.server import ok


def download_every_sheet(page):
    """Returns their names. One that the server refused would never arrive."""
    buttons = tab(page, "Records").get_by_role("button", name=re.compile(": CSV$")).all()
    return [saved(page, button.get_attribute("aria-label")).stem.partition("-")[2] for button in buttons]


def test_what_the_pages_save_proves_the_result_with_no_server(stage, server, auctioneer):
    ok(server.user("bidder", "Alder").bid("A1", "52.10"))
    console, bidder, monitor = stage.seat("auctioneer"), stage.seat("bidder", "Alder"), stage.seat("monitor")
    press(console, "Note an irregularity")
    dialog(console).get_by_label("Company").select_option("Birch")
    dialog(console).get_by_label("What happened").fill(HTML)
    press(console, "Record the note")
    expect(monitor.get_by_role("row").filter(has_text="Irregularity noted.")).to_contain_text(HTML)
    assert download_every_sheet(bidder) == ["bids", "units", "announcements", "feed"]
    expect(bidder.get_by_text("Once the results are final.")).to_be_visible()
    server.play_out()

    what_if = tab(monitor, "What if")
    press(what_if, "Clear it again")
    expect(what_if.get_by_role("alert")).to_contain_text("Give a change")
    what_if.get_by_label("Add to every point").fill("100")
    what_if.get_by_label("Birch").check()
    press(what_if, "Clear it again")
    changed = {"shift_mw": "100", "without": "Birch"}
    answer = ok(server.user("monitor").get("comparison", params=changed))
    expect(row(what_if, "Clearing price")).to_contain_text(
        f"£{answer['before']['price']}£{answer['after']['price']}"
    )
    expect(what_if).to_contain_text("Birch is left out.")
    check(monitor, "what-if")

    ok(auctioneer.act("release-provisional"))
    ok(auctioneer.act("finalise"))
    receipts, proofs = saved(bidder, "Signed receipts"), saved(bidder, "Inclusion proofs")
    trusted = [
        "--key",
        saved(bidder, "Download the keys"),
        "--commitment",
        saved(bidder, "Download the commitments"),
    ]
    assert download_every_sheet(bidder)[3:5] == ["results", "awards"]
    row(tab(bidder, "Bid history"), "A1").get_by_role("button").click()
    clockfall("check-receipt", proofs, saved(bidder, "Inclusion proof"), *trusted)
    tab(monitor, "Records")
    clockfall("verify", saved(monitor, "Audit bundle"), "--receipt", receipts, *trusted)
    assert "Birch" in saved(monitor, "Final results: Download").read_text()
    with monitor.expect_popup() as report:
        monitor.get_by_role("link", name="Monitor's report: Open").click()
    expect(report.value.get_by_text(HTML)).to_be_visible()


def test_a_cfd_rounds_records_wait_for_the_close(stage, server):
    auctioneer = to_bidding(server, quick_round_file())
    ok(seal(server.user("bidder", "Alder", "ar5"), "A1", "48.10"))
    monitor = stage.seat("monitor", auction_id="ar5")
    assert download_every_sheet(monitor) == ["applications", "feed"]
    expect(monitor.get_by_text("Once the sealed bids are opened.")).to_have_count(2)
    pass_deadline(server)
    ok(auctioneer.act("finalise"))
    assert saved(monitor, "Final results: Download").name == "ar5-final-results.html"
    assert download_every_sheet(monitor) == ["applications", "bids", "results", "awards", "outcomes", "feed"]
    what_if = tab(monitor, "What if")
    what_if.get_by_label("2029/30").fill("5,000,000")
    press(what_if, "Clear it again")
    expect(what_if.get_by_role("table", name="Awards that change")).to_contain_text("Lost")
    check(monitor, "cfd-what-if")
