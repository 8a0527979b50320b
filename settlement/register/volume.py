"""How much of an agreement is in force on a day (Rules 6.7, 6.8 and 8.3.2)."""

from datetime import date, datetime
from itertools import groupby

from clearing.dates import months_after
from settlement.periods import DAY, Span, london_day
from settlement.register.entries import Agreement

_SUBSTANTIAL_PERCENT = {"new_build": 90, "refurbishing": 100}  # 6.7.2 and 6.7.3
_MINIMUM_PERCENT = 50  # 6.8.2


def operational_kw(agreement: Agreement, day: date) -> int:
    latest = next((each for each in reversed(agreement.completions) if each.on <= day), None)
    return min(latest.operational_kw, agreement.capacity_kw) if latest else 0


def substantially_complete_on(agreement: Agreement) -> date | None:
    """The day on which a prospective CMU met its Substantial Completion Milestone, if it has."""
    if not agreement.prospective or agreement.long_stop is None:
        return None
    needed = _SUBSTANTIAL_PERCENT[agreement.kind] * agreement.capacity_kw
    in_time = (each for each in agreement.completions if each.on <= agreement.long_stop)
    return next((each.on for each in in_time if 100 * each.operational_kw >= needed), None)


def minimum_completed(agreement: Agreement) -> bool:
    if agreement.kind != "new_build" or agreement.long_stop is None:
        return False
    return 100 * operational_kw(agreement, agreement.long_stop) >= _MINIMUM_PERCENT * agreement.capacity_kw


def volume_fixed_on(agreement: Agreement) -> date | None:
    """6.8.5: the day from which a new CMU's agreement is for what it has built, and no more."""
    if agreement.long_stop is None or not minimum_completed(agreement):
        return None
    return (
        agreement.long_stop if substantially_complete_on(agreement) else months_after(agreement.long_stop, 6)
    )


def volume_kw(agreement: Agreement, day: date) -> int:
    """The obligation after any lasting reduction, whether or not it has taken effect."""
    if (fixed_on := volume_fixed_on(agreement)) and fixed_on <= day:
        return operational_kw(agreement, fixed_on)
    if agreement.proven_kw is not None and agreement.proven_kw > agreement.terms.minimum_capacity_kw:
        return min(agreement.proven_kw, agreement.capacity_kw)  # 8.3.2(c)
    return agreement.capacity_kw


def _in_force_kw(agreement: Agreement, day: date) -> int:
    fixed_on = volume_fixed_on(agreement)
    if not agreement.prospective or (fixed_on and fixed_on <= day):
        return volume_kw(agreement, day)
    complete_on = substantially_complete_on(agreement)
    part_from_start = agreement.kind == "new_build" and operational_kw(
        agreement, agreement.term.first
    )  # 6.7.4
    return operational_kw(agreement, day) if part_from_start or (complete_on and complete_on <= day) else 0


def life(agreement: Agreement, now: datetime) -> Span:
    """Its term, up to and including the day of a termination that has happened."""
    if agreement.termination and agreement.terminated(now):
        return agreement.term.within(Span(date.min, london_day(agreement.termination.at)))
    return agreement.term


def in_force(agreement: Agreement, span: Span, now: datetime) -> list[tuple[Span, int]]:
    """The parts of `span` in which it is in force, each with its volume in kW."""
    span = span.within(life(agreement, now))
    changes = {span.first, volume_fixed_on(agreement) or span.first, *(c.on for c in agreement.completions)}
    days = sorted(filter(span.holds, changes))
    steps = [(next(group), kw) for kw, group in groupby(days, lambda day: _in_force_kw(agreement, day))]
    ends = [*(day - DAY for day, _ in steps[1:]), span.last]
    return [(Span(day, end), kw) for (day, kw), end in zip(steps, ends, strict=False) if kw]
