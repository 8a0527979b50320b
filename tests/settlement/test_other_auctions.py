"""Agreements from a T-3 auction, a T-1 auction, and one with a nine-year step."""

from dataclasses import replace

import pytest

from app.api.digests import digest
from clearing.capacity.parameter_sets import parameter_sets
from settlement.register.commands import read_command
from tests.settlement.keeper import AUCTION, NEW, TERMS, Keeper
from tests.settlement.years import agreement, settled, winter

T1 = AUCTION | {"terms": {"auction": "T-1", "delivery_year": "2027/28"}}
STEPS = parameter_sets()["t4-2029-30"]["parameters"]["agreements"]["term_steps"]


def test_a_t3_price_is_indexed_like_a_t4():
    cpi = winter(2019, "100") | winter(2023, "110")
    paid = {
        kind: settled(agreements=[agreement(auction=kind, base_winter="2019/20")], cpi=cpi)["statements"][3][
            "payment_gbp"
        ]
        for kind in ("T-4", "T-3", "T-1")
    }
    assert paid == {"T-4": "264000.00", "T-3": "264000.00", "T-1": "240000.00"}


def test_a_t1_agreement_is_entered_for_one_year_and_its_history_says_so():
    keeper = Keeper(T1)
    first, said = keeper.register.agreements.entries[NEW]
    assert (first.value.years, said.value.years) == (1, 1)
    assert "the 15 years that were given are taken as one" in said.what
    assert keeper.refused("correct", agreement_id=NEW, years=3, reason="Asked") == "term_too_long"


def test_the_first_rules_entered_a_t1_term_as_it_was_given():
    keeper = Keeper(auction=None)
    keeper.register = replace(keeper.register, rules=replace(keeper.register.rules, revision=1))
    keeper.do("create-agreements", **T1)
    assert keeper.register.agreement(NEW).years == 15


@pytest.mark.parametrize(
    ("spent", "low_carbon", "years"),
    [("350", None, 15), ("205", True, 9), ("205", False, 3), ("204.99", None, 3)],
)
def test_certified_expenditure_sets_the_term_by_the_table(spent, low_carbon, years):
    terms = TERMS | {"term_steps": STEPS, "three_year_threshold": None, "fifteen_year_threshold": None}
    keeper = Keeper(AUCTION | {"terms": terms})
    assert keeper.refused("certify-capital-expenditure", agreement_id=NEW, gbp_per_kw="205") == "missing_key"
    keeper.do("certify-capital-expenditure", agreement_id=NEW, gbp_per_kw=spent, low_carbon=low_carbon)
    assert keeper.register.agreement(NEW).years == years


def test_a_certificate_that_does_not_speak_of_carbon_keeps_the_digest_that_its_retry_needs():
    command = read_command("certify-capital-expenditure", {"agreement_id": "x", "gbp_per_kw": "300"}, None)
    assert digest(command)[:12] == "4ac729cffe83"
