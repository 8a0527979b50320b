"""The register as its log leaves it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Generic, TypeVar, assert_never

from rpds import HashTrieMap

from clearing.refusal import Refusal, quoted
from clock.rules import Rules
from clock.working_days import Calendar, version_1_calendar
from settlement.periods import month_of
from settlement.register import events
from settlement.register.entries import Agreement, Transfer, Unit
from settlement.revisions import LATEST_REVISION
from settlement.stress import StressPeriod

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class RecordVersion(Generic[T]):
    """A record as it stood from a moment on, with what changed it."""

    at: datetime
    value: T
    what: str = ""
    rule: str = ""
    reason: str | None = None


@dataclass(frozen=True, slots=True)
class Book(Generic[T]):
    """Every version of each record, oldest first."""

    entries: "HashTrieMap[str, tuple[RecordVersion[T], ...]]" = field(default_factory=HashTrieMap)

    def __contains__(self, key: object) -> bool:
        return key in self.entries

    def __getitem__(self, key: str) -> T:
        return self.entries[key][-1].value

    def __iter__(self) -> Iterator[T]:
        return (self[key] for key in sorted(self.entries))

    def __len__(self) -> int:
        return len(self.entries)

    def get(self, key: str) -> T | None:
        return self[key] if key in self.entries else None

    def entered(self, made: Iterable[tuple[str, RecordVersion[T]]]) -> "Book[T]":
        entries = self.entries
        for key, entry in made:
            entries = entries.insert(key, (*entries.get(key, ()), entry))
        return Book(entries)

    def as_at(self, moment: datetime) -> "Book[T]":
        kept = ((key, tuple(e for e in entries if e.at <= moment)) for key, entries in self.entries.items())
        return Book(HashTrieMap({key: entries for key, entries in kept if entries}))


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


def apply(was: Register, event: events.Effect, at: datetime) -> Register:
    """`at` is when the command was received."""
    match event:
        case events.AgreementsCreated():
            source = f"in the auction {event.auction_id}"
            awards = (
                (each.id, RecordVersion(at, each, f"Awarded {source}", "Rule 7.4.3"))
                for each in event.agreements
            )
            units = (
                (each.cmu_id, RecordVersion(at, each, f"Took part {source}", "Rule 7.4.1"))
                for each in event.units
            )
            return replace(
                was,
                agreements=was.agreements.entered(awards),
                units=was.units.entered(units),
                auction_ids=was.auction_ids | {event.auction_id},
            )
        case events.AgreementAmended(agreement=agreement):
            amended = agreement.id, RecordVersion(at, agreement, event.what, event.rule, event.reason)
            return replace(was, agreements=was.agreements.entered([amended]))
        case events.UnitAmended(unit=unit):
            changed = unit.cmu_id, RecordVersion(at, unit, event.what, event.rule, event.reason)
            return replace(was, units=was.units.entered([changed]))
        case events.TransferEntered(transfer=transfer):
            entered = transfer.id, RecordVersion(at, transfer, event.what, event.rule, event.reason)
            return replace(was, transfers=was.transfers.entered([entered]))
        case events.ProviderRecorded():
            return replace(was, providers=was.providers.entered([(event.provider, RecordVersion(at, event))]))
        case events.T1Concluded():
            return replace(was, t1_days=was.t1_days.insert(event.delivery_year, event.on))
        case events.TransferRequested():
            requests = was.requests.insert((event.by, event.request_id), event)
            counts = was.request_counts.insert(event.by, was.request_counts.get(event.by, 0) + 1)
            return replace(was, requests=requests, request_counts=counts)
        case events.RequestClosed():
            return replace(was, requests=was.requests.discard((event.by, event.request_id)))
        case events.IndicesRecorded():
            return replace(was, cpi=was.cpi.update(event.cpi), demand=was.demand.update(event.demand_gwh))
        case events.WarningRecorded():
            return replace(was, warnings=was.warnings.insert(event.published_at, event))
        case events.WarningStruckOut():
            return replace(was, warnings=was.warnings.discard(event.published_at))
        case events.StressPeriodRecorded(period=period):
            periods = was.stress_periods.insert(period.start, period)
            months = was.metered_since_run | {month_of(period.date)}
            return replace(was, stress_periods=periods, metered_since_run=months)
        case events.StressPeriodStruckOut():
            return replace(was, stress_periods=was.stress_periods.discard(event.starts_at))
        case events.PeriodRun():
            runs = was.runs.entered([(event.period, RecordVersion(at, event))])
            return replace(was, runs=runs, metered_since_run=was.metered_since_run - {event.period})
        case events.StatementIssued(statement=statement):
            return replace(
                was, statements=was.statements.entered([(statement.provider, RecordVersion(at, event))])
            )
        case _:
            assert_never(event)
