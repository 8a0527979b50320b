"""The Rules' Schedule 2, with the draft's rates."""

from datetime import date

import pytest

from clearing.documents import write
from settlement.register.credit.views import credit_support
from settlement.register.views import OPERATOR, Reader
from tests.settlement.keeper import AUCTION, DSR, NEW, Keeper, auction_of, cmu, t1
from tests.support.play import refusal_of

T4 = {"auction": "T-4", "delivery_year": "2027/28", "notified_on": "2023-10-31", "auction_on": "2024-02-27"}
BOND = T4 | {
    "cmu_id": "DSR",
    "provider": "Damson",
    "purpose": "bid_bond",
    "mw": "25.31",
    "gbp_per_mw": "4420",
}
COLLATERAL = T4 | {"cmu_id": "NEW", "provider": "Birch", "purpose": "performance_collateral"}
COLLATERAL |= {"mw": "100", "gbp_per_mw": "24500"}
OF_DSR, OF_NEW = ({"support_id": f"CS-2027-{key}-001"} for key in ("DSR", "NEW"))
LETTER = OF_NEW | {"form": "letter_of_credit", "amount_gbp": "2000000", "issuer": "A bank", "rating": "A-"}
LETTER |= {"valid_from": "2023-11-01", "valid_to": "2025-10-27"}
WINNER = auction_of(cmu("DSR", "Damson", "25.31", "Unproven DSR CMU"))


def requiring(required):
    keeper = Keeper(None).at("2023-10-31")
    keeper.do("require-credit-support", **required)
    return keeper.at("2023-11-01")


def view(keeper, reader=OPERATOR):
    return next(map(write, credit_support(keeper.register, reader, keeper.now)), None)


def bonded(auction=WINNER):
    keeper = requiring(BOND)
    keeper.do("record-instrument", form="cash_deposit", amount_gbp="111870.20", **OF_DSR)
    keeper.at("2024-03-08").do("create-agreements", **auction)
    return keeper


def secured():
    keeper = requiring(COLLATERAL)
    keeper.do("record-instrument", **LETTER)
    assert view(keeper)["shortfall_gbp"] == "450000.00"
    keeper.do("record-instrument", form="cash_deposit", amount_gbp="450000", **OF_NEW)
    return keeper


def won():
    keeper = secured()
    keeper.at("2024-03-08").do("create-agreements", **AUCTION)
    return keeper


@pytest.mark.parametrize(
    ("required", "amount", "valid_to"),
    [(BOND, "111870.20", "2027-11-30"), (COLLATERAL, "2450000.00", "2025-10-27")],
)
def test_the_amount_and_the_validity_period(required, amount, valid_to):
    keeper = requiring(required)
    found = view(keeper)
    assert (found["secured_gbp"], found["lodge_by"], found["valid_to"]) == (amount, "2023-11-07", valid_to)
    assert keeper.due(required["provider"])["credit_support"].due_on == date(2023, 11, 7)
    assert (view(keeper, Reader(required["provider"])), view(keeper, Reader("Rival"))) == (found, None)


@pytest.mark.parametrize(("response_mwh", "ground"), [("12.655", "dsr_test_passed"), ("12.654", None)])
def test_4_1_a_bond_is_released_on_a_certificate_for_its_whole_capacity(response_mwh, ground):
    keeper = bonded().at("2027-06-01")
    keeper.do("record-dsr-test", agreement_id=DSR, responses_mwh=[response_mwh])
    assert view(keeper)["release_ground"] == ground
    assert ("credit_release" in keeper.due("Damson")) == bool(ground)


def test_4_1_a_bond_is_released_on_losing():
    keeper = bonded(auction_of(cmu("OLD", "Alder", "100")))
    keeper.do("release-credit-support", **OF_DSR)
    assert view(keeper)["instruments"][0]["released_on"] == "2024-03-08"


def test_an_award_that_is_held_up_in_another_auction_does_not_keep_a_losers_bond():
    keeper = bonded(auction_of(cmu("OLD", "Alder", "100")))
    for auction_id in ("first", "second"):
        keeper.do("create-agreements", **t1("2029/30", *WINNER["awards"]) | {"auction_id": auction_id})
    assert (len(keeper.register.held_awards), view(keeper)["release_ground"]) == (1, "unsuccessful")


