"""Bids that the page and the server must judge alike, each with the code of the rule that refuses it."""

from typing import NamedTuple

ACCEPTED = "accepted"


def shorten(price, years):
    return {"price": price, "years": years, "to_pre_refurbishment": False}


def switch(price):
    return {"price": price, "years": 1, "to_pre_refurbishment": True}


def exit_at(price):
    return {"exit_price": price}


def amend(*amendments):
    return {"amendments": list(amendments)}


class CapacityCase(NamedTuple):
    name: str
    cmu_id: str
    change: dict
    verdict: str
    # This was bid in round 1.
    standing: dict | None = None
    round_number: int = 1
    # The auctioneer takes this action just before the bid.
    action: tuple[str, dict] | None = None


# These are Alder's CMUs in tests/support/files.py. Round 1's cap is £75, round 2's is £70, and a price
# taker may bid £25.
MAKER = "A1"  # Its term is 15 years.
TAKER = "A2"  # Its term is 1 year.
REFURBISHING = "A3"  # A price maker for 3 years, and a price taker before its refurbishment.

ABOVE_CAP = "price_above_cap"
ABOVE_THRESHOLD = "price_taker_above_threshold"
NOT_BELOW = "exit_not_below_amendment"
INVALID = "invalid_amendment"
DISQUALIFY_ALDER = ("disqualify", {"company": "Alder"})
DISQUALIFY_BIRCH = ("disqualify", {"company": "Birch"})
TEN_YEARS_AT_72 = amend(shorten("72.00", 10))
FIVE_YEARS_AT_50 = amend(shorten("50.00", 5))
SWITCH_AT_50 = amend(switch("50.00"))

_CAPACITY_ROWS = [
    # A price is a plain number of whole pence.
    ("whole pence", MAKER, exit_at("52.11"), ACCEPTED),
    ("a needless zero", MAKER, exit_at("52.110"), ACCEPTED),
    ("a tenth of a penny", MAKER, exit_at("52.111"), "too_precise"),
    ("a comma that could mark thousands", MAKER, exit_at("52,110"), "not_a_number"),
    ("an exponent", MAKER, exit_at("5e1"), "not_a_number"),
    ("an exit bid beside an amendment at zero", MAKER, exit_at("60") | amend(shorten("0.00", 1)), ACCEPTED),
    ("zero", MAKER, exit_at("0.00"), ACCEPTED),
    ("below zero", MAKER, exit_at("-0.01"), "negative_number"),
    # Rule 5.4.8(b): no price is above the round's cap.
    ("exit at the cap", MAKER, exit_at("75.00"), ACCEPTED),
    ("exit above the cap", MAKER, exit_at("75.01"), ABOVE_CAP),
    ("exit at the cap of round 2", MAKER, exit_at("70.00"), ACCEPTED, None, 2),
    ("exit above the cap of round 2", MAKER, exit_at("70.01"), ABOVE_CAP, None, 2),
    ("amendment at the cap", MAKER, amend(shorten("75.00", 5)), ACCEPTED),
    ("amendment above the cap", MAKER, amend(shorten("75.01", 5)), ABOVE_CAP),
    ("amendment above the cap of round 2", MAKER, amend(shorten("70.01", 5)), ABOVE_CAP, None, 2),
    # Rule 5.4.8(a): a price taker bids no more than the threshold.
    ("taker at the threshold", TAKER, exit_at("25.00"), ACCEPTED),
    ("taker above the threshold", TAKER, exit_at("25.01"), ABOVE_THRESHOLD),
    ("maker above the threshold", REFURBISHING, exit_at("25.01"), ACCEPTED),
    ("switched to a taker, at the threshold", REFURBISHING, exit_at("25.00") | SWITCH_AT_50, ACCEPTED),
    ("switched to a taker, above it", REFURBISHING, exit_at("25.01") | SWITCH_AT_50, ABOVE_THRESHOLD),
    ("switch above a standing exit", REFURBISHING, SWITCH_AT_50, ABOVE_THRESHOLD, exit_at("25.01")),
    ("shortened, and still a maker", REFURBISHING, exit_at("25.01") | amend(shorten("50.00", 1)), ACCEPTED),
    # Rules 5.4.6 and 5.4.7: each amendment shortens the term, and a switch comes last.
    ("a year shorter", MAKER, amend(shorten("50.00", 14)), ACCEPTED),
    ("the same term", MAKER, amend(shorten("50.00", 15)), INVALID),
    ("a longer term", REFURBISHING, amend(shorten("50.00", 4)), INVALID),
    ("a term of one year already", TAKER, amend(shorten("20.00", 1)), INVALID),
    ("shorter again, a penny lower", MAKER, amend(shorten("50.00", 5), shorten("49.99", 4)), ACCEPTED),
    ("no shorter than the one above", MAKER, amend(shorten("50.00", 5), shorten("49.99", 5)), INVALID),
    ("two at one price", MAKER, amend(shorten("50.00", 5), shorten("50.00", 4)), INVALID),
    ("a switch after a one-year term", REFURBISHING, amend(shorten("50.00", 1), switch("49.99")), ACCEPTED),
    ("an amendment after a switch", REFURBISHING, amend(switch("50.00"), shorten("49.99", 2)), INVALID),
    ("two switches", REFURBISHING, amend(switch("50.00"), switch("49.99")), INVALID),
    ("a switch with no earlier state", MAKER, SWITCH_AT_50, INVALID),
    # An amendment above the round's cap is in effect, and final.
    ("shorter than one in effect", MAKER, amend(shorten("60.00", 9)), ACCEPTED, TEN_YEARS_AT_72, 2),
    ("no shorter than one in effect", MAKER, amend(shorten("60.00", 10)), INVALID, TEN_YEARS_AT_72, 2),
    ("replacing one at the cap", MAKER, amend(shorten("60.00", 9)), ACCEPTED, amend(shorten("70.00", 5)), 2),
    (
        "one in effect sent back",
        MAKER,
        amend(shorten("72.00", 10), shorten("60.00", 9)),
        ACCEPTED,
        TEN_YEARS_AT_72,
        2,
    ),
    (
        "exit after a switch took effect",
        REFURBISHING,
        exit_at("25.01"),
        ABOVE_THRESHOLD,
        amend(switch("72")),
        2,
    ),
    # The exit bid is below every amendment, unless it is zero, which is the same as none.
    ("exit a penny below an amendment", MAKER, exit_at("49.99"), ACCEPTED, FIVE_YEARS_AT_50),
    ("exit at an amendment", MAKER, exit_at("50.00"), NOT_BELOW, FIVE_YEARS_AT_50),
    (
        "exit between two",
        MAKER,
        exit_at("45.00") | amend(shorten("50.00", 5), shorten("40.00", 4)),
        NOT_BELOW,
    ),
    ("amendment at a standing exit", MAKER, FIVE_YEARS_AT_50, NOT_BELOW, exit_at("50.00")),
    ("the exit deleted to make room", MAKER, exit_at(None) | FIVE_YEARS_AT_50, ACCEPTED, exit_at("50.00")),
    ("the amendment deleted to make room", MAKER, exit_at("50.00") | amend(), ACCEPTED, FIVE_YEARS_AT_50),
    ("exit and amendment at zero", MAKER, exit_at("0.00") | amend(shorten("0.00", 5)), ACCEPTED),
    # Where two rules are broken, both sides name the same one.
    ("the cap before the threshold", TAKER, exit_at("75.01"), ABOVE_CAP),
    ("the amendment before the exit", MAKER, exit_at("50.00") | amend(shorten("50.00", 15)), INVALID),
    ("the order before the threshold", REFURBISHING, exit_at("50.00") | SWITCH_AT_50, NOT_BELOW),
    # Only a CMU that is still in a running auction can bid.
    ("still in at the cap of round 2", REFURBISHING, exit_at("60.00"), ACCEPTED, exit_at("70.00"), 2),
    ("left in round 1", REFURBISHING, exit_at("60.00"), "cmu_exited", exit_at("70.01"), 2),
    ("disqualified", MAKER, exit_at("60.00"), "disqualified", None, 1, DISQUALIFY_ALDER),
    ("a rival disqualified", MAKER, exit_at("60.00"), ACCEPTED, None, 1, DISQUALIFY_BIRCH),
    ("cancelled", MAKER, exit_at("60.00"), "auction_cancelled", None, 1, ("cancel", {})),
]
CAPACITY_CASES = [CapacityCase(*row) for row in _CAPACITY_ROWS]


