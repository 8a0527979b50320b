"""Rule 13.3: satisfactory performance days and spot tests."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import groupby, pairwise, takewhile
from typing import Annotated

from pydantic import Field, StrictInt

from clearing.dates import Day
from clearing.documents import Identifier, Text, record
from clearing.exact import megawatts
from clearing.refusal import Refusal
from settlement.obligations import held_kw
from settlement.periods import (
    DAY,
    HALF_HOUR,
    Span,
    check_period,
    delivery_year_of,
    is_winter,
    london_day,
    period_start,
)
from settlement.quantities import WattHours
from settlement.register.amending import conflict, not_yours
from settlement.register.entries import SpotTest, Unit
from settlement.register.events import Effect, UnitAmended
from settlement.register.holdings import holdings_on, provider_of, provider_on
from settlement.register.rule_1_3_dates import business_day, check_has_come
from settlement.register.state import Register
from settlement.register.suspensions import lifted, suspended
from settlement.register.wording import CHANGES
from settlement.revisions import RETESTS_ARE_LIMITED

_NOTICE = timedelta(hours=6)
_MOST_TESTS = 2


@record
class NotifyPerformanceDay:
    """A winter day on which the CMU met its obligation, with what it delivered in its best half-hour."""

    cmu_id: Identifier
    date: Day
    delivered_wh: Annotated[WattHours, Field(alias="delivered_mwh")]


@record
class RejectPerformanceDay:
    """Takes off a day that was not properly notified."""

    cmu_id: Identifier
    date: Day
    reason: Text


@record
class CallSpotTest:
    """Gives six hours' notice of a test. It replaces a call whose period has not begun."""

    cmu_id: Identifier
    date: Day
    period: StrictInt

    def __post_init__(self) -> None:
        check_period(self.date, self.period)


@record
class RecordSpotTest:
    """What was delivered in the test's half-hour. A failure suspends payments, and a pass resumes them."""

    cmu_id: Identifier
    delivered_wh: Annotated[WattHours, Field(alias="delivered_mwh")]


@record
class RequestSpotTest:
    """Asks for another test after a failure."""

    cmu_id: Identifier


def performed(unit: Unit, year: str) -> bool:
    """13.3.5: three days, two of them consecutive."""
    days = [day for day in unit.performance_days if delivery_year_of(day) == year]
    return len(days) >= 3 and any(later - earlier == DAY for earlier, later in pairwise(days))


def must_be_tested(register: Register, unit: Unit, provider: str, year: str) -> bool:
    """13.3.6: at least once in the summer, unless it has had three performance days (13.3.1)."""
    days = sum(delivery_year_of(day) == year for day in unit.performance_days)
    in_summer = (
        test for test in unit.spot_tests if delivery_year_of(test.date) == year and not is_winter(test.date)
    )
    return (
        days < 3
        and not any(in_summer)
        and not _is_overruled(register, provider, year)
        and _has_retests(register, unit, year)
    )


def _is_overruled(register: Register, provider: str, year: str) -> bool:
    """Rule 12.4.3."""
    return any(
        (each.provider, each.matter) == (provider, "spot_test") and delivery_year_of(day) == year
        for each in register.disputes
        if (day := each.overturned_on)
    )


def _has_retests(register: Register, unit: Unit, year: str) -> bool:
    """13.3.16: any number in the year of the failure, and two in each later one."""
    held = [test for test in unit.spot_tests if test.passed is not None]
    failures = list(takewhile(lambda test: not test.passed, reversed(held)))
    if (
        "spot_test" not in unit.suspended_for
        or not failures
        or not RETESTS_ARE_LIMITED.is_in(register.revision)
    ):
        return True
    in_year = sum(delivery_year_of(test.date) == year for test in failures)
    return delivery_year_of(failures[-1].date) == year or in_year < _MOST_TESTS


