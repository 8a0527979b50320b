"""Secondary Trading Entrants: the ordinary assessment, outside the window (Rules 3.13 and 4.8)."""

from dataclasses import field, replace
from datetime import date, datetime
from typing import Annotated

from pydantic import BeforeValidator, Field

from bidding.prequalification.application import Application, Declarations, checked
from bidding.prequalification.assessment import Assessment, Setting, assess
from bidding.prequalification.categories import EXISTING, PROVEN_DSR
from bidding.prequalification.corrections import REFURBISHMENT_NEEDS_CAPITAL
from bidding.prequalification.de_rating import WHOLE_BP, DeRating, StorageClass, TechnologyClass
from bidding.prequalification.names import plain
from bidding.prequalification.override import Override, overridden
from bidding.prequalification.requirements import (
    DECLARATIONS,
    EVIDENCE,
    SUPPORT_EXPIRES,
    EvidenceKind,
    Requirement,
)
from bidding.prequalification.terms import Terms, filled_in
from clearing.capacity.agreement_terms import DeliveryYear
from clearing.dates import months_after
from clearing.documents import Document, Name, Text, record
from clearing.refusal import Refusal
from settlement.periods import DAY, Span, year_span
from settlement.register.amending import conflict
from settlement.register.corrections import AdmitEntrant, admit_entrant
from settlement.register.entry.look_ups import LookUp
from settlement.register.entry.records import EntrantApplication
from settlement.register.events import Effect, EntrantEntered
from settlement.register.rule_1_3_dates import business_day
from settlement.register.state import Register

_MONTHS_TO_DECIDE = 3
_MOST_OPEN_APPLICATIONS = 1000
_CLASSES = {PROVEN_DSR.name: ("DSR", "Demand Side Response"), EXISTING.name: ("Biomass",)}
# Only to check an application's form. Its factor comes from the terms, when it is decided.
_ANY_FACTOR = DeRating(
    (
        TechnologyClass("DSR", "dsr", WHOLE_BP, ("Demand Side Response",)),
        TechnologyClass("Biomass", "generating", WHOLE_BP),
    ),
    (StorageClass(0, WHOLE_BP),),
)


def _offered(among: dict[str, Requirement]) -> object:
    """The choices that a form shows."""
    open_to = (each for each in among.values() if {EXISTING, PROVEN_DSR} & {*each.categories})
    return Field(json_schema_extra={"x-choices": {each.id: each.words for each in open_to}})


@record
class ApplyAsEntrant(Application):
    """Applies to take on obligations by transfer. Only proven DSR, or biomass that is leaving low-carbon
    support, may apply. `evidence` lists the documents that have been sent to the operator."""

    declarations: Annotated[Declarations, _offered(DECLARATIONS)] = ()
    evidence: Annotated[tuple[EvidenceKind, ...], Field(max_length=50), _offered(EVIDENCE)] = ()
    delivery_year: DeliveryYear = field(kw_only=True)


@record
class DecideEntrant:
    """Assesses an entrant's application, and admits it if it passes.

    `terms` names a set. By default they are those of that year's T-1 prequalification, if it was held here.
    """

    provider: Name
    application_id: Name
    reason: Text
    terms: Annotated[
        Terms | None, BeforeValidator(filled_in, json_schema_input_type=str | Document | None)
    ] = None
    override: Override = field(default_factory=Override)


def closed_spans(register: Register) -> list[tuple[str, Span]]:
    """Rule 3.13.1(a) and (b): each auction's name, and the days for which it keeps entrants out."""
    by_auction = {
        (each.dates.auction, each.dates.delivery_year): each.dates
        for _, each in sorted(register.prequalifications.items())
        if not each.dates.cancelled
    }
    spans = []
    for (auction, year), dates in sorted((by_auction | dict(register.auction_dates)).items()):
        results_day = register.results_day(auction, year)
        spans.append(
            (f"{auction} {year}", Span(dates.opens_on, results_day - DAY if results_day else date.max))
        )
    return spans


