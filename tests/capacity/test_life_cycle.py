from datetime import timedelta

import pytest

from clock.events import Outage, Tick
from tests.support.clocks import NINE_O_CLOCK
from tests.support.play import Play, refusal_of


def at(clock_time, days=0):
    hours, minutes, seconds = [*map(int, clock_time.split(":")), 0][:3]
    return NINE_O_CLOCK.replace(hour=hours, minute=minutes, second=seconds) + timedelta(days=days)


def spans(play, *numbers):
    windows = [play.life.windows[number - 1] for number in numbers]
    return [f"{window.opens_at:%d %H:%M}-{window.closes_at:%H:%M}" for window in windows]


def names(events):
    return [type(event).__name__ for event in events]


@pytest.fixture
def play():
    return Play().step()


def test_time_passing_is_safe_to_repeat(play):
    assert names(play.go_to(at("10:00"))) == ["RoundClosed", "RoundAnnounced"]
    assert play.do(Tick()) == []


def test_the_announcement_comes_before_its_round_with_the_rounded_excess(play):
    play.bid("B1", "72")
    said = play.step().life.announcements[-1]
    # 1,330 MW remain against 1,040 MW, and this auction rounds to 100 MW.
    assert (play.life.status, said.round, said.demand_kw, said.excess_kw) == ("recess", 2, 1_080_000, 300_000)


def test_a_late_wake_up_skips_no_round_and_shortens_none(play):
    assert names(play.go_to(at("12:00"))) == ["RoundClosed", "RoundAnnounced", "RoundDelayed", "RoundOpened"]
    assert spans(play, 2, 3, 11) == ["27 12:00-12:30", "27 12:45-13:15", "28 09:00-10:00"]


def test_suspension_keeps_the_time_that_was_left(play):
    play.go_to(at("09:40"))
    play.act("suspend")
    assert play.go_to(at("11:00")) == []
    assert refusal_of(play.bid, "A1", "50").code == "auction_suspended"
    play.act("resume")
    assert (play.life.status, spans(play, 1, 2)) == ("open", ["27 09:00-11:20", "27 11:35-12:05"])


@pytest.mark.parametrize(
    ("resumed", "status", "span"),
    [("10:10", "recess", "27 10:15-10:45"), ("10:40", "open", "27 10:40-11:10")],
)
def test_a_suspension_in_a_recess_moves_the_next_round_only_if_it_must(play, resumed, status, span):
    play.step().act("suspend")
    play.go_to(at(resumed))
    play.act("resume")
    assert (play.life.status, spans(play, 2)) == (status, [span])


def test_after_a_long_suspension_the_second_day_is_again_a_working_day(play):
    play.act("suspend")
    play.go_to(at("09:00", days=17))  # Friday 15 March
    play.act("resume")
    assert spans(play, 10, 11, 12) == ["15 16:15-16:45", "18 09:00-10:00", "18 10:15-10:45"]


def test_extending_a_window_keeps_the_recess(play):
    play.act("extend", seconds=600)
    assert spans(play, 1, 2, 10, 11) == [
        "27 09:00-10:10",
        "27 10:25-10:55",
        "27 16:25-16:55",
        "28 09:00-10:00",
    ]
    play.go_to(at("10:05"))
    assert play.bid("A1", "72").round == 1


def test_extending_a_suspended_window_adds_to_the_time_left(play):
    play.act("suspend")
    play.go_to(at("12:00"))
    play.act("extend", seconds=300)
    play.act("resume")
    assert play.life.window.closes_at == at("13:05")


def test_rescheduling_moves_only_what_has_not_started(play):
    assert refusal_of(play.act, "reschedule", start=at("09:59").isoformat()).code == "windows_overlap"
    assert refusal_of(play.act, "reschedule", start=at("08:00").isoformat()).code == "start_in_past"
    play.act("reschedule", start=at("13:00").isoformat(), round_s=600, rounds_per_day=3)
    assert spans(play, 1, 2, 3, 4) == ["27 09:00-10:00", "27 13:00-13:10", "27 13:25-13:35", "28 09:00-10:00"]


def test_a_round_rescheduled_to_another_date_is_the_first_of_a_day(play):
    play.step().act("reschedule", start=at("11:00", days=2).isoformat())
    assert spans(play, 2, 3) == ["29 11:00-12:00", "29 12:15-12:45"]


def test_a_restart_voids_every_bid_and_begins_at_the_cap(play):
    play.bid("B1", "72")
    play.amend("A1", ("73", 1))
    play.step(2).act("suspend")
    play.act("restart")
    life = play.life
    assert (life.status, life.round, len(life.announcements), life.closed_rounds) == ("scheduled", 1, 1, ())
    assert [(o.exit_price_pence, o.amendments) for o in life.book.offers()] == [(None, ())] * 6
    assert play.step().bid("B1", "75").round == 1


