from datetime import date

import pytest

from clearing.cfd.application import Application, Bid, Phase
from clearing.cfd.framework import Framework
from clearing.cfd.frameworks import published_frameworks
from clearing.cfd.schedule_2_valuation import Valuer, default_bid
from clearing.documents import read
from clearing.exact import round_half_up
from tests.cfd.formula import impact_gbp

AR5 = read(Framework, published_frameworks()["ar5"])
VALUER = Valuer(AR5)


def project(technology, *starts):
    return Application("A", "C", technology, tuple(Phase(100_000, date.fromisoformat(day)) for day in starts))


def test_a_worked_example():
    # (53 − 28.84) × 0.427 × 100 × 8,760 × 0.991, and 2027/28 for the 183 of its 366 days from 1 October.
    impact_pence = VALUER.value_application(project("onshore_wind", "2027-10-01"))
    assert (impact_pence["2026/27"], impact_pence["2027/28"]) == (0, 238_074_560)
    assert impact_pence["2029/30"] == 895_576_245


def test_a_negative_impact_counts_as_zero():
    solar = project("solar_pv", "2025-04-01")
    assert VALUER.value_application(solar)["2025/26"] == 0
    assert [year for year, pence in VALUER.value_bid(solar, Bid(30_000)).items() if pence] == ["2029/30"]


def test_a_window_that_starts_before_the_first_delivery_year_is_valued_from_that_years_first_day():
    early, on_time = project("wave", "2025-06-01"), project("wave", "2026-04-01")
    assert VALUER.value_application(early) == VALUER.value_application(on_time)
    assert AR5.delivery_year("wave", early.phases) == "2026/27"


def test_a_phase_that_starts_in_the_last_year_is_valued_in_full():
    phased = VALUER.value_application(project("offshore_wind", "2028-03-31", "2030-03-31"))
    whole = VALUER.value_application(project("offshore_wind", "2028-03-31", "2028-03-31"))
    assert phased["2029/30"] == whole["2029/30"]
    assert phased["2028/29"] == VALUER.value_application(project("offshore_wind", "2028-03-31"))["2028/29"]


@pytest.mark.parametrize("technology", AR5.technologies)
def test_every_technology_agrees_with_the_formula(technology):
    application = project(technology, "2026-11-17", "2028-02-29")
    bid = default_bid(AR5, application)
    assert VALUER.value_application(application) == {
        year: round_half_up(100 * impact_gbp(AR5, technology, bid.phases, bid.price_mills, year))
        for year in AR5.years
    }
