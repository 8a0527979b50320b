import json
import re

from playwright.sync_api import expect

from clearing.capacity.parameter_sets import parameter_sets
from tests.browser.stage import (
    act,
    bar,
    check,
    connection,
    dialog,
    faults_of,
    press,
    price,
    row,
    submit_edits,
    type_keys,
)
from tests.support.files import capacity_file
from tests.support.server import ok


def test_an_auction_is_created_in_the_form_from_a_shipped_set(stage, server):
    page = stage.signed_in("auctioneer")
    page.goto("/new-auction")
    page.get_by_label("Name").fill("Summer T-1")
    page.get_by_role("textbox", name=re.compile("^ID")).fill("t1")
    page.get_by_label("Recess").fill("0:30")
    cmus = "R1, Rowan, Ash & Co, 180, maker, 3, 150, taker\n\nP1\tPine\t1,200.5\tPrice Taker\n"
    cmus += ',,,\n"Y1","Yew, 2","1,000.25",taker\n'
    for start, typed, fault in (
        ("2024-03-31T01:30", cmus, "no such time in London"),
        ("2024-07-01T09:00", "P1, Pine, 1,200, taker", "CMUs, line 1"),
        ("2024-07-01T09:00", cmus + "P1, Pine, 5, taker", "P1"),
    ):
        page.get_by_label("Round 1 opens").fill(start)
        page.get_by_label("CMUs").fill(typed)
        press(page, "Preview")
        expect(page.get_by_role("alert")).to_contain_text(fault)
    assert faults_of(page) == []
    page.get_by_label("CMUs").fill(cmus)
    page.get_by_label("Kind of auction").select_option("T-1")
    page.get_by_label("Termination fee 2").fill("20,000")
    page.get_by_label("Net CONE").fill("")
    page.get_by_role("textbox", name="Delivery year").fill("2025/27")
    press(page, "Preview")
    expect(page.get_by_role("alert")).to_contain_text("Delivery year: '2025/27' is not a year")
    page.get_by_role("textbox", name="Delivery year").fill("2025/26")
    press(page, "Preview")
    expect(page.get_by_text("T-1, for delivery from 2025/26")).to_be_visible()
    expect(page.get_by_text("is taken as one year for R1.")).to_be_visible()
    expect(page.get_by_text("Expect it to clear in round 1.")).to_be_visible()
    expect(row(page, "£70.00 to £65.00")).to_contain_text("10:00:30 BST")
    assert faults_of(page) == []
    assert ok(server.public.get("/auctions"))["auctions"] == []
    press(page, "Create this auction")
    expect(connection(page)).to_have_text("Connected")
    monitor = server.user("monitor", auction_id="t1")
    assert ok(monitor.get())["round"]["opens_at"] == "2024-07-01T08:00:00+00:00"
    assert ok(monitor.get())["parameters"]["agreements"] == {
        "auction": "T-1",
        "delivery_year": "2025/26",
        "base_winter": None,
        "annual_cap_percent": "100.00",
        "monthly_cap_percent": "200.00",
        "net_cone": None,
        "termination_fee_1_per_mw": "5000.00",
        "termination_fee_2_per_mw": "20000.00",
        "termination_fee_3_per_mw": "10000.00",
        "termination_fee_4_per_mw": "15000.00",
        "termination_fee_5_per_mw": "35000.00",
        "three_year_threshold": "165.00",
        "fifteen_year_threshold": "325.00",
        "minimum_capacity_mw": "1.000",
        "financial_commitment_months": 16,
        "long_stop_months": 12,
    }
    units = monitor.units()
    assert (units["P1"]["mw"], units["R1"]["company"]) == ("1200.500", "Rowan, Ash & Co")
    assert (units["Y1"]["company"], units["Y1"]["mw"]) == ("Yew, 2", "1000.250")
    assert units["R1"]["pre_refurbishment"] == {"mw": "150.000", "price_maker": False}


