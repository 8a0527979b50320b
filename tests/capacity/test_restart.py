"""Rule 5.7.5: a restart at the round before the suspension."""

import pytest

from app.auction_types import LIFE_CYCLES
from app.capacity.reports.rounds_held import RoundsWatch
from app.proofs.bid_statements import StandingBids
from app.proofs.held import Held
from app.proofs.verify import verify
from clock.capacity.life_cycle import CAPACITY
from clock.capacity.restart import restart_rounds
from tests.support.logs import Log
from tests.support.play import Play, refusal_of


def prices(play):
    return {
        offer.cmu.cmu_id: offer.exit_price_pence for offer in play.life.offers() if offer.exit_price_pence
    }


@pytest.fixture
def play():
    """Suspended in round 3. A3 left in round 1, B1 in round 2, and B2 has a proxy bid from round 1."""
    play = Play().step()
    play.bid("A3", "72")
    play.bid("B2", "40")
    play.step(2).change({"cmu_id": "B1", "exit_price": "68"}, {"cmu_id": "B2", "exit_price": "45"})
    play.step(2).amend("A1", ("63", 3))
    play.act("suspend")
    return play


def test_earlier_rounds_stand_and_all_since_the_round_opened_is_void(play):
    before = play.life
    play.act("restart", round=2)
    life = play.life
    assert (life.status, life.round, len(life.closed_rounds)) == ("recess", 2, 1)
    assert (life.announcements, life.windows[0]) == (before.announcements[:2], before.windows[0])
    assert (prices(play), life.offer("A1").amendments) == ({"A3": 7200, "B2": 4000}, ())
    assert life.window.opens_at == play.now + life.timetable.recess
    assert refusal_of(play.step().bid, "A3", "60").code == "cmu_exited"
    assert play.bid("B1", "70").round == 2


def test_the_round_that_was_cut_short_can_be_run_again(play):
    play.act("restart", round=3)
    assert (play.life.round, play.life.offer("A1").amendments) == (3, ())
    assert prices(play) == {"A3": 7200, "B1": 6800, "B2": 4500}


def test_an_edit_begun_before_the_restart_is_stale_only_where_the_bid_went_back(play):
    revisions = {key: play.life.book.revision(key) for key in ("A3", "B2")}
    play.act("restart", round=2)
    assert play.life.book.revision("A3") == revisions["A3"]
    edit = {"cmu_id": "B2", "exit_price": "30", "if_revision": revisions["B2"]}
    assert refusal_of(play.step().change, edit).code == "stale_edit"


def test_no_other_round_is_allowed():
    play = Play()
    for steps, allowed in ((0, (1,)), (1, (1,)), (5, (1, 3)), (1, (1, 3, 4))):
        play.step(steps).act("suspend")
        assert restart_rounds(play.life) == allowed
        for number in {*range(1, 6)} - {*allowed}:
            assert refusal_of(play.act, "restart", round=number).rule == "Rule 5.7.5"
        play.act("resume")


def test_the_result_is_that_of_an_auction_in_which_the_void_bids_were_never_made(play):
    play.act("restart", round=2)
    play.step().bid("B1", "66")
    clean = Play().step()
    for cmu_id, price in (("A3", "72"), ("B2", "40"), ("B1", "66")):
        clean.bid(cmu_id, price)
    assert play.play_out() == clean.play_out()


def test_the_log_its_statements_and_its_report_follow_two_restarts(play):
    play.act("restart", round=3)
    play.act("suspend")
    play.act("restart", round=2)
    play.step(2)
    log, standing, auction = Log(play.steps), StandingBids("Birch"), None
    statements = [made for entry in log.entries if (made := standing.take(entry, CAPACITY.voids_bids))]
    said = [{bid["cmu_id"]: bid["exit_price"] for bid in each["bids"]} for each in statements]
    assert said == [{"B2": "40.00"}, {"B1": "68.00", "B2": "45.00"}, {"B2": "40.00"}]
    held = Held(receipts=[log.signer.sign(each) for each in statements])
    assert verify(LIFE_CYCLES, log.lines(), held).failure is None
    watch = RoundsWatch(Play().life)
    for entry in log.entries:
        auction = LIFE_CYCLES.apply(auction, entry.event)
        watch.take(entry, auction.state)
    assert [(each.round, each.void) for each in watch.rounds] == [
        (1, False),
        (2, True),
        (3, True),
        (2, False),
    ]
