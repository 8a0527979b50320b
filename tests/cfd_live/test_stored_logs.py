"""A round's log outlives the wording and the calendar under which it was written."""

from dataclasses import replace
from datetime import date

import pytest

from app.auction_types import LIFE_CYCLES
from app.proofs.verify import verify
from clearing.cfd.wording import EXPLANATIONS, say
from clearing.documents import write
from clock import life_cycle
from clock.cfd import events
from clock.stored_events import stored_as
from clock.working_days import Calendar, latest_calendar
from tests.support.logs import Log
from tests.support.rounds import RoundPlay, pots

CORONATION = date(2023, 5, 8)
WITH_SENTENCES = (events.Valued, events.BudgetRevised, events.NoticeIssued, events.Allocated)


def tied_round(**changes):
    play = RoundPlay(**changes).to_wait()
    play.act("revise-budget", pots=pots("12000000"))
    play.to_bidding()
    play.seal("A1", "48")
    play.seal("B1", "48")
    play.step()
    play.act("finalise")
    return play


def with_finding(event, detail):
    if not isinstance(event, events.Valued):
        return event
    return replace(event, needs=(replace(event.needs[0], detail=detail),))


def test_a_log_verifies_after_every_sentence_is_reworded(monkeypatch):
    lines = Log(tied_round().steps).lines()
    for code in EXPLANATIONS.templates:
        monkeypatch.setitem(EXPLANATIONS.templates, code, f"Reworded {code}.")
    states = []
    assert verify(LIFE_CYCLES, lines, observe=lambda _, auction: states.append(auction.state)).failure is None
    result = states[-1].result
    shown = [result.pots[0].need.detail, *(bid.reason for bid in result.bids)]
    shown += [step.detail for step in result.trace]
    assert all(sentence.startswith("Reworded") for sentence in shown)


@pytest.mark.parametrize(
    ("detail", "place"),
    [
        (say("applications_fit"), "needs[0].detail.code"),
        (
            say("applications_exceed", exceeded=say("budget", years=["2025/26"])),
            "needs[0].detail.figures.exceeded.figures.years",
        ),
    ],
    ids=["code", "figure"],
)
def test_a_changed_code_or_figure_fails(detail, place):
    play = RoundPlay().to_wait()
    steps = [([with_finding(each, detail) for each in happened], *rest) for happened, *rest in play.steps]
    failure = verify(LIFE_CYCLES, Log(steps).lines()).failure
    assert failure.type == "applications_valued"
    assert place in failure.detail


def test_a_version_1_event_keeps_its_sentences_as_they_were_written():
    happened = [event for event in tied_round().events if isinstance(event, WITH_SENTENCES)]
    happened.append(events.AllocationStopped("tiebreak_too_large", "Too many bids are tied."))
    assert {type(event) for event in happened} == {*WITH_SENTENCES, events.AllocationStopped}
    for event in happened:
        assert write(LIFE_CYCLES.events.read(stored_as(event).name, 1, write(event))) == write(event)


def test_a_round_decided_before_a_bank_holiday_was_announced_verifies(monkeypatch):
    earlier = Calendar(latest_calendar().non_working_days - {CORONATION})
    with monkeypatch.context() as patch:
        patch.setattr(life_cycle, "latest_calendar", lambda: earlier)
        play = tied_round(timetable={"applications_close": "2023-04-28"})
    valued = next(event for event in play.events if isinstance(event, events.Valued))
    assert valued.wait_ends_at.date() == CORONATION
    verification = verify(LIFE_CYCLES, Log(play.steps).lines())
    assert verification.failure is None
    assert verification.rules.later_calendar.added == (CORONATION,)
