"""The page repeats some of the server's rules, to answer as a bidder types. Both judge the same cases here.

The page's checks return a sentence and no code, so each sentence is matched to the codes it stands for.
"""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.bid_check_cases import ACCEPTED, BID_LIMIT_CASES, CAPACITY_CASES, TYPED_BID_CASES
from tests.browser.stage import dialog, press
from tests.support.rounds import phases, quick_round_file, round_file, seal, to_bidding
from tests.support.server import ok

CODES_OF_PAGE_SENTENCES = {
    "can no longer bid": {"cmu_exited", "disqualified", "auction_cancelled"},
    "is above the cap": {"price_above_cap"},
    "has the same price as another": {"invalid_amendment"},
    "comes after the switch": {"invalid_amendment"},
    "has no pre-refurbishment state": {"invalid_amendment"},
    "must shorten the term": {"invalid_amendment"},
    "must be below the amendment": {"exit_not_below_amendment"},
    "A price taker may bid": {"price_taker_above_threshold"},
    "Give the price (in whole pence|to three decimal places)": {"too_precise"},
    "Give a price in pounds": {"not_a_number", "negative_number"},
    "Give each capacity in MW": {"too_precise", "not_a_number"},
    "Give the date that each window starts": {"invalid_value"},
}

# The edit goes the way that a typed one does: through `Edits`, to `typedPrice` and `faultIn`.
JUDGE_CAPACITY_BID = """async ({ auction, unit, change }) => {
    const { Edits } = await import("/static/capacity/edits.js");
    const { roundOf } = await import("/static/capacity/bid_words.js");
    const { exit_price: typed, amendments } = change;
    const edits = new Edits({ auction });
    edits.set(unit, { typed, remove: typed === null, amendments });
    const judged = edits.judge(unit);
    return { fault: judged.fault, exitRound: roundOf(auction.parameters, judged.change.exit_price) };
}"""
READ_BID_LIMITS = "async (framework) => (await import('/static/cfd/words.js')).bidLimits(framework)"


def server_verdict(response):
    return ACCEPTED if response.is_success else response.json()["code"]


def page_verdicts(sentence):
    if not sentence:
        return {ACCEPTED}
    [codes] = [codes for words, codes in CODES_OF_PAGE_SENTENCES.items() if re.search(words, sentence)]
    return codes


@pytest.fixture(scope="module")
def browser_tab(chromium):
    tab = chromium.new_page()
    yield tab
    tab.close()


@pytest.fixture
def scripts(browser_tab, sqlite_server):
    """A tab at the server's address, from which the page's modules can be imported."""
    browser_tab.goto(f"{sqlite_server.url}/static/main.js")
    return browser_tab


@pytest.mark.parametrize("case", CAPACITY_CASES, ids=lambda case: case.name)
def test_the_page_and_the_server_judge_a_capacity_bid_alike(case, sqlite_server, scripts):
    auctioneer = sqlite_server.create()
    alder = sqlite_server.user("bidder", "Alder")
    sqlite_server.open_round()
    if case.standing:
        ok(alder.post("bids", {"bids": [{"cmu_id": case.cmu_id, **case.standing}]}))
    for _ in range(case.round_number - 1):
        sqlite_server.close_round()
        sqlite_server.open_round()
    if case.action:
        name, details = case.action
        ok(auctioneer.act(name, **details))

    seen = {"auction": ok(alder.get()), "unit": alder.units()[case.cmu_id], "change": case.change}
    on_page = scripts.evaluate(JUDGE_CAPACITY_BID, seen)
    answer = alder.post("bids", {"bids": [{"cmu_id": case.cmu_id, **case.change}]})

    assert server_verdict(answer) == case.verdict
    assert case.verdict in page_verdicts(on_page["fault"])
    if case.verdict == ACCEPTED and "exit_price" in case.change:
        assert on_page["exitRound"] == alder.units()[case.cmu_id]["exit_round"]


def round_of_four_delivery_years(rule_set, limits):
    """No published framework has enough years to reach every limit. Its one application is A1."""
    years = ["2027/28", "2028/29", "2029/30", "2030/31"]
    framework = {
        "rule_set": rule_set,
        "administrative_strike_prices": {"wind": dict.fromkeys(years, "100")},
        "reference_prices": {"baseload": dict.fromkeys(years, "0")},
        "applicable_reference_prices": {"wind": "baseload"},
        "load_factors": {"wind": dict.fromkeys(years, "1")},
        "transmission_loss_multipliers": dict.fromkeys(years, "0"),
        "renewable_qualifying_multipliers": {"wind": "1"},
        "days": dict.fromkeys(years, 365),
        **limits,
    }
    return round_file(
        framework=framework,
        pots=[{"id": "1", "technologies": ["wind"], "budget_gbp": dict.fromkeys(years, "1000")}],
        applications=[{"id": "A1", "company": "Alder", "technology": "wind", "phases": phases("100.00")}],
    )


@pytest.mark.parametrize("case", BID_LIMIT_CASES, ids=lambda case: "-".join(map(str, case)))
def test_the_page_and_the_server_allow_the_same_number_of_sealed_bids(case, sqlite_server, scripts):
    to_bidding(sqlite_server, round_of_four_delivery_years(case.rule_set, case.limits))
    alder = sqlite_server.user("bidder", "Alder", "ar5")
    years = [2027 + index for index, count in enumerate(case.bids_in_each_year) for _ in range(count)]
    bids = [
        {"price": str(50 + index), "phases": phases(str(100 - index), f"{year}-04-01")}
        for index, year in enumerate(years)
    ]

    most, most_in_a_year = scripts.evaluate(READ_BID_LIMITS, ok(alder.get())["framework"])

    assert server_verdict(seal(alder, "A1", *bids)) == case.verdict
    assert (len(bids) > most) == (case.verdict == "too_many_bids")
    assert (max(case.bids_in_each_year) > most_in_a_year) == (case.verdict == "too_many_bids_in_year")


@pytest.mark.parametrize("case", TYPED_BID_CASES, ids=lambda case: case.name)
def test_the_form_and_the_server_read_a_sealed_bid_alike(case, server, stage):
    """The form keeps this check to itself, so the bid is typed into it."""
    to_bidding(server, quick_round_file())
    page = stage.seat("bidder", "Alder", auction_id="ar5")
    press(page, "Bid: A1")
    dialog(page).get_by_label("Price").fill("40.00")
    press(page, "Add a flexible bid")
    flexible = dialog(page).get_by_role("group", name="Bid 2")
    flexible.get_by_label("Capacity").fill(case.mw)
    flexible.get_by_label("Window starts").fill(case.window_start)
    # The form says nothing about a bid until it has a price, so the price goes in last.
    flexible.get_by_label("Price").fill(case.price)
    expect(flexible.get_by_role("status")).not_to_contain_text("appears here")
    fault = "".join(flexible.locator(".fault").all_inner_texts())

    bid = {"price": case.price, "phases": phases(case.mw, case.window_start)}
    assert server_verdict(seal(server.user("bidder", "Alder", "ar5"), "A1", "40.00", bid)) == case.verdict
    assert case.verdict in page_verdicts(fault)
