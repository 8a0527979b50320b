"""A trader with many CMUs: the whole path by keyboard, the position, and a phone."""

from datetime import timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.stage import NARROW, bar, check, dialog, press, price, row, submit_edits, tab, type_keys
from tests.browser.test_bid_checks import browser_tab, scripts  # noqa: F401
from tests.browser.test_bidding import tab_to
from tests.support.files import capacity_file
from tests.support.server import eventually, ok

TECHNOLOGIES = ("CCGT", "Storage (Duration 2h)", "Reciprocating engines")
CLIPBOARD = {"permissions": ["clipboard-read", "clipboard-write"]}


def group_of(server, size):
    units = [
        {"cmu_id": f"U{n:03}", "company": ("Alder", "Birch")[n % 2], "mw": "10", "price_maker": True}
        | {"technology": TECHNOLOGIES[n % 3], "years": 15 if n % 7 == 3 else 1}
        for n in range(size)
    ]
    units.append({"cmu_id": "C1", "company": "Cedar", "mw": "1300", "price_maker": False})
    return server.create(
        capacity_file(units=units, groups=[{"name": "Woods", "companies": ["Alder", "Birch"]}])
    )


def paste(page, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+V")


def drafts_bar(page):
    return page.locator(".edits-bar")


def test_a_trader_pastes_200_prices_by_keyboard_and_a_colleague_picks_up_a_draft(stage, server):
    group_of(server, 201)
    colleague, group = stage.seat("bidder", "Woods", "Late desk"), server.user("bidder", "Woods")
    page = stage.seat("bidder", "Woods", "Early desk", **CLIPBOARD)
    server.open_round()
    prices = [f"{72 - n // 4}.{n % 100:02}" for n in range(200)]
    tab_to(page, price(page, "U000"))
    paste(page, "".join(f"{each.replace('.', ',')}\r\n" for each in prices))
    expect(page.get_by_text("Pasted 200 prices, from U000 to U199.")).to_be_visible()
    type_keys(page, "\n")
    expect(dialog(page).locator(".totals")).to_have_text(
        "Leaves this round120.000 MW12 CMUsLeaves later1,880.000 MW188 CMUsIn all2,000.000 MW200 CMUs"
    )
    expect(dialog(page).locator("tbody tr")).to_have_count(200)
    assert group.prices() == {}
    type_keys(page, "\t\n")
    expect(dialog(page).get_by_role("heading")).to_have_text("Receipt")
    assert group.prices() == {f"U{n:03}": each for n, each in enumerate(prices)}
    page.keyboard.press("Escape")
    expect(page.get_by_label("Your position")).to_contain_text("Leaving this round120.000 MW")

    tab_to(page, price(page, "U001"))
    type_keys(page, "44.44")
    expect(drafts_bar(page)).to_contain_text("Saved and shared")
    expect(drafts_bar(page)).not_to_contain_text("by a colleague")
    page.close()
    expect(drafts_bar(colleague)).to_contain_text("1 draft not yet submitted. 1 by a colleague.")
    expect(row(colleague, "U001 Birch")).to_contain_text("Drafted by Early desk.")
    submit_edits(colleague)
    assert group.prices()["U001"] == "44.44"
    eventually(lambda: ok(group.get("draft-bids"))["drafts"] == [])


def test_the_checker_sorts_keys_as_the_server_does(scripts):  # noqa: F811
    keys = ["10", "9", "a", "\uff21", "\U0001f333"]
    written = "async (value) => (await import('/static/proofs/signed.js')).canonical(value)"
    assert (
        scripts.evaluate(written, dict.fromkeys(reversed(keys), 1))
        == "{" + ",".join(f'"{key}":1' for key in keys) + "}"
    )


@pytest.fixture
def in_round_three(server):
    auctioneer, group = group_of(server, 42), server.user("bidder", "Woods")
    server.open_round()
    exits = {0: "72", 1: "63", 2: "61", 4: "52.10", 5: "51"} | dict.fromkeys(range(6, 40), "30")
    ok(
        group.post(
            "bids", {"bids": [{"cmu_id": f"U{n:03}", "exit_price": each} for n, each in exits.items()]}
        )
    )
    for _ in range(2):
        server.close_round()
        server.open_round()
    server.clock.set(server.clock.now() + timedelta(minutes=1))
    return auctioneer


def test_the_position_the_ladder_and_the_yearly_payments(stage, server, in_round_three):
    page = stage.seat("bidder", "Woods")
    expect(page.get_by_label("Your position").locator("dd")).to_contain_text(
        ["410.000 MW41 of 42", "20.000 MW", "360.000 MW", "30.000 MW"]
    )
    expect(page.get_by_role("table", name="Your exits by round").locator("tbody tr")).to_have_text(
        [
            "1£75.00 to £70.0010.0001 CMU410.000",
            "3£65.00 to £60.0020.0002 CMUs390.000",
            "5£55.00 to £50.0020.0002 CMUs370.000",
            "10£30.00 to £25.00340.00034 CMUs30.000",
        ]
    )
    expect(page.get_by_role("img", name="The excess announced")).to_be_in_viewport()
    price(page, "U003").fill("6.3")
    check(page, "desk")
    press(page, "Review and submit")
    check(page, "desk-review")
    press(page, "Go back")

    assert server.play_out() == "cleared"
    page = stage.seat("bidder", "Woods", "Next day")
    expect(bar(page)).to_contain_text("not yet released")
    ok(in_round_three.act("release-provisional"))
    result = ok(server.user("bidder", "Woods").get("results"))
    expect(bar(page)).to_contain_text(f"Clearing price£{result['price']}")
    expect(bar(page)).not_to_contain_text("Excess")
    each = 10_000 * float(result["price"])
    expect(tab(page, "Results")).to_contain_text(f"Payment a year£{each * len(result['awards']):,.2f}")
    expect(row(page, "U040")).to_contain_text(f"£{each:,.2f}")
    check(page, "desk-results")


def test_a_phones_first_screen_is_enough_to_bid(stage, server, in_round_three):
    page = stage.seat("bidder", "Woods", viewport=NARROW)
    for shown in ("Bidding open", "Closes in", "Excess"):
        expect(bar(page).get_by_text(shown, exact=True)).to_be_in_viewport()
    expect(price(page, "U001")).to_be_in_viewport(ratio=1)
    assert page.locator(".sheet").bounding_box()["height"] < 42 * 60
