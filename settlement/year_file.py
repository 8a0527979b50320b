"""A delivery year's file: its agreements, transfers, indices and stress periods."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import field, replace
from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from clearing.capacity.agreement_terms import (
    WHOLE_BP,
    AuctionKind,
    BasisPoints,
    DeliveryYear,
    Product,
    Winter,
    check_base_winter,
    check_product,
)
from clearing.dates import Day
from clearing.documents import Identifier, Name, Note, read, record
from clearing.exact import Kilowatts, Pence, bad_value
from clearing.refusal import Fault, Refusal, quoted, refuse_all
from clock.moments import Moment
from settlement.obligations import CommittedCmu, Holding, Terms, check_held, moved
from settlement.periods import Month, Span, london_day, year_span
from settlement.quantities import Billionths, WattHours
from settlement.schedule_1.paragraph_2_weighting_factor import PLACES_AS_MADE, Places, PublishedFactor
from settlement.schedule_1.paragraph_9_settlement_costs_levy import Levy
from settlement.schedule_3_baseline import DsrReading, reading_faults
from settlement.stress import StressPeriod, row_faults


def check_obligation(capacity_kw: int, first_day: date | None = None, last_day: date | None = None) -> None:
    if not capacity_kw:
        raise bad_value("invalid_value", "mw must be above zero")
    if first_day and last_day and last_day < first_day:
        raise bad_value("invalid_value", f"the last day, {last_day}, is before the first, {first_day}")


@record
class FiledAgreement:
    cmu_id: Identifier
    provider: Name
    capacity_kw: Kilowatts
    auction: AuctionKind
    price_pence: Pence
    base_winter: Winter | None = None
    annual_cap_bp: Annotated[BasisPoints, Field(alias="annual_cap_percent")] = WHOLE_BP
    monthly_cap_bp: Annotated[BasisPoints, Field(alias="monthly_cap_percent")] = 2 * WHOLE_BP
    # Where it is in force for only part of the year.
    first_day: Day | None = None
    last_day: Day | None = None
    # For one that terminates within its last day.
    ends_at: Moment | None = None
    product: Product | None = None

    def __post_init__(self) -> None:
        check_obligation(self.capacity_kw, self.first_day, self.ends_on)
        check_base_winter(self.auction, self.base_winter)
        check_product(self.auction, self.product, self.annual_cap_bp)
        if self.ends_at and self.last_day not in (None, london_day(self.ends_at)):
            raise bad_value("invalid_value", f"ends_at is not on the last day, {self.last_day}")

    @property
    def ends_on(self) -> date | None:
        return london_day(self.ends_at) if self.ends_at else self.last_day


@record
class ProviderChange:
    """Rule 9.2.3(b): the CMU changes hands, with its agreement."""

    cmu_id: Identifier
    new_provider: Name
    first_day: Day


@record
class FiledTransfer:
    """Rule 9.2.3(a): some of an obligation goes to another CMU for a time."""

    from_cmu_id: Identifier
    to_cmu_id: Identifier
    capacity_kw: Kilowatts
    first_day: Day
    last_day: Day
    # For a CMU that has no agreement of its own.
    to_provider: Name | None = None
    # The CMU that won the obligation, if this transfer passes on an earlier one.
    agreement_cmu_id: Identifier | None = None

    def __post_init__(self) -> None:
        check_obligation(self.capacity_kw, self.first_day, self.last_day)
        if self.from_cmu_id == self.to_cmu_id:
            raise bad_value("invalid_value", f"{self.to_cmu_id} cannot transfer to itself")


@record
class YearFile:
    delivery_year: DeliveryYear
    agreements: tuple[FiledAgreement, ...]
    demand_gwh: dict[Month, Billionths] | None = None
    cpi: dict[Month, Billionths] = field(default_factory=dict)
    weighting_month: Month | None = None
    weighting_places: Places = PLACES_AS_MADE
    provider_changes: tuple[ProviderChange, ...] = ()
    transfers: tuple[FiledTransfer, ...] = ()
    # When each Capacity Market Warning was published.
    warnings: tuple[Moment, ...] | None = None
    stress_periods: tuple[StressPeriod, ...] = ()
    penalties_received_pence: Annotated[Pence | None, Field(alias="penalties_received_gbp")] = None
    levy: Levy | None = None
    version: Literal[1] = 1
    id: Identifier | None = None
    name: Name | None = None
    note: Note | None = None
    # As published. They take the place of demand.
    weighting_factors: dict[Month, PublishedFactor] | None = None
    # A stress period that has no row for a DSR CMU takes its output from these.
    dsr_metering: tuple[DsrReading, ...] = ()
    # Paragraph 7's TPR and TODV, for a file that holds only some of the market.
    market_penalties_pence: Annotated[Pence | None, Field(alias="market_penalties_received_gbp")] = None
    market_over_delivered_wh: Annotated[WattHours | None, Field(alias="market_over_delivered_mwh")] = None


def read_year_file(document: object) -> YearFile:
    """The year that a JSON document spells, or a `Refusal`. Its numbers are text, int or Decimal."""
    file = read(YearFile, document)
    if faults := list(_faults(file)):
        raise refuse_all(faults)
    return file


def _faults(file: YearFile) -> Iterator[Fault]:
    if not file.agreements:
        yield Fault("agreements", "no_agreements", "There are no agreements to settle.")
    if file.demand_gwh is None and file.weighting_factors is None:
        yield Fault(
            "demand_gwh", "missing_key", "The key 'demand_gwh' is missing. Give it, or 'weighting_factors'."
        )
    if (file.market_penalties_pence is None) != (file.market_over_delivered_wh is None):
        detail = "Give both market_penalties_received_gbp and market_over_delivered_mwh, or neither."
        yield Fault("market_penalties_received_gbp", "missing_key", detail)
    awarded = set()
    for index, agreement in enumerate(file.agreements):
        if agreement.cmu_id in awarded:
            yield Fault(f"agreements[{index}]", "repeated_cmu", f"{agreement.cmu_id} has two agreements.")
        awarded.add(agreement.cmu_id)
        yield from _outside(
            file, f"The agreement of {agreement.cmu_id}", agreement.first_day, agreement.ends_on
        )
    known = awarded | {each.to_cmu_id for each in file.transfers if each.to_provider}
    for number, transfer in enumerate(file.transfers, 1):
        what = f"Transfer {number}"
        yield from _outside(file, what, transfer.first_day, transfer.last_day)
        if transfer.to_cmu_id not in known:
            detail = f"{what} is to {quoted(transfer.to_cmu_id)}, which has no agreement. Give to_provider."
            yield Fault(what, "unknown_cmu", detail)
        if transfer.from_cmu_id not in known:
            yield _unknown(what, transfer.from_cmu_id)
        elif (source := transfer.agreement_cmu_id or transfer.from_cmu_id) not in awarded:
            detail = (
                f"{what}: {quoted(source)} has no agreement. Give the CMU that won it as agreement_cmu_id."
            )
            yield Fault(what, "unknown_cmu", detail)
    changed = set()
    for change in file.provider_changes:
        what = f"The change of provider to {change.new_provider}"
        yield from _outside(file, what, change.first_day)
        if change.cmu_id not in known:
            yield _unknown(what, change.cmu_id)
        if (change.cmu_id, change.first_day) in changed:
            yield Fault(
                what, "repeated_change", f"{change.cmu_id} changes hands twice on {change.first_day}."
            )
        changed.add((change.cmu_id, change.first_day))
    yield from row_faults(file.stress_periods, known)
    yield from reading_faults(file.dsr_metering, known)
    for period in file.stress_periods:
        yield from _outside(file, f"The stress period {period.label}", period.date)
    unworked = (
        each
        for each in file.stress_periods
        if not (each.market_suspended or each.obligations_given or each.simulated)
    )
    if file.warnings is None and (first := next(unworked, None)):
        detail = f"{first.label} needs alfco_mwh for every CMU, or else the times of the warnings."
        yield Fault("warnings", "missing_warnings", detail, "Rule 8.5.1")


def _unknown(what: str, cmu_id: str) -> Fault:
    return Fault(what, "unknown_cmu", f"{what} names {quoted(cmu_id)}, which is not a known CMU.")


def _outside(file: YearFile, what: str, *days: date | None) -> Iterator[Fault]:
    for day in days:
        if day and not year_span(file.delivery_year).holds(day):
            yield Fault(
                what, "outside_year", f"{what}: {day} is not in the delivery year {file.delivery_year}."
            )


def committed_cmus(file: YearFile) -> dict[str, CommittedCmu]:
    year, own, providers = year_span(file.delivery_year), {}, {}
    for each in file.agreements:
        caps_bp = each.annual_cap_bp, each.monthly_cap_bp
        terms = Terms(
            each.auction, each.price_pence, each.base_winter, *caps_bp, each.product == "time_banded"
        )
        span = Span(each.first_day or year.first, each.ends_on or year.last)
        holding = Holding(each.cmu_id, f"of {each.cmu_id}", terms, each.capacity_kw, span)
        own[each.cmu_id] = replace(holding, whole=((span, each.capacity_kw),), ends_at=each.ends_at)
        providers[each.cmu_id] = [(each.provider, year.first)]
    holdings = list(own.values())
    for number, transfer in enumerate(file.transfers, 1):
        part = replace(
            own[transfer.agreement_cmu_id or transfer.from_cmu_id],
            cmu_id=transfer.from_cmu_id,
            capacity_kw=transfer.capacity_kw,
            span=Span(transfer.first_day, transfer.last_day),
        )
        holdings += moved(part, transfer.to_cmu_id, str(number))
        if transfer.to_provider:
            providers.setdefault(transfer.to_cmu_id, [(transfer.to_provider, year.first)])
    check_held(holdings)
    for change in sorted(file.provider_changes, key=lambda change: change.first_day):
        providers[change.cmu_id].append((change.new_provider, change.first_day))
    for number, transfer in enumerate(file.transfers, 1):
        holder = [name for name, since in providers[transfer.to_cmu_id] if since <= transfer.first_day][-1]
        if transfer.to_provider not in (None, holder):
            detail = f"Transfer {number}: {transfer.to_cmu_id} is held by {holder}. Correct to_provider."
            raise Refusal("wrong_provider", detail)
    by_cmu = defaultdict(list)
    for holding in holdings:
        by_cmu[holding.cmu_id].append(holding)
    return {key: CommittedCmu(key, tuple(group), tuple(providers[key])) for key, group in by_cmu.items()}