def _check_may_be_tested(register: Register, unit: Unit, day: date) -> None:
    year = delivery_year_of(day)
    if not _has_retests(register, unit, year):
        detail = f"{unit.cmu_id} failed in an earlier year, and has had its two further tests in {year}."
        raise conflict("too_many_tests", detail, "Rule 13.3.16")
    provider = provider_of(register, unit.cmu_id, year, day)
    # The rule protects the provider, so it must not keep another CMU from the retest that ends a suspension.
    if "spot_test" not in unit.suspended_for and _is_overruled(register, provider, year):
        detail = f"A decision to test {provider} has been overruled, so it is not tested in {year}."
        raise conflict("test_overruled", detail, "Rule 12.4.3")


def awaited_test(unit: Unit) -> SpotTest | None:
    return next((test for test in unit.spot_tests if test.passed is None), None)


def _obligation_kw(register: Register, cmu_id: str, day: date, now: datetime) -> int:
    if not (capacity_kw := held_kw(holdings_on(register, cmu_id, Span(day, day), now), day)):
        raise conflict("no_obligation", f"{cmu_id} holds no obligation on {day}.", "Rule 13.3.1")
    return capacity_kw


def _reaches(delivered_wh: int, obligation_kw: int) -> bool:
    return 2 * delivered_wh >= 1000 * obligation_kw


def _own_unit(register: Register, provider: str, cmu_id: str, now: datetime) -> Unit:
    if provider_on(register, cmu_id, london_day(now)) != provider:
        raise not_yours(cmu_id)
    return register.units[cmu_id]


def notify_performance_day(
    register: Register, provider: str, command: NotifyPerformanceDay, now: datetime
) -> list[Effect]:
    unit, day = _own_unit(register, provider, command.cmu_id, now), command.date
    check_has_come(day, now)
    if day in unit.performance_days:
        return []
    if not is_winter(day):
        raise Refusal("not_winter", f"{day} is not between 1 October and 30 April.", "Rule 13.3.1(b)")
    due_on = register.calendar.working_days_after(day, 5)
    if business_day(register.calendar, now) > due_on:
        raise conflict("too_late", f"{day} had to be notified by 17:00 on {due_on}.", "Rule 13.3.2")
    if not _reaches(command.delivered_wh, obligation_kw := _obligation_kw(register, unit.cmu_id, day, now)):
        detail = f"That is less than half an hour at the obligation of {megawatts(obligation_kw)}."
        raise Refusal("below_obligation", detail, "Rule 13.3.1(a)")
    unit = replace(unit, performance_days=tuple(sorted((*unit.performance_days, day))))
    return [UnitAmended(unit, CHANGES.say("performance_shown", day=day), "Rule 13.3.2", None)]


def reject_performance_day(register: Register, command: RejectPerformanceDay, now: datetime) -> list[Effect]:
    unit = register.unit(command.cmu_id)
    if command.date not in unit.performance_days:
        raise conflict("no_such_day", f"{command.date} has not been notified for {unit.cmu_id}.")
    unit = replace(unit, performance_days=tuple(day for day in unit.performance_days if day != command.date))
    what = CHANGES.say("performance_day_rejected", day=command.date)
    return [UnitAmended(unit, what, "Rule 13.3.4", command.reason)]


