import json
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.stage import bar, dialog, enter, press, price, row, submit_edits, tab, type_keys
from tests.support.files import capacity_file
from tests.support.server import ok


def tab_to(page, target):
    for _ in range(40):
        if target.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError("the keyboard never reached it")


def test_bidding_works_by_keyboard_alone(stage, auctioneer):
    page, alder = stage.seat("bidder", "Alder"), stage.server.user("bidder", "Alder")
    tab_to(page, price(page, "A1"))
    type_keys(page, "52.10")
    tab_to(page, page.get_by_role("button", name="Add amendments for A1"))
    type_keys(page, "\n60\t10\t\t\t\n")
    expect(row(page, "A1")).to_contain_text("New: 10 years below £60.00")
    page.keyboard.press("Tab")
    tab_to(page, price(page, "A2"))
    # The second Enter must not submit what has not been read.
    type_keys(page, "19.40\n\n")
    expect(dialog(page).get_by_role("heading")).to_have_text("Review your bids")
    assert alder.prices() == {}
    type_keys(page, "\t\n")
    expect(dialog(page).get_by_role("heading")).to_have_text("Receipt")
    page.keyboard.press("Escape")
    expect(price(page, "A2")).to_be_focused()
    assert alder.prices() == {"A1": "52.10", "A2": "19.40"}
    assert alder.units()["A1"]["amendments"][0]["years"] == 10


def test_a_price_is_exact_or_is_refused_as_it_is_typed(stage, auctioneer):
    page = stage.seat("bidder", "Alder")
    for cmu_id, typed, said in (
        ("A1", "52.105", "Give the price in whole pence."),
        ("A1", "52,10", "when the price falls below £52.10"),
        ("A1", "1,234", "Give a price in pounds"),
        ("A1", "-5", "Give a price in pounds"),
        ("A1", "1e1", "Give a price in pounds"),
        ("A1", "75.01", "above the cap of round 1"),
        ("A1", "70.01", "Leaves in this round"),
        ("A1", "70", "Leaves in round 2"),
        ("A1", "0", "the same as none"),
        ("A2", "25.01", "A price taker may bid £25.00 or less."),
    ):
        price(page, cmu_id).fill(typed)
        expect(row(page, cmu_id)).to_contain_text(said)
    press(page, "Show the errors")
    expect(price(page, "A2")).to_be_focused()
    for cmu_id, typed in (("A1", ".6"), ("A2", " £19.400 "), ("A3", "35.79")):
        price(page, cmu_id).fill(typed)
    submit_edits(page)
    assert stage.server.user("bidder", "Alder").prices() == {"A1": "0.60", "A2": "19.40", "A3": "35.79"}


def test_the_review_warns_and_the_receipt_can_be_kept(stage, auctioneer):
    alder = stage.server.user("bidder", "Alder")
    ok(alder.bid("A2", "20"))
    page = stage.seat("bidder", "Alder")
    price(page, "A1").fill("5.21")
    price(page, "A3").fill("72")
    press(page, "Delete the exit bid for A2")
    press(page, "Review and submit")
    lines = dialog(page).get_by_role("row")
    expect(lines.filter(has_text="A1")).to_contain_text("did you mean £52.10, not £5.21?")
    expect(lines.nth(1)).to_have_text("A3180.000 MWNone£72.00This round")
    expect(dialog(page)).to_contain_text("cannot be undone once round 1 closes")
    expect(lines.last).to_have_text("A2400.000 MW£20.00DeletedStays in")
    expect(lines.filter(has_text="A2")).not_to_contain_text("Warning")
    press(dialog(page), "Submit 3 bids")
    with page.expect_download() as download:
        press(dialog(page), "Download")
    kept = json.loads(Path(download.value.path()).read_text())
    assert kept["receipt_id"] == alder.events("bids_accepted")[-1]["receipt_id"]
    assert alder.prices() == {"A1": "5.21", "A3": "72.00"}
    press(page, "Done")
    row(tab(page, "Bid history"), "A1").get_by_role("button").click()
    with page.expect_download() as download:
        press(dialog(page), "Download")
    assert json.loads(Path(download.value.path()).read_text()) == kept


def test_a_colleagues_change_appears_and_is_never_overwritten_unseen(stage, auctioneer):
    page, colleague = stage.seat("bidder", "Alder"), stage.server.user("bidder", "Alder")
    page.get_by_role("button", name="Exit bid", exact=True).click()
    price(page, "A1").press_sequentially("52")
    ok(colleague.bid("A1", "60"))
    ok(auctioneer.post("messages", {"text": "Lunch is at one"}))
    expect(row(page, "A1")).to_contain_text("£60.00")
    expect(page.get_by_text("Lunch is at one")).to_be_visible()
    expect(page.get_by_text("Last change: A1, by Alder token (API)")).to_be_visible()
    # The row has moved to the end of the table, and the typing goes on where it was.
    expect(page.locator("td.cmu").last).to_have_text("A1")
    type_keys(page, ".10\n")
    expect(price(page, "A1")).to_have_value("52.10")
    expect(row(page, "A1")).to_contain_text("Its bids have changed since this draft was begun.")
    expect(dialog(page)).to_have_count(0)

    press(page, "Keep the draft")
    press(page, "Review and submit")
    expect(dialog(page)).to_contain_text("£60.00£52.10Round 5")
    # The colleague is quicker again, this time while the request is on its way.
    page.route("**/bids", lambda route: (ok(colleague.bid("A1", "61")), route.continue_()))
    press(dialog(page), "Submit")
    expect(dialog(page).get_by_role("alert")).to_contain_text("have changed since you read them")
    assert colleague.prices() == {"A1": "61.00"}


