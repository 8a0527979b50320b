"""Histories in which the register once paid, charged or allowed too much. January's factor is 0.1."""

from datetime import date

import pytest

from settlement import revisions
from settlement.register.held_awards import held_awards
from tests.settlement.keeper import AUCTION, DSR, NEW, OLD, REFURB, TERMS, Keeper, auction_of, cmu, t1
from tests.settlement.years import factors
from tests.support.play import refusal_of

NEW_BUILD = "New Build Generating CMU"
A, SPARE = cmu("OLD", "Alder", "100"), cmu("B", "Elm", "100")
LATE = cmu("NEW", "Birch", "100", NEW_BUILD, years=15)


def before(correction):
    return correction.revision - 1


def refused_move(keeper, *terms, **more):
    return refusal_of(keeper.move, *terms, **more).code


@pytest.mark.parametrize(("revision", "penalty"), [(2, "7741.94"), (revisions.LATEST_REVISION, "400000.00")])
def test_a_transfer_for_one_day_under_each_revision(revision, penalty):
    keeper = Keeper(auction_of(A, unsuccessful=[SPARE]), revision)
    keeper.at("2027-12-01").move(OLD, "100", "B", "2028-01-13")
    keeper.at("2028-02-02").stress("2028-01-13", range(33, 41), OLD=0, B=0)
    keeper.do("run-month", month="2028-01")
    assert keeper.statement("Elm", "2028-01")["penalty_gbp"] == penalty


def extended_and_won_again(mw="100", revision=revisions.LATEST_REVISION):
    first = cmu("NEW", "Birch", mw, NEW_BUILD, de_rated_mw="100")
    keeper = Keeper(auction_of(first), revision).commit(NEW)
    keeper.at("2027-09-02").do("extend-long-stop", agreement_id=NEW, days=61, reason="No connection")
    keeper.do("record-completion", agreement_id=NEW, operational_mw=mw, on="2027-09-01")
    awards = cmu("NEW", "Birch", "100"), cmu("X", "Elm", "100")
    keeper.at("2028-03-10").do("create-agreements", **t1("2028/29", *awards))
    return keeper


def test_6_7_7_a_term_that_is_carried_into_a_year_that_is_won_again_is_paid_once():
    keeper = extended_and_won_again().at("2029-02-01")
    paid = [keeper.paid("Birch", month) for month in ("2028-10", "2028-11", "2028-12")]
    assert paid == ["192000.00", "216000.00", "240000.00"]
    old = extended_and_won_again(revision=before(revisions.DAY_IS_PAID_ONCE)).at("2029-02-01")
    assert old.paid("Birch", "2028-10") == "384000.00"


def test_an_agreement_that_waits_for_an_extended_term_takes_up_its_room():
    """The earlier one may be terminated, and the later one then starts at once."""
    keeper = extended_and_won_again("50")
    assert refused_move(keeper, "CAN-2028-X-001", "50", "NEW", "2028-11-01") == "above_de_rated_capacity"


def test_9_2_4_a_late_new_build_trades_its_first_year_and_no_other():
    keeper = Keeper(auction_of(LATE, unsuccessful=[SPARE])).commit(NEW)
    keeper.at("2027-03-10").do("record-t1-auction", delivery_year="2027/28", concluded_on="2027-03-10")
    keeper.move(NEW, "100", "B", "2027-10-01", "2028-04-30")
    assert keeper.at("2028-02-01").paid("Elm", "2028-01") == "240000.00"
    assert keeper.statement("Birch", "2028-01")["net_gbp"] == "0.00"
    keeper.do("certify-capital-expenditure", agreement_id=NEW, gbp_per_kw="400")
    keeper.at("2029-04-10").do("apply-sanction", agreement_id=NEW, milestone="long_stop", reason="Late")
    keeper.do("withdraw-termination-notice", agreement_id=NEW, reason="Excused")
    entrant = {"cmu_id": "B", "provider": "Elm", "delivery_year": "2030/31", "de_rated_mw": "100"}
    keeper.at("2030-12-02").do("admit-entrant", reason="Qualified", **entrant)
    assert refused_move(keeper, NEW, "100", "B", "2031-01-01") == "more_than_held"


