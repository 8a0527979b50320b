"""What the register holds about entry to auctions. These records are stored inside events."""

from typing import Literal

from bidding.prequalification.application import Application
from bidding.prequalification.assessment import Assessment
from clearing.capacity.agreement_terms import AuctionKind
from clearing.dates import Day
from clearing.documents import record

# The first two are opt-outs (Rule 3.10.2(g)), the third a notice under Rule 3.10.3, and the rest Rule 5.6.
ExclusionGround = Literal[
    "closing", "temporarily_non_operational", "found_generating", "disqualified", "no_first_round_bid"
]
DEFAULTS = ("disqualified", "no_first_round_bid")


@record
class AuctionDates:
    """From the opening of its prequalification until its results day, no entrant can apply (Rule 3.13.1)."""

    auction: AuctionKind
    delivery_year: str
    opens_on: Day
    # None until it is known. The register also learns it from the auction's awards.
    results_day: Day | None = None
    cancelled: bool = False


@record
class Exclusion:
    cmu_id: str
    ground: ExclusionGround
    auction: AuctionKind
    delivery_year: str
    provider: str | None = None
    withdrawn: bool = False

    @property
    def key(self) -> tuple[str, ExclusionGround, AuctionKind, str]:
        return self.cmu_id.casefold(), self.ground, self.auction, self.delivery_year


@record
class EntrantApplication:
    """Its number is its place among its provider's own."""

    id: str
    provider: str
    delivery_year: str
    application: Application
    evidence: tuple[str, ...]
    received_on: Day
    decide_by: Day
    decision: Assessment | None = None