def call_spot_test(register: Register, command: CallSpotTest, now: datetime) -> list[Effect]:
    unit, day = register.unit(command.cmu_id), command.date
    if (awaited := awaited_test(unit)) and period_start(awaited.date, awaited.period) <= now:
        raise conflict("test_awaited", f"Record the result of the test of {awaited.date} first.")
    done, year = [test for test in unit.spot_tests if test is not awaited], delivery_year_of(day)
    if period_start(day, command.period) < now + _NOTICE:
        raise Refusal("short_notice", "A spot test needs six hours' notice.", "Rule 13.3.8")
    if "spot_test" not in unit.suspended_for:  # 13.3.16 lets a CMU that has failed try again.
        if performed(unit, year):
            raise conflict(
                "performance_shown", f"{unit.cmu_id} has shown its performance in {year}.", "Rule 13.3.5"
            )
        if is_winter(day):
            raise Refusal("not_summer", "Spot tests are held from 1 May to 30 September.", "Rule 13.3.6")
        if sum(delivery_year_of(test.date) == year for test in done) >= _MOST_TESTS:
            raise conflict("too_many_tests", f"{unit.cmu_id} has been tested twice in {year}.", "Rule 13.3.6")
    _check_may_be_tested(register, unit, day)
    obligation_kw = _obligation_kw(register, unit.cmu_id, day, now)
    test = SpotTest(business_day(register.calendar, now), day, command.period, obligation_kw)
    unit = replace(unit, spot_tests=(*done, test), retest_asked_on=None)
    what = CHANGES.say("spot_test_called", day=day, period=test.period, obligation_kw=obligation_kw)
    return [UnitAmended(unit, what, "Rule 13.3.8", None)]


def record_spot_test(register: Register, command: RecordSpotTest, now: datetime) -> list[Effect]:
    unit = register.unit(command.cmu_id)
    if (test := awaited_test(unit)) is None or now < period_start(test.date, test.period) + HALF_HOUR:
        raise conflict("no_test_held", f"No spot test of {unit.cmu_id} has been held and awaits its result.")
    passed = _reaches(command.delivered_wh, test.obligation_kw)  # 13.3.10(a)
    test = replace(test, delivered_wh=command.delivered_wh, passed=passed)
    unit = replace(unit, spot_tests=(*unit.spot_tests[:-1], test))
    if passed:
        unit = lifted(unit, "spot_test", test.date)
    elif "spot_test" not in unit.suspended_for:
        unit = suspended(unit, "spot_test", business_day(register.calendar, now))
    what = CHANGES.say("spot_test_passed" if passed else "spot_test_failed", day=test.date)
    return [UnitAmended(unit, what, "Rule 13.3.11" if passed else "Rule 13.3.12", None)]


def overruled(
    register: Register, provider: str, cmu_id: str, called_by: date, reason: str, now: datetime
) -> list[Effect]:
    """Rule 12.4.3. The disputed test is set aside, with the failed retests and suspension that it led to."""
    if provider_on(register, cmu_id, london_day(now)) != provider:
        return []
    unit = register.units[cmu_id]
    runs = groupby(unit.spot_tests, lambda test: (bool(test.passed), delivery_year_of(test.date)))
    unpassed = [list(run) for (passed, _), run in runs if not passed]
    if not (tests := next((run for run in reversed(unpassed) if run[0].called_on <= called_by), None)):
        return []
    first_day = tests[0].date
    passed_on = min(
        (each.date for each in unit.spot_tests if each.passed and each.date > first_day), default=date.max
    )
    kept = tuple(
        each
        for each in unit.suspensions
        if each.ground != "spot_test" or not first_day <= each.first_day <= passed_on
    )
    others = tuple(each for each in unit.spot_tests if each not in tests)
    unit = replace(unit, spot_tests=others, suspensions=kept, retest_asked_on=None)
    return [UnitAmended(unit, CHANGES.say("spot_test_set_aside", day=first_day), "Rule 12.4.3", reason)]


def request_spot_test(
    register: Register, provider: str, command: RequestSpotTest, now: datetime
) -> list[Effect]:
    unit = _own_unit(register, provider, command.cmu_id, now)
    if "spot_test" not in unit.suspended_for:
        raise conflict("no_failure", f"{unit.cmu_id} has no unresolved spot test failure.", "Rule 13.3.13")
    if unit.retest_asked_on or awaited_test(unit):
        return []
    _check_may_be_tested(register, unit, london_day(now))
    unit = replace(unit, retest_asked_on=business_day(register.calendar, now))
    return [UnitAmended(unit, CHANGES.say("spot_test_requested"), "Rule 13.3.13", None)]
