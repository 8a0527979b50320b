"""The manual in a browser, and the links that lead to it."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.stage import NARROW, check, faults_of, press
from tests.prequalification.play import london
from tests.prequalification.test_service import FILE as PREQUALIFICATION
from tests.support.files import ROOT, capacity_file
from tests.support.rounds import round_file

# Contrast takes most of axe's time, and the style sheet alone decides it. These have each kind of text.
CHECKED_FOR_CONTRAST = ("index", "architecture", "no-such-page")
SKIP_CONTRAST = "axe.configure({ rules: [{ id: 'color-contrast', selector: ':not(*)' }] })"


def help_link(page):
    return page.get_by_role("navigation", name="Site").get_by_role("link", name="Help")


def test_every_page_of_the_manual_is_accessible(stage):
    page, faults = stage.window(), {}
    page.add_init_script(Axe().axe_script)
    for name in [*sorted(path.stem for path in (ROOT / "docs").glob("*.md")), "no-such-page"]:
        page.goto(f"/manual/{name}")
        expect(help_link(page)).to_be_visible()
        if name not in CHECKED_FOR_CONTRAST:
            page.evaluate(SKIP_CONTRAST)
        faults[name] = faults_of(page)
    assert {name: found for name, found in faults.items() if found} == {}


def test_a_reader_finds_a_page_and_a_section_without_javascript(stage):
    page = stage.window(java_script_enabled=False, viewport=NARROW)
    page.goto("/")
    page.get_by_role("contentinfo").get_by_role("link", name="Manual").click()
    pages = page.get_by_role("navigation", name="Manual")
    pages.get_by_role("link", name="Bidding", exact=True).click()
    expect(pages.locator("[aria-current=page]")).to_have_text("Bidding")
    page.get_by_role("navigation", name="On this page").get_by_role("link", name="A CfD round").click()
    expect(page.get_by_role("heading", name="A CfD round")).to_be_in_viewport()


def test_help_opens_beside_a_round_and_the_bidder_stays_signed_in(stage, auctioneer):
    page = stage.signed_in("bidder", "Alder", "Ada")
    page.goto("/auctions/t4")
    expect(help_link(page)).to_have_attribute("href", "/manual/bidder")
    with page.context.expect_page() as opened:
        help_link(page).click()
    expect(opened.value.get_by_role("heading", level=1)).to_have_text("Bidding")
    expect(opened.value.get_by_role("button", name="Sign out")).to_be_visible()
    expect(page).to_have_url(f"{stage.server.url}/auctions/t4")


def test_help_fits_the_page_the_auction_and_the_seat(stage, server):
    server.clock.set(london("2023-07-26 09:00"))
    for file in (capacity_file(), round_file(id="cfd"), PREQUALIFICATION | {"id": "pq"}):
        server.create(file)
    for page, expected in (
        (
            stage.window(),
            {
                "/auctions/t4": "capacity-rules",
                "/auctions/cfd": "cfd-rules",
                "/sign-in": "bidder#before-the-day",
            },
        ),
        (
            stage.signed_in("bidder", "Alder"),
            {
                "/auctions/cfd": "bidder#a-cfd-round",
                "/auctions/pq": "provider#applying",
                "/register": "provider#the-register",
            },
        ),
        (
            stage.signed_in("auctioneer"),
            {
                "/auctions/t4": "auctioneer",
                "/new-round": "auctioneer#a-cfd-round",
                "/register": "provider#keeping-the-register",
            },
        ),
        (stage.signed_in("monitor"), {"/auctions/t4": "monitor", "/auctions/cfd": "monitor#a-cfd-round"}),
    ):
        for address, help_page in expected.items():
            page.goto(address)
            expect(help_link(page)).to_have_attribute("href", f"/manual/{help_page}")


def test_on_a_phone_the_masthead_is_one_line_and_its_menu_has_the_rest(stage):
    page = stage.signed_in("auctioneer", viewport=NARROW)
    page.goto("/manual/auctioneer")
    expect(help_link(page)).to_be_visible()
    assert page.locator(".masthead").bounding_box()["height"] < 50
    expect(page.get_by_role("button", name="Sign out")).to_be_hidden()
    press(page, "Menu")
    expect(page.get_by_role("button", name="Sign out")).to_be_visible()
    check(page, "menu")
    page.set_viewport_size(NARROW)
    page.get_by_role("link", name="Capacity register", exact=True).click()
    expect(page).to_have_url(f"{stage.server.url}/register")
