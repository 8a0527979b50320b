import re

import pytest
from playwright.sync_api import expect

from tests.browser.stage import act, bar, check, connection, dialog, press, price, row, submit_edits, tab
from tests.support.server import ok


def test_a_whole_auction_with_two_bidders_the_auctioneer_and_the_monitor(stage, server):
    server.create()
    alder, birch = stage.seat("bidder", "Alder"), stage.seat("bidder", "Birch")
    auctioneer, monitor = stage.seat("auctioneer"), stage.seat("monitor")
    expect(bar(alder)).to_contain_text("Opens in")
    expect(row(auctioneer, "Birch")).to_contain_text("Connected Birch bidder")
    printed_code = tab(birch, "Telephone codes").locator(".code").first.inner_text()
    tab(birch, "Bids")

    # Round 1: a proxy bid and an amendment, in one submission.
    server.open_round()
    price(alder, "A1").fill("52.1")
    press(alder, "Add amendments for A3")
    dialog(alder).get_by_label("Below this price").fill("68")
    dialog(alder).get_by_label("The term becomes").select_option("switch")
    press(alder, "Add to the drafts")
    expect(row(alder, "A1")).to_contain_text("Leaves in round 5, when the price falls below £52.10.")
    expect(row(alder, "A3")).to_contain_text("150.000 MW for 1 year, in round 2")
    receipt = submit_edits(alder)
    assert "Exit bid of £52.10" in receipt
    assert "pre-refurbishment below £68.00" in receipt
    expect(row(alder, "A1")).to_contain_text("proxy, round 5")
    expect(monitor.get_by_role("row").filter(has_text="A1: Exit bid of £52.10")).to_contain_text("Web")

    # Birch loses its connection for a whole recess, and bids by telephone.
    birch.context.set_offline(True)
    expect(birch.get_by_role("alert")).to_contain_text("Connection lost")
    server.close_round()
    server.open_round()
    desk = tab(auctioneer, "Telephone desk")
    desk.get_by_label("Company").select_option("Birch")
    desk.get_by_label("Verification code").fill(printed_code)
    press(desk, "Check the code")
    price(auctioneer, "B1").fill("66.00")
    assert "Duty auctioneer (Telephone)" in submit_edits(auctioneer)
    press(desk, "End the call")
    expect(desk).to_contain_text("The call with Birch has ended.")
    birch.context.set_offline(False)
    expect(connection(birch)).to_have_text("Connected")
    expect(bar(birch)).to_contain_text("£70.00 to £65.00")
    expect(bar(birch)).to_contain_text("500 MW")
    expect(row(birch, "B1")).to_contain_text("Leaving this round")
    expect(row(tab(birch, "Bid history"), "Exit bid of £66.00")).to_contain_text("Duty auctioneerTelephone")

    # A suspension keeps the time that was left.
    server.advance(minutes=10)
    tab(auctioneer, "Console")
    act(auctioneer, "Suspend", "Fire alarm")
    expect(alder.get_by_text("The auction is suspended.")).to_be_visible()
    expect(alder.get_by_role("timer")).to_have_text(re.compile(r"^1[5-9]m"))
    expect(alder.get_by_role("main")).not_to_contain_text("Fire alarm")
    server.advance(hours=1)
    act(auctioneer, "Resume")
    expect(bar(alder)).to_contain_text(re.compile(r"Closes in1[5-9]m"))

    # At £50, 1,000 MW remain. A1's 300 MW would add less than they cost, so the floor stands.
    assert server.play_out() == "cleared"
    expect(row(alder, "A1")).to_contain_text("Awaiting results")
    expect(bar(alder)).to_contain_text("Cleared in the range£55.00 to £50.00")
    expect(alder.get_by_role("main")).not_to_contain_text("Clearing price")
    working = tab(monitor, "Calculation")
    expect(working).to_contain_text("Benefit: £16,250,000.00")
    expect(working).to_contain_text("Cost: £17,730,000.00")
    expect(working).to_contain_text(re.compile("extra MW, £15,630,000.00.*higher price, £2,100,000.00"))
    benefit, block, strip = (each.bounding_box()["width"] for each in working.locator(".amount rect").all())
    assert [block / benefit, strip / benefit] == pytest.approx([15.63 / 16.25, 2.1 / 16.25], abs=0.005)
    check(monitor, "calculation")

    act(auctioneer, "Release provisional results")
    expect(row(alder, "A1")).to_contain_text("Not awarded")
    results = tab(alder, "Results")
    expect(results).to_contain_text("Clearing price£50.00")
    expect(row(results, "A3")).to_contain_text("150.000 MW1 year£7,500,000.00Pre-Refurbishment CMU")
    expect(results).not_to_contain_text("Birch")

    act(auctioneer, "Finalise the results")
    expect(row(results, "B2")).to_contain_text("Birch")
    expect(auctioneer.get_by_text("Nothing more can be done")).to_be_visible()
    public = stage.seat("public")
    expect(public.get_by_role("main")).to_contain_text("Capacity bought1,000.000 MWfrom 4 CMUs")
    expect(public.get_by_role("main")).not_to_contain_text("52.10")
    assert ok(server.public.get("results"))["price"] == "50.00"
