"""Running a month again must leave the year as Schedule 1 would have it."""

import pytest

from tests.settlement.keeper import AUCTION, OLD, TERMS, Keeper, cmu
from tests.settlement.years import metered

MONTHS = ("2028-01", "2028-02")


@pytest.fixture
def keeper():
    """Each month's shortfall costs £20,000, and the year's cap is £24,000."""
    awards = [cmu("OLD", "Alder", "100"), cmu("B", "Birch", "10")]
    keeper = Keeper(AUCTION | {"terms": TERMS | {"annual_cap_percent": "1"}, "awards": awards})
    periods = [metered(f"{month}-10", 35, OLD=30, B=9) for month in MONTHS]
    warnings = [f"{month}-10T08:00Z" for month in MONTHS]
    keeper.at("2028-10-02").do("record-stress-event", stress_periods=periods, warnings=warnings)
    for month in MONTHS:
        keeper.do("run-month", month=month)
    return keeper


def read_again(keeper, delivered):
    keeper.do("record-stress-event", stress_periods=[metered("2028-01-10", 35, OLD=delivered)], reason="Read")


@pytest.mark.parametrize(
    ("delivered", "penalties", "revision"),
    [(27, ["23000.00", "1000.00"], 2), (49, ["1000.00", "20000.00"], 2), (30, ["20000.00", "4000.00"], 1)],
)
def test_6_5_the_annual_cap_counts_earlier_months_so_later_ones_are_revised(
    keeper, delivered, penalties, revision
):
    read_again(keeper, delivered)
    keeper.do("run-month", month="2028-01", reason="New readings")
    assert [keeper.statement("Alder", month)["penalty_gbp"] for month in MONTHS] == penalties
    assert keeper.register.runs["2028-02"].revision == revision


def test_new_metering_is_settled_before_anything_that_rests_on_its_penalties(keeper):
    read_again(keeper, 54)
    assert keeper.refused("run-over-delivery", delivery_year="2027/28") == "month_not_run"
    assert keeper.refused("run-month", month="2028-03") == "month_not_run"
    keeper.do("run-month", month="2028-01", reason="New readings")
    keeper.do("run-over-delivery", delivery_year="2027/28")
    assert keeper.statement("Alder", "2027/28")["over_delivery_gbp"] == "4000.00"


def test_excusing_a_recorded_period_needs_a_reason(keeper):
    excused = [{"date": "2028-01-10", "period": 35, "market_suspended": True}]
    assert keeper.refused("record-stress-event", stress_periods=excused) == "reason_needed"
    keeper.do("record-stress-event", stress_periods=excused, reason="Section G applied")
    assert keeper.paid("Alder", "2028-01") == "240000.00"


def test_a_payment_is_taken_back_even_if_the_year_has_no_agreement_left():
    keeper = Keeper(AUCTION | {"awards": [cmu("OLD", "Alder", "100", years=2)]}).at("2029-02-01")
    assert keeper.paid("Alder", "2029-01") == "240000.00"
    keeper.do("correct", agreement_id=OLD, years=1, reason="Typed wrong")
    assert keeper.do("run-month", month="2029-01", reason="Corrected")[1].due_pence == -24_000_000
    assert keeper.refused("run-month", month="2028-12") == "nothing_to_settle"
