from datetime import timedelta

import pytest

from clock.capacity.bids import PlaceBids
from tests.support.files import capacity_file
from tests.support.play import Play, refusal_of


@pytest.fixture
def play():
    return Play().step()


def exit_pence(play, cmu_id):
    return play.life.book.offer(cmu_id).exit_price_pence


def test_a_bid_is_placed_amended_and_deleted(play):
    seen = []
    for price in ("52.10", "75", "0", None):
        play.bid("A1", price)
        seen.append(exit_pence(play, "A1"))
    assert seen == [5210, 7500, 0, None]


def test_the_window_takes_its_opening_instant_and_not_its_closing_one():
    play = Play()
    window = play.life.window
    play.go_to(window.opens_at - timedelta(milliseconds=1))
    assert "Round 1 opens at 09:00:00.000 GMT" in refusal_of(play.bid, "A1", "50").detail
    play.go_to(window.opens_at)
    play.bid("A1", "51")
    play.go_to(window.closes_at - timedelta(milliseconds=1))
    play.bid("A1", "52")
    play.now = window.closes_at  # The stamp decides, even if the close has not been recorded yet.
    assert refusal_of(play.bid, "A1", "53").code == "window_closed"
    play.go_to(window.closes_at)
    late = refusal_of(play.bid, "A1", "53").detail
    assert "received at 10:00:00.000 GMT" in late
    assert "Round 1 closed at 10:00:00.000 GMT" in late
    assert exit_pence(play, "A1") == 5200


def test_a_price_is_held_to_the_cap_of_the_round(play):
    assert refusal_of(play.bid, "A1", "75.01").code == "price_above_cap"
    play.step(2)
    assert "Give £70.00 or less" in refusal_of(play.bid, "A1", "70.01").detail
    assert refusal_of(play.amend, "A1", ("70.01", 3)).code == "price_above_cap"
    assert play.bid("A1", "70").round == 2


def test_a_price_taker_may_lodge_a_proxy_bid_at_the_threshold_and_no_higher(play):
    assert refusal_of(play.bid, "A2", "25.01").code == "price_taker_above_threshold"
    play.bid("A2", "25")
    assert exit_pence(play, "A2") == 2500


def test_an_exit_is_final_and_a_proxy_bid_is_not(play):
    play.bid("B1", "70.01")
    play.bid("B2", "70.00")
    play.step(2)
    assert {refusal_of(play.bid, "B1", price).code for price in ("60", None)} == {"cmu_exited"}
    assert refusal_of(play.amend, "B1").code == "cmu_exited"
    play.bid("B2", None)
    assert exit_pence(play, "B2") is None


def test_a_rivals_cmu_gets_the_same_answer_as_one_that_does_not_exist(play):
    play.bid("B1", "74")
    play.step(2)
    rival, unknown = (refusal_of(play.bid, cmu_id, "99", company="Alder") for cmu_id in ("B1", "Z9"))
    assert (rival.code, rival.detail.replace("B1", "Z9")) == ("not_your_cmu", unknown.detail)


def test_many_bids_fail_together_and_every_fault_is_named(play):
    changes = [{"cmu_id": cmu_id, "exit_price": "50"} for cmu_id in ("A1", "A2", "B1", "A1")]
    faults = refusal_of(play.change, *changes).faults
    assert [(fault.where, fault.code) for fault in faults] == [
        ("bids[1]", "price_taker_above_threshold"),
        ("bids[2]", "not_your_cmu"),
        ("bids[3]", "duplicate_cmu"),
    ]
    assert exit_pence(play, "A1") is None


@pytest.mark.parametrize(
    ("cmu_id", "amendments"),
    [
        ("A1", [("60", 15)]),
        ("A1", [("60", 3), ("50", 3)]),
        ("A1", [("60", 3), ("60", 1)]),
        ("A1", [("60", 1, True)]),
        ("A2", [("20", 1)]),
        ("A3", [("60", 2, True)]),
        ("A3", [("60", 1, True), ("50", 1)]),
    ],
)
def test_an_amendment_must_shorten_the_term_or_switch_state(play, cmu_id, amendments):
    assert refusal_of(play.amend, cmu_id, *amendments).code == "invalid_amendment"


def test_an_exit_bid_lies_below_the_amendments_whichever_comes_first(play):
    play.amend("A1", ("50", 1), ("60", 3))
    assert refusal_of(play.bid, "A1", "50").code == "exit_not_below_amendment"
    play.bid("A1", "49.99")
    assert refusal_of(play.amend, "A1", ("49.99", 1)).code == "exit_not_below_amendment"


def test_an_exit_bid_is_checked_against_the_status_in_force_at_its_price(play):
    play.bid("A3", "40")
    assert refusal_of(play.amend, "A3", ("60", 1, True)).code == "price_taker_above_threshold"
    play.change(
        {
            "cmu_id": "A3",
            "exit_price": "25",
            "amendments": [{"price": "60", "years": 1, "to_pre_refurbishment": True}],
        }
    )
    assert "pre-refurbishment" in refusal_of(play.bid, "A3", "40").detail


def test_removing_a_switch_to_a_price_making_state_is_checked_too():
    unit = {"cmu_id": "R", "company": "Alder", "mw": "2000", "price_maker": False, "years": 3}
    play = Play(
        capacity_file(units=[unit | {"pre_refurbishment": {"mw": "1900", "price_maker": True}}])
    ).step()
    play.amend("R", ("60", 1, True))
    play.bid("R", "40")
    assert refusal_of(play.amend, "R").code == "price_taker_above_threshold"


def test_replacing_amendments_leaves_those_in_effect(play):
    play.amend("A1", ("72", 10), ("70", 5))
    play.step(2)
    assert [a.price_pence for a in play.amend("A1").bids[0].amendments] == [7200]
    assert refusal_of(play.amend, "A1", ("60", 12)).code == "invalid_amendment"
    assert [a.years for a in play.amend("A1", ("72", 10), ("60", 2)).bids[0].amendments] == [10, 2]


def test_a_stale_edit_or_one_for_another_round_is_refused(play):
    play.change({"cmu_id": "A1", "exit_price": "50", "if_revision": 0})
    assert (
        refusal_of(play.change, {"cmu_id": "A1", "exit_price": "51", "if_revision": 0}).code == "stale_edit"
    )
    assert refusal_of(play.do, PlaceBids("Alder", (), if_round=2)).code == "wrong_round"
