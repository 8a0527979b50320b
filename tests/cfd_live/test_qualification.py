from datetime import date, datetime, timedelta

import pytest

from clock.cfd import applications
from clock.cfd.applications import WithdrawApplication
from clock.cfd.timetable import WorkingTime
from clock.moments import LONDON
from clock.working_days import latest_calendar
from tests.support.play import refusal_of
from tests.support.rounds import APPLICATIONS, RoundPlay, phases, pots

SOLAR = {"technology": "solar_pv", "phases": phases("20.00"), "name": "Long Field"}
MOMENT = timedelta(milliseconds=1)


def five_pm(day):
    return datetime.fromisoformat(f"{day}T17:00").replace(tzinfo=LONDON)


@pytest.mark.parametrize(
    ("done_at", "deadline"),
    [
        ("2023-03-24T17:00:00", "2023-03-31"),  # Across the clock change.
        ("2023-03-24T17:00:01", "2023-04-03"),  # Rule 25.2: this counts as Monday.
        ("2023-03-25T09:00:00", "2023-04-03"),
        ("2023-04-03T09:00:00", "2023-04-12"),  # Across Easter.
    ],
)
def test_25_a_deadline_is_five_pm_on_a_working_day(done_at, deadline):
    moment = datetime.fromisoformat(done_at).replace(tzinfo=LONDON)
    assert WorkingTime(latest_calendar()).after(moment, 5) == five_pm(deadline)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"timetable": {"applications_close": "2023-04-07"}}, "not_a_working_day"),
        ({"timetable": {"applications_close": "2023-03-29"}}, "start_in_past"),
        ({"timetable": {"working_day_s": 1}}, "invalid_value"),
        ({"lottery_seed": "chosen"}, "lottery_in_live_file"),
        ({"applications": [APPLICATIONS[0] | {"bids": [{"price": "40"}]}]}, "bids_in_live_file"),
        ({"applications": [APPLICATIONS[0] | {"id": "A/1"}]}, "invalid_value"),
        ({"id": None}, "missing_key"),
    ],
)
def test_a_file_that_cannot_run_live_is_refused(changes, code):
    assert refusal_of(RoundPlay, **changes).code == code


def test_13_1_applications_are_made_revised_and_withdrawn_until_the_close(play):
    assert play.life.due_at == five_pm(date(2023, 4, 24))
    first, second = play.submit("Damson", SOLAR, SOLAR).applications
    assert first.id != second.id
    play.submit("Damson", SOLAR | {"id": first.id, "phases": phases("25.00"), "if_revision": 1})
    assert refusal_of(play.submit, "Damson", SOLAR | {"id": first.id, "if_revision": 1}).code == "stale_edit"
    assert refusal_of(play.submit, "Damson", SOLAR | {"id": "A1"}).code == "not_your_application"
    play.go_to(play.life.due_at - MOMENT)
    play.do(WithdrawApplication("Damson", second.id))
    assert refusal_of(play.submit, "Damson", SOLAR | {"id": second.id}).code == "application_ended"
    play.step()
    late = refusal_of(play.submit, "Damson", SOLAR)
    assert (late.code, late.rule) == ("window_closed", "Rule 13.1")
    assert "closed at 17:00:00.000 BST on 24 April 2023" in late.detail
    assert refusal_of(play.do, WithdrawApplication("Damson", first.id)).rule == "Rule 13.1"
    assert play.life.cases[first.id].application.phases[0].capacity_kw == 25_000
    assert play.life.due_at == five_pm(date(2023, 5, 24))  # Rule 7.1, with two bank holidays in May.


def test_4_1_a_faulty_application_refuses_its_whole_request(new_round):
    wind = ["offshore_wind", "solar_pv"]
    play = new_round(
        applications=[], pots=[{"id": "1", "technologies": wind, "budget_gbp": {"2027/28": "1"}}]
    )
    phased = {"technology": "offshore_wind", "phases": phases("100") + phases("400", "2028-04-01")}
    refusal = refusal_of(play.submit, "Alder", SOLAR, phased, SOLAR | {"technology": "coal"})
    assert [(fault.code, fault.rule) for fault in refusal.faults] == [
        ("first_phase_too_small", "Rule 4.1(a)(ii)"),
        ("unknown_technology", "Rule 6.2, Schedule 2"),
    ]
    assert play.life.size == 0


