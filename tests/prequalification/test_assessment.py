from dataclasses import replace

import pytest

from bidding.prequalification.applications_file import ApplicationsFile
from bidding.prequalification.requirements import DECLARATIONS, DETAILS, EVIDENCE, LOW_CARBON
from bidding.prequalification.terms import GivenTerms
from clearing.capacity.parameter_sets import parameter_sets
from clearing.documents import read
from clearing.refusal import Refusal
from tests.prequalification import samples as s
from tests.prequalification.samples import assessed, ids

KINDS = (s.EXISTING, s.NEW_BUILD, s.REFURBISHING, s.PROVEN, s.UNPROVEN, s.LINK, s.NEW_LINK)


def rules(found):
    return [each.rule.removeprefix("Rule ") for each in found.reasons]


@pytest.mark.parametrize(
    ("kind", "price_maker", "years", "cover_pence", "decision"),
    [
        (s.EXISTING, False, 1, 0, "prequalified"),
        (s.NEW_BUILD, True, 15, 4_304_730_00, "conditional"),  # £10 for each of 430,473 kW.
        (s.REFURBISHING, True, 15, 0, "prequalified"),
        (s.PROVEN, True, 1, 0, "prequalified"),
        (s.UNPROVEN, True, 1, 46_810_00, "conditional"),  # £5 for each of 9,362 de-rated kW.
        (s.LINK, False, 1, 0, "prequalified"),
        (s.NEW_LINK, True, 1, 11_620_000_00, "conditional"),
    ],
)
def test_4_5_1_and_4_6_1_each_category(kind, price_maker, years, cover_pence, decision):
    found = assessed(kind)
    assert (found.price_maker, found.max_years) == (price_maker, years)
    assert (found.credit_cover_pence, found.decision) == (cover_pence, decision)
    assert rules(found) == (["4.6.1"] if cover_pence else [])


@pytest.mark.parametrize(("capex", "years"), [("164.99", 1), ("165", 3), ("324.99", 3), ("325", 15)])
def test_maximum_term(capex, years):
    got = [assessed(kind, capex_gbp_per_kw=capex).max_years for kind in KINDS]
    assert got == [1, years, years, 1, years, 1, 1]
    assert assessed(s.NEW_BUILD, auction="T-1", capex_gbp_per_kw=capex).max_years == 1


@pytest.mark.parametrize(
    ("kind", "declarations", "evidence"),
    [
        (s.EXISTING, "grid_code connection", "past_performance connection_agreement"),
        (
            s.NEW_BUILD,
            "connection planning_consents construction_plan",
            "connection_agreement construction_plan",
        ),
        (
            s.REFURBISHING,
            "grid_code connection planning_consents construction_plan",
            "past_performance connection_agreement construction_plan",
        ),
        (s.PROVEN, "business_model", "dsr_test_certificate business_model"),
        (s.UNPROVEN, "business_plan dsr_test", "business_plan"),
    ],
)
def test_3_6_to_3_9_what_each_category_adds(kind, declarations, evidence):
    for among, own in ((DECLARATIONS, declarations), (EVIDENCE, evidence)):
        common = set.intersection(*(set(ids(among, each)) for each in KINDS))
        assert [key for key in ids(among, kind) if key not in common] == own.split()


@pytest.mark.parametrize("kind", KINDS)
def test_4_4_2_anything_missing_rejects_and_the_figures_stay(kind):
    whole = assessed(kind)
    for name, among in (("declarations", DECLARATIONS), ("evidence", EVIDENCE), ("details", DETAILS)):
        for key in ids(among, kind):
            rest = [each for each in ids(among, kind) if each != key]
            found = assessed(kind, **{name: dict.fromkeys(rest, "Stated") if name == "details" else rest})
            assert (found.decision, rules(found)) == ("rejected", [among[key].rule])
            assert (found.capacity_kw, found.max_years) == (whole.capacity_kw, whole.max_years)