def test_a_file_fills_in_the_form_and_loses_nothing(stage, server):
    page = stage.signed_in("auctioneer")
    page.goto("/new-auction")
    text = json.dumps(capacity_file(note='Say "1.50"')).replace('"300"', "300.125")

    def choose(data):
        file = {"name": "auction.json", "mimeType": "application/json", "buffer": data}
        page.get_by_label("Auction file").set_input_files(file)

    for bad, fault in (
        (text[:-1], "not valid JSON"),
        ('{"id": "a", "id": "b"}', "twice"),
        ("[]", "an object"),
    ):
        choose(bad.encode())
        expect(page.get_by_role("alert")).to_contain_text(fault)
    # A float would round this to a whole kW.
    choose(text.replace("300.125", "300.12500000000000000001").encode())
    expect(page.get_by_text("The file gives 6 CMUs.")).to_be_visible()
    press(page, "Preview")
    expect(page.get_by_role("alert")).to_contain_text("units[0].mw")
    choose(text.replace('"t4"', '"wide"').encode("utf-16"))
    expect(page.get_by_label("Name")).to_have_value("wide")
    expect(page.get_by_label("Parameter set").locator("option")).to_have_count(1 + len(parameter_sets()))
    for chosen, kind in (("t3-2022-23", "T-3"), ("t1-2024-25", "T-1"), ("", "none")):
        page.get_by_label("Parameter set").select_option(chosen)
        expect(page.get_by_label("Kind of auction")).to_have_value(kind)
    press(page, "Preview")
    press(page, "Create this auction")
    expect(connection(page)).to_have_text("Connected")
    monitor = server.user("monitor", auction_id="wide")
    auction = ok(monitor.get())
    assert (auction["note"], auction["parameters"]["excess_rounding_mw"]) == ('Say "1.50"', "100.000")
    assert auction["parameters"]["agreements"] is None
    assert monitor.units()["A1"]["mw"] == "300.125"


def test_each_action_is_confirmed_and_logged_with_its_reason(stage, server, auctioneer):
    page, birch = stage.seat("auctioneer"), stage.seat("bidder", "Birch")
    alder = stage.seat("bidder", "Alder")
    price(alder, "A1").fill("50")
    act(page, "Extend the window", "Slow start")
    expect(bar(birch)).to_contain_text("at 10:05:00 GMT")
    for label, name, value in (
        ("Reschedule", "Round 2 opens", "2024-02-27T12:00"),
        ("Disqualify a bidder", "Company", "Birch"),
        ("Suspend", None, None),
        ("Restart the auction", "To confirm", "t4"),
        ("Cancel the auction", "To confirm", "t4"),
    ):
        press(page, label)
        dialog(page).get_by_role("textbox", name="Reason").fill(f"Why: {label}")
        if name == "Company":
            dialog(page).get_by_role("combobox").select_option(value)
        elif name == "To confirm":
            dialog(page).get_by_label(name).fill("t5")
            press(dialog(page), label)
            expect(dialog(page).get_by_role("alert")).to_contain_text("not this auction's ID")
            dialog(page).get_by_label(name).fill(value)
        elif name:
            dialog(page).get_by_label(name).fill(value)
            assert faults_of(page) == []
        press(dialog(page), label)
        expect(dialog(page)).to_have_count(0)
        if label == "Restart the auction":
            expect(alder.get_by_text("Submit again any that you still want")).to_be_visible()
    taken = [event for event in auctioneer.events() if "reason" in event]
    kinds = "window_extended rescheduled bidder_disqualified suspended restarted cancelled"
    assert [event["type"] for event in taken] == kinds.split()
    assert (taken[0]["reason"], taken[1]["windows"][0]["opens_at"]) == (
        "Slow start",
        "2024-02-27T12:00:00+00:00",
    )
    expect(birch.get_by_text("Why: Disqualify a bidder")).to_be_visible()
    expect(birch.get_by_text("This auction has been cancelled.")).to_be_visible()
    expect(alder.locator(".edits-bar")).to_contain_text("not submitted, and can no longer count")
    press(alder, "Dismiss")
    expect(alder.locator(".edits-bar, input.price")).to_have_count(0)


