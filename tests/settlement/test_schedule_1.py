import json
from pathlib import Path

import pytest

from clearing.documents import write
from settlement import read_year_file, settle
from tests.settlement.years import (
    DEMAND,
    agreement,
    check_working,
    given,
    metered,
    settled,
    statement,
    unit,
    winter,
)
from tests.support.cases import cases_in, cut_to, expected_of

TWO = [agreement(), agreement("B", "Birch", "50", price="48")]


@pytest.mark.parametrize("case", cases_in(Path(__file__).parent / "cases"), ids=lambda path: path.stem)
def test_case(case):
    result = write(settle(read_year_file(json.loads(case.read_text()))))
    assert cut_to(expected_of(case), result) == expected_of(case)
    check_working([figure for each in result["statements"] for figure in each["figures"]])


def test_2_factors_are_rounded_half_up_and_need_not_sum_to_one():
    flat = dict.fromkeys(DEMAND, "1")
    assert set(settled(demand_gwh=flat)["weighting_factors"].values()) == {"0.083"}
    assert settled(demand_gwh=flat, weighting_places=10)["weighting_factors"]["2025-01"] == "0.0833333333"
    assert settled(weighting_places=2)["weighting_factors"]["2025-05"] == "0.08"  # From 0.075.


def test_2_the_calculation_period_is_the_36_months_before():
    outside = {**DEMAND, "2021-05": "9999", "2024-06": "9999"}
    assert settled(demand_gwh=outside)["weighting_factors"] == settled()["weighting_factors"]
    assert settled(demand_gwh={**DEMAND, "2021-06": "1070"})["weighting_factors"]["2025-06"] == "0.303"


def test_3_only_a_t4_price_is_indexed():
    cpi = winter(2019, "100") | winter(2023, "125")
    both = [agreement(auction="T-4", base_winter="2019/20"), agreement("B", base_winter="2019/20")]
    result = settled(agreements=both, cpi=cpi)
    assert (unit(result)["price_gbp_per_mw"], unit(result, "B")["price_gbp_per_mw"]) == (
        "30000.00",
        "24000.00",
    )
    assert unit(result)["annual_payment_gbp"] == "3000000.00"
    assert statement(result, "Alder", "2025-01")["payment_gbp"] == "540000.00"  # Paragraph 4.


def test_5_over_delivery_makes_up_for_no_shortfall():
    result = settled(
        stress_periods=[given("2025-01-08", 34, A=(50, 40)), given("2025-01-08", 35, A=(50, 90))]
    )
    assert unit(result)["monthly_penalty_gbp"]["2025-01"] == "10000.00"


def test_6_the_monthly_cap_scales_by_all_of_the_months_periods():
    # MaxSP is £1m, over a cap of £480,000. SP is a tenth of MaxSP.
    periods = [given("2025-01-08", number, A=(50, 0 if number <= 2 else 50)) for number in range(1, 21)]
    assert unit(settled(stress_periods=periods))["monthly_penalty_gbp"]["2025-01"] == "48000.00"
    halved = settled(agreements=[agreement(monthly_cap_percent="100")], stress_periods=periods)
    assert unit(halved)["monthly_penalty_gbp"]["2025-01"] == "24000.00"


def test_6_the_annual_cap_ends_the_years_penalties():
    months = ("2024-10", "2024-11", "2024-12", "2025-01", "2025-02", "2025-03", "2025-04")
    result = settled(stress_periods=[given(f"{month}-08", 34, A=(1000, 0)) for month in months])
    charged = [unit(result)["monthly_penalty_gbp"][month].removesuffix(".00") for month in months]
    assert charged == ["384000", "432000", "480000", "480000", "432000", "192000", "0"]


@pytest.mark.parametrize(
    ("delivered", "received", "paid"),
    [(27, {}, "4000.00"), (45, {}, "10000.00"), (45, {"penalties_received_gbp": "2500"}, "2500.00")],
)
def test_7_the_rate_is_the_penalty_rate_or_what_was_received(delivered, received, paid):
    period = given("2025-01-08", 34, A=(50, 40), B=(25, delivered))
    result = settled(agreements=TWO, stress_periods=[period], **received)
    assert unit(result, "B")["over_delivery_gbp"] == statement(result, "Birch", "2024/25")["net_gbp"] == paid


def test_8_payments_and_penalties_are_shared_by_days():
    result = settled(
        provider_changes=[{"cmu_id": "A", "new_provider": "Birch", "first_day": "2025-01-11"}],
        stress_periods=[given("2025-01-08", 34, A=(50, 19)), given("2025-02-08", 34, A=(50, 53.65))],
    )
    alder, birch = (statement(result, name, "2025-01") for name in ("Alder", "Birch"))
    assert (alder["payment_gbp"], birch["payment_gbp"]) == ("77419.35", "162580.65")
    assert (alder["penalty_gbp"], birch["penalty_gbp"]) == ("10000.00", "21000.00")
    over = [statement(result, name, "2024/25")["over_delivery_gbp"] for name in ("Alder", "Birch")]
    assert over == ["1020.00", "2630.00"]  # 102 and 263 days.


def test_9_the_levy_goes_by_net_demand_which_is_never_negative():
    demands = {"North": ("300", "100"), "South": ("100", "0"), "Solar": ("10", "50")}
    suppliers = [
        {"supplier": k, "demand_mwh": d, "embedded_generation_mwh": g} for k, (d, g) in demands.items()
    ]
    levy = settled(levy={"amount_gbp": "1000", "suppliers": suppliers})["levy"]
    assert [each["levy_gbp"] for each in levy] == ["666.67", "333.33", "0.00"]
    check_working([figure for each in levy for figure in each["figures"]])


def test_a_transferred_obligation_keeps_its_price_and_takes_its_penalties_along():
    transfer = {
        "from_cmu_id": "A",
        "to_cmu_id": "B",
        "mw": "50",
        "first_day": "2025-04-01",
        "last_day": "2025-04-15",
    }
    periods = [metered("2025-04-15", 34, A=25, B=40), metered("2025-04-16", 34, A=25, B=20)]
    warnings = ["2025-04-15T08:00:00Z", "2025-04-16T08:00:00Z"]
    result = settled(agreements=TWO, transfers=[transfer], stress_periods=periods, warnings=warnings)
    # Half of April's 0.08 of £1.2m moves. B is 10 MWh short at £1,500, then 5 MWh at its own £2,000.
    assert [unit(result, key)["monthly_payment_gbp"]["2025-04"] for key in "AB"] == ["144000.00", "240000.00"]
    assert [unit(result, key)["monthly_penalty_gbp"]["2025-04"] for key in "AB"] == ["25000.00", "25000.00"]
    assert [unit(result, key)["annual_payment_gbp"] for key in "AB"] == ["2352000.00", "2448000.00"]
    check_working([figure for each in result["statements"] for figure in each["figures"]])


def test_an_agreement_for_part_of_the_year_is_paid_by_days():
    paid = unit(settled(agreements=[agreement(last_day="2024-11-15")]))["monthly_payment_gbp"]
    assert [paid[month] for month in ("2024-10", "2024-11", "2024-12")] == ["192000.00", "108000.00", "0.00"]
