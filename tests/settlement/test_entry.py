"""What the register holds against a CMU, Secondary Trading Entrants, and volume that returns to T-1."""

from datetime import date

import pytest

from bidding.prequalification.application import Application
from bidding.prequalification.requirements import EVIDENCE
from clearing.documents import read
from settlement.register.entry.look_ups import LookUp
from settlement.register.t1_volume import t1_volume
from tests.prequalification.samples import EXISTING, NEW_BUILD, PROVEN, REFURBISHING, complete, ids
from tests.settlement.keeper import NEW, OLD, REFURB, Keeper, auction_of, cmu

YEARS = ("2027/28", "2028/29", "2029/30", "2030/31")


def bars(keeper, cmu_id, year, auction="T-4", kind=EXISTING, **changes):
    application = read(Application, complete(kind, cmu_id, **changes))
    return [each.code for each in LookUp(keeper.register, auction, year, keeper.now).bars(application)]


def test_3_3_3_a_an_agreement_bars_its_years_even_after_it_has_ended():
    keeper = Keeper()
    assert bars(keeper, "new", "2028/29") == ["has_agreement"]
    assert bars(keeper, "NEW", "2042/43") == bars(keeper, "OLD", "2028/29") == []
    keeper.at("2025-01-06").do(
        "give-termination-notice", agreement_id=NEW, ground="insolvency", reason="Wound up"
    )
    assert bars(keeper.at("2026-07-01"), "NEW", "2027/28", "T-1") == ["has_agreement"]


def test_3_3_3_a_a_component_cannot_win_again_in_another_cmu():
    keeper = Keeper()
    keeper.do("record-components", agreement_id=OLD, component_ids=["GT1"])
    parts = [{"technology": "CCGT", "connection_mw": "470", "id": "gt1"}]
    assert bars(keeper, "OTHER", "2027/28", "T-1", components=parts) == ["component_has_agreement"]


def excluded(ground):
    keeper = Keeper(None)
    about = {"auction": "T-4", "delivery_year": "2027/28", "provider": "Birch", "reason": "Notified"}
    keeper.do("record-exclusion", cmu_id="B", ground=ground, **about)
    return keeper


@pytest.mark.parametrize(
    ("ground", "years"),
    [("closing", YEARS[1:3]), ("temporarily_non_operational", YEARS[:1]), ("disqualified", YEARS[:3])],
)
def test_3_3_3_c_and_5_6_how_long_each_exclusion_lasts(ground, years):
    keeper = excluded(ground)
    assert tuple(year for year in YEARS if bars(keeper, "B", year, "T-1") == [ground]) == years
    assert bool(bars(keeper, "B", "2028/29")) == (ground != "temporarily_non_operational")


def test_a_disqualification_comes_with_the_auctions_result():
    keeper = Keeper(
        auction_of(cmu("OLD", "Alder", "1"), unsuccessful=[cmu("C", "Cedar", "5", disqualified=True)])
    )
    assert [bool(bars(keeper, "C", year)) for year in YEARS] == [True, True, True, False]


def test_an_applicant_is_barred_by_a_rivals_opt_out_without_learning_of_it():
    keeper, application = excluded("closing"), read(Application, complete(EXISTING, "B"))
    found = LookUp(keeper.register, "T-4", "2028/29", keeper.now)
    assert found.bars(application, "Rival") == ()
    told = {
        name: [each.code for each in found.bars_in_decision(application, name)] for name in ("Birch", "Rival")
    }
    assert told == {"Birch": ["closing"], "Rival": ["barred_by_anothers_record"]}


def fallen_back():
    keeper = Keeper().at("2026-04-01")
    keeper.do("apply-sanction", agreement_id=REFURB, milestone="financial_commitment", reason="Missed")
    return keeper


def test_3_3_3_d_a_reduced_refurbishment_can_apply_only_as_it_stands_for_two_years():
    keeper = fallen_back().at("2027-08-01")
    assert bars(keeper, "REFURB", "2031/32", kind=REFURBISHING) == ["refurbishment_reduced"]
    assert bars(keeper, "REFURB", "2031/32") == []
    assert bars(keeper.at("2028-04-02"), "REFURB", "2032/33", kind=REFURBISHING) == []


