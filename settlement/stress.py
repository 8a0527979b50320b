"""Stress periods and their meter rows, as they are given."""

from collections.abc import Container, Iterable, Iterator
from datetime import datetime
from typing import Annotated

from pydantic import Field, StrictBool, StrictInt

from clearing.dates import Day
from clearing.documents import IF_GIVEN, Identifier, record
from clearing.exact import Kilowatts, bad_value
from clearing.refusal import Fault, quoted
from settlement.periods import check_period, period_start
from settlement.quantities import SignedWattHours, WattHours


@record
class Balancing:
    """Rule 8.5.4's volumes for one period. A CMU that gives any of them gives all."""

    qboa_wh: Annotated[SignedWattHours, Field(alias="qboa_mwh")]
    qbst_wh: Annotated[SignedWattHours, Field(alias="qbst_mwh")]
    qas_wh: Annotated[SignedWattHours, Field(alias="qas_mwh")]
    bsccc_wh: Annotated[WattHours, Field(alias="bsccc_mwh")]
    # The net accepted volume of the pairs numbered above zero.
    offers_wh: Annotated[WattHours, Field(alias="accepted_offers_mwh")]

    def __post_init__(self) -> None:
        if self.qboa_wh > 0:
            raise bad_value("invalid_value", "qboa_mwh is a reduction in output, so it is zero or negative")


@record
class MeterRow:
    cmu_id: Identifier
    # The Metered Volume. A net import is negative.
    delivered_wh: Annotated[SignedWattHours, Field(alias="delivered_mwh")]
    # If it is left out, Rules 8.5.1 to 8.5.4 give it.
    alfco_wh: Annotated[SignedWattHours | None, Field(alias="alfco_mwh")] = None
    balancing: Balancing | None = None
    # Rule 14.2.1(b). By default, a CMU is transmission-connected if it gives the two volumes that follow.
    transmission_connected: Annotated[StrictBool | None, IF_GIVEN] = None
    notified_wh: Annotated[SignedWattHours | None, Field(alias="notified_mwh"), IF_GIVEN] = None
    instructed_wh: Annotated[SignedWattHours | None, Field(alias="instructed_mwh"), IF_GIVEN] = None

    def __post_init__(self) -> None:
        if self.alfco_wh is not None and self.balancing:
            raise bad_value("invalid_value", "alfco_mwh is adjusted already: give it or balancing, not both")
        volumes = {self.notified_wh is None, self.instructed_wh is None}
        if len(volumes) > 1 or (self.transmission_connected and True in volumes):
            advice = "a transmission-connected CMU needs both notified_mwh and instructed_mwh"
            raise bad_value("missing_key", f"{advice}. If it had no instruction, give 0")


@record
class StressPeriod:
    date: Day
    period: StrictInt
    units: tuple[MeterRow, ...] = ()
    load_reduction_wh: Annotated[WattHours | None, Field(alias="load_reduction_mwh")] = None
    market_suspended: StrictBool = False
    # Rule 8.5.3's sums over the whole market, for those who hold the metering of only some CMUs.
    market_delivered_wh: Annotated[WattHours | None, Field(alias="market_delivered_mwh"), IF_GIVEN] = None
    market_obligation_kw: Annotated[Kilowatts | None, IF_GIVEN] = None
    # Rule 10.4.3(b). It binds only transitional agreements.
    simulated: Annotated[StrictBool | None, IF_GIVEN] = None

    def __post_init__(self) -> None:
        check_period(self.date, self.period)
        if (self.market_delivered_wh is None) != (self.market_obligation_kw is None):
            raise bad_value(
                "missing_key", "give both market_delivered_mwh and market_obligation_mw, or neither"
            )
        if self.market_obligation_kw == 0:
            raise bad_value("invalid_value", "market_obligation_mw must be above zero")

    @property
    def start(self) -> datetime:
        return period_start(self.date, self.period)

    @property
    def obligations_given(self) -> bool:
        return bool(self.units) and all(row.alfco_wh is not None for row in self.units)

    @property
    def needs_sums(self) -> bool:
        """Whether Rule 8.5.3's sums must be made from the rows."""
        return not (self.obligations_given or self.simulated or self.market_obligation_kw)

    @property
    def label(self) -> str:
        return f"{self.date} period {self.period}"


def row_faults(periods: Iterable[StressPeriod], known_cmus: Container[str]) -> Iterator[Fault]:
    """Repeated periods, repeated rows and unknown CMUs."""
    labels = set()
    for period in periods:
        label, seen = period.label, set()
        if label in labels:
            yield Fault(label, "repeated_period", f"{label} is given twice. Give it once, with all its rows.")
        labels.add(label)
        for row in period.units:
            if row.cmu_id not in known_cmus:
                detail = f"{label} has a meter row for {quoted(row.cmu_id)}, which is not a known CMU."
                yield Fault(label, "unknown_cmu", detail)
            elif row.cmu_id in seen:
                yield Fault(label, "repeated_meter_row", f"{label} has two meter rows for {row.cmu_id}.")
            seen.add(row.cmu_id)
