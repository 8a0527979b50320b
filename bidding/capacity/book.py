"""The bid book: what stands for each CMU, and how a company's request changes it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self

from pydantic import Field, StrictInt
from rpds import HashTrieMap

from bidding.capacity.checks import check_offer, check_within_cap, effective, falling
from bidding.capacity.entrants import Entrants
from clearing.capacity.corrections import LATEST_REVISION
from clearing.capacity.offer import Amendment, Cmu, Offer
from clearing.capacity.parameters import CapacityParameters
from clearing.documents import record
from clearing.exact import Pence, bad_value, pounds
from clearing.groups import RULE as GROUPS_RULE
from clearing.groups import Group
from clearing.refusal import Fault, Kind, Refusal, quoted, refuse_all, stop_if_many

Revision = Annotated[StrictInt, Field(ge=0, lt=2**53)]
Amendments = Annotated[tuple[Amendment, ...], Field(max_length=15)]
# No document can spell this price, so it can stand for a key that was left out.
_UNCHANGED = -1


@record
class BidChange:
    """A key that is left out changes nothing. An `exit_price` of null deletes the exit bid."""

    cmu_id: str
    exit_price_pence: Annotated[Pence | None, Field(json_schema_extra=lambda s: s.pop("default"))] = (
        _UNCHANGED
    )
    amendments: Amendments | None = None
    if_revision: Revision | None = None

    def __post_init__(self) -> None:
        if self.exit_price_pence == _UNCHANGED and self.amendments is None:
            raise bad_value("missing_key", "give exit_price, amendments or both")


@record
class Bid:
    """All that stands for one CMU after a change."""

    cmu_id: str
    exit_price_pence: Pence | None
    amendments: tuple[Amendment, ...]
    changed: tuple[Literal["exit_price", "amendments"], ...]
    revision: int


@dataclass(frozen=True, slots=True)
class Book:
    entrants: Entrants
    # A persistent map: a new book shares all but a few nodes with the old, so a bid's cost is level.
    bids: "HashTrieMap[str, Bid]"

    @classmethod
    def of(cls, cmus: Iterable[Cmu], groups: Iterable[Group] = ()) -> Self:
        return cls(Entrants.of(cmus, groups), HashTrieMap())

    @property
    def cmus(self) -> Mapping[str, Cmu]:
        return self.entrants.cmus

    def offer(self, cmu_id: str) -> Offer:
        bid, cmu = self.bids.get(cmu_id), self.cmus[cmu_id]
        return Offer(cmu, bid.exit_price_pence, bid.amendments) if bid else Offer(cmu)

    def offers(self) -> list[Offer]:
        """A disqualified bidder's CMUs are withdrawn outright (Rule 5.5.5)."""
        return [self.offer(key) for key in self.cmus if not self.entrants.is_withdrawn(key)]

    def revision(self, cmu_id: str) -> int:
        bid = self.bids.get(cmu_id)
        return bid.revision if bid else 0

    def with_bids(self, accepted: Iterable[Bid]) -> Self:
        bids = self.bids
        for bid in accepted:
            bids = bids.insert(bid.cmu_id, bid)
        return type(self)(self.entrants, bids)

    def back_to(self, earlier: "HashTrieMap[str, Bid]") -> Self:
        """Voids every later bid. Revisions go on rising, so an edit begun before this is seen to be stale."""
        return self.with_bids(
            replace(earlier.get(cmu_id) or Bid(cmu_id, None, (), (), 0), revision=bid.revision + 1)
            for cmu_id, bid in self.bids.items()
            if bid is not earlier.get(cmu_id)
        )


