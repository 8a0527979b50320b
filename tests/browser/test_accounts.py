import pyotp
from playwright.sync_api import expect

from app.demo.seats import DemoSeats
from clearing.groups import Group
from tests.browser.stage import connection, dialog, faults_of, press, price, row, submit_edits, tab, type_keys
from tests.support.rounds import round_file
from tests.support.server import User, ok

PASSWORD = "correct horse battery"


def test_from_an_invitation_to_a_live_auction_and_out_again(stage, server, auctioneer):
    desk = stage.signed_in("auctioneer")
    desk.goto("/people")
    expect(row(tab(desk, "Companies"), "Alder")).to_contain_text("Two are advised")
    press(desk, "Invite a person to Alder")
    type_keys(desk, "Trading desk\ttrading@example.org\n")
    link = dialog(desk).get_by_role("textbox", name="Link").input_value()
    press(desk, "Done")
    press(desk, "Close without keeping it")

    page = stage.window()
    page.goto(link)
    page.get_by_label("New password").first.fill(PASSWORD)
    page.get_by_label("New password again").fill("another")
    press(page, "Set password")
    expect(page.get_by_role("alert")).to_contain_text("differ")
    assert faults_of(page) == []
    page.get_by_label("New password again").fill(PASSWORD)
    press(page, "Set password")
    expect(page.get_by_text("You need an authenticator")).to_be_visible()

    page.goto("/auctions/t4")
    page.get_by_role("link", name="Set up an authenticator").click()
    press(page, "Set up an authenticator")
    authenticator = pyotp.TOTP(page.locator("form code").inner_text().replace(" ", ""))
    assert faults_of(page) == []
    page.get_by_label("Code from the app").fill(authenticator.at(server.clock.now()))
    press(page, "Confirm the code")
    press(page, "I have kept them")
    expect(connection(page)).to_have_text("Connected")

    press(page, "Sign out")
    expect(page).to_have_url(f"{server.url}/")
    expect(page.get_by_role("link", name="Sign in")).to_be_visible()
    page.goto(link)
    expect(page.get_by_role("heading", level=1)).to_have_text("This link does not work")
    page.goto("/sign-in?next=//other.example")
    page.get_by_label("Email address").fill("trading@example.org")
    type_keys(page, "\tnot the password\n")
    expect(page.get_by_role("alert")).to_contain_text("do not match")
    assert faults_of(page) == []
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")
    server.advance(minutes=1)
    page.get_by_label("Authenticator code").fill(authenticator.at(server.clock.now()))
    page.keyboard.press("Enter")
    expect(page).to_have_url(f"{server.url}/")

    page.get_by_role("link", name="t4").click()
    expect(price(page, "A1")).to_be_visible()
    tab(desk, "People")
    press(desk, "Disable: Trading desk")
    press(dialog(desk), "Disable")
    expect(page.get_by_role("heading", level=1)).to_have_text("You have been signed out")
    expect(page.get_by_role("main")).not_to_contain_text("A1")


def test_a_person_makes_and_revokes_their_own_token(stage, server, auctioneer):
    page = stage.signed_in("bidder", "Alder")
    page.goto("/account")
    page.get_by_label("Label for a new token").fill("Pricing model")
    press(page, "Make an API token")
    script = User(server, dialog(page).get_by_label("Token").input_value())
    ok(script.bid("A1", "50"))
    press(page, "Done")
    press(page, "Revoke Pricing model")
    press(dialog(page), "Revoke")
    expect(page.get_by_role("main")).not_to_contain_text("Pricing model")
    assert script.bid("A1", "51").status_code == 401


def test_an_old_tab_never_shows_what_a_later_sign_in_may_see(stage, auctioneer):
    alder, birch = stage.seat("bidder", "Alder"), stage.signed_in("bidder", "Birch")
    alder.context.add_cookies(birch.context.cookies())
    tab(alder, "Telephone codes")
    expect(alder.get_by_role("heading", level=1)).to_have_text("You have been signed out")


def test_the_demo_seats_work_side_by_side_in_one_browser_and_only_in_the_demo(stage, server, auctioneer):
    assert server.http.get(f"{server.url}/demo/bidder").status_code == 404
    assert "/demo/" not in server.http.get(server.url).text
    seats = DemoSeats()
    server.stop()
    server.settings = server.settings.model_copy(update={"require_totp": False})
    server.start(seats.install)
    server.run(seats.fill(server.service, "t4", Group("Alder", ("Alder",))))
    bidder = stage.window()
    bidder.goto("/demo/bidder")
    price(bidder, "A1").fill("52.10")
    monitor = bidder.context.new_page()
    monitor.goto("/demo/monitor")
    expect(connection(monitor)).to_have_text("Connected")
    assert "Demo bidder (Web)" in submit_edits(bidder)
    expect(row(tab(monitor, "CMUs and bids"), "A1")).to_contain_text("£52.10")
    expect(bidder.locator("td.cmu")).to_have_text(["A1", "A2", "A3"])
    assert faults_of(bidder) == []
    server.create(round_file())
    bidder.reload()
    expect(price(bidder, "A1")).to_be_visible()
    monitor.goto("/auctions/ar5")
    expect(monitor.get_by_text("Auction monitor, read-only")).to_be_visible()
    monitor.get_by_role("link", name="Bidder", exact=True).click()
    expect(monitor.get_by_role("button", name="Revise: A1")).to_be_visible()
