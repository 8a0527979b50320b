"""A prequalification's log outlives the wording and the calendar under which it was written."""

from dataclasses import replace
from datetime import date

import pytest

from app.auction_types import LIFE_CYCLES
from app.proofs.differences import difference
from app.proofs.verify import verify
from bidding.prequalification.requirements import EVIDENCE
from bidding.prequalification.wording import REASONS, say
from clearing.documents import write
from clock import life_cycle
from clock.prequalification import events
from clock.stored_events import stored_as
from clock.working_days import Calendar, latest_calendar
from tests.prequalification.play import Play, london
from tests.prequalification.samples import EXISTING, NEW_BUILD, complete
from tests.support.logs import Log

CORONATION = date(2023, 5, 8)
TIMETABLE = {"applications_close": "2023-04-14", "results_day": "2023-04-28"}
WITH_SENTENCES = (events.Determined, events.DecisionsNotified, events.Redetermined)


def redetermined():
    """Nothing is attached, so OLD is rejected. NEW passes by an override."""
    play = Play("2023-04-03 09:00", timetable=TIMETABLE)
    play.submit(complete(EXISTING, "OLD"), complete(NEW_BUILD, "NEW"))
    play.at("2023-04-28 10:00")
    play.act("determine", cmu_ids=["OLD"])
    play.act("determine", cmu_ids=["NEW"], override={"decision": "conditional"}, reason="Seen on paper")
    play.act("release-results")
    play.lodge("OLD", "reconsideration", grounds="It was sent by post.")
    play.act("redetermine", cmu_id="OLD")
    return play


def with_first_reason(event, detail):
    if not isinstance(event, events.Redetermined):
        return event
    first, *rest = event.decision.reasons
    return replace(event, decision=replace(event.decision, reasons=(replace(first, detail=detail), *rest)))


def from_version_1(event):
    return LIFE_CYCLES.events.read(stored_as(event).name, 1, write(event))


def reasons_after(lines, cmu_id):
    states = []
    assert verify(LIFE_CYCLES, lines, observe=lambda _, auction: states.append(auction.state)).failure is None
    return [reason.detail for reason in states[-1].named(cmu_id).decision.reasons]


def test_a_log_verifies_after_every_sentence_is_reworded(monkeypatch):
    lines = Log(redetermined().steps).lines()
    for code in REASONS.templates:
        monkeypatch.setitem(REASONS.templates, code, f"Reworded {code}.")
    assert set(reasons_after(lines, "OLD")) == {"Reworded missing_evidence."}
    assert reasons_after(lines, "NEW") == ["Seen on paper", "Reworded credit_cover_due."]


def test_a_log_verifies_after_a_requirement_is_reworded(monkeypatch):
    lines = Log(redetermined().steps).lines()
    monkeypatch.setitem(EVIDENCE, "bank_details", EVIDENCE["bank_details"]._replace(words="an account"))
    assert reasons_after(lines, "OLD")[0] == "Not attached: an account (bank_details)."


@pytest.mark.parametrize(
    ("detail", "place"),
    [
        (say("no_capacity"), "reasons[0].detail.code"),
        (say("missing_evidence", requirement="other"), "reasons[0].detail.figures.requirement"),
        ("Not attached: bank details for capacity payments (bank_details).", "reasons[0].detail should be"),
    ],
    ids=["code", "figure", "text"],
)
def test_a_changed_code_or_figure_fails_and_so_does_plain_text(detail, place):
    play = redetermined()
    steps = [
        ([with_first_reason(each, detail) for each in happened], *rest) for happened, *rest in play.steps
    ]
    failure = verify(LIFE_CYCLES, Log(steps).lines()).failure
    assert failure.type == "prequalification.redetermined"
    assert place in failure.detail


def test_a_version_1_event_keeps_its_sentences_and_agrees_with_the_rules():
    logged = [entry.event for entry in Log(redetermined().steps).entries]
    happened = [event for event in logged if isinstance(event, WITH_SENTENCES)]
    assert {type(event) for event in happened} == set(WITH_SENTENCES)
    for event in happened:
        assert write(from_version_1(event)) == write(event)
        assert difference(event, from_version_1(event), verbatim_stands=True) is None


def test_a_log_decided_before_a_bank_holiday_was_announced_verifies(monkeypatch):
    earlier = Calendar(latest_calendar().non_working_days - {CORONATION})
    with monkeypatch.context() as patch:
        patch.setattr(life_cycle, "latest_calendar", lambda: earlier)
        play = redetermined()
    assert play["NEW"].cover_due_at == london("2023-05-08 17:00")
    verification = verify(LIFE_CYCLES, Log(play.steps).lines())
    assert verification.failure is None
    assert verification.rules.later_calendar.added == (CORONATION,)
