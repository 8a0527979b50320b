from datetime import date, timedelta

import pytest

from bidding.cfd.auction_file import clear_cfd_file, read_cfd_file
from clearing.cfd.application import Phase
from clearing.cfd.tiebreak import effort
from clock.cfd.applications import VaryDates, WithdrawApplication
from clock.events import Outage
from tests.cfd_live.test_qualification import MOMENT, five_pm
from tests.support.play import refusal_of
from tests.support.rounds import APPLICATIONS, phases, pots, round_file


def test_9_3_a_where_everything_fits_there_is_no_auction(new_round):
    play = new_round(pots=pots("90000000")).to_wait()
    assert play.winners() == {"A1": 53_000, "A2": 47_000, "B1": 53_000, "C1": 47_000}


def test_10_the_notice_waits_five_days_and_gives_five_more(play):
    play.to_wait()
    assert play.life.due_at == five_pm(date(2023, 5, 2))
    assert "Rule 10.1(b)" in refusal_of(play.act, "issue-notice").detail
    assert refusal_of(play.seal, "A1", "40").code == "window_closed"
    play.go_to(play.life.due_at)
    assert refusal_of(play.act, "revise-budget", pots=pots("1")).code == "action_not_possible"
    for short in ({"working_days": 4}, {"closing_date": "2023-05-09"}):
        assert refusal_of(play.act, "issue-notice", **short).rule == "Rule 10.5(c)"
    play.act("issue-notice", closing_date="2023-05-10")
    assert (play.life.status, play.life.due_at) == ("open", five_pm(date(2023, 5, 10)))


def test_10_2_a_revised_budget_is_assessed_again(play):
    play.to_wait()
    solar_only = [pots("1")[0] | {"technologies": ["solar_pv"]}]
    assert refusal_of(play.act, "revise-budget", pots=solar_only).code == "technology_in_no_pot"
    play.act("revise-budget", pots=pots("14000000"))
    assert play.life.stage == "wait"
    play.act("revise-budget", pots=pots("90000000"))
    assert len(play.winners()) == 4


def test_13_3_bids_are_replaced_and_withdrawn_until_the_close_and_clear_as_they_do_offline(play):
    play.to_bidding()
    flexible = {"price": "50.001", "phases": phases("20.00")}
    play.seal("A1", "41.00")
    play.seal("A1", flexible, "49.00", if_revision=1)
    assert refusal_of(play.seal, "A1", "42.00", if_revision=1).code == "stale_edit"
    play.seal("A2", "30.00")
    play.seal("A2")
    play.go_to(play.life.due_at - MOMENT)
    play.seal("B1", "48.00")
    play.do(WithdrawApplication("Cedar", "C1"))
    assert refusal_of(play.seal, "C1", "40").code == "not_invited"
    play.step()
    late = refusal_of(play.seal, "B1", "40.00")
    assert (late.code, late.rule) == ("window_closed", "Rule 11.9")
    more = [{"bids": [{"price": "49"}, flexible]}, {}, {"bids": [{"price": "48"}]}, {"status": "withdrawn"}]
    filed = [application | bids for application, bids in zip(APPLICATIONS, more, strict=True)]
    assert play.life.result == clear_cfd_file(
        read_cfd_file(round_file(applications=filed, lottery_seed="seed"))
    )
    assert [bid.default for bid in play.life.result.bids if bid.id == "A2"] == [True]


@pytest.mark.parametrize(
    ("bids", "rule"),
    [
        (["53.01"], "Rule 11.1(c)(i)"),
        (["45.001"], "Rule 11.4"),
        (["41", "42", "43", "44", "45"], "Rule 11.5"),
        (["45", {"price": "45", "phases": phases("50")}], "Rule 11.6(a)"),
        ([{"price": "45", "phases": phases("100", "2027-03-31")}], "Rule 11.6(c)"),
        ([{"price": "45", "phases": phases("100.01")}], "Rule 11.6(d)"),
    ],
)
def test_11_a_refused_bid_names_its_rule_and_leaves_earlier_bids_standing(play, bids, rule):
    play.to_bidding().seal("A1", "50.00")
    assert refusal_of(play.seal, "A1", *bids).rule == rule
    assert [bid.price_mills for bid in play.life.cases["A1"].application.bids] == [50_000]


