import pytest

from tests.settlement.years import agreement, check_working, metered, settled, statement, unit

EARLY = ["2025-01-08T08:00:00Z"]
NONE = dict.fromkeys(("qboa_mwh", "qbst_mwh", "qas_mwh", "bsccc_mwh", "accepted_offers_mwh"), "0")


def standings(warnings, *periods):
    result = settled(warnings=warnings, stress_periods=[metered(day, number, A=0) for day, number in periods])
    return [each["standing"] for each in result["stress_periods"]]


@pytest.mark.parametrize(
    ("warned_at", "first_binding"), [("11:59:59", 33), ("12:00:00", 34), ("12:29:59", 34)]
)
def test_8_5_1_four_hours_run_from_the_next_period(warned_at, first_binding):
    periods = [("2025-01-08", number) for number in (20, first_binding - 1, first_binding)]
    assert standings([f"2025-01-08T{warned_at}Z"], *periods) == ["no_warning", "short_notice", "binding"]


def test_8_5_1_counts_real_hours_when_the_clocks_change():
    # 00:10 BST. Periods 3 to 6 are the two hours from 01:00.
    assert standings(["2024-10-26T23:10:00Z"], ("2024-10-27", 9), ("2024-10-27", 10)) == [
        "short_notice",
        "binding",
    ]


def test_8_4_7_a_warning_ends_at_midnight_unless_its_stress_event_runs_on():
    assert standings(EARLY, ("2025-01-08", 47), ("2025-01-09", 1)) == ["binding", "no_warning"]
    assert set(standings(EARLY, ("2025-01-08", 48), ("2025-01-09", 1), ("2025-01-09", 35))) == {"binding"}


def test_8_5_1_there_is_no_penalty_without_notice_or_in_a_suspended_market():
    periods = [metered("2025-01-08", 18, A=0), metered("2025-01-08", 34, A=0) | {"market_suspended": True}]
    assert unit(settled(warnings=EARLY, stress_periods=periods))["monthly_penalty_gbp"]["2025-01"] == "0.00"


@pytest.mark.parametrize(("load_reduction", "penalty"), [("10", "20000.00"), ("500", "40000.00")])
def test_8_5_3_energy_is_doubled_and_the_factor_is_at_most_one(load_reduction, penalty):
    # 2 × (10 + 40 + 10) / 200 is 0.6, so A owes 30 MWh. With more load shed it owes all 50.
    period = metered("2025-01-08", 34, load_reduction, A=10, B=40)
    result = settled(agreements=[agreement(), agreement("B")], warnings=EARLY, stress_periods=[period])
    assert unit(result)["monthly_penalty_gbp"]["2025-01"] == penalty


@pytest.mark.parametrize(
    ("volumes", "owed_mwh"),
    [
        ({"qboa_mwh": "-5"}, 45),
        ({"qbst_mwh": "-6"}, 44),
        ({"qbst_mwh": "6", "qas_mwh": "7"}, 50),
        ({"qas_mwh": "-7", "bsccc_mwh": "10"}, 33),
        ({"bsccc_mwh": "10", "accepted_offers_mwh": "3", "qas_mwh": "4"}, 47),
        ({"bsccc_mwh": "10", "accepted_offers_mwh": "30"}, 50),
    ],
)
def test_8_5_4_balancing_services_lower_the_obligation(volumes, owed_mwh):
    period = metered("2025-01-08", 34, A=0)
    period["units"][0]["balancing"] = NONE | volumes
    january = statement(settled(warnings=EARLY, stress_periods=[period]), "Alder", "2025-01")
    assert january["penalty_gbp"] == f"{owed_mwh}000.00"
    check_working(january["figures"])
