"""What is announced of a small excess, and of the capacity that entered."""

import pytest

from app.auction_types import LIFE_CYCLES
from app.proofs.verify import verify
from clearing.documents import write
from clock.capacity.auction_file import clear_capacity_file, read_capacity_file
from clock.capacity.events import EnteredCapacityUpdated
from clock.capacity.publication import publication
from tests.support.files import PARAMETERS, UNITS, capacity_file
from tests.support.logs import Log
from tests.support.play import Play

NEWCOMER = {"cmu_id": "D1", "company": "Damson", "mw": "20.5", "price_maker": True}


# With no bids, the excess after the first rounds is 540, 500, 460 and 420 MW.
@pytest.mark.parametrize(
    ("below_mw", "told"),
    [
        ("0", ["500.000", "500.000", "500.000", "400.000"]),
        ("500", ["500.000", "500.000", None, None]),
        ("500.001", ["500.000", None, None, None]),
    ],
)
def test_it_is_the_exact_excess_that_is_held_against_the_figure(below_mw, told):
    file = capacity_file(parameters=PARAMETERS | {"excess_below_mw": below_mw})
    play = Play(file)
    live, offline = play.play_out(), clear_capacity_file(read_capacity_file(file))
    assert write(live)["announced_excess_mw"][:4] == write(offline)["announced_excess_mw"][:4] == told
    signed = publication(play.life)["announcements"][1:5]
    assert [each["excess_mw"] for each in signed] == told
    assert ["excess_below_mw" in each for each in signed] == [each is None for each in told]


def test_the_figure_can_be_set_and_taken_away_before_round_1():
    play = Play()
    for below_mw, below_kw in (("2000", 2_000_000), ("0", 0)):
        play.act("amend-entry", parameters={"excess_below_mw": below_mw})
        assert play.life.parameters.excess_below_kw == below_kw
    assert verify(LIFE_CYCLES, Log(play.steps).lines()).failure is None


def test_everyone_is_told_when_the_capacity_entered_changes_but_not_of_a_disqualification():
    play = Play()
    assert play.life.published_entered_kw == 1_580_000
    assert EnteredCapacityUpdated(1_600_500) in play.act("amend-entry", units=[NEWCOMER])
    quiet = play.act("amend-entry", units=[UNITS[0] | {"years": 3}]) + play.act("disqualify", cmu_id="D1")
    assert not any(isinstance(event, EnteredCapacityUpdated) for event in quiet)
    assert play.life.published_entered_kw == 1_600_500
    assert verify(LIFE_CYCLES, Log(play.steps).lines()).failure is None


@pytest.mark.parametrize(
    ("options", "entered_kw"),
    [({"revision": 3}, 1_600_500), ({"file": capacity_file(mock=True, mock_of="real")}, None)],
)
def test_an_older_log_and_a_copy_of_real_cmus_have_no_such_event(options, entered_kw):
    play = Play(**options)
    happened = play.act("amend-entry", units=[NEWCOMER])
    assert not any(isinstance(event, EnteredCapacityUpdated) for event in happened)
    assert play.life.published_entered_kw == entered_kw