def test_edits_survive_a_reload_and_a_review_does_not_outlive_its_round(stage, auctioneer):
    page = stage.seat("bidder", "Alder")
    price(page, "A1").click()
    type_keys(page, "68")
    asked = []
    page.on("dialog", lambda question: (asked.append(question.type), question.accept()))
    page.reload()
    expect(price(page, "A1")).to_have_value("68")
    assert asked == ["beforeunload"]
    press(page, "Review and submit")
    stage.server.close_round()
    stage.server.open_round()
    expect(dialog(page)).to_contain_text("These bids were not submitted. Round 1 closed first.")
    expect(dialog(page).get_by_role("button", name="Submit")).to_be_disabled()
    press(page, "Go back")
    expect(row(page, "A1")).to_contain_text("Leaves in this round")


def test_five_hundred_cmus_are_sorted_filtered_and_bid_for_at_once(stage, server):
    units = [
        {"cmu_id": f"U{n}", "company": "Alder", "mw": str(n), "price_maker": n % 2 == 0, "years": 15}
        for n in range(1, 501)
    ]
    server.create(capacity_file(units=units))
    server.open_round()
    page = stage.seat("bidder", "Alder")
    # However many there are, one page of them is drawn.
    expect(page.locator("td.cmu")).to_have_count(50)
    for _ in range(2):
        press(page, "Capacity")
    expect(page.locator("td.cmu").first).to_have_text("U500")
    page.get_by_label("Select all that the filter shows").check()
    page.get_by_role("combobox", name="Show").select_option("Price makers")
    expect(page.get_by_text("250 CMUs selected, 62,750.000 MW")).to_be_visible()
    press(page, "Set exit bid")
    type_keys(page, "41.5\n")
    press(page, "Set amendments")
    type_keys(page, "50\n")
    submit_edits(page)
    alder = server.user("bidder", "Alder")
    assert alder.prices() == {f"U{n}": "41.50" for n in range(2, 501, 2)}
    assert sum(len(unit["amendments"]) for unit in alder.units().values()) == 250
    assert len(alder.events("bids_accepted")) == 1

    ok(alder.post("bids", {"bids": [{"cmu_id": "U2", "exit_price": "75", "amendments": []}]}))
    server.close_round()
    page.get_by_label("Find a CMU").fill("u2")
    press(page, "Capacity")
    expect(row(page, "U2")).to_contain_text("Exited")
    page.get_by_label("Find a CMU").press("Enter")
    expect(page.get_by_label("Find a CMU")).to_be_focused()


def test_alerts_are_given_when_a_round_opens_and_shortly_before_it_closes(stage, server):
    server.create()
    page = stage.signed_in("bidder", "Alder")
    page.add_init_script(
        """window.told = [];
        window.tones = 0;
        window.Notification = class { constructor(title) { told.push(title); } };
        Object.assign(Notification, { permission: "granted", requestPermission: async () => "granted" });
        OscillatorNode.prototype.start = () => tones++;
        OscillatorNode.prototype.stop = () => {};"""
    )
    enter(page)
    page.get_by_label("Sound").check()
    page.get_by_label("Notification").check()
    server.open_round()
    expect(bar(page)).to_contain_text("Bidding open")
    server.advance(minutes=59)
    # Any public event carries the server's time, so there is no heartbeat to wait for.
    ok(server.user("auctioneer").act("reschedule"))
    expect(page.locator(".clock.urgent")).to_be_visible()
    opened, closing = page.evaluate("told")
    assert opened == "Bidding open: round 1, £75.00 to £70.00"
    assert closing.startswith("Bidding closes in 0m")
    assert page.evaluate("tones") == 1 + 2 + 3


def test_the_sheet_of_codes_prints_alone_and_can_be_replaced(stage, auctioneer):
    page, alder = stage.seat("bidder", "Alder"), stage.server.user("bidder", "Alder")
    codes, first = tab(page, "Telephone codes").locator(".code"), ok(alder.get("verification-codes"))["codes"]
    expect(codes).to_have_text(first)
    press(page, "Replace this sheet")
    press(page, "Replace the sheet")
    expect(page.get_by_text("Alder, sheet 2.")).to_be_visible()
    expect(codes).to_have_text(ok(alder.get("verification-codes"))["codes"])
    page.emulate_media(media="print")
    expect(codes.last).to_be_visible()
    expect(page.locator("button:visible")).to_have_count(0)