def test_a_disqualified_bidder_is_withdrawn_and_sets_no_price(play):
    play.bid("B1", "71")
    play.act("disqualify", company="Birch")
    assert refusal_of(play.bid, "B2", "50").code == "disqualified"
    assert refusal_of(play.act, "disqualify", company="Nobody").code == "unknown_company"
    result = play.play_out()
    assert (result.price_pence, [award.cmu_id for award in result.awards]) == (6500, ["A1", "A2", "A3", "C1"])


@pytest.mark.parametrize(("restarted", "cleared_in"), [(False, 3), (True, 1)])
def test_a_disqualification_reaches_back_only_with_a_restart(play, restarted, cleared_in):
    play.step(4).act("disqualify", company="Alder")
    if restarted:
        play.act("suspend")
        play.act("restart")
    result = play.play_out()
    assert (result.round, [award.cmu_id for award in result.awards]) == (cleared_in, ["B1", "B2", "C1"])


def test_results_come_in_three_stages(play):
    play.bid("B1", "40")
    play.play_out()
    stages = [play.life.results_stage]
    assert "provisional results first" in refusal_of(play.act, "finalise").detail
    for action in ("release-provisional", "finalise"):
        play.act(action)
        stages.append(play.life.results_stage)
    assert stages == ["clearing_round", "provisional", "final"]
    assert refusal_of(play.act, "cancel").code == "action_not_possible"


def test_cancelling_withdraws_even_a_provisional_result(play):
    play.bid("B1", "40")
    play.play_out()
    play.act("release-provisional")
    play.act("cancel")
    assert (play.life.status, play.life.result, play.life.deadline) == ("cancelled", None, None)
    assert refusal_of(play.bid, "A1", "1").code == "auction_cancelled"


@pytest.mark.parametrize("action", ["resume", "restart", "release-provisional", "finalise"])
def test_an_action_out_of_its_turn_is_refused(play, action):
    assert refusal_of(play.act, action).code == "action_not_possible"


@pytest.mark.parametrize(
    ("down", "back", "events"),
    [
        ("09:30:00", "09:30:10", []),
        ("09:30:00", "09:30:11", ["Suspended"]),
        ("09:59:49", "12:00:00", ["Suspended"]),
        ("09:59:50", "10:14:00", ["Suspended"]),
        ("10:00:00", "10:14:00", ["RoundClosed", "RoundAnnounced"]),
        ("10:00:00", "10:15:00", ["RoundClosed", "RoundAnnounced", "Suspended"]),
    ],
)
def test_an_outage_of_more_than_ten_seconds_or_over_an_opening_suspends(play, down, back, events):
    play.now = at(back)
    assert names(play.do(Outage(at(down))) + play.wait()) == ["OutageNoted", *events]


@pytest.mark.parametrize("cause", ["service", "database", "server", "reading"])
@pytest.mark.parametrize(
    ("down", "back", "left_s"),
    [
        ("09:59:45", "09:59:50", None),
        ("09:59:45", "09:59:51", 15),
        ("09:59:58", "09:59:59", 10),
        ("09:59:59", "10:00:04", 10),
        ("10:00:00", "10:00:04", None),
    ],
)
def test_no_round_closes_on_a_fault_in_its_last_ten_seconds(play, cause, down, back, left_s):
    play.now = at(back)
    assert names(play.do(Outage(at(down), cause))) == ["OutageNoted"]
    play.now = at("10:00:05")
    if left_s:
        assert names(play.wait()) == ["Suspended"]
        play.act("resume")
        assert (play.life.window.closes_at - play.now).total_seconds() == left_s
        play.now = play.life.window.closes_at
    assert names(play.wait()) == ["RoundClosed", "RoundAnnounced"]


def test_a_short_outage_in_a_version_1_log_still_lets_its_round_close(play):
    play.now = at("10:00:04")
    assert names(play.do(Outage(at("09:59:58"), None)) + play.wait())[:2] == ["OutageNoted", "RoundClosed"]


def test_a_window_that_is_extended_past_a_fault_closes(play):
    play.now = at("09:59:59")
    play.do(Outage(at("09:59:58"), "database"))
    play.act("extend", seconds=9)
    play.now = at("10:00:09")
    assert names(play.wait()) == ["RoundClosed", "RoundAnnounced"]


def test_after_an_outage_the_bids_stand_and_the_time_left_is_given_back(play):
    play.bid("A1", "72")
    play.now = at("15:00")
    play.do(Outage(at("09:45")))
    play.act("resume")
    assert (play.life.window.closes_at, play.life.book.offer("A1").exit_price_pence) == (at("15:15"), 7200)


def test_an_outage_within_a_recess_changes_nothing(play):
    play.step().now = at("10:14")
    assert play.do(Outage(at("10:01"))) == []