class BidLimitCase(NamedTuple):
    rule_set: str
    # These are the framework's own limits. Where it has none, those of its rule set apply.
    limits: dict
    bids_in_each_year: tuple[int, ...]
    verdict: str


BID_LIMIT_CASES = [
    # Rule 11.5: four bids, and two in a delivery year.
    BidLimitCase("ar5", {}, (2, 2), ACCEPTED),
    BidLimitCase("ar5", {}, (2, 2, 1), "too_many_bids"),
    BidLimitCase("ar5", {}, (3,), "too_many_bids_in_year"),
    # Guidance 1.26: ten bids, and three in a delivery year.
    BidLimitCase("2014", {}, (3, 3, 3, 1), ACCEPTED),
    BidLimitCase("2014", {}, (3, 3, 3, 2), "too_many_bids"),
    BidLimitCase("2014", {}, (4,), "too_many_bids_in_year"),
    BidLimitCase("ar5", {"most_bids": 5}, (2, 2, 1), ACCEPTED),
    BidLimitCase("ar5", {"most_bids": 5}, (2, 2, 2), "too_many_bids"),
    BidLimitCase("ar5", {"most_bids": 5}, (3,), "too_many_bids_in_year"),
    BidLimitCase("2014", {"most_bids_per_year": 1}, (1, 1), ACCEPTED),
    BidLimitCase("2014", {"most_bids_per_year": 1}, (2,), "too_many_bids_in_year"),
]


class TypedBidCase(NamedTuple):
    """A flexible bid, made beside a lower one. Only a year's lowest bid must be in whole pence."""

    name: str
    verdict: str
    price: str = "50.00"
    mw: str = "90.00"
    window_start: str = "2027-04-01"


TYPED_BID_CASES = [
    TypedBidCase("a tenth of a penny", ACCEPTED, price="50.001"),
    TypedBidCase("a price with a needless zero", ACCEPTED, price="50.0010"),
    TypedBidCase("a hundredth of a penny", "too_precise", price="50.0001"),
    TypedBidCase("a price whose comma could mark thousands", "not_a_number", price="50,100"),
    TypedBidCase("a price below zero", "negative_number", price="-0.001"),
    TypedBidCase("a hundredth of a MW", ACCEPTED, mw="90.01"),
    TypedBidCase("a thousandth of a MW", "too_precise", mw="90.001"),
    TypedBidCase("a capacity with a decimal comma", "not_a_number", mw="90,5"),
    TypedBidCase("no date", "invalid_value", window_start=""),
]
