"""The Rules' Schedule 3: the baseline of a DSR CMU, and the CDR Volume that it delivers against it."""

from collections.abc import Collection, Container, Iterable, Iterator, Mapping
from datetime import date, datetime
from fractions import Fraction
from typing import Annotated, Literal, NamedTuple

from pydantic import Field, StrictInt

from clearing.dates import Day
from clearing.documents import IF_GIVEN, Identifier, record
from clearing.exact import Kilowatts, round_half_up
from clearing.refusal import Fault, Refusal, quoted
from clock.moments import LONDON
from clock.working_days import Calendar
from settlement.periods import DAY, HALF_HOUR, check_period, period_start
from settlement.quantities import SignedWattHours, WattHours, mwh, shown
from settlement.rule_8_5_1_warning import in_force_until

_RULE = "Rules Schedule 3, paragraph 2.1"
_WEEKS_BACK = (1, 2, 3, 4, 5, 6, 51, 52, 53)  # 2.1.1 and 2.1.2
_BUSINESS_DAYS_BACK = 10  # 2.1.3
_TENTH_OF_A_MWH_WH = 100_000


@record
class DsrReading:
    cmu_id: Identifier
    component_id: Identifier
    date: Day
    period: StrictInt
    # A net export is negative.
    import_wh: Annotated[SignedWattHours, Field(alias="import_mwh")]
    # Only for a period in which the component delivered a contracted balancing service.
    qas_wh: Annotated[SignedWattHours | None, Field(alias="qas_mwh"), IF_GIVEN] = None

    def __post_init__(self) -> None:
        check_period(self.date, self.period)

    @property
    def label(self) -> str:
        return f"{self.cmu_id}, component {self.component_id}, {self.date} period {self.period}"


def reading_faults(readings: Iterable[DsrReading], known_cmus: Container[str]) -> Iterator[Fault]:
    seen, unknown = set(), set()
    for each in readings:
        if each.cmu_id not in known_cmus and each.cmu_id not in unknown:
            unknown.add(each.cmu_id)
            detail = f"There is DSR metering for {quoted(each.cmu_id)}, which is not a known CMU."
            yield Fault(each.cmu_id, "unknown_cmu", detail)
        if (key := (each.cmu_id, each.component_id, each.date, each.period)) in seen:
            yield Fault(each.label, "repeated_meter_row", f"{each.label} has two readings.")
        seen.add(key)


# One CMU's readings: by component, and then by day and period.
Readings = Mapping[str, Mapping[tuple[date, int], DsrReading]]


class Circumstances(NamedTuple):
    calendar: Calendar
    warnings: Collection[datetime]
    stress_starts: Collection[datetime]

    def is_under_warning(self, start: datetime) -> bool:
        earlier = (each for each in self.warnings if each < start + HALF_HOUR)
        return any(start <= in_force_until(each, self.stress_starts) for each in earlier)


@record
class DemandSample:
    date: Day
    period: int
    # With QAS deducted. None if the sample is left out.
    demand_mw: str | None
    left_out: Literal["no_data", "warning"] | None


@record
class ComponentBaseline:
    component_id: str
    samples: tuple[DemandSample, ...]
    baseline_mw: str
    # None until the period's own reading is in.
    import_wh: Annotated[SignedWattHours | None, Field(alias="import_mwh")]


@record
class Baseline:
    cmu_id: str
    date: Day
    period: int
    components: tuple[ComponentBaseline, ...]
    baseline_mw: str
    # Both are None until every component has a reading for the period.
    volume_wh: Annotated[WattHours | None, Field(alias="volume_mwh")]
    proven_kw: Kilowatts | None

    def delivered_wh(self) -> int:
        if self.volume_wh is None:
            missing = ", ".join(each.component_id for each in self.components if each.import_wh is None)
            detail = f"{self.cmu_id} has no reading in {self.date} period {self.period} for {missing}."
            raise Refusal("missing_meter_data", detail, "Rule 14.2.2")
        return self.volume_wh


def proven_by(response_wh: int) -> int:
    """Rule 13.2.9(e). Part of a kW is not proven."""
    return 2 * response_wh // 1000


def sample_days(calendar: Calendar, day: date) -> list[date]:
    """A day that is in two of the lists counts once."""
    same_weekday = filter(calendar.is_working_day, (day - 7 * weeks * DAY for weeks in _WEEKS_BACK))
    recent = (calendar.working_days_before(day, count + 1) for count in range(_BUSINESS_DAYS_BACK))
    return sorted({*same_weekday, *recent}, reverse=True)


def _equivalent_period(day: date, period: int) -> int:
    """The one at the same time on the clock. It has another number only when the clocks change."""
    local = period_start(day, period).astimezone(LONDON)
    return 2 * local.hour + local.minute // 30 + 1


def _samples(
    readings: Mapping[tuple[date, int], DsrReading], day: date, period: int, around: Circumstances
) -> Iterator[tuple[DemandSample, int | None]]:
    period = _equivalent_period(day, period)
    for each in sample_days(around.calendar, day):
        if around.is_under_warning(period_start(each, period)):  # 2.1.5
            yield DemandSample(each, period, None, "warning"), None
        elif (reading := readings.get((each, period))) is None:  # 2.1.4
            yield DemandSample(each, period, None, "no_data"), None
        else:
            adjusted_wh = reading.import_wh - (reading.qas_wh or 0)  # 3.1
            yield DemandSample(each, period, shown(2 * mwh(adjusted_wh)), None), adjusted_wh


def baseline(cmu_id: str, readings: Readings, day: date, period: int, around: Circumstances) -> Baseline:
    if not readings:
        raise Refusal("missing_meter_data", f"{cmu_id} has no half-hourly DSR metering.", _RULE)
    components, whole_wh = [], Fraction()
    for component_id, own in sorted(readings.items()):
        samples = list(_samples(own, day, period, around))
        if not (used_wh := [adjusted_wh for _, adjusted_wh in samples if adjusted_wh is not None]):
            detail = f"Component {component_id} of {cmu_id} has no reading that can serve as a sample for"
            days = f"from {samples[-1][0].date} to {samples[0][0].date}"
            raise Refusal(
                "missing_meter_data", f"{detail} {day} period {period}. The samples run {days}.", _RULE
            )
        mean_wh, reading = Fraction(sum(used_wh), len(used_wh)), own.get((day, period))  # 3.2
        whole_wh += mean_wh
        listed = tuple(sample for sample, _ in samples)
        import_wh = reading.import_wh if reading else None
        components.append(ComponentBaseline(component_id, listed, shown(2 * mwh(mean_wh)), import_wh))
    imports_wh = [each.import_wh for each in components if each.import_wh is not None]
    volume_wh = None
    if len(imports_wh) == len(components):  # Rule 1.1, "CDR Volume", is to one decimal place.
        volume_wh = _TENTH_OF_A_MWH_WH * round_half_up(
            max(whole_wh - sum(imports_wh), Fraction()) / _TENTH_OF_A_MWH_WH
        )
    proven = None if volume_wh is None else proven_by(volume_wh)
    return Baseline(cmu_id, day, period, tuple(components), shown(2 * mwh(whole_wh)), volume_wh, proven)
