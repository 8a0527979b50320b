import json
from datetime import timedelta

import pytest
from icalendar import Calendar

from app.files.calendar_file import calendar_file
from clock.events import Outage
from clock.moments import LONDON
from clock.prequalification.entries import auction_file
from clock.prequalification.timetable import listed
from tests.prequalification.play import TABLE_1, Play, london, refusal
from tests.prequalification.samples import EXISTING, NEW_BUILD, complete
from tests.support.files import ROOT

PUBLISHED = {
    "applications_open_at": "26/07/2023 00:00",
    "applications_close_at": "19/09/2023 17:00",
    "results_at": "31/10/2023 17:00",
    "disputes_end_at": "28/11/2023 17:00",
    "confirmation_opens_at": "06/02/2024 00:00",
    "notices_at": "06/02/2024 17:00",
    "confirmation_closes_at": "13/02/2024 17:00",
    "mock_auction_at": "15/02/2024 09:00",
    "certificates_close_at": "20/02/2024 17:00",
    "auction_at": "27/02/2024 09:00",
}


def shown(play):
    return {key: f"{at.astimezone(LONDON):%d/%m/%Y %H:%M}" for key, _, at in listed(play.state.milestones)}


def moved(play):
    return {key: at[:5] for key, at in shown(play).items() if at != PUBLISHED[key]}


@pytest.mark.parametrize("timetable", [TABLE_1, {"applications_open": "2023-07-26"}])
def test_table_1(timetable):
    assert list(shown(Play(timetable=timetable)).items()) == list(PUBLISHED.items())


def test_counting_back_passes_over_easter_and_the_clock_change():
    days = shown(Play(timetable=TABLE_1 | {"auction_day": "2024-04-19"}))
    assert (days["confirmation_opens_at"], days["notices_at"]) == ("27/03/2024 00:00", "28/03/2024 17:00")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"auction_day": "2024-02-25"}, "not a working day"),
        ({"auction_day": "2023-12-01"}, "must come before 'Confirmation of entry opens'"),
        ({"applications_open": "2023-07-03", "applications_close": "2023-07-25"}, "Give later dates"),
        ({"working_day_s": 5}, "Only a mock"),
    ],
)
def test_an_impossible_timetable_is_refused(changes, words):
    assert words in refusal(Play, timetable=TABLE_1 | changes).detail


def test_an_extension_moves_only_what_it_reaches():
    play = Play()
    play.act("extend", working_days=2)
    assert moved(play) == {"applications_close_at": "21/09"}
    play.act("extend", working_days=28)
    assert moved(play) == {
        "applications_close_at": "31/10",
        "results_at": "08/12",
        "disputes_end_at": "10/01",
    }


def test_results_that_are_too_late_move_the_auction():
    play = Play()
    play.at("2024-02-06 09:00")
    assert "Extend" in refusal(play.act, "release-results").detail
    play.act("extend", working_days=67)
    play.act("release-results")
    assert shown(play)["auction_at"] == "05/06/2024 09:00"


def test_a_late_wake_up_skips_nothing():
    play = Play()
    play.apply_for("NEW", NEW_BUILD)
    play.release()
    names = [type(event).__name__ for event in play.at("2024-03-01 09:00")]
    assert names == ["CoverLapsed", "WindowOpened", "WindowClosed", "WindowClosed"]
    assert play.at("2024-03-01 09:00") == []


def test_an_outage_over_a_close_suspends_and_the_days_are_made_up():
    play = Play()
    play.now = london("2023-09-19 16:00")
    assert play.do(Outage(london("2023-09-18 09:00"))) == []
    play.now = london("2023-09-20 10:00")
    assert play.do(Outage(london("2023-09-19 16:59:50"))) == []
    play.do(Outage(london("2023-09-19 16:59:49")))
    assert (play.state.status, play.at("2023-09-20 11:00")) == ("suspended", [])
    assert refusal(play.submit, complete(EXISTING)).code == "auction_suspended"
    play.act("resume")
    play.submit(complete(EXISTING))
    assert moved(play) == {"applications_close_at": "21/09"}


def test_an_outage_lapses_no_cover_and_does_not_move_the_auction():
    play = Play()
    play.apply_for("NEW", NEW_BUILD)
    play.release()
    play.now = london("2023-11-08 09:00")
    play.do(Outage(london("2023-11-07 12:00")))
    play.act("resume")
    assert (play.state.deadline.at, moved(play)) == (london("2023-11-09 17:00"), {})


def test_cancelling_ends_everything():
    play = Play()
    play.act("cancel")
    assert (play.state.status, play.state.deadline) == ("cancelled", None)
    assert refusal(play.submit, complete(EXISTING)).code == "auction_cancelled"
    assert refusal(play.act, "extend", working_days=1).code == "action_not_possible"


def test_the_example_mock_runs_in_minutes_and_makes_only_a_mock_auction():
    play = Play(**json.loads((ROOT / "examples/prequalification-mock.json").read_text()))
    began = play.now
    play.apply_for("OLD", EXISTING)
    play.act("suspend")
    play.at(began + timedelta(seconds=30))
    play.act("resume")
    assert play.state.due_at == began + timedelta(minutes=11)
    play.at(play.state.due_at)
    play.act("determine")
    play.act("release-results")
    play.at(play.state.milestones.certificates_close_at)
    play.act("finalise")
    given = {"id": "t4", "parameters": "t4-2027-28"}
    file = auction_file(play.state, given)
    assert (file.mock, file.timetable.start) == (True, began + timedelta(minutes=34))
    assert refusal(auction_file, play.state, given | {"mock": False}).code == "invalid_value"


def test_the_calendar_keeps_a_name_as_text_and_its_ids_when_dates_move():
    play, name = Play(), "T-4; £, END:VEVENT " + "long " * 20

    def entries():
        data = calendar_file("pq", name, listed(play.state.milestones), play.now)
        assert max(map(len, data.split(b"\r\n"))) <= 75
        return {str(each["uid"]): each for each in Calendar.from_ical(data).walk("VEVENT")}

    first = entries()
    assert [(str(each["summary"]), each.start) for each in first.values()] == [
        (f"{name}: {title}", at) for _, title, at in listed(play.state.milestones)
    ]
    play.at("2023-08-01 09:00")
    play.act("extend", working_days=1)
    again = entries()
    assert again.keys() == first.keys()
    assert all(again[key]["sequence"] > first[key]["sequence"] for key in first)


def test_time_to_dispute_that_an_outage_took_can_be_given_back():
    play = Play()
    play.apply_for("OLD", EXISTING, without="legal_status")
    play.release()
    play.now = london("2023-11-08 09:00")
    assert play.do(Outage(london("2023-11-07 12:00"))) == []
    play.act("extend", cmu_id="OLD", working_days=2)
    assert play.lodge("OLD", "reconsideration", grounds="It is attached now")
