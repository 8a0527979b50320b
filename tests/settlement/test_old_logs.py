"""A register's log outlives the words and the bank holidays of the code that wrote it."""

from dataclasses import replace
from datetime import date

import pytest

from app.auction_types import LIFE_CYCLES
from app.proofs.differences import difference
from app.proofs.verify import verify
from app.store.entries import THE_CLOCK
from clearing.documents import write
from clock.auction import decide, rules_to_adopt
from clock.stored_events import stored_as
from clock.working_days import Calendar
from settlement.periods import end_of
from settlement.phrases import worded
from settlement.register import events, views
from settlement.register.commands import read_command
from settlement.register.deadlines import deadlines
from settlement.register.life_cycle import REGISTER, RegisterFile
from settlement.register.notice import notice
from settlement.register.wording import CHANGES, REASONS
from settlement.wording import FIGURE_NAMES, FORMULAS, LABELS
from tests.settlement.keeper import AUCTION, DSR, OLD, moment
from tests.settlement.story import STORY, UNFUNDED
from tests.settlement.test_service import give
from tests.settlement.years import metered
from tests.store.test_formats import restore
from tests.support.clocks import HandClock
from tests.support.logs import Log, origin_of
from tests.support.server import ok

WORDINGS = (CHANGES, REASONS, FIGURE_NAMES, FORMULAS, LABELS)
# Only a year file has a levy.
LEVY_CODES = {"levy", "net_demand", "demand", "generation"}
REWORDED = "Reworded"


class LoggedRegister:
    def __init__(self, rules=None):
        self.auction = None
        self.steps = []
        now = moment("2024-03-08")
        self.add(
            REGISTER.create(RegisterFile(), "seed", now, rules or REGISTER.latest_rules()), THE_CLOCK, now
        )

    @property
    def register(self):
        return self.auction.state.register

    def add(self, happened, origin, now):
        for event in happened:
            self.auction = LIFE_CYCLES.apply(self.auction, event)
        self.steps.append((happened, origin, now))

    def give(self, day, name, company, document):
        command = read_command(name, document, company)
        happened = decide(self.auction, command, moment(day))
        self.add(happened, origin_of(command, happened), moment(day))


def logged_story():
    logged = LoggedRegister()
    for step in STORY:
        logged.give(*step)
    return logged


def stored_events(logged):
    return [write(event, stored=True) for happened, _, _ in logged.steps for event in happened]


@pytest.fixture(scope="module")
def story():
    return logged_story()


@pytest.fixture
def reword(monkeypatch):
    """Makes every sentence read the same, which is the worst case for anything that compares their text."""

    def reword_everything():
        for wording in WORDINGS:
            for code in wording.templates:
                monkeypatch.setitem(wording.templates, code, REWORDED)
        worded.cache_clear()

    yield reword_everything
    worded.cache_clear()


def codes_in(stored):
    if isinstance(stored, list):
        return set().union(*map(codes_in, stored))
    if isinstance(stored, dict):
        return codes_in([*stored.values()]) | ({stored["code"]} if "code" in stored else set())
    return set()


def test_the_story_holds_every_sentence(story):
    known = {code for wording in WORDINGS for code in wording.templates}
    assert codes_in(stored_events(story)) == known - LEVY_CODES


def test_a_log_verifies_after_every_sentence_is_reworded(story, reword):
    lines = Log(story.steps).lines()
    reword()
    assert verify(LIFE_CYCLES, lines).failure is None
    again = logged_story()
    assert again.register.agreements[UNFUNDED].termination.fee[0].name == REWORDED
    assert stored_events(again) == stored_events(story)


def with_last_figure(issued, **changes):
    *others, last = issued.statement.figures
    return replace(issued, statement=replace(issued.statement, figures=(*others, replace(last, **changes))))


@pytest.mark.parametrize(
    ("shape", "forge", "place"),
    [
        (
            events.TransferEntered,
            lambda event: replace(event, what=CHANGES.say("transfer_cancelled")),
            "what.code",
        ),
        (
            events.UnitAmended,
            lambda event: replace(
                event, what=CHANGES.say("entrant_admitted", delivery_year="2027/28", de_rated_kw=9001)
            ),
            "what.figures.de_rated_mw",
        ),
        (
            events.StatementIssued,
            lambda event: with_last_figure(event, formula=FORMULAS.say("sum")),
            "formula.code",
        ),
        (events.StatementIssued, lambda event: with_last_figure(event, subject="Birch"), "subject"),
    ],
)
def test_a_changed_code_or_figure_fails(story, shape, forge, place):
    first = next(event for happened, _, _ in story.steps for event in happened if isinstance(event, shape))
    steps = [
        ([forge(event) if event is first else event for event in happened], *rest)
        for happened, *rest in story.steps
    ]
    assert f"{place} should be" in verify(LIFE_CYCLES, Log(steps).lines()).failure.detail


