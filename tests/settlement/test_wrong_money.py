"""Years that were once settled wrongly. Each agreement is 100 MW at £24, and the figures are January's."""

import json
from pathlib import Path

import pytest

from clearing.documents import write
from settlement import read_year_file, settle
from tests.settlement.years import agreement, check_working, factors, metered, settled, unit, year
from tests.support.play import refusal_of

WARNED = {"warnings": ["2025-01-15T00:05Z"]}


def filed(name, **in_each_period):
    document = json.loads((Path(__file__).parent / "faults" / f"{name}.json").read_text())
    document["stress_periods"] = [each | in_each_period for each in document["stress_periods"]]
    result = write(settle(read_year_file(document)))
    check_working([figure for each in result["statements"] for figure in each["figures"]])
    return result


def penalties(result):
    found = {each["cmu_id"]: each["monthly_penalty_gbp"].get("2025-01", "0.00") for each in result["units"]}
    return {key: amount for key, amount in found.items() if amount != "0.00"}


@pytest.mark.parametrize("name", ["no-transfer", "one-day-transfer"])
def test_9_4_1_a_transfer_for_the_day_moves_the_whole_penalty(name):
    assert list(penalties(filed(name)).values()) == ["400000.00"]


@pytest.mark.parametrize(("price", "penalty"), [("1", "400000.00"), ("48", "760000.00")])
def test_9_4_1_the_transferees_own_price_never_lowers_the_rate(price, penalty):
    """At £48, the mean of 100 MW and 900 MW is £45.60."""
    transfer = {"from_cmu_id": "A", "to_cmu_id": "B", "mw": "100"}
    result = settled(
        agreements=[agreement(), agreement("B", mw="900", price=price)],
        transfers=[transfer | {"first_day": "2025-01-15", "last_day": "2025-01-15"}],
        stress_periods=[metered("2025-01-15", each, A=0, B=450) for each in range(33, 41)],
        **WARNED,
    )
    assert penalties(result) == {"B": penalty}
    check_working([figure for each in result["statements"] for figure in each["figures"]])


def test_8_5_3_a_cmu_that_has_transferred_everything_stays_in_the_sums():
    result = filed("transferor-keeps-0")
    assert penalties(result) == {"B": "50000.00"}
    assert [unit(result, key)["over_delivery_gbp"] for key in "AS"] == ["40000.00", "0.00"]


def test_a_negative_obligation_earns_nothing():
    assert unit(filed("negative-alfco"))["over_delivery_gbp"] == "0.00"


def test_a_net_import_is_nothing_delivered():
    assert penalties(filed("negative-meter"))["A"] == "50000.00"


def test_8_5_3_the_files_own_sums_stand_in_for_the_markets_only_with_a_note():
    own = filed("own-cmus-only")
    assert penalties(own) == {"A": "10000.00"}
    assert any("market" in note for note in own["notes"])
    market = filed("own-cmus-only", market_delivered_mwh="15750", market_obligation_mw="40000")
    assert (penalties(market), market.get("notes", [])) == ({}, [])
    small = {"market_delivered_mwh": "39", "market_obligation_mw": "40000"}
    assert refusal_of(filed, "own-cmus-only", **small).code == "market_too_small"


def test_an_agreement_binds_until_the_moment_that_it_ends():
    ending = agreement(last_day="2025-01-15", ends_at="2025-01-15T17:00Z")
    periods = [metered("2025-01-15", each, A=0) for each in (34, 35)]
    assert penalties(settled(agreements=[ending], stress_periods=periods, **WARNED)) == {"A": "50000.00"}


def test_published_weighting_factors_are_used_as_they_are():
    document = year(weighting_factors=factors(2024, {"2025-01": "0.1034567891"}))
    del document["demand_gwh"]
    result = write(settle(read_year_file(document)))
    assert unit(result)["monthly_payment_gbp"]["2025-01"] == "248296.29"


@pytest.mark.parametrize(
    ("delivered", "more", "penalty"),
    [("60", {}, "50000.00"), ("40", {}, "60000.00"), ("60", {"transmission_connected": False}, "40000.00")],
)
def test_14_2_output_is_held_to_what_was_notified_and_instructed(delivered, more, penalty):
    """The CMU owes 100 MWh, and its output is 50, 40 and 60."""
    period = metered("2025-01-15", 35, A=delivered)
    period["units"][0] |= {"notified_mwh": "45", "instructed_mwh": "5"} | more
    result = settled(agreements=[agreement(mw="200")], stress_periods=[period], **WARNED)
    assert penalties(result) == {"A": penalty}
    check_working([figure for each in result["statements"] for figure in each["figures"]])


@pytest.mark.parametrize(
    ("day", "period", "penalty"),
    [
        ("2025-01-15", 35, "5000.00"),
        ("2025-01-15", 23, None),
        ("2025-01-15", 39, None),
        ("2025-01-18", 35, None),
    ],
)
def test_10_4_1_a_time_banded_obligation_binds_only_in_the_band(day, period, penalty):
    banded = agreement(mw="10", auction="DSR transitional", product="time_banded")
    result = settled(
        agreements=[banded], stress_periods=[metered(day, period, A=0)], warnings=[f"{day}T00:05Z"]
    )
    assert penalties(result).get("A") == penalty
