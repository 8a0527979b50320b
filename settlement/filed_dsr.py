"""A year file's DSR metering becomes meter rows (Rule 14.2.2)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from clock.working_days import latest_calendar
from settlement.obligations import CommittedCmu
from settlement.schedule_1.paragraph_1_interpretation import obligations_in
from settlement.schedule_3_baseline import Circumstances, DsrReading, baseline
from settlement.stress import MeterRow, StressPeriod
from settlement.year_file import YearFile


def with_dsr_rows(
    file: YearFile, cmus: Mapping[str, CommittedCmu], binding: Sequence[StressPeriod]
) -> Sequence[StressPeriod]:
    """A row that the file gives stands, since it may hold balancing volumes."""
    if not file.dsr_metering:
        return binding
    readings: dict[str, dict[str, dict[tuple[date, int], DsrReading]]] = defaultdict(
        lambda: defaultdict(dict)
    )
    for each in file.dsr_metering:
        readings[each.cmu_id][each.component_id][each.date, each.period] = each
    around = Circumstances(
        latest_calendar(), file.warnings or (), {each.start for each in file.stress_periods}
    )
    filled = []
    for period, committed in obligations_in(cmus, binding):
        unmetered = sorted(readings.keys() & committed.keys() - {row.cmu_id for row in period.units})
        found = (baseline(key, readings[key], period.date, period.period, around) for key in unmetered)
        rows = (MeterRow(each.cmu_id, each.delivered_wh()) for each in found)
        filled.append(replace(period, units=(*period.units, *rows)))
    return filled