def returned_mw(keeper):
    years = (f"{year}/{(year + 1) % 100}" for year in range(2027, 2044))
    found = {year: t1_volume(keeper.register, year, keeper.now).returned_kw / 1000 for year in years}
    return {year[:4]: mw for year, mw in found.items() if mw}


def test_6_8_4_a_refurbishment_that_falls_back_returns_its_later_years():
    keeper = fallen_back()
    assert returned_mw(keeper) == {"2028": 100, "2029": 100}
    [announced] = keeper.do("announce-t1-volume", delivery_year="2028/29")
    assert (announced.awarded_kw, announced.contracted_kw, announced.returned_kw) == (
        200_000,
        100_000,
        100_000,
    )


def test_6_8_6_what_is_never_built_returns_from_the_next_year():
    keeper = Keeper(auction_of(cmu("NEW", "Birch", "100", NEW_BUILD["category"], years=15))).commit(NEW)
    keeper.at("2028-09-01").do("record-completion", agreement_id=NEW, operational_mw="70", on="2028-09-01")
    assert returned_mw(keeper.at("2029-09-30")) == {}
    assert returned_mw(keeper.at("2029-10-01")) == dict.fromkeys(map(str, range(2030, 2042)), 30)


@pytest.fixture
def keeper():
    keeper = Keeper().at("2027-03-10")
    keeper.do("record-t1-auction", delivery_year="2027/28", concluded_on="2027-03-10")
    dates = {"opens_on": "2027-07-26", "results_day": "2028-03-09"}
    keeper.do("record-auction-dates", auction="T-1", delivery_year="2028/29", **dates)
    return keeper


def entrant(kind=PROVEN):
    more = {"connection_mw": "10", "delivery_year": "2027/28", "evidence": ids(EVIDENCE, kind)}
    return complete(kind, "FLEX", **more)


DECISION = {"provider": "Hazel", "application_id": "E1", "reason": "Checked"}


def test_3_13_an_entrant_is_assessed_and_can_then_take_a_transfer(keeper):
    keeper.at("2027-04-15").do("apply-as-entrant", "Hazel", **entrant())
    assert keeper.due("Hazel")["entrant_decision"].due_on == date(2027, 7, 15)
    assert keeper.refused("decide-entrant", **DECISION) == "missing_terms"
    keeper.do("decide-entrant", terms="t4-2027-28", **DECISION)
    assert keeper.register.unit("FLEX").qualification("2027/28").de_rated_kw == 7902
    assert keeper.move(OLD, "7.902", "FLEX", "2028-01-13")


def test_a_rejected_entrant_is_decided_again_after_a_dispute(keeper):
    keeper.at("2027-04-15").do("apply-as-entrant", "Hazel", **entrant() | {"evidence": []})
    keeper.do("decide-entrant", terms="t4-2027-28", **DECISION)
    assert "FLEX" not in keeper.register.units
    keeper.do("request-reconsideration", "Hazel", grounds="Sent", matter="entrant_decision", cmu_id="FLEX")
    keeper.do("decide-dispute", provider="Hazel", dispute_id="D1", outcome="overturned", reason="Found")
    keeper.do("decide-entrant", terms="t4-2027-28", override={"decision": "prequalified"}, **DECISION)
    assert "FLEX" in keeper.register.units


@pytest.mark.parametrize(
    ("day", "code"),
    [("2027-03-01", "before_t1_auction"), ("2027-08-01", "window_closed"), ("2028-01-01", "window_closed")],
)
def test_3_13_1_no_entrant_applies_while_an_auction_is_under_way(keeper, day, code):
    assert keeper.at(day).refused("apply-as-entrant", "Hazel", **entrant()) == code
    assert keeper.at("2028-03-10").do("apply-as-entrant", "Hazel", **entrant())


@pytest.mark.parametrize("kind", [NEW_BUILD, EXISTING, EXISTING | {"technology": "Biomass"}])
def test_only_proven_dsr_and_biomass_that_leaves_support_can_be_entrants(keeper, kind):
    assert keeper.at("2027-04-15").refused("apply-as-entrant", "Hazel", **entrant(kind)) == "not_an_entrant"