def test_27_a_stoppage_is_made_up_day_for_day(play):
    play.to_bidding().go_to(five_pm(date(2023, 5, 4)) - timedelta(hours=1))
    play.act("extend", working_days=2)
    assert play.life.due_at == five_pm(date(2023, 5, 12))
    play.act("suspend")
    assert refusal_of(play.seal, "A1", "50").code == "auction_suspended"
    play.go_to(five_pm(date(2023, 5, 15)) - timedelta(hours=1))
    play.act("resume")  # The 4th, 5th, 9th to 12th, and 15th were lost.
    assert (play.life.status, play.life.due_at) == ("open", five_pm(date(2023, 5, 23)))


@pytest.mark.parametrize(
    ("down_s", "back_s", "status"),
    [(-7200, -60, "open"), (0, 60, "cleared"), (-3, -2, "suspended"), (-11, 60, "suspended")],
)
def test_an_outage_over_the_close_suspends_the_round(play, down_s, back_s, status):
    closes_at = play.to_bidding().life.due_at
    play.now = closes_at + timedelta(seconds=back_s)
    play.do(Outage(closes_at + timedelta(seconds=down_s)))
    play.now = max(play.now, closes_at) if back_s > -10 else play.now
    play.wait()
    assert play.life.status == status


def test_20_and_21_a_delay_brings_new_dates_and_a_re_run(play):
    play.to_bidding().seal("A1", "48.00")
    play.step().go_to(five_pm(date(2023, 10, 25)))
    assert "Rule 21.1" in refusal_of(play.act, "finalise").detail
    later = (Phase(100_000, date(2028, 3, 1)),)
    assert refusal_of(play.do, VaryDates("Alder", "A1", later)).code == "window_closed"
    play.act("invite-dates")
    assert (play.life.result, play.life.sealed) == (None, True)
    sooner = (Phase(100_000, date(2026, 4, 1)),)
    assert refusal_of(play.do, VaryDates("Alder", "A1", sooner)).rule == "Rule 20.1"
    play.do(VaryDates("Alder", "A1", later))
    play.step().to_bidding().step()
    assert play.life.result.awards[0].phases[0].window_start == date(2027, 4, 1)  # Rule 20.4
    play.act("rerun")
    play.to_bidding().seal("A1", "48.00")
    play.step()
    assert play.life.result.awards[0].phases == later
    play.act("finalise")
    for action in ("rerun", "cancel", "invite-dates"):
        assert "final" in refusal_of(play.act, action).detail


def test_a_tie_too_large_to_settle_closes_the_window_with_no_result(monkeypatch, new_round):
    monkeypatch.setattr(effort, "MOST_STEPS", 0)
    play = new_round().to_bidding()
    for application_id in play.life.cases:
        play.seal(application_id, "47")
    play.step()
    assert (play.life.status, play.life.result, play.life.deadline) == ("not_cleared", None, None)
    assert play.life.stoppage.detail.startswith("Pot 1: the tiebreak between 4 bids at £47.00 reached")
    assert refusal_of(play.act, "finalise").code == "action_not_possible"


def test_a_mock_round_has_short_days(new_round):
    play = new_round(mock=True, timetable={"working_day_s": 2, "application_days": 0})
    started = play.now
    assert play.to_bidding().life.due_at == started + timedelta(seconds=20)
    play.act("suspend")
    play.wait(seconds=3)
    play.act("resume")
    assert play.life.due_at == started + timedelta(seconds=23)
    play.act("cancel")
    assert refusal_of(play.seal, "A1", "50").code == "auction_cancelled"
