"""Dates that break the rules, but would not with their day and month swapped."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date

from app.cfd.sheets.columns import APPLICATION_ID, PHASES
from app.sheets.dates import date_words
from app.sheets.notes import some
from app.sheets.sheet import Column
from app.sheets.table import Row
from clearing.cfd.application import Phase
from clearing.refusal import quoted

# Each column, with its date as it would be if swapped.
Swap = dict[Column, date]
_MAY_BE_MORE = "Other dates in the column may be swapped too, and still fit."


def _swapped(day: date | None) -> date | None:
    return date(day.year, day.day, day.month) if day and day.day <= 12 and day.day != day.month else None


def _choices(phases: Sequence[Phase]) -> Iterator[tuple[Swap, tuple[Phase, ...]]]:
    """One date at a time, and then all of them."""
    all_swaps: Swap = {}
    all_phases = []
    for index, (phase, (_, start_column, day_column)) in enumerate(zip(phases, PHASES, strict=False)):
        before, after, both = phases[:index], phases[index + 1 :], phase
        if start := _swapped(phase.window_start):
            yield {start_column: start}, (*before, replace(phase, window_start=start), *after)
            all_swaps[start_column], both = start, replace(both, window_start=start)
        if day := _swapped(phase.commissioning_date):
            yield {day_column: day}, (*before, replace(phase, commissioning_date=day), *after)
            all_swaps[day_column], both = day, replace(both, commissioning_date=day)
        all_phases.append(both)
    if len(all_swaps) > 1:
        yield all_swaps, tuple(all_phases)


def fitting_swap(phases: Sequence[Phase], codes_of: Callable[[tuple[Phase, ...]], Iterable[str]]) -> Swap:
    """`codes_of` gives the codes of the faults that some phases would have."""
    fitting = (swap for swap, changed in _choices(phases) if not any(map(is_about_dates, codes_of(changed))))
    return next(fitting, {})


def is_about_dates(code: str) -> bool:
    return code.startswith("date") or code in ("phases_out_of_order", "final_phase_too_late")


def swap_advice(swap: Swap) -> str:
    dates = " and ".join(f"{quoted(column.heading)} is {date_words(day)}" for column, day in swap.items())
    return f" With day and month swapped, {dates}, which would fit. {_MAY_BE_MORE}" if swap else ""


def swap_warnings(swaps: Sequence[Swap], rows: Sequence[Row]) -> Iterator[str]:
    """Of the rows that were read, it names those that would fall on the same day of the month."""
    for column in dict.fromkeys(column for swap in swaps for column in swap):
        days = {swap[column].day for swap in swaps if column in swap}
        given = ((row, row[column]) for row in rows)
        others = [(row, day) for row, text in given if text and (day := _swapped(date.fromisoformat(text)))]
        if others:
            likely = [
                f"{row.text(APPLICATION_ID)} ({date_words(day)})" for row, day in others if day.day in days
            ]
            heading = _heading(others[0][0], column)
            yield (
                f"Under {quoted(heading)}, day and month may be swapped in other rows too. Dates that could"
                f" be read either way: {len(others):,}. All were read with the day first, so check them."
                + (f" The likeliest, as they would be: {some(likely)}." if likely else "")
            )


def _heading(row: Row, column: Column) -> str:
    return row.table.header.headings[row.table.indexes[column]].partition(" (field_")[0]
