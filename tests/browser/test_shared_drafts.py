"""Drafts among colleagues, and while the server cannot save them."""

from playwright.sync_api import expect

from tests.browser.stage import check, dialog, press, price, row
from tests.browser.test_desk import drafts_bar
from tests.service.test_draft_bids import drafts, save
from tests.support.server import eventually, ok

DRAFTS = "**/draft-bids*"


def look_now(page):
    """A page asks at once when it comes back into view."""
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")


def test_a_colleagues_unfinished_draft_holds_up_nobody(stage, auctioneer):
    alder = stage.server.user("bidder", "Alder")
    ok(save(alder, "A2", "99"))
    page = stage.seat("bidder", "Alder")
    expect(price(page, "A2")).to_have_value("99")
    price(page, "A1").fill("52.10")
    press(page, "Review and submit")
    expect(dialog(page)).to_contain_text("Left out, as a colleague has yet to correct them: A2.")
    press(dialog(page), "Submit 1 bid")
    press(page, "Done")
    assert alder.prices() == {"A1": "52.10"}
    expect(price(page, "A2")).to_have_value("99")


def test_the_page_warns_of_a_draft_as_the_round_closes_and_says_when_it_was_missed(stage, auctioneer):
    page, server = stage.seat("bidder", "Alder"), stage.server
    price(page, "A1").fill("72")
    expect(drafts_bar(page)).to_contain_text("Saved and shared")
    server.advance(minutes=59, seconds=1)
    # Any public event carries the server's time, so there is no heartbeat to wait for.
    ok(auctioneer.act("reschedule"))
    expect(drafts_bar(page).get_by_role("alert")).to_have_text(
        "Round 1 is about to close, and 1 draft has not been submitted. 1 would take effect in this round."
    )
    press(page, "Review and submit")
    expect(dialog(page).locator(".urgent")).to_contain_text("Closes in 0m")
    server.close_round()
    expect(dialog(page).get_by_role("alert")).to_contain_text("These bids were not submitted.")
    check(page, "missed-close")
    press(page, "Go back")
    expect(row(page, "A1")).to_contain_text("Round 1 closed before this draft was submitted")


def test_a_draft_that_its_author_corrects_or_withdraws_cannot_be_submitted(stage, auctioneer):
    colleague = stage.server.user("bidder", "Alder")
    ok(save(colleague, "A1", "71"))
    page = stage.seat("bidder", "Alder")
    expect(price(page, "A1")).to_have_value("71")
    price(page, "A1").focus()
    ok(save(colleague, "A1", "17.50"))
    look_now(page)
    expect(price(page, "A1")).to_have_value("17.50")
    page.keyboard.press("Enter")
    expect(dialog(page)).to_contain_text("£17.50")
    ok(save(colleague, "A1"))
    look_now(page)
    expect(dialog(page)).to_contain_text("The draft for A1 has just changed.")
    expect(dialog(page).get_by_role("button", name="Submit")).to_be_disabled()


def test_a_review_names_the_colleague_who_began_a_draft(stage, auctioneer):
    colleague = stage.server.user("bidder", "Alder")
    ok(save(colleague, "A1", amendments=[{"price": "74", "years": 1}]))
    page = stage.seat("bidder", "Alder")
    expect(drafts_bar(page)).to_contain_text("1 by a colleague")
    price(page, "A1").fill("50")
    expect(drafts_bar(page)).not_to_contain_text("by a colleague")
    expect(drafts_bar(page)).to_contain_text("Saved and shared")
    press(page, "Review and submit")
    expect(dialog(page)).to_contain_text("Begun by Alder token.")


def test_saves_that_were_held_up_survive_a_reload_and_replace_nothing_later(stage, auctioneer):
    page, colleague = stage.seat("bidder", "Alder"), stage.server.user("bidder", "Alder")
    page.route(DRAFTS, lambda route: route.abort())
    for cmu_id, typed in (("A1", "70.5"), ("A2", "9"), ("A2", ""), ("A3", "33")):
        price(page, cmu_id).fill(typed)
    expect(drafts_bar(page)).to_contain_text("Not shared yet.")
    page.reload()
    expect(drafts_bar(page)).to_contain_text("Not shared yet.")
    ok(save(colleague, "A1", "45"))
    ok(save(colleague, "A2", "20"))
    page.unroute(DRAFTS)
    look_now(page)
    expect(row(page, "A1")).to_contain_text("Drafted by Alder token, in place of your “70.5”.")
    assert drafts(colleague) == {"A1": "45", "A2": "20", "A3": "33"}


def test_the_page_says_when_it_cannot_discard_or_fetch_drafts(stage, auctioneer):
    page, colleague = stage.signed_in("bidder", "Alder"), stage.server.user("bidder", "Alder")
    ok(save(colleague, "A1", "73"))
    page.route(DRAFTS, lambda route: route.abort())
    page.goto("/auctions/t4")
    expect(drafts_bar(page)).to_contain_text("Any saved drafts could not be fetched.")
    page.unroute(DRAFTS)
    look_now(page)
    expect(price(page, "A1")).to_have_value("73")
    page.route(DRAFTS, lambda route: route.abort())
    price(page, "A1").fill("")
    expect(drafts_bar(page)).to_contain_text("Your colleagues can still see the drafts that you discarded.")
    page.unroute(DRAFTS)
    look_now(page)
    expect(drafts_bar(page)).to_have_count(0)
    eventually(lambda: drafts(colleague) == {})


def test_a_company_that_joins_a_group_is_left_with_no_draft(stage, server):
    auctioneer = server.create()
    ok(save(server.user("bidder", "Alder"), "A1", "73"))
    page = stage.seat("bidder", "Alder")
    expect(drafts_bar(page)).to_contain_text("1 draft")
    ok(auctioneer.act("amend-entry", groups=[{"name": "Woods", "companies": ["Alder", "Birch"]}]))
    expect(page.get_by_text("Woods bids for your CMUs.")).to_be_visible()
    expect(drafts_bar(page)).to_have_count(0)