def judge_changes(
    book: Book,
    parameters: CapacityParameters,
    round_number: int,
    company: str,
    changes: Iterable[BidChange],
    rules_revision: int = LATEST_REVISION,
) -> tuple[Bid, ...]:
    """The bids that would stand. If any change is at fault, all are refused."""
    bids: list[Bid] = []
    faults: list[Fault] = []
    kinds: list[Kind] = []
    seen: set[str] = set()
    for index, change in enumerate(changes):
        try:
            offer = _offer_to_change(book, parameters, round_number, company, change)
            if change.cmu_id in seen:
                raise Refusal("duplicate_cmu", f"{change.cmu_id} is in this request twice. Give it once.")
            seen.add(change.cmu_id)
            if change.amendments:
                lodged = effective(parameters, offer.cmu, change.amendments, rules_revision)
                change = replace(change, amendments=tuple(lodged))
            bids.append(_changed(offer, book.revision(change.cmu_id), parameters, round_number, change))
        except Refusal as refusal:
            faults.append(refusal.at(f"bids[{index}]"))
            kinds.append(refusal.kind)
            stop_if_many(faults, kinds[0])
    if faults:
        raise refuse_all(faults, kinds[0])
    return tuple(bids)


def check_is_a_bidder(entrants: Entrants, company: str) -> None:
    if group := entrants.group_of.get(company):
        detail = f"{company} is in the bidding group {quoted(group)}, whose people act for its CMUs."
        raise Refusal("company_in_group", f"{detail} You can watch.", GROUPS_RULE, kind="forbidden")


def own_cmu(entrants: Entrants, bidder: str, cmu_id: str) -> Cmu:
    cmu = entrants.cmus.get(cmu_id)
    # A rival's CMU and an unknown one get the same answer, before anything about its bids is read.
    if cmu is None or entrants.bidder_of(cmu.company) != bidder:
        detail = f"{quoted(cmu_id)} is not one of your company's CMUs in this auction. Check the ID."
        raise Refusal("not_your_cmu", detail, "Rule 5.5.1", kind="not_found")
    return cmu


def _offer_to_change(
    book: Book, parameters: CapacityParameters, round_number: int, company: str, change: BidChange
) -> Offer:
    cmu = own_cmu(book.entrants, company, change.cmu_id)
    if book.entrants.is_withdrawn(cmu.cmu_id):
        detail = f"{cmu.cmu_id} has been disqualified from this auction. Contact the auctioneer."
        raise Refusal("disqualified", detail, "Rule 5.5.5", kind="forbidden")
    offer = book.offer(cmu.cmu_id)
    if offer.exit_price_pence and not offer.stays_at(parameters.cap_pence(round_number)):
        left = f"in round {parameters.round_of(offer.exit_price_pence)} at {pounds(offer.exit_price_pence)}"
        detail = f"{cmu.cmu_id} exited the auction {left}, and an exit is final."
        raise Refusal("cmu_exited", detail, "Auction Guidelines 3.6.3 and 4.2", kind="conflict")
    if change.if_revision is not None and change.if_revision != book.revision(cmu.cmu_id):
        detail = f"The bids for {cmu.cmu_id} have changed since you read them. Check them, then submit again."
        raise Refusal("stale_edit", detail, kind="conflict")
    return offer


def _changed(
    offer: Offer, revision: int, parameters: CapacityParameters, round_number: int, change: BidChange
) -> Bid:
    changed: list[Literal["exit_price", "amendments"]] = []
    if change.exit_price_pence != _UNCHANGED:
        check_within_cap(parameters, round_number, change.cmu_id, change.exit_price_pence or 0)
        offer = Offer(offer.cmu, change.exit_price_pence, offer.amendments)
        changed.append("exit_price")
    if change.amendments is not None:
        in_effect = [a for a in offer.amendments if a.price_pence > parameters.cap_pence(round_number)]
        # Those in effect stay whatever is sent, so a client may send back the list that it read.
        pending = [amendment for amendment in change.amendments if amendment not in in_effect]
        for amendment in pending:
            check_within_cap(parameters, round_number, change.cmu_id, amendment.price_pence)
        offer = replace(offer, amendments=falling(in_effect + pending))
        changed.append("amendments")
    check_offer(parameters, offer)
    return Bid(change.cmu_id, offer.exit_price_pence, offer.amendments, tuple(changed), revision + 1)