def test_a_typed_reason_at_version_1_is_still_checked(story):
    typed = story.register.runs["2028-01"]
    made = story.register.runs["2028-02"]

    def at_version_1(run, **changes):
        return LIFE_CYCLES.events.read("register.period_run", 1, write(run) | changes)

    assert difference(typed, at_version_1(typed), verbatim_stands=True) is None
    assert difference(made, at_version_1(made, reason="Older words"), verbatim_stands=True) is None
    assert difference(typed, at_version_1(typed, reason="Other words"), verbatim_stands=True).startswith(
        "reason"
    )
    assert difference(typed, at_version_1(typed), verbatim_stands=False).startswith("reason")


def test_a_fee_that_was_stored_at_version_1_is_carried_into_later_entries(story, reword):
    charged = story.register.agreements.entries[UNFUNDED][-2]
    amended = events.AgreementAmended(charged.value, charged.what, charged.rule, charged.reason)
    old = LIFE_CYCLES.events.read("register.agreement_amended", 1, write(amended))
    reword()
    logged = LoggedRegister()
    logged.give(*STORY[0])
    logged.add([old], THE_CLOCK, charged.at)
    logged.give(
        "2025-07-02", "correct", None, {"agreement_id": UNFUNDED, "technology": "OCGT", "reason": "Misfiled"}
    )
    corrected = logged.steps[-1][0][-1]
    stored = write(corrected, stored=True)
    read_back = LIFE_CYCLES.events.read("register.agreement_amended", stored_as(corrected).version, stored)
    assert write(read_back, stored=True) == stored
    assert read_back.agreement.termination.fee[0].name == "Termination fee (TF1)"
    assert [each.figures["key"] for each in corrected.what.figures["changes"]] == ["technology"]


def test_dates_follow_the_calendar_that_is_in_force():
    latest = REGISTER.latest_rules()
    may_day = date(2024, 5, 6)
    logged = LoggedRegister(replace(latest, calendar=Calendar(latest.calendar.non_working_days - {may_day})))
    logged.give("2024-03-08", "create-agreements", None, AUCTION)
    now = moment("2024-04-30")

    def ends_on_after_notice(agreement_id):
        document = {"agreement_id": agreement_id, "ground": "insolvency", "reason": "Wound up"}
        logged.give("2024-04-30", "give-termination-notice", None, document)
        return logged.register.agreements[agreement_id].termination.at.date()

    def comments_due_on():
        [due] = (each for each in deadlines(logged.register, now, "Alder") if each.kind == "notice_comments")
        for register in (logged.register, logged.register.as_at(end_of(now.date()))):
            assert notice(register, OLD, views.OPERATOR, now).comments_by == due.act_by
        return due.due_on

    assert ends_on_after_notice(OLD) == date(2024, 7, 24)
    assert comments_due_on() == date(2024, 5, 14)
    logged.add(decide(logged.auction, rules_to_adopt(logged.auction), now), THE_CLOCK, now)
    assert ends_on_after_notice(DSR) == date(2024, 7, 25)
    assert comments_due_on() == date(2024, 5, 15)
    assert logged.register.agreements[OLD].termination.at.date() == date(2024, 7, 24)

    found = verify(LIFE_CYCLES, Log(logged.steps).lines())
    assert found.failure is None
    assert found.rules.later_calendar.added == (may_day,)
    assert found.rules.later_calendar.would_change.type == "register.instructed"


@pytest.mark.parametrize("reworded_first", [False, True])
async def test_the_first_released_register_takes_more_runs(store, start_server, reword, reworded_first):
    await restore(store, "1-prequalification-and-register.backup")
    if reworded_first:
        reword()
    server = start_server(store, HandClock(moment("2029-01-02")))
    operator = server.user("auctioneer")

    def statement(revision):
        query = {"period": "2028-04", "provider": "Birch", "revision": revision}
        return ok(operator.get("/register/statement", params=query))

    for _ in range(2):
        ok(give(operator, "run-month", month="2028-04", reason="Nothing has changed"))
    read_again = [metered("2028-04-10", 35, B1=40)]
    ok(give(operator, "record-stress-event", stress_periods=read_again, reason="Read again"))
    ok(give(operator, "run-month", month="2028-04", reason="New readings"))
    first, same, again, changed = map(statement, (1, 2, 3, 4))
    assert [each["due_gbp"] for each in (first, same, changed)] == ["695000.00", "0.00", "12500.00"]
    assert first["statement"]["figures"][-1]["name"] == "Net amount"
    # The working of a transfer's caps has been corrected since, and these amounts do not rest on it.
    assert same["statement"] | {"figures": None} == first["statement"] | {"figures": None}
    assert again["statement"] == same["statement"]

    lines = server.user("monitor").at("register").get("audit").text.split("\n")
    assert verify(LIFE_CYCLES, lines).failure is None
    reword()
    assert verify(LIFE_CYCLES, lines).failure is None
