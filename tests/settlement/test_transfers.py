import pytest

from clearing.documents import write
from settlement.register import desk, views
from tests.settlement.keeper import AUCTION, DSR, NEW, OLD, REFURB, TERMS, Keeper, cmu
from tests.support.play import refusal_of

WHOLE = {"agreement_id": OLD, "from_provider": "Alder", "to_provider": "Elm", "first_day": "2028-04-11"}
PART = WHOLE | {"to_cmu_id": "LOSER", "mw": "30", "last_day": "2028-04-20"}


@pytest.fixture
def keeper():
    return Keeper().at("2028-03-01")


def test_7_6_2_nothing_moves_until_both_sides_ask_for_the_same(keeper):
    keeper.do("request-transfer", "Alder", **PART)
    assert keeper.do("request-transfer", "Alder", **PART) == []
    (other,) = keeper.do("request-transfer", "Elm", **PART | {"mw": "31"})
    assert (other.differs_in, len(keeper.register.transfers)) == (("mw",), 0)
    assert desk.requests(keeper.register, views.Reader("Birch")) == []
    assert keeper.refused("request-transfer", "Birch", **PART) == "not_a_party"
    keeper.do("withdraw-request", "Elm", request_id=other.request_id)
    assert keeper.refused("withdraw-request", "Elm", request_id="R1") == "unknown_request"
    (theirs,) = desk.requests(keeper.register, views.Reader("Elm"))
    keeper.do("request-transfer", "Elm", **write(theirs.terms))
    assert desk.requests(keeper.register, views.OPERATOR) == []
    assert [keeper.at("2028-05-02").paid(name, "2028-04") for name in ("Alder", "Elm")] == [
        "172800.00",
        "19200.00",
    ]


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"mw": "100.001"}, "more_than_held"),
        ({"mw": "1.999"}, "below_minimum"),
        ({"mw": "98.001"}, "below_minimum"),
        ({"mw": "60.001"}, "above_de_rated_capacity"),
        ({"first_day": "2028-03-01"}, "transfer_in_past"),
        ({"first_day": "2028-03-26", "last_day": "2028-03-26"}, "transfer_too_short"),
        ({"last_day": "2028-10-01"}, "two_delivery_years"),
        ({"first_day": "2028-10-01", "last_day": "2028-10-02"}, "outside_term"),
        ({"to_cmu_id": "NOWHERE"}, "unknown_cmu"),
        ({"to_cmu_id": "DSR"}, "unknown_cmu"),
        ({"to_cmu_id": "NEW", "to_provider": "Birch"}, "above_de_rated_capacity"),
        ({"from_provider": "Birch"}, "unknown_cmu"),
        ({"agreement_id": "CAN-0"}, "unknown_agreement"),
        ({"agreement_id": DSR, "from_provider": "Damson", "mw": "5"}, "terminable"),
        ({"last_day": None}, "missing_key"),
    ],
)
def test_9_2_refusals(keeper, changes, code):
    assert refusal_of(keeper.transfer, **PART | changes).code == code
    assert len(keeper.register.transfers) == 0


def test_9_2_checks_count_earlier_transfers_and_are_made_again_at_the_match(keeper):
    keeper.transfer(**PART)
    overlapping = PART | {"first_day": "2028-04-20", "last_day": "2028-04-25"}
    assert keeper.refused("request-transfer", "Alder", **overlapping | {"mw": "71"}) == "more_than_held"
    assert (
        keeper.refused("request-transfer", "Elm", **overlapping | {"mw": "31"}) == "above_de_rated_capacity"
    )
    keeper.do("request-transfer", "Alder", **overlapping)
    keeper.do("record-arrears", cmu_id="OLD", amount_gbp="0.01", reason="January's penalty")
    assert keeper.refused("request-transfer", "Elm", **overlapping) == "other_side_refused"
    assert keeper.refused("request-transfer", "Alder", **overlapping) == "amount_unpaid"
    keeper.do("record-arrears", cmu_id="OLD", amount_gbp="0", reason="Paid")
    keeper.do("suspend-payments", cmu_id="LOSER", ground="metering", reason="New meters")
    assert keeper.refused("request-transfer", "Elm", **overlapping) == "payments_suspended"


def test_a_first_request_tells_its_sender_nothing_of_the_other_side(keeper):
    for changes in ({"mw": "61"}, {"to_cmu_id": "NOWHERE"}):
        assert keeper.do("request-transfer", "Alder", **PART | changes)


def test_9_2_4_trading_opens_after_the_t1_auction():
    keeper = Keeper().at("2027-03-01")
    assert refusal_of(keeper.transfer, **PART).code == "before_t1_auction"
    t1 = {"auction_id": "t1", "terms": TERMS | {"auction": "T-1"}, "awards": [], "unsuccessful": []}
    keeper.do("create-agreements", **AUCTION | t1)
    assert keeper.transfer(**PART)


@pytest.mark.parametrize(("complete_on", "allowed"), [("2028-02-15", True), ("2028-02-16", False)])
def test_9_2_4_a_new_cmu_trades_its_second_year_only_if_complete_in_time(keeper, complete_on, allowed):
    keeper.do(
        "record-financial-commitment",
        agreement_id=NEW,
        spent_gbp="1",
        declared_gbp="1",
        received_on="2025-01-06",
    )
    keeper.do("record-completion", agreement_id=NEW, operational_mw="100", on=complete_on)
    keeper.do("record-t1-auction", delivery_year="2028/29", concluded_on="2028-02-29")
    terms = PART | {
        "agreement_id": NEW,
        "from_provider": "Birch",
        "first_day": "2028-11-01",
        "last_day": "2028-11-02",
    }
    assert refusal_of(keeper.transfer, **terms).code == (
        "not_acceptable_transferee" if allowed else "not_complete"
    )
    if allowed:
        keeper.do(
            "admit-entrant",
            cmu_id="LOSER",
            provider="Elm",
            delivery_year="2028/29",
            de_rated_mw="30",
            reason="Applied",
        )
        assert keeper.transfer(**terms)


