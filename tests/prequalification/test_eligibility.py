"""The General Eligibility Criteria, refurbishment without capital, components, and Rule 10.4.2."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from bidding.prequalification.terms import Terms, default_terms, filled_in
from clearing.documents import read
from clock.prequalification.decisions import Determine, LookedUp, applications_in
from tests.prequalification.play import Play, refusal
from tests.prequalification.samples import EXISTING, NEW_BUILD, UNPROVEN, assessed, complete
from tests.support.commands import clockfall

DRAFT = read(Terms, filled_in("t4-2027-28-draft"))


def codes(found):
    return [each.code for each in found.reasons]


def test_a_refurbishment_without_capital_is_a_price_taker_and_2_kw_is_too_small():
    done = clockfall("prequalify", Path(__file__).with_name("faulty-applications.csv"), "--json")
    units = {each["cmu_id"]: each for each in json.loads(done.out)["units"]}
    assert (units["REFURB-0"]["price_maker"], units["REFURB-0"]["mw"]) == (False, units["SAME"]["mw"])
    assert [units[key]["decision"] for key in ("REFURB-0", "TINY")] == ["prequalified", "rejected"]


@pytest.mark.parametrize(("minimum_kw", "found"), [(1000, []), (2000, ["below_minimum"])])
def test_the_minimum_is_of_connection_capacity(minimum_kw, found):
    terms = replace(default_terms(), minimum_capacity_kw=minimum_kw)
    small = assessed(EXISTING, terms=terms, technology="Reciprocating engines", connection_mw="1")
    assert (small.capacity_kw < 1000, codes(small)) == (True, found)


@pytest.mark.parametrize(
    ("stated", "found"),
    [
        ({"low_carbon_support_ends": "2027-03-31"}, []),
        ({"low_carbon_support_ends": "2028-03-31"}, ["low_carbon_support"]),
        ({"last_low_carbon_grant": "2018-06-01"}, ["low_carbon_grant"]),
        ({"last_low_carbon_grant": "2017-06-01"}, []),
        ({"location": "elsewhere"}, ["outside_great_britain"]),
    ],
)
def test_3_5_7_low_carbon_support_and_location_for_2027_28(stated, found):
    play = Play()
    play.apply_for("A1", EXISTING | stated)
    play.release()
    assert codes(play["A1"].decision) == found


def test_the_real_set_and_the_drafts_differ_in_cover():
    covers = [
        assessed(kind, terms=terms).credit_cover_pence
        for kind in (NEW_BUILD, UNPROVEN)
        for terms in (None, DRAFT)
    ]
    assert covers == [4_304_730_00, 10_546_588_50, 46_810_00, 52_368_16]


def test_each_component_is_de_rated_by_its_own_factor():
    parts = [
        {"technology": "CCGT", "connection_mw": "400"},
        {"technology": "Solar PV", "connection_mw": "70"},
    ]
    apart = [assessed(EXISTING | each).capacity_kw for each in parts]
    assert assessed(EXISTING, components=parts).capacity_kw == sum(apart) < assessed(EXISTING).capacity_kw


def test_10_4_2_the_bond_and_the_size_of_a_transitional_entrant():
    def entering(kind, mw):
        return assessed(kind, auction="DSR transitional", terms=DRAFT, connection_mw=mw)

    assert entering(UNPROVEN, "8.25").credit_cover_pence == 3_646_50
    assert [codes(entering(EXISTING, mw)) for mw in ("49.9", "50")] == [[], ["too_large_for_transitional"]]


def test_an_application_that_was_not_looked_up_is_not_decided():
    play = Play()
    play.submit(complete(EXISTING, "A1"))
    looked_up = LookedUp(Determine("Checked"), (), applications_in(play.state))
    play.submit(complete(EXISTING, "A2"))
    play.at("2023-10-31 10:00")
    assert refusal(play.do, looked_up).code == "applications_changed"