def test_3_5_7_support_that_expires_needs_its_proof():
    declared = [*set(ids(DECLARATIONS, s.EXISTING)) - {"no_low_carbon_support"}, "low_carbon_expires"]
    assert rules(assessed(s.EXISTING, declarations=declared)) == ["3.5.7(c)"]
    evidence = [*ids(EVIDENCE, s.EXISTING), "low_carbon_term"]
    assert assessed(s.EXISTING, declarations=declared, evidence=evidence).decision == "prequalified"


def test_3_7_3_only_a_new_build_in_a_t4_auction_may_defer_its_connection():
    def deferring(kind, auction):
        declared = [*set(ids(DECLARATIONS, kind)) - {"connection"}, "connection_offer_to_follow"]
        evidence = set(ids(EVIDENCE, kind)) - {"connection_agreement"}
        return rules(assessed(kind, auction=auction, declarations=declared, evidence=evidence))

    assert deferring(s.NEW_BUILD, "T-4") == ["4.6.1"]
    assert deferring(s.NEW_BUILD, "T-1") == ["3.7.3(c)"]
    assert deferring(s.EXISTING, "T-4") == ["3.6.3 and 3.7.3"] * 2


@pytest.mark.parametrize(
    ("kind", "changes", "rule"),
    [
        (s.PROVEN, {"technology": "Nuclear"}, "3.5.4"),
        (s.REFURBISHING, {"pre_refurbishment_connection_mw": None}, "3.5.4(b)"),
        (s.NEW_BUILD, {"capex_gbp_per_kw": None}, "3.7.2(d)"),
        (s.EXISTING, {"technology": "Solar PV", "connection_mw": "0.007"}, "3.5.5"),
    ],
)
def test_an_unsound_application_is_rejected(kind, changes, rule):
    found = assessed(kind, terms=replace(s.default_terms(), minimum_capacity_kw=1), **changes)
    assert (found.decision, rules(found)) == ("rejected", [rule])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"category": "New Biuld"}, "nearest is 'New Build Generating CMU'"),
        ({"connection_mw": "0"}, "above zero"),
        ({"connection_mw": "1.0005"}, "finer than a kW"),
        ({"declarations": ["solvant"]}, "nearest is 'solvent'"),
        ({"pre_refurbishment_connection_mw": "5"}, "Only a refurbishing CMU"),
    ],
)
def test_bad_input_is_refused(changes, words):
    with pytest.raises(Refusal, match=words):
        assessed(s.EXISTING, **changes)


def test_a_file_can_change_one_figure_and_keep_the_rest():
    given = {"auction": "T-4", "applications": [], "terms": {"new_build_cover_per_mw": "10000"}}
    found = assessed(s.NEW_BUILD, terms=read(ApplicationsFile, given).terms)
    assert (found.capacity_kw, found.credit_cover_pence) == (430_473, 4_304_730_00)
    with pytest.raises(Refusal, match="t4-2027-28"):
        read(ApplicationsFile, given | {"terms": "t4-2099"})


@pytest.mark.parametrize(
    ("auction", "declared", "years"),
    [("T-4", [], 3), ("T-4", [LOW_CARBON], 9), ("T-3", [LOW_CARBON], 9), ("T-1", [LOW_CARBON], 1)],
)
def test_a_table_of_steps_takes_the_place_of_the_usual_thresholds(auction, declared, years):
    table = parameter_sets()["t4-2029-30"]["parameters"]["agreements"]["term_steps"]
    terms, declarations = (
        read(GivenTerms, {"term_steps": table}),
        [*ids(DECLARATIONS, s.NEW_BUILD), *declared],
    )
    found = assessed(
        s.NEW_BUILD, auction=auction, terms=terms, capex_gbp_per_kw="330", declarations=declarations
    )
    assert (found.max_years, found.decision) == (years, "conditional")
