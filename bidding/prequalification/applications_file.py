"""A file of applications, assessed offline."""

from collections.abc import Iterator
from dataclasses import field, replace
from typing import Annotated

from pydantic import Field

from bidding.prequalification.application import MOST_APPLICATIONS, Application, checked
from bidding.prequalification.assessment import Assessment, Setting, assess
from bidding.prequalification.requirements import EvidenceKind
from bidding.prequalification.terms import Auction, GivenTerms, default_terms
from clearing.capacity.agreement_terms import DeliveryYear
from clearing.documents import Name, Note, record
from clearing.refusal import Fault, Refusal, refuse_all


@record
class FiledApplication(Application):
    company: Name | None = None
    note: Note | None = None
    # Offline there are no documents, only the applicant's word for their kinds.
    evidence: tuple[EvidenceKind, ...] = ()


@record
class ApplicationsFile:
    auction: Auction
    applications: Annotated[tuple[FiledApplication, ...], Field(max_length=MOST_APPLICATIONS)]
    name: Name | None = None
    note: Note | None = None
    terms: GivenTerms = field(default_factory=default_terms)
    # Needed only to judge dates of low-carbon support.
    delivery_year: DeliveryYear | None = None


@record
class Assessed:
    units: tuple[Assessment, ...]


def faults_at(place: str, cmu_id: str, refusal: Refusal) -> list[Fault]:
    """A refusal of one application, placed in its list."""
    return [
        replace(fault, where=f"{place}.{fault.where}", detail=f"{cmu_id}: {fault.detail}")
        for fault in refusal.faults or [refusal.at("cmu_id")]
    ]


def assessments(file: ApplicationsFile) -> Iterator[Assessment]:
    """After the last of them comes a refusal, if any application could not be assessed."""
    faults: list[Fault] = []
    seen: set[str] = set()
    for index, filed in enumerate(file.applications):
        try:
            check_first(filed.cmu_id, seen)
            application = checked(file.terms.de_rating, filed)
            yield assess(file.terms, file.auction, application, filed.evidence, Setting(file.delivery_year))
        except Refusal as refusal:
            faults += faults_at(f"applications[{index}]", filed.cmu_id, refusal)
    if faults:
        raise refuse_all(faults)


def check_first(cmu_id: str, seen: set[str]) -> None:
    """IDs that differ only in case are one CMU."""
    if cmu_id.casefold() in seen:
        raise Refusal("duplicate_application", "This CMU is listed twice. Give it once.", "Rule 3.3.2")
    seen.add(cmu_id.casefold())