def test_the_telephone_desk_is_driven_by_keyboard_alone(stage, server, auctioneer):
    page, alder = stage.seat("auctioneer"), server.user("bidder", "Alder")
    codes, keys = ok(alder.get("verification-codes"))["codes"], page.keyboard
    page.get_by_role("tab", name="Console").focus()
    keys.press("ArrowRight")
    expect(page.get_by_role("option", name="Alder")).to_be_attached()
    type_keys(page, f"\tAl\t{codes[1]}\n")
    expect(page.get_by_role("alert")).to_contain_text("Ask for line 1 of sheet 1.")
    type_keys(page, f"{codes[0]}\n")

    def bid(typed, read_back):
        expect(page.get_by_label("Find a CMU")).to_be_focused()
        type_keys(page, typed)
        expect(dialog(page)).to_contain_text(re.compile(f"I will read back 1.bid for Alder.*{read_back}"))
        type_keys(page, "\t\n")
        expect(dialog(page)).to_contain_text("Your reference is")
        keys.press("Escape")

    bid("a1\n52.10\n", "A1.*None£52.10Round 5")
    assert alder.prices() == {"A1": "52.10"}
    expect(row(page, "A1")).to_contain_text("£52.10")
    bid("a1\n\t\n\t\n60\n" + "\t\n", "£52.10DeletedStays in.*shortens to 1.year")
    assert (alder.prices(), len(alder.units()["A1"]["amendments"])) == ({}, 1)
    assert {event["channel"] for event in alder.events("bids_accepted")} == {"telephone"}

    price(page, "A2").fill("20")
    server.advance(minutes=10)
    server.run(server.service.presence.beat())
    expect(page.get_by_text(re.compile("reached its ten minutes.*were dropped"))).to_be_visible()
    expect(page.get_by_role("tabpanel")).not_to_contain_text("A2")


def test_a_mock_is_marked_everywhere_and_leaves_the_real_auction_alone(stage, server, auctioneer):
    page, bidder = stage.seat("auctioneer"), stage.signed_in("bidder", "Alder", second_factor=False)
    press(page, "Make a mock auction")
    press(page, "Make the mock")
    expect(page).to_have_title("Mock: Mock of t4 · Clockfall")
    server.open_round("t4-mock")
    bidder.goto("/")
    expect(bidder.get_by_role("row").filter(has_text="Mock of t4").locator(".mock")).to_be_visible()
    bidder.get_by_role("link", name="Mock of t4").click()
    expect(bar(bidder)).to_contain_text("Mock")
    price(bidder, "A1").fill("50")
    assert submit_edits(bidder).startswith("Mock")
    alder = server.user("bidder", "Alder")
    assert (alder.prices(), alder.at("t4-mock").prices()) == ({}, {"A1": "50.00"})
    server.play_out("t4-mock")
    act(page, "Release provisional results")
    press(page, "Finalise the results")
    expect(dialog(page)).to_contain_text("This publishes no CMU")


def test_another_years_auction_tells_only_that_the_excess_is_small_and_restarts_at_a_round(stage, server):
    page = stage.signed_in("auctioneer")
    page.goto("/new-auction")
    page.get_by_label("Name").fill("T-4")
    page.get_by_role("textbox", name=re.compile("^ID")).fill("t4")
    page.get_by_label("Round 1 opens").fill("2024-02-27T09:00")
    page.get_by_label("CMUs").fill("A1, Alder, 39000, taker\nA2, Alder, 600, maker, 9")
    page.get_by_label("Parameter set").select_option("t4-2029-30")
    expect(page.get_by_text("read at second hand")).to_be_visible()
    expect(page.get_by_label("Capital expenditure")).to_have_value(
        "3, 65.00\n9, 205.00, low carbon\n15, 350.00"
    )
    page.get_by_label("Announce a smaller excess").fill("2000")
    check(page, "new-auction")
    press(page, "Preview")
    expect(page.get_by_text("£205.00 per kW for 9 years, if low carbon")).to_be_visible()
    press(page, "Create this auction")
    expect(connection(page)).to_have_text("Connected")

    alder, bids = stage.seat("bidder", "Alder"), server.user("bidder", "Alder")
    for bid in ("40", "68"):
        server.open_round()
        ok(bids.bid("A2", bid))
        server.close_round()
    expect(bar(alder)).to_contain_text("below 2\u00a0GW")
    expect(alder.get_by_text("39,600.000\u00a0MW entered")).to_be_visible()
    act(page, "Suspend")
    press(page, "Restart the auction")
    dialog(page).get_by_label("Restart at").select_option(label="Round 2, from £70.00, the last that closed")
    dialog(page).get_by_role("textbox", name="Reason").fill("On instruction")
    dialog(page).get_by_label("To confirm").fill("t4")
    check(page, "restart")
    press(dialog(page), "Restart the auction")
    expect(alder.get_by_text("The auction was restarted at round 2.")).to_be_visible()
    expect(row(alder, "A2")).to_contain_text("£40.00")
    check(alder, "restarted")
