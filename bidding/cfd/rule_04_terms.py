"""The capacities and dates that a project may have, in its application or in a bid (Rules 4 and 11.6(e))."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise

from clearing.cfd.application import Phase, total_kw
from clearing.cfd.framework import Framework
from clearing.cfd.quantities import capacity_text
from clearing.cfd.years import first_day, last_day
from clearing.dates import months_after
from clearing.refusal import Refusal

MOST_PHASES = 3
_MOST_PHASED_KW = 1_500_000
_FIRST_PHASE_PERCENT = 25
_MOST_MONTHS_TO_FINAL_PHASE = 24
# No rule sets this. It is above all of Great Britain's demand, and stops a slip of units.
_MOST_KW = 100_000_000


def terms_refusals(
    framework: Framework, technology: str, phases: tuple[Phase, ...], delayed_to: date = date.min
) -> list[Refusal]:
    """`delayed_to` is for a round whose revision lets a varied date pass the last delivery year."""
    if not phases:
        return [Refusal("no_phases", "Give at least one phase, with its capacity and its window's start.")]
    if len(phases) > 1 and technology not in framework.phased_technologies:
        advice = f"A {technology} project cannot be built in phases. Give one phase."
        return [Refusal("phasing_not_allowed", advice, framework.cite("4.1(a)", "1.17"))]
    if len(phases) > MOST_PHASES:
        return [Refusal("too_many_phases", f"Give at most {MOST_PHASES} phases.", "Guidance 1.17")]
    return [
        *_capacity(framework, technology, phases),
        *_phasing(framework, phases),
        *_dates(framework, technology, phases, delayed_to),
    ]


def _capacity(framework: Framework, technology: str, phases: tuple[Phase, ...]) -> Iterator[Refusal]:
    capacity_kw, rule = total_kw(phases), framework.cite("6.2, Schedule 2", "1.15")
    above_kw, below_kw = framework.above_kw.get(technology, 0), framework.below_kw.get(technology, _MOST_KW)
    if not all(phase.capacity_kw for phase in phases):
        yield Refusal("capacity_out_of_range", "Give each phase a capacity above zero.", rule)
    elif capacity_kw <= above_kw:
        advice = f"A {technology} project must be larger than {capacity_text(above_kw)}."
        yield Refusal("capacity_out_of_range", advice, rule)
    elif capacity_kw >= below_kw:
        advice = f"A {technology} project must be smaller than {capacity_text(below_kw)}."
        yield Refusal("capacity_out_of_range", advice, rule)


def _phasing(framework: Framework, phases: tuple[Phase, ...]) -> Iterator[Refusal]:
    if len(phases) == 1:
        return
    if any(b.window_start < a.window_start or b.target_date < a.target_date for a, b in pairwise(phases)):
        yield Refusal(
            "phases_out_of_order", "List the phases in date order.", framework.cite("12.1(b)", "1.17")
        )
    if framework.rule_set != "ar5":
        return
    if total_kw(phases) > _MOST_PHASED_KW:
        advice = f"The phases add up to {capacity_text(total_kw(phases))}. Give 1,500 MW or less."
        yield Refusal("phased_capacity_too_large", advice, "Rule 4.1(a)(i)")
    if 100 * phases[0].capacity_kw < _FIRST_PHASE_PERCENT * total_kw(phases):
        advice = f"The first phase must be at least 25% of the {capacity_text(total_kw(phases))} in all."
        yield Refusal("first_phase_too_small", advice, "Rule 4.1(a)(ii)")
    latest = months_after(phases[0].target_date, _MOST_MONTHS_TO_FINAL_PHASE)
    if phases[-1].target_date > latest:
        advice = f"The final phase must be commissioned by {latest}, two years after the first."
        yield Refusal("final_phase_too_late", advice, "Rule 4.1(a)(iv)")


def _dates(
    framework: Framework, technology: str, phases: tuple[Phase, ...], delayed_to: date
) -> Iterator[Refusal]:
    years, months = framework.delivery_years(technology), framework.window_months.get(technology)
    earliest, latest, first = first_day(years[0]), max(last_day(years[-1]), delayed_to), phases[0]
    is_ar5 = framework.rule_set == "ar5"
    rule = "Schedule 1" if is_ar5 else "Guidance 1.34"
    if first.target_date > latest:
        advice = (
            f"The last delivery year for {technology} is {years[-1]}. Give a date no later than {latest}."
        )
        yield Refusal("date_too_late", advice, "Rule 4.1(a)(iii)" if is_ar5 and len(phases) > 1 else rule)
    elif framework.valued_from(phases[-1]) > last_day(framework.years[-1]):
        advice = f"Every phase must start by the end of {framework.years[-1]}, the last year that is valued."
        yield Refusal("date_too_late", advice, framework.cite("12.1(c)", "1.18"))
    if (first.commissioning_date or not is_ar5) and first.target_date < earliest:
        advice = f"The first delivery year for {technology} is {years[0]}. Give a date from {earliest} on."
        yield Refusal("date_too_early", advice, rule)
    elif months and _window_end(first, months) < earliest:
        advice = f"The window would end on {_window_end(first, months)}. It must last until {earliest}."
        yield Refusal("date_too_early", advice, "Schedule 6" if is_ar5 else rule)
    for phase in phases:
        if phase.target_date < phase.window_start or (
            months and phase.target_date > _window_end(phase, months)
        ):
            end = f" and ends on {_window_end(phase, months)}" if months else ""
            advice = (
                f"{phase.target_date} must fall in its window, which starts on {phase.window_start}{end}."
            )
            yield Refusal("date_outside_window", advice, "Schedule 6" if is_ar5 else rule)


def _window_end(phase: Phase, months: int) -> date:
    """Three months from 31 January run to the end of April, which has no 31st."""
    end = months_after(phase.window_start, months)
    return end - timedelta(days=1) if end.day == phase.window_start.day else end
