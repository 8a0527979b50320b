"""Prices pasted from a spreadsheet reach the CMUs that they were meant for, or none."""

from playwright.sync_api import expect

from tests.browser.stage import press, price
from tests.browser.test_bid_checks import browser_tab, scripts  # noqa: F401
from tests.browser.test_desk import CLIPBOARD, drafts_bar, group_of, paste
from tests.service.test_draft_bids import drafts, save
from tests.support.server import ok

PASTE = """async ([text, ids]) => {
    const { pasted } = await import("/static/capacity/pasting.js");
    const all = ids.map((id) => ({ cmu_id: id }));
    const found = pasted(text, all, all.slice(1), (unit) => unit.cmu_id !== "OUT");
    if (!found?.fills) return found;
    return [Object.fromEntries(found.fills.map(([unit, price]) => [unit.cmu_id, price])), ...found.notes];
}"""
UNCLEAR = {
    "fault": "It is not clear which column has the prices."
    " Head it “Exit bid”, or copy only the IDs and prices, without headings."
}
PASTES = [
    ("52.10\n", None),
    ("52,10", None),
    ("1\n\n3", [{"A2": "1", "52": "3"}]),
    ("\n2", [{"B1": "2"}]),
    ("52,10\n52,20", [{"A2": "52,10", "B1": "52,20"}]),
    ("Exit bid\n1\n2", [{"A2": "1", "B1": "2"}, "The heading “Exit bid” was left out."]),
    ("1\n2\n3\n4", [{"A2": "1", "B1": "2", "52": "3"}, "These can no longer bid: OUT."]),
    ("1\n2\n3\n4\n5", {"fault": "You pasted 5\u00a0rows, and the table has 4 from here down."}),
    ("b1\t£7.50\r\nA1\tDELETE\r\nZ9\t1\r\n", [{"B1": "£7.50", "A1": "DELETE"}, "Not among your CMUs: Z9."]),
    ('CMU,Exit bid\nA1,52.10\nA2,"52,10"', [{"A1": "52.10", "A2": "52,10"}]),
    ("A1; 52,10\nB1;9", [{"A1": "52,10", "B1": "9"}]),
    ("A1  52,10\nB1 9", [{"A1": "52,10", "B1": "9"}]),
    ("A1,60,20", UNCLEAR),
    ("No bid\r\n72\r\n30", {"fault": "“No bid” is not a price. Copy the column from its first price down."}),
    ("Case B\n72", {"fault": "“Case B” is not a price. Copy the column from its first price down."}),
    ("£/kW\n72", [{"A2": "72"}, "The heading “£/kW” was left out."]),
    ('"Exit bid\n(£/kW/yr)"\n72', [{"A2": "72"}, "The heading “Exit bid\n(£/kW/yr)” was left out."]),
    ('1\n"\n"\n2', {"fault": "A pasted cell has more than one line."}),
    ("A1\tNo bid\nA2\t20", [{"A1": "No bid", "A2": "20"}]),
    ("CMU\tBid MW\t£/kW\nA1\t60\t20", [{"A1": "20"}]),
    ("CMU\tMW\nA1\t60", UNCLEAR),
    ("CMU ID\tPrice maker\tExit price\tAmendment 1 price\nA1\tYes\t60\t70", [{"A1": "60"}]),
    ("cmu_id\texit_price\nA1\t60", [{"A1": "60"}]),
    ("A1\t52", [{"A1": "52"}]),
    ("CMU ID\tMW\tExit bid\nA1\t300\t60", [{"A1": "60"}]),
    ("A1\t300\t60\nA2\t400\t20", UNCLEAR),
    ("CMU\tOld price\tNew price\nA1\t1\t2", [{"A1": "2"}]),
    ("CMU\tPrice\tExit bid\nA1\t1\t2", UNCLEAR),
    ("A1\t1\na1\t2", {"fault": "A1 is in the pasted rows twice."}),
    ("X\t1\nY\t2", {"fault": "None of the pasted rows has the ID of one of your CMUs."}),
]


def test_what_each_kind_of_paste_fills(scripts):  # noqa: F811
    found = [(text, scripts.evaluate(PASTE, [text, ["A1", "A2", "B1", "52", "OUT"]])) for text, _ in PASTES]
    assert found == PASTES


def test_a_price_is_typed_as_a_sheet_gives_it(scripts):  # noqa: F811
    read = "async (typed) => (await import('/static/parts/exact.js')).typedPrice(typed).price"
    for typed in ("52,10", "52,1", "£ 52,10 ", "£52.10 /kW/yr", "52,1/kW"):
        assert scripts.evaluate(read, typed) == "52.10", typed
    for typed in ("52,100", "5,2,10", "52.1,0", "52.10 /MW", "€52,10"):
        assert scripts.evaluate(read, typed) is None, typed


def test_a_paste_follows_the_order_on_the_screen_and_can_be_undone(stage, server):
    group_of(server, 6)
    page = stage.seat("bidder", "Woods", **CLIPBOARD)
    page.get_by_label("Find a CMU").fill("birch")
    press(page, "Technology")
    expect(page.locator("td.cmu")).to_have_text(["U003Birch", "U005Birch", "U001Birch"])
    price(page, "U001").fill("11")
    price(page, "U005").focus()
    paste(page, "50\n60")
    expect(price(page, "U001")).to_have_value("60")
    press(page, "Undo the paste")
    expect(price(page, "U001")).to_have_value("11")
    expect(price(page, "U005")).to_have_value("")


def test_a_paste_keeps_no_repeat_of_a_bid_and_its_undoing_keeps_later_work(stage, auctioneer):
    colleague = stage.server.user("bidder", "Alder")
    ok(colleague.bid("A1", "40"))
    page = stage.seat("bidder", "Alder", **CLIPBOARD)
    price(page, "A1").focus()
    paste(page, "40\n20\n30")
    expect(page.get_by_text("1 changes nothing.")).to_be_visible()
    expect(drafts_bar(page)).to_contain_text("Saved and shared")
    assert drafts(colleague) == {"A2": "20", "A3": "30"}
    ok(save(colleague, "A2", "21"))
    expect(price(page, "A2")).to_have_value("21")
    press(page, "Undo the paste")
    expect(price(page, "A3")).to_have_value("")
    expect(price(page, "A2")).to_have_value("21")
