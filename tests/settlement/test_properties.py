from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from hypothesis import given as for_all
from hypothesis import settings
from hypothesis import strategies as st

from clearing.documents import write
from settlement import read_year_file, settle
from settlement.quantities import share_out
from tests.settlement.years import agreement, check_working, given, winter, year

PENNY = Fraction(1, 100)
DAYS = st.integers(0, 364).map(lambda count: str(date(2024, 10, 1) + timedelta(count)))


def decimals(least, most, places):
    return st.integers(least, most).map(lambda count: str(Decimal(count).scaleb(-places)))


@st.composite
def years(draw, transfers=False):
    ids = "ABCD"[: draw(st.integers(2, 4))]
    agreements = [
        agreement(
            key,
            draw(st.sampled_from(["Alder", "Birch"])),
            draw(decimals(1000, 20_000, 3)),
            price=draw(decimals(1, 7500, 2)),
            auction=draw(st.sampled_from(["T-4", "T-1"])),
            base_winter="2019/20",
            annual_cap_percent=draw(st.sampled_from(["100", "25"])),
            monthly_cap_percent=draw(st.sampled_from(["200", "50"])),
        )
        for key in ids
    ]
    # Far more than such CMUs could owe, so that a few periods reach the caps.
    energy = st.just("0") | decimals(0, 200_000, 3)
    slots = draw(st.lists(st.tuples(DAYS, st.integers(1, 46)), unique=True, max_size=8))
    periods = [given(*slot, **{key: (draw(energy), draw(energy)) for key in ids}) for slot in slots]
    changes = [
        {"cmu_id": key, "new_provider": draw(st.sampled_from(["Alder", "Cedar", "Elm"])), "first_day": day}
        for key, day in draw(st.lists(st.tuples(st.sampled_from(ids), DAYS), unique=True, max_size=5))
    ]
    spans = draw(st.lists(st.lists(DAYS, min_size=2, max_size=2).map(sorted), max_size=3 * transfers))
    moved = [
        {"from_cmu_id": "A", "to_cmu_id": "B", "mw": "0.3", "first_day": a, "last_day": b} for a, b in spans
    ]
    cpi = winter(2019, "108.3") | winter(2023, "132.2")
    return year(
        agreements=agreements, stress_periods=periods, provider_changes=changes, transfers=moved, cpi=cpi
    )


def result_of(file, working=False):
    return write(settle(read_year_file(file), working=working))


def added(amounts):
    return sum(map(Fraction, amounts))


@for_all(years())
@settings(max_examples=40)
def test_penalties_never_pass_their_caps(file):
    for terms, unit in zip(file["agreements"], result_of(file)["units"], strict=True):
        monthly, annual = (Fraction(terms[f"{key}_cap_percent"]) / 100 for key in ("monthly", "annual"))
        penalties = unit["monthly_penalty_gbp"]
        for month, penalty in penalties.items():
            assert (
                0 <= Fraction(penalty) <= monthly * Fraction(unit["monthly_payment_gbp"][month]) + 2 * PENNY
            )
        rounding = PENNY / 2 * (1 + sum(penalty != "0.00" for penalty in penalties.values()))
        assert added(penalties.values()) <= annual * Fraction(unit["annual_payment_gbp"]) + rounding


@for_all(years(transfers=True))
@settings(max_examples=40)
def test_over_delivery_is_paid_from_penalties_and_shares_add_up(file):
    result = result_of(file)
    units, statements = result["units"], result["statements"]
    over = added(unit["over_delivery_gbp"] for unit in units)
    assert over <= Fraction(result["penalties_received_gbp"]) + PENNY / 2 * (len(units) + 1)
    assert added(each["over_delivery_gbp"] for each in statements) == over
    for month in result["weighting_factors"]:
        for key in ("payment", "penalty"):
            shares = added(each[f"{key}_gbp"] for each in statements if each["period"] == month)
            assert shares == added(unit[f"monthly_{key}_gbp"][month] for unit in units)


@for_all(years(transfers=True))
@settings(max_examples=6)
def test_transfers_make_no_money_and_every_figure_follows_from_its_working(file):
    moved, kept = result_of(file, working=True), result_of(file | {"transfers": []})
    paid = [added(unit["monthly_payment_gbp"]["2025-01"] for unit in each["units"]) for each in (moved, kept)]
    assert abs(paid[0] - paid[1]) <= 2 * PENNY
    check_working([figure for each in moved["statements"] for figure in each["figures"]])


@for_all(st.integers(0, 10**12), st.lists(st.integers(0, 366), min_size=1, max_size=9).filter(any))
def test_a_share_is_within_a_penny_of_exact(whole, weights):
    shares = share_out(whole, weights)
    assert sum(shares) == whole
    assert all(abs(s - Fraction(whole * w, sum(weights))) < 1 for s, w in zip(shares, weights, strict=True))
