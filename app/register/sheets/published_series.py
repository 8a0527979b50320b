"""CPI as the ONS publishes it, and half-hourly demand as NESO does."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from app.register.sheets import settlement_columns as columns
from app.sheets.kinds import DATE, TEXT, WHOLE, number
from app.sheets.notes import rows_named
from app.sheets.sheet import Column, Sheet
from app.sheets.table import Table
from clearing.refusal import Refusal, quoted
from settlement.periods import month_span, periods_in

# The download has no header. The row that names the series serves as one.
_ONS_PERIOD = replace(columns.MONTH, heading="CDID")
_ONS_FIGURE = replace(columns.CPI.columns[1], heading="D7BT", other_headings=(), required=False)
ONS_SERIES = Sheet("CPI", (_ONS_PERIOD, _ONS_FIGURE), published=True)
_YEAR_OR_QUARTER = re.compile(r"[0-9]{4}(?: ?Q[1-4])?")

_DAY = Column("date", "SETTLEMENT_DATE", DATE, required=True)
_PERIOD = Column("period", "SETTLEMENT_PERIOD", WHOLE, required=True)
_NATIONAL_DEMAND = Column("mw", "ND", number(3, "MW", bounds=(5_000, 100_000)))
_FORECAST = Column("forecast", "FORECAST_ACTUAL_INDICATOR", TEXT)
NESO_DEMAND = Sheet(
    "half-hourly demand",
    (_DAY, _PERIOD, _NATIONAL_DEMAND, _FORECAST),
    one_of=(_NATIONAL_DEMAND,),
    published=True,
)
_NOT_GIVEN = ("-", "NA", "N/A", "#N/A", "NAN", "NULL")
# A megawatt for half an hour is this many GWh.
_GWH_A_MW = Decimal("0.0005")


def ons_months(table: Table) -> Table:
    """Keeps the monthly rows, which follow the notes, the years and the quarters."""
    if _ONS_FIGURE not in table.indexes:
        named = "".join(table.header.headings[1:2])
        detail = f"This is the ONS series {quoted(named)}. Download D7BT, the CPI index for all items."
        raise Refusal("missing_column", detail)
    first = next((at for at, row in enumerate(table.rows) if row.text(_ONS_PERIOD)[:1].isdecimal()), 0)
    others = {row.number for row in table.rows[:first]}
    others.update(row.number for row in table.rows if _YEAR_OR_QUARTER.fullmatch(row.text(_ONS_PERIOD)))
    table.rows = [row for row in table.rows if row.number not in others]
    if not table.rows:
        raise Refusal("no_rows", "This ONS download has no monthly figures. Download the whole series.")
    passed = f" Its notes, years and quarters were passed over: {rows_named([*others])}." if others else ""
    table.notes.append(f"Read as the ONS series D7BT, with {len(table.rows):,} months.{passed}")
    return table


@dataclass
class HalfHours:
    """National demand from any number of files. A month may begin in one and end in another."""

    # For each month, the figures that were given for each day and period.
    _months: defaultdict[str, dict[tuple[date, int], list[Decimal]]] = field(
        default_factory=lambda: defaultdict(dict)
    )

    def add(self, table: Table) -> None:
        days: dict[object, str | None] = {}
        for row in table.rows:
            cell = row.cells.get(_DAY)
            days[cell] = days.get(cell) or row[_DAY]
            day, period = days[cell], row[_PERIOD]
            mw = None if row.text(_NATIONAL_DEMAND).upper() in _NOT_GIVEN else row[_NATIONAL_DEMAND]
            if day is None or period is None:
                continue
            given = self._months[day[:7]].setdefault((date.fromisoformat(day), period), [])
            # NESO fills the half-hours that are still to come with a zero or a forecast.
            if mw and Decimal(mw) and row.text(_FORECAST).upper() != "F":
                given.append(Decimal(mw))
        table.check()
        if found := sorted(filter(None, days.values())):
            table.notes.append(
                f"Read as NESO's demand from {found[0]} to {found[-1]}. ND is summed by month."
            )

    def monthly_gwh(self) -> tuple[dict[str, str], dict[str, str]]:
        """The months that are whole, and a sentence for each of the others."""
        whole, flawed = {}, {}
        for month, given in sorted(self._months.items()):
            if flaws := list(_flaws(month, given)):
                flawed[month] = f"Demand for {month} was not summed, because {' and '.join(flaws)}."
            else:
                whole[month] = f"{sum(each[0] for each in given.values()) * _GWH_A_MW:.9f}"
        return whole, flawed


def _flaws(month: str, given: dict[tuple[date, int], list[Decimal]]) -> Iterator[str]:
    due = {(day, period + 1) for day in month_span(month).each_day() for period in range(periods_in(day))}
    for what, found in (
        ("missing", [key for key in due if not given.get(key)]),
        ("repeated", [key for key in due if len(given.get(key, ())) > 1]),
        ("not in the day", [key for key, figures in given.items() if figures and key not in due]),
    ):
        if found:
            day, period = min(found)
            count = "1 half-hour is" if len(found) == 1 else f"{len(found):,} half-hours are"
            yield f"{count} {what} ({'from ' * (len(found) > 1)}{day}, period {period})"
