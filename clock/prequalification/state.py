"""Prequalification as its log leaves it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import ClassVar, Literal, Self

from rpds import HashTrieMap

from bidding.prequalification.application import Application
from bidding.prequalification.assessment import Assessment, Setting, assess
from bidding.prequalification.categories import CATEGORIES
from bidding.prequalification.entry import EntryChoice, bidding_cmu
from bidding.prequalification.opt_out import OptOut
from bidding.prequalification.reasons import Reason
from clearing.capacity.offer import Cmu
from clearing.refusal import Refusal, quoted
from clock.events import Deadline, Suspended
from clock.moments import LONDON
from clock.prequalification import events
from clock.prequalification.timetable import Milestones, PrequalificationTime
from clock.rules import Rules

Stage = Literal[
    "scheduled",
    "applications",
    "assessment",
    "released",
    "confirmation",
    "certificates",
    "complete",
    "final",
    "cancelled",
]
CmuStanding = Literal[
    "applied", "opted_out", "withdrawn", "struck_out", "prequalified", "conditional", "rejected", "lapsed"
]
WINDOWS: tuple[events.Window, ...] = ("applications", "confirmation", "certificates")
AFTER_RESULTS: tuple[Stage, ...] = ("released", "confirmation", "certificates", "complete")
# The milestone that ends each stage.
ENDS: dict[Stage, str] = {
    "scheduled": "applications_open_at",
    "applications": "applications_close_at",
    "assessment": "results_at",
    "released": "confirmation_opens_at",
    "confirmation": "confirmation_closes_at",
    "certificates": "certificates_close_at",
}
# The deadlines that a case can have to itself.
OWN_DEADLINES = ("cover_due_at", "dispute_due_at", "entry_due_at")
_YEARS_AHEAD = {"T-4": 4, "T-3": 3}
_STATUS = {"scheduled": "scheduled", "final": "cleared", "cancelled": "cancelled"} | dict.fromkeys(
    WINDOWS, "open"
)


@dataclass(frozen=True, slots=True)
class Case:
    """One company's application or opt-out for one CMU. The company may see all of it."""

    company: str
    cmu_id: str
    standing: CmuStanding
    application: Application | None = None
    opt_out: OptOut | None = None
    revision: int = 1
    documents: tuple[events.Attachment, ...] = ()
    # As it was notified. Until results day, the operator's decisions are kept apart.
    decision: Assessment | None = None
    # When the operator must answer each thing that has been lodged.
    waiting: Mapping[events.Matter, datetime] = field(default_factory=dict)
    cover_due_at: datetime | None = None
    cover_held_pence: int = 0
    certified: bool = False
    dispute_due_at: datetime | None = None
    grounds: str | None = None
    reconsidered: bool = False
    entry: EntryChoice | None = None
    entry_revision: int = 0
    entry_due_at: datetime | None = None

    @property
    def is_live(self) -> bool:
        return self.standing not in ("withdrawn", "struck_out")

    @property
    def has_passed(self) -> bool:
        return self.standing in ("prequalified", "conditional")

    @property
    def evidence(self) -> set[str]:
        return {each.kind for each in self.documents}

    @property
    def lapses_at(self) -> datetime | None:
        """Rule 4.6.3: a receipt that was lodged in time stops the clock."""
        return None if "credit_cover" in self.waiting else self.cover_due_at


