"""A capacity auction's log outlives the words, event shapes and bank holidays of the code that wrote it."""

import json
from dataclasses import fields, replace
from datetime import date, datetime
from functools import reduce
from operator import or_
from typing import get_args

import pytest

from app.auction_types import LIFE_CYCLES
from app.proofs.differences import difference
from app.proofs.held import Held
from app.proofs.verify import verify
from clearing.capacity.wording import EXPLANATIONS
from clearing.documents import record, write
from clock import life_cycle
from clock.auction import LifeCycles
from clock.capacity import events
from clock.capacity.life_cycle import CAPACITY
from clock.events import SUSPENSION_REASONS
from clock.stored_events import event, stored_as
from clock.working_days import Calendar, latest_calendar
from tests.proofs.test_verify import capacity_steps, forged
from tests.support.files import capacity_file
from tests.support.logs import Log
from tests.support.play import Play


def test_a_log_verifies_after_every_sentence_is_reworded(monkeypatch):
    lines = Log(capacity_steps()).lines()
    for wording in (EXPLANATIONS, SUSPENSION_REASONS):
        for code in wording.templates:
            monkeypatch.setitem(wording.templates, code, "Reworded")
    assert verify(LIFE_CYCLES, lines).failure is None
    [ended] = (
        each
        for happened, *_ in capacity_steps.__wrapped__()
        for each in happened
        if type(each) is events.Ended
    )
    assert ended.result.calculation.explanation == "Reworded"


def test_a_new_log_cannot_pass_off_a_sentence_as_an_old_one():
    def in_full(ended):
        stored = write(ended)
        stored["result"]["calculation"]["explanation"] = "Anything at all"
        return LIFE_CYCLES.events.read("auction_ended", 1, stored)

    failure = verify(LIFE_CYCLES, forged(capacity_steps(), events.Ended, in_full).lines()).failure
    assert "result.calculation.explanation.code should be" in failure.detail


@event("bids_accepted", 2, [lambda data: {**data, "count": len(data["bids"])}], receipted=True)
class CountedBids(events.BidsAccepted):
    count: int


def at_version_2(happened):
    if type(happened) is not events.BidsAccepted:
        return happened
    return CountedBids(*(getattr(happened, each.name) for each in fields(happened)), len(happened.bids))


def next_release():
    shapes = [CountedBids if each is events.BidsAccepted else each for each in get_args(CAPACITY.events)]

    def decide(*arguments):
        return [*map(at_version_2, CAPACITY.decide(*arguments))]

    return LifeCycles([replace(CAPACITY, events=reduce(or_, shapes), decide=decide)])


def upgraded_midway(change=at_version_2):
    steps = capacity_steps()
    return Log([*steps[:6], *(([*map(change, happened)], *rest) for happened, *rest in steps[6:])])


def test_versions_1_and_2_of_an_event_verify_in_one_log_with_their_receipts():
    log = upgraded_midway()
    stored = [json.loads(entry.record) for entry in log.entries if entry.type == "bids_accepted"]
    assert {(each["version"], "count" in each["data"]) for each in stored} == {(1, False), (2, True)}
    found = verify(next_release(), log.lines(), Held(receipts=log.receipts()))
    assert found.failure is None
    assert {check.name: check.outcome for check in found.checks}["receipts"] == "passed"


def test_a_false_field_of_version_2_fails():
    def miscounted(happened):
        return replace(at_version_2(happened), count=9) if stored_as(happened).receipted else happened

    assert (
        "count should be 1, not 9"
        in verify(next_release(), upgraded_midway(miscounted).lines()).failure.detail
    )


def test_a_log_from_before_a_new_bank_holiday_verifies_and_says_what_would_change(monkeypatch):
    start = datetime.fromisoformat("2027-03-02T09:00:00+00:00")
    file = capacity_file(timetable={"start": start.isoformat(), "rounds_per_day": 1})
    play = Play(file, now=start.replace(hour=8))
    play.play_out()
    holiday = date(2027, 3, 3)
    assert play.events[0].windows[1].opens_at.date() == holiday

    later = Calendar(latest_calendar().non_working_days | {holiday})
    monkeypatch.setattr(life_cycle, "latest_calendar", lambda: later)
    assert Play(file, now=start.replace(hour=8)).events[0].windows[1].opens_at.date() == date(2027, 3, 4)
    found = verify(LIFE_CYCLES, Log(play.steps).lines())
    assert found.failure is None
    assert found.rules.later_calendar.added == (holiday,)
    assert "windows[1].opens_at should be '2027-03-04" in found.rules.later_calendar.would_change.detail


@record
class Sample:
    text: str
    numbers: tuple[int, ...] = ()


@pytest.mark.parametrize(
    ("due", "logged", "told"),
    [
        (Sample("a", (1, 2)), Sample("a", (1, 3)), "numbers[1] should be 2, not 3"),
        (Sample("a", (1, 2)), Sample("a", (1,)), "numbers should have 2 items, not 1"),
        (Sample("a b"), Sample("a\N{NO-BREAK SPACE}b"), r"text should be 'a b', not 'a\xa0b'"),
        (
            Sample("x" * 500 + "yes"),
            Sample("x" * 500 + "no"),
            f"text should be ...{'x' * 20}yes', not ...{'x' * 20}no'",
        ),
    ],
)
def test_a_failed_check_shows_where_two_values_differ(due, logged, told):
    assert difference(due, logged, verbatim_stands=False) == told
