import pytest

from clearing.capacity.offer import PreRefurbishment
from clock.capacity.auction_file import creation
from clock.prequalification.entries import auction_file
from tests.prequalification.play import Play, london, refusal
from tests.prequalification.samples import EXISTING, LINK, NEW_BUILD, PROVEN, REFURBISHING
from tests.support.files import PARAMETERS

GIVEN = {"id": "t4", "parameters": "t4-2027-28"}


def confirming(**changes):
    play = Play(**changes)
    for cmu_id, kind in {"OLD": EXISTING, "NEW": NEW_BUILD, "RE": REFURBISHING, "DSR": PROVEN}.items():
        play.apply_for(cmu_id, kind)
    play.apply_for("BAD", LINK, without="legal_status")
    play.release()
    play.act("record-cover", cmu_id="NEW", amount="4304730.00")
    play.at("2024-02-05 23:59")
    assert refusal(play.confirm, "DSR").code == "window_not_open"
    play.at("2024-02-06 00:00")
    return play


@pytest.fixture
def play():
    return confirming()


def test_table_5_choices_stay_within_the_decision(play):
    play.confirm("DSR", dsr_mw="9.362")
    for cmu_id, choices, code in [
        ("NEW", {}, "missing_value"),
        ("DSR", {"years": 2}, "term_too_long"),
        ("RE", {"years": 2, "refurbishment": "pre"}, "term_too_long"),
        ("DSR", {"dsr_mw": "9.363"}, "capacity_too_large"),
        ("NEW", {"years": 1, "dsr_mw": "1"}, "invalid_value"),
        ("NEW", {"years": 1, "refurbishment": "pre"}, "invalid_value"),
        ("DSR", {"if_revision": 0}, "stale_edit"),
        ("BAD", {}, "not_prequalified"),
        ("OLD", {"enters": False}, "cannot_decline"),
        ("OLD", {"company": "Birch"}, "not_your_application"),
    ]:
        assert refusal(play.confirm, cmu_id, **choices).code == code
    play.at("2024-02-13 17:00")
    assert refusal(play.confirm, "DSR").code == "window_closed"


def test_the_states_of_a_refurbishing_cmu(play):
    def bids(**choices):
        play.confirm("RE", **choices)
        cmu = play.state.cmu_of(play["RE"])
        return cmu and (cmu.capacity_kw, cmu.price_maker, cmu.years, cmu.pre_refurbishment)

    assert bids(years=15) == (430_473, True, 15, PreRefurbishment(366_360, False))
    assert bids(years=3, refurbishment="post") == (430_473, True, 3, None)
    assert bids(refurbishment="pre") == (366_360, False, 1, None)
    assert bids(enters=False) is None
    for kind in ("price_maker_receipt", "price_maker_certificate"):
        play.attach("RE", kind)
    play.lodge("RE", "price_maker")
    play.act("decide-certificate", cmu_id="RE")
    assert bids(years=15)[3] == PreRefurbishment(366_360, True)


def test_the_auction_is_made_from_the_entrants(play):
    play.confirm("NEW", years=6)
    play.confirm("DSR", dsr_mw="4.7")
    assert refusal(auction_file, play.state, GIVEN | {"mock": True}).code == "entrants_not_final"
    play.at("2024-02-14 09:00")
    mock = auction_file(play.state, GIVEN | {"mock": True})
    assert mock.timetable.start == london("2024-02-15 09:00")
    assert refusal(auction_file, play.state, GIVEN).code == "entrants_not_final"
    assert refusal(play.act, "finalise").code == "action_not_possible"
    play.at("2024-02-21 09:00")
    play.act("finalise")
    created = creation(
        auction_file(play.state, GIVEN | {"timetable": {"round_s": 60}}), "seed", play.now, play.state.rules
    )
    assert [
        (c.cmu_id, c.company, c.capacity_kw, c.price_maker, c.years, c.category) for c in created.units
    ] == [
        ("DSR", "Alder", 4_700, True, 1, "Proven DSR CMU"),
        ("NEW", "Alder", 430_473, True, 6, "New Build Generating CMU"),
        ("OLD", "Alder", 430_473, False, 1, "Existing Generating CMU"),
    ]
    assert (created.units[0].technology, created.mock) == ("DSR", False)
    assert (created.timetable.start, created.timetable.round_s) == (london("2024-02-27 09:00"), 60)
    assert created.units == play.state.result == mock.units
    assert (play.state.status, play.state.is_final, play.state.deadline) == ("cleared", True, None)
    assert refusal(auction_file, play.state, GIVEN | {"units": []}).code == "unknown_key"
    assert refusal(play.attach, "OLD", "price_maker_receipt").code == "window_closed"


def test_existing_cmus_can_be_made_to_confirm():
    play = confirming(existing_must_confirm=True)
    assert play.state.entrants() == ()
    play.confirm("OLD")
    assert [cmu.cmu_id for cmu in play.state.entrants()] == ["OLD"]


def test_a_cmu_that_enters_as_it_stands_has_nothing_to_build_even_as_a_price_maker(play):
    for kind in ("price_maker_receipt", "price_maker_certificate"):
        play.attach("RE", kind)
    play.lodge("RE", "price_maker")
    play.act("decide-certificate", cmu_id="RE")
    play.confirm("RE", refurbishment="pre")
    cmu = play.state.cmu_of(play["RE"])
    assert (cmu.price_maker, cmu.category) == (True, "Pre-Refurbishment CMU")


def test_the_auction_is_of_the_kind_that_was_applied_for():
    play = Play(auction="T-1")
    play.apply_for("OLD", EXISTING)
    play.release()
    play.at("2024-02-21 09:00")
    play.act("finalise")
    assert refusal(auction_file, play.state, GIVEN).code == "wrong_auction"
    parameters = PARAMETERS | {"agreements": {"auction": "T-1", "delivery_year": "2024/25"}}
    assert auction_file(play.state, GIVEN | {"parameters": parameters}).units
