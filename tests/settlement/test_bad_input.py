import pytest

from tests.settlement.years import DEMAND, agreement, given, metered, settled, winter
from tests.support.play import refusal_of

T4, TWO = [agreement(auction="T-4", base_winter="2019/20")], [agreement(), agreement("B")]
CPI = winter(2019, "100") | winter(2023, "125")
ROW = given("2025-01-08", 34, A=(50, 40))


def without(series, month):
    return {key: value for key, value in series.items() if key != month}


def transfer(mw, first_day="2025-01-01", last_day="2025-01-10", **more):
    return {
        "from_cmu_id": "A",
        "to_cmu_id": "B",
        "mw": mw,
        "first_day": first_day,
        "last_day": last_day,
        **more,
    }


def stress(*periods, **more):
    return {"stress_periods": list(periods), **more}


@pytest.mark.parametrize(
    ("changes", "code", "named"),
    [
        ({"agreements": T4, "cpi": without(CPI, "2024-02")}, "missing_cpi", "2024-02"),
        ({"agreements": T4, "cpi": CPI | {"2019-12": "0"}}, "missing_cpi", "2019-12"),
        ({"demand_gwh": without(DEMAND, "2022-07")}, "missing_demand", "2022-07"),
        ({"agreements": [agreement(auction="T-4")]}, "missing_key", "base_winter"),
        ({"agreements": [agreement(), agreement()]}, "repeated_cmu", "A has two"),
        ({"agreements": []}, "no_agreements", "agreements"),
        ({"weighting_month": "2024-10"}, "late_weighting_month", "2024-10"),
        ({"delivery_year": "2024/26"}, "invalid_value", "2024/26"),
        ({"agrements": []}, "unknown_key", "agrements"),
        (
            stress(given("2025-01-08", 49, A=(1, 1))),
            "no_such_period",
            "2025-01-08 has settlement periods 1 to 48",
        ),
        (stress(given("2025-03-30", 47, A=(1, 1))), "no_such_period", "1 to 46"),
        (stress(given("2024-10-27", 51, A=(1, 1))), "no_such_period", "1 to 50"),
        (stress(given("2025-01-08", 0, A=(1, 1))), "no_such_period", "no period 0"),
        (stress(given("2025-10-01", 1, A=(1, 1))), "outside_year", "2025-10-01"),
        (stress(ROW, ROW), "repeated_period", "2025-01-08 period 34"),
        (stress(ROW | {"units": ROW["units"] * 2}), "repeated_meter_row", "two meter rows for A"),
        (stress(ROW, agreements=TWO), "missing_meter_row", "period 34 has no meter row for B"),
        (stress(ROW | {"units": []}, warnings=["2025-01-08T08:00Z"]), "missing_meter_row", "for A"),
        (stress(given("2025-01-08", 34, A=(1, 1), Z=(1, 1))), "unknown_cmu", "'Z'"),
        (stress(ROW | {"market_delivered_mwh": "1"}), "missing_key", "market_obligation_mw"),
        ({"weighting_factors": {"2025-10": "0.1"}}, "wrong_year", "2025/26"),
        ({"demand_gwh": {}, "weighting_factors": {"2024-10": "0.1"}}, "missing_weighting_factor", "2024-11"),
        (stress(ROW | {"units": [{"cmu_id": "A", "alfco_mwh": "1"}]}), "missing_key", "delivered_mwh"),
        (stress(metered("2025-01-08", 34, A=1)), "missing_warnings", "2025-01-08 period 34"),
        (
            stress(metered("2025-01-08", 34, None, A=1), warnings=["2025-01-08T08:00Z"]),
            "missing_load_reduction",
            "34",
        ),
        (stress(ROW, agreements=[agreement(last_day="2024-12-31")]), "no_obligation", "A"),
        (stress(ROW, penalties_received_gbp="10000.01"), "more_than_charged", "£10,000.00"),
        ({"transfers": [transfer("1")]}, "unknown_cmu", "'B'"),
        ({"agreements": TWO, "transfers": [transfer("100.001")]}, "more_than_held", "A holds 100.000 MW"),
        (
            {"agreements": TWO, "transfers": [transfer("60"), transfer("60", "2025-01-10", "2025-01-20")]},
            "more_than_held",
            "On 2025-01-10",
        ),
        ({"agreements": TWO, "transfers": [transfer("1", to_provider="Elm")]}, "wrong_provider", "Alder"),
        (
            {"provider_changes": [{"cmu_id": "Z", "new_provider": "Elm", "first_day": "2025-01-01"}]},
            "unknown_cmu",
            "Z",
        ),
    ],
)
def test_a_refusal_names_what_is_wrong(changes, code, named):
    refusal = refusal_of(settled, **changes)
    assert refusal.code == code
    assert named in refusal.detail


def test_the_long_day_has_fifty_periods():
    assert settled(**stress(given("2024-10-27", 50, A=(50, 49))))["penalties_received_gbp"] == "1000.00"
