"""The Regulations' Schedule 2, and Rules 12.2 to 12.4."""

from datetime import date

import pytest

from settlement.register.service.views import documents_and_disputes
from settlement.register.views import Reader
from tests.settlement.keeper import OLD, Keeper, auction_of, cmu

NOTICE = {"provider": "Alder", "title": "A notice", "matter": "other_notice", "dated": "2025-01-06"}
TERMINATION = NOTICE | {"matter": "termination_notice", "cmu_id": "OLD", "method": "email"}
OF_ALDER = {"provider": "Alder", "dispute_id": "D1", "reason": "Looked at again"}


@pytest.fixture
def keeper():
    keeper = Keeper(auction_of(cmu("OLD", "Alder", "100")))
    address = {"address": "1 High Street", "country": "Wales", "emails": ["legal@alder.example"]}
    keeper.do("give-address-for-service", "Alder", **address)
    return keeper


@pytest.mark.parametrize(
    ("method", "delivered_at", "under", "given_on", "dispute_by"),
    [
        ("email", "2025-03-29T10:00Z", "rules", "2025-03-31", "2025-04-07"),
        ("left_at_address", "2025-04-18T10:00Z", "rules", "2025-04-22", "2025-04-29"),
        ("email", "2025-01-17T18:30Z", "regulations", "2025-01-17", "None"),
        ("email", "2025-01-17T18:30Z", "rules", "2025-01-20", "2025-01-27"),
    ],
)
def test_the_day_on_which_a_document_is_given(keeper, method, delivered_at, under, given_on, dispute_by):
    keeper.at("2025-04-22").do(
        "record-service", method=method, delivered_at=delivered_at, under=under, **NOTICE
    )
    [document] = documents_and_disputes(keeper.register, Reader("Alder")).documents
    assert (str(document.given_on), str(document.dispute_by)) == (given_on, dispute_by)
    assert documents_and_disputes(keeper.register, Reader("Birch")).documents == ()


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"dated": ...}, "missing_key"),
        ({"dated": "2025-01-18"}, "invalid_value"),
        ({"address": "sales@alder.example"}, "not_served"),
        ({"method": "post", "address": "2 High Street"}, "not_served"),
        ({"method": "in_person", "recipient": "The porter", "recipient_role": "other"}, "not_served"),
        ({"provider": "Birch"}, "missing_address"),
    ],
)
def test_a_document_that_was_not_properly_given_is_refused(keeper, changes, code):
    document = NOTICE | {"method": "email", "delivered_at": "2025-01-17T10:00Z"} | changes
    document = {key: value for key, value in document.items() if value is not ...}
    assert keeper.at("2025-01-20").refused("record-service", **document) == code


def test_an_address_for_service_is_in_the_united_kingdom(keeper):
    abroad = {"address": "1 Rue Haute", "country": "France"}
    assert keeper.refused("give-address-for-service", "Alder", **abroad) == "address_outside_uk"


def test_12_3_2_a_dispute_has_five_business_days_with_or_without_the_documents_id(keeper):
    keeper.at("2025-04-22").do("record-service", method="post", delivered_at="2025-04-18T10:00Z", **NOTICE)
    assert keeper.due("Alder")["dispute"].due_on == date(2025, 4, 29)
    keeper.at("2025-04-29 17:01")
    for about in ({"document_id": "N1"}, {"matter": "other_notice"}):
        assert keeper.refused("request-reconsideration", "Alder", grounds="Wrong", **about) == "too_late"
    assert (
        keeper.refused("request-reconsideration", "Birch", grounds="No", document_id="N1")
        == "unknown_document"
    )
    keeper.at("2025-04-29 16:59").do("request-reconsideration", "Alder", grounds="Wrong", document_id="N1")
    assert keeper.due("Alder")["reconsideration"].due_on == date(2025, 5, 7)


def give_notice(keeper, day="2025-01-06"):
    keeper.at(day).do("give-termination-notice", agreement_id=OLD, ground="insolvency", reason="Wound up")


def test_a_notice_of_termination_runs_from_its_first_service_in_whatever_order_that_is_recorded(keeper):
    give_notice(keeper)
    keeper.at("2025-01-21")
    runs_from = []
    for day in (20, 7, 14):
        keeper.do("record-service", delivered_at=f"2025-01-{day:02}T10:00Z", **TERMINATION)
        runs_from.append(keeper.register.agreements[OLD].termination.notice_on.day)
    assert runs_from == [20, 7, 7]


def appealed(keeper, matter):
    keeper.do("request-reconsideration", "Alder", grounds="Wrong", matter=matter, cmu_id="OLD")
    assert keeper.refused("decide-dispute", outcome="overturned", on_appeal=True, **OF_ALDER) == "no_appeal"
    keeper.do("decide-dispute", outcome="upheld", **OF_ALDER)


def wins_appeal(keeper):
    return keeper.do("decide-dispute", outcome="overturned", on_appeal=True, **OF_ALDER)[
        0
    ].dispute.appeal.undone


@pytest.mark.parametrize(("day", "undone"), [("2025-02-03", True), ("2025-06-02", False)])
def test_overturning_withdraws_a_notice_or_says_that_it_has_not(keeper, day, undone):
    give_notice(keeper)
    appealed(keeper, "termination_notice")
    assert wins_appeal(keeper.at(day)) == undone
    assert (keeper.register.agreements[OLD].termination is None) == undone


def test_overturning_leaves_a_later_notice_alone(keeper):
    give_notice(keeper)
    appealed(keeper, "termination_notice")
    keeper.do("withdraw-termination-notice", agreement_id=OLD, reason="Rescued")
    give_notice(keeper, "2025-02-03")
    assert not wins_appeal(keeper)
    assert keeper.register.agreements[OLD].termination


@pytest.mark.parametrize("retest_mwh", ["0", "50", None])
def test_12_4_3_an_overruled_test_takes_its_suspension_with_it_whatever_followed(keeper, retest_mwh):
    keeper.at("2028-05-02").do("call-spot-test", cmu_id="OLD", date="2028-05-03", period=30)
    keeper.at("2028-05-04").do("record-spot-test", cmu_id="OLD", delivered_mwh="0")
    appealed(keeper, "spot_test")
    keeper.at("2028-05-30").do("call-spot-test", cmu_id="OLD", date="2028-06-01", period=30)
    if retest_mwh:
        keeper.at("2028-06-02").do("record-spot-test", cmu_id="OLD", delivered_mwh=retest_mwh)
    assert wins_appeal(keeper.at("2028-06-05"))
    assert keeper.paid("Alder", "2028-05") == "180000.00"
    assert keeper.refused("call-spot-test", cmu_id="OLD", date="2028-07-03", period=30) == "test_overruled"


def test_12_4_3_another_cmu_that_is_suspended_can_still_be_tested_again():
    keeper = Keeper(auction_of(cmu("OLD", "Alder", "100"), cmu("OTHER", "Alder", "10")))
    for key in ("OLD", "OTHER"):
        keeper.at("2028-05-02").do("call-spot-test", cmu_id=key, date="2028-05-03", period=30)
    for key in ("OLD", "OTHER"):
        keeper.at("2028-05-04").do("record-spot-test", cmu_id=key, delivered_mwh="0")
    appealed(keeper, "spot_test")
    assert wins_appeal(keeper)
    assert keeper.do("call-spot-test", cmu_id="OTHER", date="2028-05-10", period=30)