def _check_open(register: Register, year: str, day: date) -> None:
    opens_on = register.results_day("T-1", year)
    if opens_on is None or day < opens_on:
        detail = f"Entrants can apply for {year} from the results day of its T-1 auction."
        raise conflict("before_t1_auction", detail, "Rule 3.13.1")
    if day > year_span(year).last:
        raise conflict("window_closed", f"The delivery year {year} has ended.", "Rule 3.13.1")
    for name, span in closed_spans(register):
        if span.holds(day):
            detail = f"No entrant can apply from {span.first}, when prequalification for {name} opened,"
            raise conflict("window_closed", f"{detail} until that auction's results day.", "Rule 3.13.1")


def apply_as_entrant(
    register: Register, provider: str, command: ApplyAsEntrant, now: datetime
) -> list[Effect]:
    is_leaving = SUPPORT_EXPIRES in command.declarations or command.low_carbon_support_ends
    is_of_its_class = plain(command.technology) in map(plain, _CLASSES.get(command.category, ()))
    if not is_of_its_class or (command.category == EXISTING.name and not is_leaving):
        detail = "Only proven DSR, or existing biomass that is leaving low-carbon support, can be an entrant."
        raise Refusal("not_an_entrant", detail, "Rule 1.1")
    day, year = business_day(register.calendar, now), command.delivery_year
    _check_open(register, year, day)
    application, earlier = checked(_ANY_FACTOR, command), register.entrants.of(provider)
    waiting = [each for each in earlier if each.decision is None]
    for each in waiting:
        if (each.application.cmu_id.casefold(), each.delivery_year) == (application.cmu_id.casefold(), year):
            raise conflict("duplicate_application", f"{each.id} is waiting for a decision.", "Rule 3.3.2")
    if len(waiting) >= _MOST_OPEN_APPLICATIONS:
        raise conflict(
            "limit_exceeded", f"A company has at most {_MOST_OPEN_APPLICATIONS:,} open applications."
        )
    evidence, decide_by = tuple(dict.fromkeys(command.evidence)), months_after(day, _MONTHS_TO_DECIDE)
    return [
        EntrantEntered(
            EntrantApplication(f"E{len(earlier) + 1}", provider, year, application, evidence, day, decide_by)
        )
    ]


def assessed(register: Register, entrant: EntrantApplication, terms: Terms, now: datetime) -> Assessment:
    application, year = checked(terms.de_rating, entrant.application), entrant.delivery_year
    bars = LookUp(register, "T-1", year, now).bars_in_decision(application, entrant.provider)
    # The register's log does not name prequalification's revision, so that is fixed here.
    setting = Setting(year, bars, REFURBISHMENT_NEEDS_CAPITAL.revision)
    return assess(terms, "T-1", application, entrant.evidence, setting)


def decide_entrant(register: Register, command: DecideEntrant, now: datetime) -> list[Effect]:
    entrant = register.entrants.named(command.provider, command.application_id, "application")
    year, application = entrant.delivery_year, entrant.application
    if entrant.decision:
        raise conflict(
            "decided_already", f"{entrant.id} has been decided. It can be disputed.", "Rule 12.2.1"
        )
    if (terms := command.terms or register.entrant_terms.get(year)) is None:
        detail = (
            f"The T-1 prequalification for {year} was not held here. Give terms, with its de-rating factors."
        )
        raise conflict("missing_terms", detail, "Auction Guidelines 1.3")
    found = assessed(register, entrant, terms, now)
    found = overridden(terms, "T-1", application, found, command.override, command.reason)
    if found.decision == "conditional":
        raise Refusal("invalid_override", "An entrant lodges no credit cover.", "Rule 4.6.1")
    decided = EntrantEntered(replace(entrant, decision=found))
    if found.decision == "rejected":
        return [decided]
    about = command.reason, found.category, found.technology
    admission = AdmitEntrant(application.cmu_id, entrant.provider, year, found.capacity_kw, *about)
    return [decided, *admit_entrant(register, admission, now)]


def reopened(register: Register, provider: str, cmu_id: str, day: date) -> list[Effect]:
    """The provider's latest decided application for the CMU waits for a decision again."""
    decided = [
        each for each in register.entrants.of(provider) if each.application.cmu_id == cmu_id and each.decision
    ]
    return [
        EntrantEntered(replace(each, decision=None, decide_by=max(each.decide_by, day)))
        for each in decided[-1:]
    ]
