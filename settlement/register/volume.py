"""How much of an agreement is in force on a day (Rules 6.7, 6.8 and 8.3.2)."""

from collections.abc import Callable, Iterable
from datetime import date, datetime
from itertools import groupby

from clearing.dates import months_after
from settlement.periods import DAY, Span, london_day
from settlement.register.entries import Agreement
from settlement.revisions import LATEST_REVISION, WITHDRAWN_NOTICE_EXCUSES_DELAY

_SUBSTANTIAL_PERCENT = {"new_build": 90, "refurbishing": 100}  # 6.7.2 and 6.7.3
_MINIMUM_PERCENT = 50  # 6.8.2


def operational_kw(agreement: Agreement, day: date) -> int:
    latest = next((each for each in reversed(agreement.completions) if each.on <= day), None)
    return min(latest.operational_kw, agreement.capacity_kw) if latest else 0


def substantially_complete_on(agreement: Agreement) -> date | None:
    """The day on which a prospective CMU met its Substantial Completion Milestone, if it has."""
    if not agreement.prospective or agreement.long_stop is None:
        return None
    day = _reached_on(agreement)
    return day if day and day <= agreement.long_stop else None


def _reached_on(agreement: Agreement) -> date | None:
    needed = _SUBSTANTIAL_PERCENT[agreement.kind] * agreement.capacity_kw
    return next((each.on for each in agreement.completions if 100 * each.operational_kw >= needed), None)


def complete_on(agreement: Agreement, revision: int = LATEST_REVISION) -> date | None:
    """The same, or any later day if the notice for missing the long-stop date was withdrawn."""
    is_under_notice = agreement.termination is not None and agreement.termination.ground == "long_stop"
    is_excused = agreement.prospective and "long_stop" in agreement.closed_milestones and not is_under_notice
    if is_excused and WITHDRAWN_NOTICE_EXCUSES_DELAY.is_in(revision):
        return _reached_on(agreement)
    return substantially_complete_on(agreement)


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


def _in_force_kw(agreement: Agreement, day: date, revision: int) -> int:
    fixed_on = volume_fixed_on(agreement)
    if not agreement.prospective or (fixed_on and fixed_on <= day):
        return volume_kw(agreement, day)
    from_day = complete_on(agreement, revision)
    part_from_start = agreement.kind == "new_build" and operational_kw(
        agreement, agreement.term.first
    )  # 6.7.4
    return operational_kw(agreement, day) if part_from_start or (from_day and from_day <= day) else 0


def life(agreement: Agreement, now: datetime) -> Span:
    """Its term, up to and including the day of a termination that has happened."""
    if agreement.termination and agreement.terminated(now):
        return agreement.term.within(Span(date.min, london_day(agreement.termination.at)))
    return agreement.term


def in_force(
    agreement: Agreement, span: Span, now: datetime, revision: int = LATEST_REVISION
) -> list[tuple[Span, int]]:
    """The parts of `span` in which it is in force, each with its volume in kW."""
    span = span.within(life(agreement, now))
    return steps(span, changes_in(agreement), lambda day: _in_force_kw(agreement, day, revision))


def changes_in(agreement: Agreement) -> set[date]:
    """The days on which its volume, or what is in force of it, may change."""
    return {each.on for each in agreement.completions} | {volume_fixed_on(agreement) or agreement.term.first}


def steps(span: Span, changes: Iterable[date], kw_on: Callable[[date], int]) -> list[tuple[Span, int]]:
    """The parts of `span` in which `kw_on` is steady and above zero."""
    days = sorted(filter(span.holds, {span.first, *changes}))
    starts = [(next(group), kw) for kw, group in groupby(days, kw_on)]
    ends = [*(day - DAY for day, _ in starts[1:]), span.last]
    return [(Span(day, end), kw) for (day, kw), end in zip(starts, ends, strict=False) if kw]