def test_9_2_5_a_disqualified_bidder_takes_nothing():
    keeper = Keeper(AUCTION | {"unsuccessful": [cmu("LOSER", "Elm", "60", disqualified=True)]}).at(
        "2028-03-01"
    )
    assert refusal_of(keeper.transfer, **PART).code == "defaulting_provider"


def test_an_obligation_can_be_passed_on_and_nothing_leaves_a_holder_short(keeper):
    keeper.transfer(**PART)
    keeper.do(
        "admit-entrant",
        cmu_id="FIR",
        provider="Fir",
        delivery_year="2027/28",
        de_rated_mw="50",
        reason="Applied",
    )
    keeper.transfer(
        **PART | {"from_provider": "Elm", "from_cmu_id": "LOSER", "to_provider": "Fir", "to_cmu_id": "FIR"}
    )
    assert [keeper.at("2028-05-02").paid(name, "2028-04") for name in ("Elm", "Fir")] == ["0.00", "19200.00"]
    assert keeper.refused("correct", agreement_id=OLD, mw="29", reason="Typed wrong") == "more_than_held"
    assert keeper.refused("cancel-transfer", transfer_id="T1", reason="In error") == "more_than_held"
    keeper.do("cancel-transfer", transfer_id="T2", reason="In error")
    assert [keeper.paid(name, "2028-04") for name in ("Elm", "Fir")] == ["19200.00", "0.00"]


def test_a_transferred_obligation_ends_with_its_agreement(keeper):
    keeper.transfer(**PART)
    keeper.at("2028-04-15").do("terminate-for-biomass", agreement_id=OLD, reason="Converted")
    assert keeper.at("2028-05-02").paid("Elm", "2028-04") == "9600.00"


def test_9_2_3_b_a_whole_agreement_changes_hands_on_its_day(keeper):
    assert refusal_of(keeper.transfer, **WHOLE).code == "not_acceptable_transferee"
    keeper.do("record-provider", provider="Elm", acceptable_transferee=True)
    keeper.transfer(**WHOLE)
    assert keeper.refused("request-transfer", "Alder", **WHOLE | {"to_provider": "Birch"}) == "wrong_provider"
    assert [keeper.at(day).line(OLD)["provider"] for day in ("2028-04-10", "2028-04-11")] == ["Alder", "Elm"]
    assert [keeper.at("2028-05-02").paid(name, "2028-04") for name in ("Alder", "Elm")] == [
        "64000.00",
        "128000.00",
    ]
    assert "private" not in keeper.line(OLD, views.Reader("Alder"))
    assert "price_maker" not in str(keeper.line(OLD, views.Reader("Elm")))


def test_6_8_3_a_cmu_that_fell_back_has_no_room_for_what_it_did_not_build(keeper):
    keeper.do("apply-sanction", agreement_id=REFURB, milestone="long_stop", reason="Not built")
    terms = PART | {"to_cmu_id": "REFURB", "to_provider": "Cedar", "mw": "2"}
    assert refusal_of(keeper.transfer, **terms).code == "above_de_rated_capacity"
    assert keeper.line(REFURB)["prequalification"]["de_rated_mw"] == "80.000"


def test_a_seller_sees_nothing_more_of_the_cmu_through_an_agreement_that_has_expired(keeper):
    later = {"auction_id": "next", "terms": TERMS | {"delivery_year": "2028/29"}, "unsuccessful": []}
    keeper.do("create-agreements", **AUCTION | later | {"awards": [cmu("OLD", "Alder", "100")]})
    keeper.at("2028-10-10").do("record-arrears", cmu_id="OLD", amount_gbp="1.23", reason="Alder's debt")
    keeper.do("record-provider", provider="Elm", acceptable_transferee=True)
    keeper.transfer(**WHOLE | {"agreement_id": "CAN-2028-OLD-001", "first_day": "2028-11-01"})
    keeper.at("2028-11-01").do("record-arrears", cmu_id="OLD", amount_gbp="987.65", reason="Elm's debt")
    seen = str(keeper.line(OLD, views.Reader("Alder"))["private"])
    assert [text in seen for text in ("1.23", "Alder's debt", "987.65", "Elm's debt")] == [1, 1, 0, 0]
    assert "987.65" in str(keeper.line("CAN-2028-OLD-001", views.Reader("Elm")))


def test_7_4_a_transfer_to_a_cmu_whose_own_agreement_has_ended_is_on_the_register(keeper):
    keeper.do("record-dsr-test", agreement_id=DSR, responses_mwh=["5"], received_on="2027-09-01")
    keeper.do("terminate-for-biomass", agreement_id=OLD, reason="Converted")
    sides = {"from_provider": "Damson", "to_provider": "Alder", "to_cmu_id": "OLD"}
    keeper.transfer(**PART | sides | {"agreement_id": DSR, "mw": "5"})
    assert [each["id"] for each in keeper.line(OLD, views.PUBLIC)["transfers"]] == ["T1"]
