"""Paragraph 1: AE and ALFCO, for each capacity committed CMU in each relevant settlement period."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from itertools import groupby
from typing import NamedTuple

from clearing.exact import megawatts
from clearing.refusal import Fault, refuse_all
from settlement import rule_8_5_2_load_following as load_following
from settlement.obligations import CommittedCmu, Holding
from settlement.periods import month_of
from settlement.phrases import Phrase, phrase
from settlement.quantities import Exact, mwh, shown
from settlement.revisions import LATEST_REVISION, NEGATIVE_OBLIGATION_IS_ZERO, TRANSFEROR_STAYS_COMMITTED
from settlement.rule_14_2_output import output, output_wh
from settlement.stress import MeterRow, StressPeriod
from settlement.working import Inputs, Working

_MOST_FAULTS = 10_000


def _period_label(day: date, period: int) -> Phrase:
    return phrase("period", day=day, period=period)


class Obligation(NamedTuple):
    """What binds a capacity committed CMU in a period. It comes to nothing if all has been transferred."""

    holdings: tuple[Holding, ...]
    capacity_kw: int


class Delivery(NamedTuple):
    day: date
    period: int
    row: MeterRow
    output_wh: int
    alfco_wh: Exact
    held: Obligation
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
        alfco: Working | Exact = mwh(self.row.alfco_wh or 0)
        if self.factor:
            alfco = load_following.alfco(self.subject, self.held.capacity_kw, self.factor, self.row.balancing)
        if (alfco.value if isinstance(alfco, Working) else alfco) != mwh(self.alfco_wh):
            alfco = load_following.floored(self.subject, alfco)
        return {"ALFCO": alfco, "AE": output(self.subject, self.row)}


# By CMU, then by month, in order of time.
Deliveries = dict[str, dict[str, list[Delivery]]]


def deliveries(
    cmus: Mapping[str, CommittedCmu], relevant: Iterable[StressPeriod], revision: int = LATEST_REVISION
) -> Deliveries:
    found: Deliveries = {cmu_id: defaultdict(list) for cmu_id in cmus}
    faults: list[Fault] = []
    for period, held in obligations_in(cmus, relevant, revision):
        faults += _gaps(period, held) if len(faults) < _MOST_FAULTS else ()
        month = month_of(period.date)
        for delivery in () if faults else _in_period(period, held, revision):
            found[delivery.row.cmu_id][month].append(delivery)
    if faults:
        raise refuse_all(faults)
    return found


def obligations_in(
    cmus: Mapping[str, CommittedCmu], periods: Iterable[StressPeriod], revision: int = LATEST_REVISION
) -> Iterator[tuple[StressPeriod, dict[str, Obligation]]]:
    """Each period, in order, with its capacity committed CMUs."""

    def committed(cmu_ids: Iterable[str], period: StressPeriod) -> dict[str, Obligation]:
        found = ((cmu_id, _obligation(cmus[cmu_id], period, revision)) for cmu_id in cmu_ids)
        return {cmu_id: obligation for cmu_id, obligation in found if obligation}

    # Most obligations are the same all day, and are worked out once for it.
    steady = {cmu_id for cmu_id, cmu in cmus.items() if all(each.binds_all_day for each in cmu.holdings)}
    others = cmus.keys() - steady
    in_order = sorted(periods, key=lambda each: each.start)
    for _, group in groupby(in_order, lambda each: (each.date, each.simulated)):
        all_day = None
        for period in group:
            all_day = committed(steady, period) if all_day is None else all_day
            yield period, (all_day | committed(others, period) if others else all_day)


def _obligation(cmu: CommittedCmu, period: StressPeriod, revision: int) -> Obligation | None:
    holdings = tuple(each for each in cmu.holdings if each.binds_in(period))
    capacity_kw = sum(each.capacity_kw for each in holdings)
    # Rule 6.7.1 leaves out a CMU that is not complete, whatever it has transferred.
    has_transferred = any(each.capacity_kw > 0 and not each.unbuilt for each in holdings)
    if capacity_kw or (has_transferred and TRANSFEROR_STAYS_COMMITTED.is_in(revision)):
        return Obligation(holdings, capacity_kw)
    return None


def _gaps(period: StressPeriod, held: Mapping[str, Obligation]) -> Iterator[Fault]:
    label = period.label
    for cmu_id in sorted(held.keys() - {row.cmu_id for row in period.units}):
        if held[cmu_id].capacity_kw:
            detail = f"{label} has no meter row for {cmu_id}. If it delivered nothing, give 0."
            yield Fault(label, "missing_meter_row", detail)
        elif period.needs_sums:
            detail = f"{label} has no meter row for {cmu_id}, whose output counts though it has transferred"
            yield Fault(label, "missing_meter_row", f"{detail} its obligation. Give it, or 0.", "Rule 8.5.3")
    for row in period.units:
        if row.alfco_wh and not (row.cmu_id in held and held[row.cmu_id].capacity_kw):
            detail = f"{label} gives an obligation for {row.cmu_id}, which holds none then."
            yield Fault(label, "no_obligation", detail)
    if period.simulated:
        return
    if period.load_reduction_wh is None and any(row.alfco_wh is None for row in period.units):
        detail = f"{label} needs load_reduction_mwh, or else alfco_mwh in every row."
        yield Fault(label, "missing_load_reduction", detail, "Rule 8.5.3")
    if period.market_obligation_kw:
        delivered_wh, total_kw = _own_sums(period, held)
        if delivered_wh > (period.market_delivered_wh or 0) or total_kw > period.market_obligation_kw:
            own = f"{shown(mwh(delivered_wh))} MWh of {megawatts(total_kw)}"
            detail = f"In {label}, the market's totals are less than those of these CMUs alone: {own}."
            yield Fault(label, "market_too_small", detail, "Rule 8.5.3")


def _own_sums(period: StressPeriod, held: Mapping[str, Obligation]) -> tuple[int, int]:
    delivered_wh = sum(output_wh(row) for row in period.units if row.cmu_id in held)
    return delivered_wh, sum(each.capacity_kw for each in held.values())


def _factor(period: StressPeriod, held: Mapping[str, Obligation]) -> Working:
    label = _period_label(period.date, period.period)
    if period.simulated:
        return load_following.simulated_factor(label)
    assert period.load_reduction_wh is not None
    market = period.market_obligation_kw and (period.market_delivered_wh or 0, period.market_obligation_kw)
    delivered_wh, total_kw = market or _own_sums(period, held)
    return load_following.load_following_factor(
        label, delivered_wh, period.load_reduction_wh, total_kw, market_given=bool(market)
    )


def _in_period(period: StressPeriod, held: Mapping[str, Obligation], revision: int) -> Iterator[Delivery]:
    has_floor, factor = NEGATIVE_OBLIGATION_IS_ZERO.is_in(revision), None
    # Rule 8.5.3's factor would then divide by zero.
    binds_nobody = not (period.market_obligation_kw or any(each.capacity_kw for each in held.values()))
    for row in period.units:
        if (obligation := held.get(row.cmu_id)) is None:  # It is not committed, whatever it delivers.
            continue
        alfco_wh: Exact
        if row.alfco_wh is None and binds_nobody:
            alfco_wh, own_factor = 0, None
        elif row.alfco_wh is None:
            factor = factor or _factor(period, held)
            alfco_wh, own_factor = (
                load_following.alfco_wh(obligation.capacity_kw, factor, row.balancing),
                factor,
            )
        else:
            alfco_wh, own_factor = row.alfco_wh, None
        alfco_wh = 0 if has_floor and alfco_wh < 0 else alfco_wh
        yield Delivery(period.date, period.period, row, output_wh(row), alfco_wh, obligation, own_factor)