def test_schedule_5_the_checks_that_apply_are_recorded(play):
    assert refusal_of(play.act, "determine").code == "action_not_possible"
    play.step()
    stray = refusal_of(play.act, "determine", applications=["A1"], failed=["physical_separation"])
    assert stray.rule == "Schedule 5"
    [refused] = play.act("determine", applications=["A1"], failed=["planning_consents"])
    assert (refused.standing, refused.failed) == ("not_qualified", ("planning_consents",))
    assert "connection_agreements" in refused.passed
    assert [event.application_id for event in play.act("determine")] == ["A2", "B1", "C1"]
    assert refusal_of(play.act, "determine", applications=["B1"]).code == "action_not_possible"


def test_8_1_review_and_appeal_have_their_deadlines(play):
    play.step().go_to(five_pm(date(2023, 6, 5)))
    play.act("determine", applications=["A1", "B1"], failed=["other_support"])
    play.act("determine")
    assert refusal_of(play.dispute, "A1", "appeal").code == "nothing_to_dispute"
    assert refusal_of(play.dispute, "A2", "review").code == "nothing_to_dispute"
    assert "can be disputed until" in refusal_of(play.act, "start-allocation").detail
    play.go_to(five_pm(date(2023, 6, 12)) - MOMENT)
    assert play.dispute("A1", "review").due_at == five_pm(date(2023, 6, 26))
    play.go_to(five_pm(date(2023, 6, 12)))
    assert refusal_of(play.dispute, "B1", "review").rule == "Rule 8.1(a)"
    play.act("extend", working_days=1, application="B1")
    play.dispute("B1", "review")
    assert "awaits a decision" in refusal_of(play.act, "start-allocation").detail
    play.act("determine", applications=["B1"])
    [upheld] = play.act("determine", applications=["A1"], failed=["other_support"])
    assert (upheld.standing, upheld.due_at) == ("upheld_on_review", five_pm(date(2023, 6, 19)))
    play.go_to(upheld.due_at)
    assert refusal_of(play.dispute, "A1", "appeal").rule == "Rule 8.1(c)"
    play.act("start-allocation")
    assert play.winners().keys() == {"A2", "B1", "C1"}


def _with_c1_under_appeal(play):
    play.step()
    for step in ("review", "appeal"):
        play.act("determine", applications=["C1"], failed=["incorporation"])
        play.dispute("C1", step)
    return play


@pytest.mark.parametrize(("failed", "late_winners"), [([], ["C1"]), (["incorporation"], [])])
def test_23_an_appeal_that_ends_after_the_round_changes_no_other_award(play, failed, late_winners):
    _with_c1_under_appeal(play).to_bidding()
    play.seal("A1", "48.00")
    play.seal("C1", "44.00")
    play.step()
    play.act("finalise")
    awards = play.life.result.awards
    assert "C1" not in play.winners()
    play.act("determine", applications=["C1"], failed=failed)
    assert (play.life.result.awards, play.life.stage) == (awards, "final")
    assert [award.id for award in play.life.result.late_awards] == late_winners


def test_an_appeal_that_is_won_before_the_notice_joins_the_auction(play):
    _with_c1_under_appeal(play).to_wait()
    play.act("determine", applications=["C1"])
    play.to_bidding().step()
    assert "C1" in play.winners()


def test_23_1_a_pending_application_may_bid_though_its_minimum_needs_no_auction(new_round):
    minimum = {"id": "solar", "technologies": ["solar_pv"], "mw": "100"}
    play = new_round(pots=[pots("13000000")[0] | {"minima": [minimum]}])
    _with_c1_under_appeal(play).to_bidding()
    assert refusal_of(play.seal, "A2", "40.00").code == "not_invited"
    play.seal("A1", "45.00")
    play.seal("C1", "44.00")
    play.step().act("determine", applications=["C1"])
    assert [(award.id, award.strike_price_mills) for award in play.life.result.late_awards] == [
        ("C1", 45_000)
    ]


def test_a_faulty_request_cannot_count_the_rivals_applications_against_the_limit(monkeypatch):
    monkeypatch.setattr(applications, "MOST_APPLICATIONS", len(APPLICATIONS) + 1)
    play, faulty = RoundPlay(), SOLAR | {"id": "NONE"}
    assert refusal_of(play.submit, "Alder", SOLAR, SOLAR, faulty).code == "not_your_application"
    assert refusal_of(play.submit, "Alder", SOLAR, SOLAR).code == "limit_exceeded"
    play.submit("Alder", SOLAR)
