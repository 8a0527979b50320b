"""Paragraph 1: AE and ALFCO, for each capacity committed CMU in each relevant settlement period."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from itertools import groupby
from typing import NamedTuple

from clearing.refusal import Fault, refuse_all
from settlement import rule_8_5_2_load_following as load_following
from settlement.obligations import CommittedCmu, held_kw
from settlement.periods import month_of
from settlement.phrases import Phrase, phrase
from settlement.quantities import Exact, mwh
from settlement.stress import MeterRow, StressPeriod
from settlement.working import Inputs, Working

_MOST_FAULTS = 10_000


def _period_label(day: date, period: int) -> Phrase:
    return phrase("period", day=day, period=period)


class Delivery(NamedTuple):
    day: date
    period: int
    row: MeterRow
    alfco_wh: Exact
    held_kw: int
    # None where the adjusted obligation was given.
    factor: Working | None

    @property
    def period_label(self) -> Phrase:
        return _period_label(self.day, self.period)

    @property
    def subject(self) -> Phrase:
        return phrase("cmu_in_period", cmu_id=self.row.cmu_id, day=self.day, period=self.period)

    @property
    def inputs(self) -> Inputs:
        alfco: Working | Exact = mwh(self.alfco_wh)
        if self.factor:
            alfco = load_following.alfco(self.subject, self.held_kw, self.factor, self.row.balancing)
        return {"ALFCO": alfco, "AE": mwh(self.row.delivered_wh)}


# By CMU, then by month, in order of time.
Deliveries = dict[str, dict[str, list[Delivery]]]


def deliveries(cmus: Mapping[str, CommittedCmu], relevant: Iterable[StressPeriod]) -> Deliveries:
    found: Deliveries = {cmu_id: defaultdict(list) for cmu_id in cmus}
    faults: list[Fault] = []
    for day, periods in groupby(sorted(relevant, key=lambda each: each.start), lambda each: each.date):
        held = {cmu_id: kw for cmu_id, cmu in cmus.items() if (kw := held_kw(cmu.holdings, day))}
        month = month_of(day)
        for period in periods:
            faults += _gaps(period, held) if len(faults) < _MOST_FAULTS else ()
            for delivery in () if faults else _in_period(period, held):
                found[delivery.row.cmu_id][month].append(delivery)
    if faults:
        raise refuse_all(faults)
    return found


def _gaps(period: StressPeriod, held: Mapping[str, int]) -> Iterator[Fault]:
    label = period.label
    for cmu_id in sorted(held.keys() - {row.cmu_id for row in period.units}):
        detail = f"{label} has no meter row for {cmu_id}. If it delivered nothing, give 0."
        yield Fault(label, "missing_meter_row", detail)
    for row in period.units:
        if row.alfco_wh and row.cmu_id not in held:
            detail = f"{label} gives an obligation for {row.cmu_id}, which holds none that day."
            yield Fault(label, "no_obligation", detail)
    if period.load_reduction_wh is None and any(row.alfco_wh is None for row in period.units):
        detail = f"{label} needs load_reduction_mwh, or else alfco_mwh in every row."
        yield Fault(label, "missing_load_reduction", detail, "Rule 8.5.3")


def _in_period(period: StressPeriod, held: Mapping[str, int]) -> Iterator[Delivery]:
    # A CMU that holds nothing that day is not a capacity committed CMU, whatever it delivers.
    rows = [row for row in period.units if row.cmu_id in held]
    label = _period_label(period.date, period.period)
    factor = None
    for row in rows:
        capacity_kw = held[row.cmu_id]
        if row.alfco_wh is not None:
            yield Delivery(period.date, period.period, row, row.alfco_wh, capacity_kw, None)
            continue
        if factor is None:
            assert period.load_reduction_wh is not None
            delivered_wh = sum(each.delivered_wh for each in rows)
            factor = load_following.load_following_factor(
                label, delivered_wh, period.load_reduction_wh, sum(held.values())
            )
        alfco_wh = load_following.alfco_wh(capacity_kw, factor, row.balancing)
        yield Delivery(period.date, period.period, row, alfco_wh, capacity_kw, factor)
