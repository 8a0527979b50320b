from clearing.documents import write
from settlement.register import desk, views
from settlement.register.awards import from_auction
from tests.settlement.keeper import TERMS, Keeper
from tests.settlement.years import check_working, metered, winter
from tests.support.files import PARAMETERS, UNITS, capacity_file
from tests.support.play import Play, refusal_of

FILE = capacity_file(parameters=PARAMETERS | {"agreements": TERMS})


def finalised(file=FILE):
    play = Play(file).step()
    play.bid("B1", "61.37")
    play.amend("A3", ("70", 1, True))
    play.play_out()
    play.act("release-provisional")
    assert from_auction(play.life, play.now) is None
    play.act("finalise")
    return play


def test_from_an_auction_through_a_transfer_and_a_stress_event_to_both_statements():
    play, keeper = finalised(), Keeper(auction=None)
    assert play.life.result.price_pence == 2500
    awards = write(from_auction(play.life, play.now))
    assert keeper.do("create-agreements", **awards)
    assert keeper.do("create-agreements", **awards) == []
    lines = [*map(write, views.search(keeper.register, views.PUBLIC, keeper.now))]
    assert {line["cmu_id"]: line["mw"] for line in lines} == {
        "A1": "300.000",
        "A2": "400.000",
        "A3": "150.000",
        "B2": "250.000",
        "C1": "200.000",
    }
    assert keeper.line("CAN-2027-A3-001")["long_stop"] is None  # It won without its refurbishment.

    # Cedar passes half of C1's obligation to Birch's B1, which won nothing, for half of April.
    keeper.at("2028-03-20").do("record-indices", cpi=winter(2026, "120"), reason="Revised")
    sides = {"from_provider": "Cedar", "to_provider": "Birch", "to_cmu_id": "B1"}
    keeper.transfer(
        agreement_id="CAN-2027-C1-001", mw="100", first_day="2028-04-01", last_day="2028-04-15", **sides
    )
    keeper.at("2028-04-10 12:05").do("record-warning", published_at="2028-04-10T12:00:00+01:00")
    rows = {"A1": 150, "A2": 200, "A3": 75, "B1": 30, "B2": 125, "C1": 54}
    keeper.at("2028-04-11").do("record-stress-event", stress_periods=[metered("2028-04-10", 35, **rows)])
    keeper.at("2028-05-02").do("run-month", month="2028-04")

    # The price is £30,000/MW after indexation, April's factor is 0.08, and the penalty rate is £1,250/MWh.
    birch, cedar = (keeper.statement(name, "2028-04") for name in ("Birch", "Cedar"))
    assert (birch["payment_gbp"], birch["penalty_gbp"], birch["net_gbp"]) == (
        "720000.00",
        "25000.00",
        "695000.00",
    )
    assert (cedar["payment_gbp"], cedar["penalty_gbp"], cedar["net_gbp"]) == (
        "360000.00",
        "0.00",
        "360000.00",
    )
    keeper.at("2028-10-02").do("run-over-delivery", delivery_year="2027/28")
    over = keeper.statement("Cedar", "2027/28")
    assert over["over_delivery_gbp"] == "5000.00"
    check_working(birch["figures"] + cedar["figures"] + over["figures"])

    assert {each.provider for each in desk.statements(keeper.register, views.Reader("Birch"))} == {"Birch"}
    assert desk.statements(keeper.register, views.PUBLIC) == []
    assert (
        refusal_of(desk.statement, keeper.register, views.Reader("Birch"), "Cedar", "2028-04").kind
        == "not_found"
    )


def test_a_mock_gives_no_agreements_and_an_auction_needs_their_terms():
    mock = finalised(FILE | {"mock": True})
    assert from_auction(mock.life, mock.now) is None
    bare = finalised(capacity_file(units=UNITS))
    assert refusal_of(from_auction, bare.life, bare.now).code == "no_agreement_terms"
