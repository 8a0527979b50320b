"""Suspending and scaling down a CMU's payments (Rules 8.3.3 to 8.3.5 and 13.3.12)."""

from dataclasses import replace
from datetime import date, datetime
from typing import Annotated, Literal

from pydantic import Field

from clearing.capacity.agreement_terms import WHOLE_BP, BasisPoints, DeliveryYear
from clearing.dates import Day
from clearing.documents import Identifier, Text, record
from clearing.exact import bad_value, decimal_text
from settlement.periods import DAY, london_day
from settlement.register.amending import conflict
from settlement.register.entries import Scaling, Suspension, SuspensionGround, Unit
from settlement.register.events import Effect, UnitAmended
from settlement.register.rule_1_3_dates import check_has_come
from settlement.register.state import Register
from settlement.register.wording import CHANGES

_RULES = {
    "metering": "Rule 8.3.3",
    "baseline": "Rule 8.3.4",
    "data": "Rule 8.3.5",
    "spot_test": "Rule 13.3.12",
}


@record
class SuspendPayments:
    """Stops a CMU's payments from a day, by default today. Its penalties go on."""

    cmu_id: Identifier
    ground: Literal["metering", "baseline", "data"]
    reason: Text
    first_day: Day | None = None


@record
class ResumePayments:
    """Pays again from a day, by default today. After an appeal, give the day that the suspension began."""

    cmu_id: Identifier
    ground: SuspensionGround
    reason: Text
    first_day: Day | None = None


@record
class ScalePayments:
    """Sets the part of a year's payments that is payable after a failed spot test."""

    cmu_id: Identifier
    delivery_year: DeliveryYear
    payable_bp: Annotated[BasisPoints, Field(alias="payable_percent")]
    reason: Text

    def __post_init__(self) -> None:
        if self.payable_bp > WHOLE_BP:
            raise bad_value("invalid_value", "at most 100% can be payable")


def suspended(unit: Unit, ground: SuspensionGround, first_day: date) -> Unit:
    return replace(unit, suspensions=(*unit.suspensions, Suspension(ground, first_day)))


def lifted(unit: Unit, ground: SuspensionGround, paid_from: date) -> Unit:
    suspensions = tuple(
        replace(each, last_day=paid_from - DAY) if (each.ground, each.last_day) == (ground, None) else each
        for each in unit.suspensions
    )
    asked_on = None if ground == "spot_test" else unit.retest_asked_on
    return replace(unit, suspensions=suspensions, retest_asked_on=asked_on)


def suspend_payments(register: Register, command: SuspendPayments, now: datetime) -> list[Effect]:
    unit, day = register.unit(command.cmu_id), command.first_day or london_day(now)
    check_has_come(day, now)
    if command.ground in unit.suspended_for:
        raise conflict("suspended_already", f"The payments of {unit.cmu_id} are suspended on that ground.")
    what = CHANGES.say("payments_suspended", day=day)
    rule = _RULES[command.ground]
    return [UnitAmended(suspended(unit, command.ground, day), what, rule, command.reason)]


def resume_payments(register: Register, command: ResumePayments, now: datetime) -> list[Effect]:
    unit, day = register.unit(command.cmu_id), command.first_day or london_day(now)
    check_has_come(day, now)
    if command.ground not in unit.suspended_for:
        raise conflict("not_suspended", f"The payments of {unit.cmu_id} are not suspended on that ground.")
    what = CHANGES.say("payments_resumed", day=day)
    rule = _RULES[command.ground]
    return [UnitAmended(lifted(unit, command.ground, day), what, rule, command.reason)]


def scale_payments(register: Register, command: ScalePayments, now: datetime) -> list[Effect]:
    unit, year, rule = register.unit(command.cmu_id), command.delivery_year, "Rule 13.3.12(a)(iv)"
    if not any(test.passed is False for test in unit.spot_tests):
        raise conflict("no_failure", f"{unit.cmu_id} has failed no spot test.", rule)
    others = (each for each in unit.scalings if each.delivery_year != year)
    unit = replace(unit, scalings=(*others, Scaling(year, command.payable_bp)))
    percent = decimal_text(command.payable_bp, 2)
    what = CHANGES.say("payments_scaled", delivery_year=year, payable_percent=percent)
    return [UnitAmended(unit, what, rule, command.reason)]
