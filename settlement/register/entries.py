"""What the register holds (Rule 7.4). These records are stored inside events, so their fields are fixed."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from typing import Annotated, Literal

from pydantic import Field

from clearing.capacity.agreement_terms import AgreementTerms, BasisPoints, DeliveryYear
from clearing.dates import Day
from clearing.documents import Identifier, Name, Text, record
from clearing.exact import Kilowatts, Pence, bad_value
from clock.moments import Moment
from settlement.periods import DAY, Span, delivery_year_of, year_after, year_span
from settlement.quantities import WattHours
from settlement.working import Figure
from settlement.year_file import check_obligation

Kind = Literal["new_build", "refurbishing", "unproven_dsr", "other"]
# The deadlines that have a sanction.
Milestone = Literal[
    "financial_commitment", "long_stop", "capital_expenditure", "connection_offer", "dsr_test"
]
NoticeGround = Literal["insolvency", "ineligible", "opt_out_breach", "ethical_requirements"]
Ground = NoticeGround | Milestone | Literal["biomass_conversion"]
SuspensionGround = Literal["metering", "baseline", "data", "spot_test"]


@record
class Holder:
    provider: str
    since: Day


def holder_on(holders: Sequence[Holder], day: date) -> str:
    return next((each for each in reversed(holders) if each.since <= day), holders[0]).provider


@record
class Completion:
    on: Day
    operational_kw: Kilowatts


@record
class ProgressReport:
    received_on: Day
    earliest_completion: Day
    latest_completion: Day


@record
class Termination:
    ground: Ground
    notice_on: Day
    at: Moment
    fee: tuple[Figure, ...] = ()


@record
class Particulars:
    """Rules 7.4.6(c) and 7.4.10. They are recorded, and nothing is computed from them."""

    description: Text | None = None
    cmu_type: Name | None = None
    meters: Text | None = None
    bm_unit_id: Name | None = None
    security_holder: Name | None = None
    security_nature: Text | None = None


@record
class Agreement:
    id: str
    cmu_id: str
    auction_id: str
    auction_name: str
    results_day: Day
    terms: AgreementTerms
    price_pence: Pence
    holders: tuple[Holder, ...]
    # The Volume that its notice states. `volume.py` says how much of it is in force.
    capacity_kw: Kilowatts
    years: int
    category: str | None = None
    technology: str | None = None
    pre_refurbishment_kw: Kilowatts | None = None
    particulars: Particulars = Particulars()
    financial_commitment_by: Day | None = None
    long_stop: Day | None = None
    connection_offer_by: Day | None = None
    remedial_plan_by: Day | None = None
    extension_days: int = 0
    # Those that have been met, enforced or excused.
    closed_milestones: tuple[Milestone, ...] = ()
    completions: tuple[Completion, ...] = ()
    progress_reports: tuple[ProgressReport, ...] = ()
    proven_kw: Kilowatts | None = None
    # Rule 6.8.3 has been applied.
    fell_back: bool = False
    termination: Termination | None = None

    @property
    def kind(self) -> Kind:
        return "other" if self.fell_back else kind_of(self.category)

    @property
    def prospective(self) -> bool:
        return self.kind in ("new_build", "refurbishing")

    @property
    def delivery_years(self) -> list[str]:
        return [year_after(self.terms.delivery_year, count) for count in range(self.years)]

    @property
    def term(self) -> Span:
        first = self.terms.delivery_year
        last = year_span(year_after(first, self.years - 1)).last
        return Span(year_span(first).first, last + DAY * self.extension_days)

    def terminated(self, now: datetime) -> bool:
        """Rule 6.10.2(b): it happens by itself when the notice runs out."""
        return self.termination is not None and self.termination.at <= now


def kind_of(category: str | None) -> Kind:
    letters = re.sub("[^a-z]", "", (category or "").lower())
    if letters.startswith(("newbuild", "prospective")):
        return "new_build"
    if letters.startswith("refurbishing"):
        return "refurbishing"
    return "unproven_dsr" if letters.startswith("unproven") else "other"


@record
class Qualification:
    """A CMU's standing for one delivery year. Rule 7.7.3 keeps it from the public."""

    delivery_year: DeliveryYear
    holders: tuple[Holder, ...]
    de_rated_kw: Kilowatts
    # None for a Secondary Trading Entrant.
    auction_id: str | None = None
    category: str | None = None
    technology: str | None = None
    max_years: int | None = None
    price_maker: bool | None = None
    exit_price_pence: Pence | None = None
    disqualified: bool = False


@record
class Suspension:
    ground: SuspensionGround
    first_day: Day
    last_day: Day | None = None

    @property
    def span(self) -> Span:
        return Span(self.first_day, self.last_day or date.max)


@record
class SpotTest:
    called_on: Day
    date: Day
    period: int
    obligation_kw: Kilowatts
    delivered_wh: Annotated[WattHours | None, Field(alias="delivered_mwh")] = None
    passed: bool | None = None


@record
class Scaling:
    delivery_year: DeliveryYear
    payable_bp: Annotated[BasisPoints, Field(alias="payable_percent")]


@record
class Unit:
    cmu_id: str
    qualifications: tuple[Qualification, ...] = ()
    agreement_ids: tuple[str, ...] = ()
    arrears_pence: Annotated[Pence, Field(alias="arrears_gbp")] = 0
    suspensions: tuple[Suspension, ...] = ()
    scalings: tuple[Scaling, ...] = ()
    performance_days: tuple[Day, ...] = ()
    spot_tests: tuple[SpotTest, ...] = ()
    retest_asked_on: Day | None = None

    def qualification_in(self, auction_id: str) -> Qualification:
        """The CMU must have taken part in that auction."""
        return next(each for each in self.qualifications if each.auction_id == auction_id)

    def qualification(self, year: str) -> Qualification | None:
        return next((each for each in reversed(self.qualifications) if each.delivery_year == year), None)

    @property
    def suspended_for(self) -> list[SuspensionGround]:
        return [each.ground for each in self.suspensions if each.last_day is None]


@record
class TransferTerms:
    """What both sides must ask for. Without to_cmu_id, mw and last_day it is the whole agreement."""

    agreement_id: Name
    from_provider: Name
    to_provider: Name
    first_day: Day
    last_day: Day | None = None
    capacity_kw: Kilowatts | None = None
    to_cmu_id: Identifier | None = None
    # The agreement's own CMU, unless this passes on an earlier transfer.
    from_cmu_id: Identifier | None = None

    def __post_init__(self) -> None:
        if len({value is None for value in (self.last_day, self.capacity_kw, self.to_cmu_id)}) > 1:
            advice = "give all of to_cmu_id, mw and last_day for part of an obligation, or none for the whole"
            raise bad_value("missing_key", advice)
        if self.capacity_kw is not None:
            check_obligation(self.capacity_kw, self.first_day, self.last_day)


@record
class Transfer:
    """Of part of an obligation (Rule 9.2.3(a))."""

    id: str
    agreement_id: str
    from_cmu_id: str
    to_cmu_id: str
    from_provider: str
    to_provider: str
    capacity_kw: Kilowatts
    first_day: Day
    last_day: Day
    cancelled: bool = False

    @property
    def span(self) -> Span:
        return Span(self.first_day, self.last_day)

    @property
    def delivery_year(self) -> str:
        return delivery_year_of(self.first_day)
