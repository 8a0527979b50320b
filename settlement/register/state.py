"""The register as its log leaves it."""

from dataclasses import dataclass, field
from datetime import date, datetime

from rpds import HashTrieMap

from bidding.prequalification.terms import Terms
from clearing.capacity.agreement_terms import AuctionKind
from clearing.refusal import Refusal, quoted
from clock.rules import Rules
from clock.working_days import Calendar, version_1_calendar
from settlement.register import events
from settlement.register.books import Book, ProviderBook
from settlement.register.credit.records import CreditSupport
from settlement.register.entries import Agreement, Transfer, Unit
from settlement.register.entry.records import AuctionDates, EntrantApplication, Exclusion
from settlement.register.service.records import AddressForService, Dispute, ServedDocument
from settlement.revisions import LATEST_REVISION
from settlement.rule_8_4_demand_control import DemandControl
from settlement.schedule_3_baseline import DsrReading
from settlement.stress import StressPeriod

# An auction's kind and delivery year.
AuctionKey = tuple[AuctionKind, str]


def _usual_rules() -> Rules:
    return Rules(LATEST_REVISION, version_1_calendar())


@dataclass(frozen=True, slots=True)
class Register:
    # Those in force. A log always names its own, so the default is for a register that has no log yet.
    rules: Rules = field(default_factory=_usual_rules)
    agreements: Book[Agreement] = field(default_factory=Book)
    units: Book[Unit] = field(default_factory=Book)
    transfers: Book[Transfer] = field(default_factory=Book)
    providers: Book[events.ProviderRecorded] = field(default_factory=Book)
    auction_ids: frozenset[str] = frozenset()
    t1_days: "HashTrieMap[str, date]" = field(default_factory=HashTrieMap)
    # Those that wait for the other side, by sender and ID.
    requests: "HashTrieMap[tuple[str, str], events.TransferRequested]" = field(default_factory=HashTrieMap)
    request_counts: "HashTrieMap[str, int]" = field(default_factory=HashTrieMap)
    cpi: "HashTrieMap[str, int]" = field(default_factory=HashTrieMap)
    demand: "HashTrieMap[str, int]" = field(default_factory=HashTrieMap)
    warnings: "HashTrieMap[datetime, events.WarningRecorded]" = field(default_factory=HashTrieMap)
    stress_periods: "HashTrieMap[datetime, StressPeriod]" = field(default_factory=HashTrieMap)
    # The months whose latest run, if they have one, has not seen all of their metering.
    metered_since_run: frozenset[str] = frozenset()
    runs: Book[events.PeriodRun] = field(default_factory=Book)
    # By provider. Each entry is one of its statements.
    statements: Book[events.StatementIssued] = field(default_factory=Book)
    weighting_factors: "HashTrieMap[str, int]" = field(default_factory=HashTrieMap)
    # By their start and end.
    demand_controls: "HashTrieMap[tuple[datetime, datetime], DemandControl]" = field(
        default_factory=HashTrieMap
    )
    # By CMU, then by component, then by day and period.
    dsr_metering: "HashTrieMap[str, HashTrieMap[str, HashTrieMap[tuple[date, int], DsrReading]]]" = field(
        default_factory=HashTrieMap
    )
    # By auction and CMU.
    held_awards: "HashTrieMap[tuple[str, str], Agreement]" = field(default_factory=HashTrieMap)
    auction_kinds: "HashTrieMap[str, AuctionKind]" = field(default_factory=HashTrieMap)
    award_days: "HashTrieMap[AuctionKey, date]" = field(default_factory=HashTrieMap)
    auction_dates: "HashTrieMap[AuctionKey, AuctionDates]" = field(default_factory=HashTrieMap)
    t1_volumes: Book[events.T1VolumeAnnounced] = field(default_factory=Book)
    prequalifications: "HashTrieMap[str, events.PrequalificationNoted]" = field(default_factory=HashTrieMap)
    exclusions: "HashTrieMap[tuple[str, ...], Exclusion]" = field(default_factory=HashTrieMap)
    # By CMU and auction.
    components: "HashTrieMap[tuple[str, AuctionKind, str], tuple[str, ...]]" = field(
        default_factory=HashTrieMap
    )
    # By delivery year.
    entrant_terms: "HashTrieMap[str, Terms]" = field(default_factory=HashTrieMap)
    entrants: ProviderBook[EntrantApplication] = field(default_factory=ProviderBook)
    credit: Book[CreditSupport] = field(default_factory=Book)
    addresses: Book[AddressForService] = field(default_factory=Book)
    documents: ProviderBook[ServedDocument] = field(default_factory=ProviderBook)
    disputes: ProviderBook[Dispute] = field(default_factory=ProviderBook)

    @property
    def revision(self) -> int:
        return self.rules.revision

    def results_day(self, auction: AuctionKind, delivery_year: str) -> date | None:
        """The day of its awards, or else the day that the operator has given, which may be still to come."""
        dates = self.auction_dates.get((auction, delivery_year))
        concluded_on = self.t1_days.get(delivery_year) if auction == "T-1" else None
        return (
            self.award_days.get((auction, delivery_year))
            or concluded_on
            or (dates.results_day if dates else None)
        )

    @property
    def calendar(self) -> Calendar:
        return self.rules.calendar

    def agreement(self, agreement_id: str) -> Agreement:
        if agreement_id not in self.agreements:
            detail = f"The register has no agreement {quoted(agreement_id)}."
            raise Refusal("unknown_agreement", detail, kind="not_found")
        return self.agreements[agreement_id]

    def unit(self, cmu_id: str) -> Unit:
        if cmu_id not in self.units:
            raise Refusal("unknown_cmu", f"The register has no CMU {quoted(cmu_id)}.", kind="not_found")
        return self.units[cmu_id]

    def agreements_of(self, cmu_id: str) -> list[Agreement]:
        unit = self.units.get(cmu_id)
        return [self.agreements[key] for key in unit.agreement_ids] if unit else []

    def as_at(self, moment: datetime) -> "Register":
        """Its agreements, CMUs, transfers and statements as they stood then, without later corrections."""
        return Register(
            self.rules,
            self.agreements.as_at(moment),
            self.units.as_at(moment),
            self.transfers.as_at(moment),
            self.providers.as_at(moment),
            runs=self.runs.as_at(moment),
            statements=self.statements.as_at(moment),
        )
