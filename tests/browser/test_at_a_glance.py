"""What anyone can tell without reading closely: an auction's state, its date and its price."""

from playwright.sync_api import expect

from tests.browser.stage import bar, check
from tests.support.server import ok

LOOK = """(box) => {
    const { backgroundColor, backgroundImage, borderLeftStyle } = getComputedStyle(box);
    return [box.querySelector("path").getAttribute("d"), backgroundColor + backgroundImage + borderLeftStyle];
}"""


def test_each_state_has_its_own_word_sign_and_fill(stage, server, auctioneer):
    page, looks = stage.seat("public"), []
    for word, reach in (
        ("Bidding open", lambda: None),
        ("Suspended", lambda: ok(auctioneer.act("suspend"))),
        ("In recess", lambda: (ok(auctioneer.act("resume")), server.close_round())),
        ("Cleared", lambda: clear(server)),
    ):
        reach()
        expect(bar(page).locator(".state")).to_contain_text(word)
        looks.append(bar(page).locator(".state").evaluate(LOOK))
        expect(page.get_by_text("Demand at the floor:")).to_have_count(int(word != "Cleared"))
        check(page, word.replace(" ", "-"))
    assert [len(set(each)) for each in zip(*looks, strict=True)] == [4, 4]


def clear(server):
    server.open_round()
    ok(server.user("bidder", "Birch").bid("B1", "61.37"))
    ok(server.user("bidder", "Alder").bid("A1", "52.10"))
    assert server.play_out() == "cleared"


def test_the_home_page_has_dates_and_prices_with_real_auctions_first(stage, server):
    auctioneer = server.create()
    ok(auctioneer.post("mocks", {"id": "a-mock"}))
    clear(server)
    ok(auctioneer.act("release-provisional"))
    page = stage.window()
    page.goto("/")
    released = ok(server.public.get("results"))["price"]
    expect(page.locator("tbody tr")).to_contain_text(
        [f"27 Feb 2024Bidding startsCleared£{released}", "Mock of t4"]
    )
    check(page, "home")
