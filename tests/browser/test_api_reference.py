"""The interactive API reference. The stage fails a test in which a page breaks its policy."""

from playwright.sync_api import expect

from tests.browser.stage import check, press

UNITS = "/api/v1/auctions/{auction_id}/units"


def open_route(page, tag, method, path):
    page.locator(f'.opblock-tag[data-tag="{tag}"][data-is-open="false"] button').click()
    route = page.locator(f'.opblock-{method}:has([data-path="{path}"])')
    route.locator(".opblock-summary-control").click()
    press(route, "Try it out")
    return route


def execute(route, **parameters):
    """Returns the server's answer."""
    for name, value in parameters.items():
        route.get_by_role("textbox", name=name).fill(value)
    with route.page.expect_response("**/api/v1/**") as answer:
        press(route, "Execute")
    expect(route.locator(".live-responses-table tbody")).to_contain_text(str(answer.value.status))
    return answer.value


def test_a_bid_is_placed_with_a_token_and_each_step_is_accessible(stage, server, auctioneer):
    page, birch = stage.window(), server.user("bidder", "Birch")
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/manual")
    page.get_by_role("contentinfo").get_by_role("link", name="API reference").click()
    page.get_by_label("API token").fill(birch.token)
    route = open_route(page, "Bids", "put", f"{UNITS}/{{cmu_id}}/exit-bid")
    press(route, "Execute")
    expect(route).to_contain_text("Required field is not provided")
    check(page, "reference-refused")

    route.get_by_label("Request body").fill('{"price": "61.37"}')
    assert execute(route, auction_id="t4", cmu_id="B1").status == 200
    expect(route.locator(".live-responses-table")).to_contain_text("receipt_id")
    assert birch.prices() == {"B1": "61.37"}
    route.get_by_role("tab", name="Schema").first.click()
    route.get_by_role("button", name="Expand all").first.click()
    upload = open_route(page, "Spreadsheets", "post", "/api/v1/sheets/units/preview")
    expect(upload.get_by_label("File to send")).to_be_visible()
    check(page, "reference-answered")
    assert [url for url in asked if not url.startswith((server.url, "data:"))] == []


def test_it_never_acts_with_the_readers_session(stage, server, auctioneer):
    page = stage.signed_in("bidder", "Birch")
    assert page.request.get("/api/v1/auctions/t4/units").status == 200
    page.goto("/api-reference")
    route = open_route(page, "Auctions", "get", UNITS)
    answer = execute(route, auction_id="t4")
    assert (answer.status, answer.request.header_value("cookie")) == (401, None)

    page.get_by_label("API token").fill(server.user("bidder", "Alder").token)
    assert execute(route).json()["units"][0]["cmu_id"] == "A1"
    page.goto("/manual")
    page.go_back()
    expect(page.get_by_label("API token")).to_have_value("")