def test_what_is_not_built_cannot_be_handed_back_for_the_day_of_a_stress_event():
    works = cmu("REFURB", "Cedar", "100", "Refurbishing Generating CMU", years=3, pre_refurbishment_mw="80")
    keeper = Keeper(auction_of(works, unsuccessful=[SPARE], terms=TERMS | {"long_stop_months": 12}))
    keeper.commit(REFURB).at("2027-12-01").move(REFURB, "80", "B", "2028-01-01", "2028-01-31")
    assert refused_move(keeper, REFURB, "80", "REFURB", "2028-01-13", from_cmu_id="B") == "not_complete"


def test_a_plant_whose_notice_was_withdrawn_is_paid_once_it_is_complete():
    keeper = Keeper(auction_of(LATE)).commit(NEW)
    keeper.at("2028-09-01").do("certify-capital-expenditure", agreement_id=NEW, gbp_per_kw="400")
    keeper.at("2029-04-10").do("apply-sanction", agreement_id=NEW, milestone="long_stop", reason="Late")
    keeper.do("withdraw-termination-notice", agreement_id=NEW, reason="Excused")
    keeper.at("2029-05-02").do("record-completion", agreement_id=NEW, operational_mw="100", on="2029-05-01")
    assert keeper.at("2030-02-01").paid("Birch", "2030-01") == "240000.00"


@pytest.mark.parametrize(
    ("revision", "penalty"),
    [(before(revisions.OBLIGATION_ENDS_ON_TIME), "100000.00"), (revisions.LATEST_REVISION, "50000.00")],
)
def test_a_period_after_the_agreement_has_ended_brings_no_penalty(revision, penalty):
    keeper = Keeper(auction_of(A), revision)
    keeper.at("2028-01-13 17:00").do("terminate-for-biomass", agreement_id=OLD, reason="Converted")
    keeper.at("2028-02-01").stress("2028-01-13", [34, 37], OLD=0)
    keeper.do("run-month", month="2028-01")
    assert keeper.statement("Alder", "2028-01")["penalty_gbp"] == penalty


def test_9_2_5_a_plant_that_was_never_built_takes_on_nothing():
    keeper = Keeper(auction_of(A, LATE, unsuccessful=[cmu("LOST", "Elm", "100", NEW_BUILD)]))
    keeper.at("2025-10-01").do(
        "apply-sanction", agreement_id=NEW, milestone="financial_commitment", reason="No"
    )
    keeper.at("2027-12-01")
    assert keeper.register.agreements[NEW].terminated(keeper.now)
    for cmu_id in ("NEW", "LOST"):
        assert refused_move(keeper, OLD, "50", cmu_id, "2028-01-13") == "above_de_rated_capacity"


def dsr_that_proved(mwh):
    flexible = cmu("DSR", "Damson", "10", "Unproven DSR CMU", de_rated_mw="20")
    keeper = Keeper(auction_of(A, flexible))
    later = {"auction_id": "later", "terms": TERMS | {"delivery_year": "2028/29"}}
    keeper.at("2025-03-10").do("create-agreements", **auction_of(flexible, **later))
    keeper.at("2027-06-01").do("record-dsr-test", agreement_id=DSR, responses_mwh=[mwh])
    return keeper.at("2027-12-01")


def test_9_2_5_dsr_takes_on_no_more_than_it_proved():
    assert refused_move(dsr_that_proved("1.5"), OLD, "17", "DSR", "2028-01-13") == "above_de_rated_capacity"


def test_a_test_for_a_later_year_does_not_undo_this_years_transfer():
    keeper = dsr_that_proved("10")
    keeper.move(OLD, "10", "DSR", "2028-01-01", "2028-01-31")
    keeper.at("2028-08-01").do("record-dsr-test", agreement_id="CAN-2028-DSR-001", responses_mwh=["5"])
    assert keeper.paid("Damson", "2028-01") == "48000.00"


