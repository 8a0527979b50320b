"""The bodies of an applicant's requests, and the commands that they make.

They are apart from the routes so that the process which reads a large body need not import the server.
"""

import secrets
from typing import Annotated, Literal, TypeVar

from pydantic import Field

from bidding.capacity.book import Revision
from bidding.cfd.auction_file import MOST_APPLICATIONS, with_precision_rules
from clearing.cfd.application import Bid, Phase
from clearing.documents import Text, read, record
from clearing.refusal import Refusal
from clock.cfd.applications import ApplicationForm, SubmitApplications, VaryDates
from clock.cfd.bids import BidSet, PlaceSealedBids
from clock.cfd.qualification import Dispute

T = TypeVar("T")
_SOME = Field(min_length=1, max_length=MOST_APPLICATIONS)

# In case some that are drawn are taken.
_SPARE_IDS = 8


@record
class ApplicationForms:
    applications: Annotated[tuple[ApplicationForm, ...], _SOME]


@record
class BidList:
    bids: tuple[Bid, ...]
    if_revision: Revision | None = None


@record
class BidSets:
    applications: Annotated[tuple[BidSet, ...], _SOME]


@record
class Grounds:
    grounds: Text


@record
class TargetDates:
    phases: tuple[Phase, ...]


def read_citing_rules(shape: type[T], document: object) -> T:
    try:
        return read(shape, document)
    except Refusal as refusal:
        raise with_precision_rules(refusal) from None


def read_sealed_bids(company: str, document: object) -> PlaceSealedBids:
    return PlaceSealedBids(company, read_citing_rules(BidSets, document).applications)


def read_bids_for(application_id: str, company: str, document: object) -> PlaceSealedBids:
    given = read_citing_rules(BidList, document)
    return PlaceSealedBids(company, (BidSet(application_id, given.bids, given.if_revision),))


def read_applications(company: str, document: object) -> SubmitApplications:
    forms = read_citing_rules(ApplicationForms, document).applications
    new_ids = [f"APP-{secrets.token_hex(5).upper()}" for _ in range(len(forms) + _SPARE_IDS)]
    return SubmitApplications(company, forms, new_ids)


def read_dispute(
    application_id: str, by: Literal["review", "appeal"], company: str, document: object
) -> Dispute:
    return Dispute(company, application_id, by, read(Grounds, document).grounds)


def read_target_dates(application_id: str, company: str, document: object) -> VaryDates:
    return VaryDates(company, application_id, read_citing_rules(TargetDates, document).phases)