@dataclass(frozen=True, slots=True)
class Prequalification:
    type: ClassVar[str] = "prequalification"
    # Nothing here is a bid.
    sealed: ClassVar[bool] = False

    created: events.Created
    milestones: Milestones
    stage: Stage = "scheduled"
    # By company, and then by CMU ID without its case.
    cases: "HashTrieMap[str, HashTrieMap[str, Case]]" = field(default_factory=HashTrieMap)
    # The company that has the live application or opt-out for each CMU.
    holders: "HashTrieMap[str, str]" = field(default_factory=HashTrieMap)
    drafts: "HashTrieMap[str, HashTrieMap[str, events.SavedDraft]]" = field(default_factory=HashTrieMap)
    unreleased: "HashTrieMap[str, Assessment]" = field(default_factory=HashTrieMap)
    # How many cases lapse at each moment, so that the next deadline is found without reading them all.
    lapses: "HashTrieMap[datetime, int]" = field(default_factory=HashTrieMap)
    suspension: Suspended | None = None
    # Rule 5.3.5(b): the cases that had prequalified, or still could, when confirmation of entry opened.
    notified: tuple[Case, ...] | None = None
    # The CMUs of the auction, once they are final.
    result: tuple[Cmu, ...] | None = None

    @classmethod
    def of(cls, created: events.Created) -> Self:
        return cls(created, created.milestones)

    @property
    def rules(self) -> Rules:
        return self.created.rules

    @property
    def working_time(self) -> PrequalificationTime:
        return PrequalificationTime(self.rules.calendar, self.created.timetable.working_day_s)

    @property
    def delivery_year(self) -> str:
        """Unless it is given: a T-4 auction that is held in 2023/24 is for 2027/28."""
        day = self.created.milestones.auction_at.astimezone(LONDON).date()
        first = day.year - (day.month < 10) + _YEARS_AHEAD.get(self.created.auction, 1)
        return self.created.delivery_year or f"{first}/{(first + 1) % 100:02}"

    def under(self, rules: Rules) -> Self:
        return replace(self, created=replace(self.created, rules=rules))

    @property
    def companies(self) -> Collection[str]:
        return self.cases

    def admits(self, company: str) -> bool:
        """Any company may apply."""
        return True

    @property
    def size(self) -> int:
        return len(self.holders)

    @property
    def status(self) -> str:
        return "suspended" if self.suspension else _STATUS.get(self.stage, "recess")

    @property
    def is_final(self) -> bool:
        return self.stage == "final"

    @property
    def due_at(self) -> datetime | None:
        """When the stage is due to end. Unlike `deadline`, it tells nothing of any applicant."""
        return getattr(self.milestones, ENDS[self.stage]) if self.stage in ENDS else None

    @property
    def deadline(self) -> Deadline | None:
        if self.suspension or self.stage in ("final", "cancelled"):
            return None
        due = [Deadline(at, closes_window=True) for at in self.lapses]
        if self.due_at and self.stage != "assessment":  # Results wait for the operator.
            due.append(Deadline(self.due_at, closes_window=self.stage in WINDOWS))
        return min(due, key=lambda each: (each.at, not each.closes_window), default=None)

    def find(self, company: str, cmu_id: str) -> Case | None:
        return (self.cases.get(company) or HashTrieMap()).get(cmu_id.casefold())

    def case_of(self, company: str, cmu_id: str) -> Case:
        # A rival's CMU and an unknown one get the same answer.
        if (case := self.find(company, cmu_id)) is None or not case.is_live:
            detail = f"Your company has no application for {quoted(cmu_id)}. Check the ID."
            raise Refusal("not_your_application", detail, kind="not_found")
        return case

    def named(self, cmu_id: str) -> Case:
        """For the operator."""
        if (company := self.holders.get(cmu_id.casefold())) is None:
            raise Refusal("unknown_cmu", f"Nobody has applied for {quoted(cmu_id)}.", kind="not_found")
        return self.case_of(company, cmu_id)

    def cases_of(self, company: str) -> list[Case]:
        """Those that were withdrawn or struck out too."""
        own = self.cases.get(company) or HashTrieMap()
        return [own[key] for key in sorted(own)]

    def drafts_of(self, company: str) -> list[events.SavedDraft]:
        own = self.drafts.get(company) or HashTrieMap()
        return [own[key] for key in sorted(own)]

    def in_order(self) -> Iterator[Case]:
        """Those that are live."""
        return (self.cases[self.holders[key]][key] for key in sorted(self.holders))

    def assess(
        self, application: Application, evidence: Collection[str], bars: Sequence[Reason]
    ) -> Assessment:
        setting = Setting(self.delivery_year, bars, self.rules.revision)
        return assess(self.created.terms, self.created.auction, application, evidence, setting)

    def assessed(self, case: Case, bars: Sequence[Reason] = ()) -> Assessment | None:
        """What the rules make of it as it now stands. Without `bars`, it rests on its own case alone."""
        return self.assess(case.application, case.evidence, bars) if case.application else None

    def enters_unasked(self, found: Assessment) -> bool:
        """Guidelines Table 5: an existing CMU has nothing to confirm."""
        category = CATEGORIES[found.category]
        return category.existing and not category.prospective and not self.created.existing_must_confirm

    def cmu_of(self, case: Case) -> Cmu | None:
        """As it would bid, or None if as things stand it stays out."""
        if case.standing != "prequalified" or case.decision is None:
            return None
        entry = case.entry or EntryChoice(case.cmu_id, enters=self.enters_unasked(case.decision))
        return (
            bidding_cmu(case.company, case.decision, entry, certified=case.certified)
            if entry.enters
            else None
        )

    def entrants(self) -> tuple[Cmu, ...]:
        return tuple(cmu for case in self.in_order() if (cmu := self.cmu_of(case)))