def test_9_2_3_an_obligation_below_the_minimum_moves_whole_or_not_at_all():
    small = auction_of(
        cmu("OLD", "Alder", "0.944"), unsuccessful=[SPARE], terms=TERMS | {"minimum_capacity_mw": "1"}
    )
    keeper = Keeper(small).at("2027-12-01")
    assert refused_move(keeper, OLD, "0.5", "B", "2028-01-13") == "below_minimum"
    keeper.move(OLD, "0.944", "B", "2028-01-13")
    assert [each.capacity_kw for each in keeper.register.transfers] == [944]


def test_9_2_5_g_a_default_bars_a_transferee_until_it_is_withdrawn():
    keeper = Keeper(auction_of(A, unsuccessful=[SPARE])).at("2027-12-01")
    default = {"cmu_id": "B", "ground": "disqualified", "auction": "T-4", "delivery_year": "2026/27"}
    keeper.do("record-exclusion", provider="Elm", reason="Found elsewhere", **default)
    assert refused_move(keeper, OLD, "50", "B", "2028-01-13") == "defaulting_provider"
    keeper.do("withdraw-exclusion", reason="On appeal", **default)
    assert keeper.move(OLD, "50", "B", "2028-01-13")


def test_13_3_6_a_cmu_with_no_performance_day_is_due_a_test():
    keeper = Keeper(auction_of(A))
    assert "spot_test_due" not in keeper.at("2028-04-28").due("Alder")
    assert keeper.at("2028-09-01").due("Alder")["spot_test_due"].due_on == date(2028, 9, 30)
    keeper.do("call-spot-test", cmu_id="OLD", date="2028-09-04", period=20)
    assert "spot_test_due" not in keeper.due("Alder")


def test_13_3_16_a_failure_leaves_two_more_tests_in_the_next_year():
    keeper = Keeper(auction_of(cmu("OLD", "Alder", "100", years=2)))
    for day in ("2028-09-04", "2028-10-03", "2028-10-05"):
        keeper.at(f"{day} 01:00").do("call-spot-test", cmu_id="OLD", date=day, period=20)
        keeper.at(day).do("record-spot-test", cmu_id="OLD", delivered_mwh="0")
    for day in ("2028-10-10", "2028-10-12"):
        assert keeper.refused("call-spot-test", cmu_id="OLD", date=day, period=20) == "too_many_tests"
    assert keeper.refused("request-spot-test", "Alder", cmu_id="OLD") == "too_many_tests"


def test_a_winner_that_is_committed_already_holds_up_only_its_own_award():
    again = t1("2027/28", A, SPARE)
    assert Keeper(AUCTION, before(revisions.ONE_AWARD_IS_HELD_UP)).refused("create-agreements", **again)
    keeper = Keeper().at("2027-03-10")
    keeper.do("create-agreements", **again)
    assert "CAN-2027-B-001" in keeper.register.agreements
    [(award, fault)] = held_awards(keeper.register, keeper.now)
    assert (award.cmu_id, fault.code) == ("OLD", "cmu_already_committed")
    assert keeper.do("enter-held-awards") == []

    held = keeper.register
    keeper.do("terminate-for-biomass", agreement_id=OLD, reason="Converted")
    keeper.do("enter-held-awards")
    assert (len(keeper.register.agreements_of("OLD")), len(keeper.register.held_awards)) == (2, 0)
    keeper.register = held
    keeper.do("strike-out-award", auction_id="t1-2027", cmu_id="OLD", reason="Barred")
    assert (len(keeper.register.agreements_of("OLD")), len(keeper.register.held_awards)) == (1, 0)


def test_published_factors_take_the_place_of_those_from_demand():
    keeper = Keeper(auction_of(A)).at("2028-02-01")
    keeper.do("record-indices", weighting_factors=factors(2027, {"2028-01": "0.1034567891"}))
    assert keeper.paid("Alder", "2028-01") == "248296.29"
    assert keeper.refused("record-indices", weighting_factors=factors(2027)) == "reason_needed"
