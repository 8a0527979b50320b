"""Who holds what, on which days. A year file and the register both come down to this."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import NamedTuple

from clearing.capacity.agreement_terms import TRANSITIONAL, AuctionKind
from clearing.exact import megawatts
from clearing.refusal import Refusal
from settlement.periods import DAY, HALF_HOUR, Span
from settlement.rule_10_4_transitional import is_in_band
from settlement.stress import StressPeriod

# The parts of a year in which an agreement has each volume, in kW.
VolumeSteps = Sequence[tuple[Span, int]]


class Terms(NamedTuple):
    """What an obligation pays and risks. They go with it when it is transferred."""

    auction: AuctionKind
    # Per kW per year.
    price_pence: int
    base_winter: str | None
    annual_cap_bp: int
    monthly_cap_bp: int
    time_banded: bool = False


class TransferSide(NamedTuple):
    transfer_id: str
    outgoing: bool
    other_cmu_id: str


@dataclass(frozen=True, slots=True)
class Holding:
    """Some of one agreement's obligation, on one CMU. What is transferred away is a negative holding."""

    cmu_id: str
    agreement: str
    terms: Terms
    capacity_kw: int
    span: Span
    # None for the agreement's own obligation.
    transfer: TransferSide | None = None
    # The whole agreement, of whose caps a transfer takes a share.
    whole: VolumeSteps = ()
    # When the agreement terminates, if that is within a day.
    ends_at: datetime | None = None
    # It is not in force, and is held only to be transferred.
    unbuilt: bool = False

    @property
    def binds_all_day(self) -> bool:
        return self.ends_at is None and not self.terms.time_banded

    def binds_in(self, period: StressPeriod) -> bool:
        return (
            self.span.holds(period.date)
            and (self.ends_at is None or period.start + HALF_HOUR <= self.ends_at)
            and (not self.terms.time_banded or is_in_band(period.start))
            and (not period.simulated or self.terms.auction == TRANSITIONAL)
        )


class Withholding(NamedTuple):
    span: Span
    payable_bp: int


@dataclass(frozen=True, slots=True)
class CommittedCmu:
    cmu_id: str
    holdings: tuple[Holding, ...]
    # Each provider with its first day, in order. The first also answers for all earlier days.
    providers: tuple[tuple[str, date], ...]
    withholdings: tuple[Withholding, ...] = ()


def held_kw(holdings: Iterable[Holding], day: date) -> int:
    return sum(holding.capacity_kw for holding in holdings if holding.span.holds(day))


def turning_days(holdings: Iterable[Holding], span: Span) -> list[date]:
    """The first day of `span`, and each of its days on which what is held may change."""
    edges = {day for holding in holdings for day in (holding.span.first, holding.span.last + DAY)}
    return sorted(filter(span.holds, {span.first, *edges}))


def moved(source: Holding, to_cmu_id: str, transfer_id: str) -> tuple[Holding, Holding]:
    """Both sides of the transfer of `source`."""
    given = TransferSide(transfer_id, outgoing=True, other_cmu_id=to_cmu_id)
    taken = TransferSide(transfer_id, outgoing=False, other_cmu_id=source.cmu_id)
    return (
        replace(source, capacity_kw=-source.capacity_kw, transfer=given),
        replace(source, cmu_id=to_cmu_id, transfer=taken),
    )


def check_held(holdings: Sequence[Holding]) -> None:
    """No CMU passes on more of an agreement than it has."""
    grouped = defaultdict(list)
    for holding in holdings:
        grouped[holding.cmu_id, holding.agreement].append(holding)
    for (cmu_id, agreement), group in grouped.items():
        given = [holding for holding in group if holding.capacity_kw < 0]
        for day in turning_days(group, Span(date.min, date.max)) if given else ():
            if (left_kw := held_kw(group, day)) < 0:
                given_kw = -held_kw(given, day)
                detail = (
                    f"On {day}, {cmu_id} holds {megawatts(left_kw + given_kw)} of the agreement {agreement},"
                    f" and its transfers come to {megawatts(given_kw)}."
                )
                raise Refusal("more_than_held", detail, "Rule 9.2.3(a)")
