"""Faults that other products have had with clocks, sockets and retries."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.stage import bar, connection, dialog, enter, press, price, row, tab
from tests.support.server import ok


@pytest.mark.parametrize("error_s", [-300, 300])
def test_the_countdown_is_right_with_the_browsers_clock_five_minutes_out(stage, auctioneer, error_s):
    page = stage.window()
    page.clock.install(time=stage.server.clock.now().timestamp() + error_s)
    enter(page)
    shown = re.fullmatch(r"(\d+)m (\d+)s", page.get_by_role("timer").inner_text())
    closes_at = stage.server.clock.now().replace(hour=10, minute=0, second=0)
    left_s = (closes_at - stage.server.clock.now()).total_seconds()
    assert abs(int(shown[1]) * 60 + int(shown[2]) - left_s) < 15
    expect(bar(page)).to_contain_text("at 10:00:00 GMT")


def test_a_tab_whose_timers_never_run_keeps_its_socket_and_the_right_time(stage, auctioneer):
    page = stage.window()
    page.add_init_script("window.held = []; window.setInterval = (work) => held.push(work);")
    sockets = []
    page.on("websocket", lambda socket: sockets.append(socket))
    enter(page)
    stage.server.advance(minutes=40)
    with sockets[0].expect_event("framereceived", lambda frame: "09:4" in frame):
        stage.server.run(stage.server.service.presence.beat())
    # One late tick is enough, since the countdown comes from the deadline and not from counting ticks.
    page.wait_for_function(
        """() => {
            for (const work of held) work();
            return /^1[89]m/.test(document.querySelector("[role=timer]").textContent);
        }"""
    )
    expect(connection(page)).to_have_text("Connected")
    assert len(sockets) == 1


def test_it_retries_for_ever_with_jitter_and_catches_up(stage, auctioneer):
    page, colleague = stage.signed_in("bidder", "Alder"), stage.server.user("bidder", "Alder")
    # The socket's waits are noted, and then cut short.
    page.add_init_script(
        """const [wait, Socket] = [setTimeout, WebSocket];
        Object.assign(window, { waits: [], tries: 0 });
        window.setTimeout = (work, ms) => wait(work, /recover/.test(work) ? (waits.push(ms), 1) : ms);
        window.WebSocket = class extends Socket {
            constructor(address) {
                super(window.blocked ? `${address}&blocked` : address);
                Object.assign(window, { last: this, tries: tries + 1 });
            }
        };"""
    )
    ok(colleague.bid("A1", "50"))
    enter(page)
    page.evaluate("() => { window.blocked = true; last.close(); }")
    expect(connection(page)).to_have_text("Reconnecting")
    ok(colleague.bid("A1", "51"))
    ok(auctioneer.post("messages", {"text": "While you were away"}))
    page.wait_for_function("() => tries > 12")
    # Even with no socket, the page keeps up by asking.
    expect(row(page, "A1")).to_contain_text("£51.00")
    page.evaluate("window.blocked = false")
    expect(connection(page)).to_have_text("Connected")
    expect(page.get_by_text("While you were away")).to_be_visible()
    expect(tab(page, "Bid history").get_by_text("Exit bid of")).to_have_text(
        ["Exit bid of £51.00", "Exit bid of £50.00"]
    )
    waits = page.evaluate("waits")[-5:]
    assert len(set(waits)) == 5
    assert all(2000 <= wait <= 4000 for wait in waits)


def test_a_socket_that_falls_silent_is_replaced(stage, auctioneer):
    page = stage.window()
    page.clock.install()
    enter(page)
    with page.expect_websocket():
        page.clock.fast_forward(20_000)
    expect(connection(page)).to_have_text("Connected")


def test_a_bid_whose_answer_is_lost_counts_once_and_undoes_no_later_bid(stage, auctioneer):
    page, colleague = stage.seat("bidder", "Alder"), stage.server.user("bidder", "Alder")
    page.route("**/bids", lambda route: (route.fetch(), route.abort()), times=1)
    price(page, "A1").fill("52.10")
    press(page, "Review and submit")
    press(dialog(page), "Submit")
    expect(dialog(page)).to_contain_text("may or may not have counted")
    ok(colleague.bid("A1", "40"))
    press(dialog(page), "Submit")
    first, _ = colleague.events("bids_accepted")
    expect(dialog(page)).to_contain_text(first["receipt_id"])
    assert colleague.prices() == {"A1": "40.00"}
    assert len(colleague.events("bids_accepted")) == 2


def test_a_bid_that_arrives_at_the_close_is_refused_and_the_bidder_is_told_when(stage, auctioneer):
    page = stage.seat("bidder", "Alder")
    page.route("**/bids", lambda route: (stage.server.close_round(), route.continue_()))
    price(page, "A1").fill("52.10")
    press(page, "Review and submit")
    press(dialog(page), "Submit")
    expect(dialog(page).get_by_role("alert")).to_contain_text("does not count. Round 1 closed at 10:00:00")
    press(page, "Go back")
    expect(price(page, "A1")).to_have_value("52.10")
    expect(tab(page, "Bid history")).to_contain_text("Refused")