def test_a_results_day_alone_releases_nothing_and_a_release_in_error_can_be_undone():
    keeper = secured().at("2024-03-08")
    dates = {
        "auction": "T-4",
        "delivery_year": "2027/28",
        "opens_on": "2023-07-26",
        "results_day": "2024-03-08",
    }
    keeper.do("record-auction-dates", **dates)
    assert keeper.refused("release-credit-support", **OF_NEW) == "not_releasable"
    keeper.do("release-credit-support", reason="It lost", **OF_NEW)
    keeper.do("create-agreements", **AUCTION)
    keeper.do("require-credit-support", reason="It won", **COLLATERAL)
    assert view(keeper)["shortfall_gbp"] == "2450000.00"


def test_5_1_a_bond_is_drawn_in_the_first_sixty_days_of_the_year():
    keeper, drawing = bonded(), OF_DSR | {"instrument": 1, "reason": "No certificate"}
    for day in ("2027-09-30", "2027-12-01"):
        assert keeper.at(day).refused("draw-credit-support", amount_gbp="1", **drawing) == "not_drawable"
    keeper.at("2027-10-01").do("draw-credit-support", amount_gbp="111870", **drawing)
    assert (
        keeper.at("2027-11-30").refused("draw-credit-support", amount_gbp="0.21", **drawing)
        == "more_than_held"
    )
    keeper.do("draw-credit-support", amount_gbp="0.20", **drawing)
    assert view(keeper)["instruments"][0]["drawn_gbp"] == "111870.20"


def test_4_1_collateral_is_released_on_financial_commitment():
    keeper = won()
    assert keeper.refused("release-credit-support", reason="It asked", **OF_NEW) == "not_releasable"
    keeper.commit(NEW).do("release-credit-support", **OF_NEW)
    assert view(keeper)["released_on"] == "2024-06-03"


def test_3_4_the_first_notice_of_a_downgrade_starts_the_21_days():
    keeper, notice = won(), OF_NEW | {"instrument": 1, "reason": "Downgraded"}
    assert view(keeper)["shortfall_gbp"] == "0.00"
    assert keeper.refused("record-downgrade", rating="A3", **notice) == "still_qualified"
    assert keeper.refused("notify-downgrade", "Rival", **notice) == "unknown_credit_support"
    keeper.at("2025-03-03").do("notify-downgrade", "Birch", rating="BBB+", **notice)
    keeper.at("2025-03-05").do("record-downgrade", rating="BBB+", **notice)
    due = keeper.due("Birch")["credit_replacement"]
    assert (due.due_on, due.what) == (date(2025, 3, 24), "Replace £2,000,000.00 of credit support")
    assert keeper.refused("release-instrument", instrument=1, **OF_NEW) == "not_replaced"
    keeper.do("record-instrument", **LETTER | {"issuer": "Another bank"})
    keeper.do("release-instrument", instrument=1, **OF_NEW)
    assert "credit_replacement" not in keeper.due("Birch")


def test_6_1_a_substitution_needs_14_days_notice():
    keeper, cash = won(), OF_NEW | {"instrument": 2}
    keeper.do("record-instrument", **LETTER)
    assert keeper.refused("release-instrument", **cash) == "notice_needed"
    keeper.at("2024-06-03").do("notify-substitution", "Birch", **cash)
    assert keeper.at("2024-06-16").refused("release-instrument", **cash) == "too_early"
    assert keeper.at("2024-06-17").do("release-instrument", **cash)


@pytest.mark.parametrize("rating", ["BB-", "Ba3", " bb\u2212"])
def test_7_1_a_guarantor_needs_less_than_a_bank(rating):
    assert requiring(COLLATERAL).do("record-instrument", **LETTER | {"form": "guarantee", "rating": rating})


@pytest.mark.parametrize(
    ("changes", "code", "named"),
    [
        ({"form": "guarantee", "rating": "B+"}, "issuer_not_qualified", "B+"),
        ({"rating": "BBB+"}, "issuer_not_qualified", "A-"),
        ({"rating": None}, "issuer_not_qualified", "no rating"),
        ({"form": "insurance_bond", "sovereign_rating": "A-"}, "issuer_not_qualified", "country"),
        ({"rating": "A plus"}, "unknown_rating", "A plus"),
        ({"valid_to": "2025-10-26"}, "ends_too_early", "2025-10-27"),
        ({"valid_from": "2023-11-08"}, "starts_too_late", "2023-11-07"),
        ({"valid_to": None}, "missing_key", "valid_to"),
    ],
)
def test_an_instrument_that_will_not_do_is_refused(changes, code, named):
    refusal = refusal_of(requiring(COLLATERAL).do, "record-instrument", **LETTER | changes)
    assert (refusal.code, named in refusal.detail) == (code, True)
