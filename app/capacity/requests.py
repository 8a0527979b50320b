"""The bodies of bids, and the commands that they make.

They are apart from the routes so that the process which reads a large body need not import the server.
"""

from typing import Annotated

from pydantic import Field, StrictInt

from app.capacity.parameter_sets import PARAMETER_SETS
from bidding.capacity.book import Amendments, BidChange, Revision
from clearing.documents import Name, Text, read, record
from clearing.exact import Pence
from clock.capacity.auction_file import MOST_CMUS
from clock.capacity.bids import PlaceBids
from clock.capacity.entry import AmendEntry, ReviewEntry


@record
class ExitBid:
    price_pence: Pence
    if_revision: Revision | None = None


@record
class AmendmentList:
    amendments: Amendments
    if_revision: Revision | None = None


@record
class Bids:
    bids: Annotated[tuple[BidChange, ...], Field(min_length=1, max_length=MOST_CMUS)]
    if_round: Annotated[StrictInt, Field(ge=1, le=10_000)] | None = None


def read_bids(company: str, document: object) -> PlaceBids:
    request = read(Bids, document)
    return PlaceBids(company, request.bids, request.if_round)


def read_exit_bid(cmu_id: str, company: str, document: object) -> PlaceBids:
    bid = read(ExitBid, document)
    return PlaceBids(company, (BidChange(cmu_id, bid.price_pence, if_revision=bid.if_revision),))


def read_amendments(cmu_id: str, company: str, document: object) -> PlaceBids:
    given = read(AmendmentList, document)
    change = BidChange(cmu_id, amendments=given.amendments, if_revision=given.if_revision)
    return PlaceBids(company, (change,))


@record
class EntryReview:
    # Left out, it is about all of the bidder's.
    cmu_ids: Annotated[tuple[Name, ...], Field(min_length=1)] | None = None
    query: Text | None = None
    if_revision: Revision | None = None


def read_entry_review(company: str, document: object) -> ReviewEntry:
    review = read(EntryReview, document)
    return ReviewEntry(company, review.cmu_ids, review.query, review.if_revision)


def read_amendment(document: object) -> AmendEntry:
    return read(AmendEntry, PARAMETER_SETS.resolved(document))
