"""Bids are taken only while a window is open (Guidelines 3.6.2 and 3.6.4)."""

from datetime import datetime

from bidding.capacity.book import BidChange, check_is_a_bidder, judge_changes
from clearing.documents import record
from clearing.refusal import Refusal
from clock.capacity.events import BidsAccepted
from clock.capacity.state import CapacityAuction
from clock.moments import london_text


@record
class PlaceBids:
    company: str
    changes: tuple[BidChange, ...]
    # A bid that was reviewed for one round may mean something else in the next.
    if_round: int | None = None


def place_bids(auction: CapacityAuction, command: PlaceBids, received_at: datetime) -> BidsAccepted:
    _check_window(auction, received_at)
    check_is_a_bidder(auction.entrants, command.company)
    if auction.entrants.is_disqualified(command.company):
        detail = "Your company has been disqualified from this auction. Contact the auctioneer."
        raise Refusal("disqualified", detail, "Rule 5.5.5", kind="forbidden")
    if command.if_round not in (None, auction.round):
        detail = f"These bids were for round {command.if_round}, and round {auction.round} is now open."
        raise Refusal("wrong_round", f"{detail} Check them, then submit again.", kind="conflict")
    bids = judge_changes(
        auction.book,
        auction.parameters,
        auction.round,
        command.company,
        command.changes,
        auction.rules.revision,
    )
    return BidsAccepted(command.company, auction.round, bids)


def _check_window(auction: CapacityAuction, received_at: datetime) -> None:
    if auction.phase == "cancelled":
        raise Refusal("auction_cancelled", "The auction has been cancelled.", "Rule 5.7.4", kind="conflict")
    if auction.suspension:
        detail = "The auction is suspended. Your earlier bids stand. Submit again when it resumes."
        raise Refusal("auction_suspended", detail, "Rule 5.7.3", kind="conflict")
    window = auction.window
    if auction.phase == "open" and window.opens_at <= received_at < window.closes_at:
        return
    detail = f"Your bid was received at {london_text(received_at)} and does not count."
    if auction.phase == "open" and received_at >= window.closes_at:
        detail += f" Round {window.number} closed at {london_text(window.closes_at)}."
    else:
        if auction.closed_rounds:
            last = auction.closed_rounds[-1]
            detail += f" Round {last.round} closed at {london_text(last.closed_at)}"
            detail += ", before this server could record the bid." if received_at < last.closed_at else "."
        if auction.deadline:
            detail += f" Round {window.number} opens at {london_text(window.opens_at)}."
        else:
            detail += " There are no more rounds."
    raise Refusal("window_closed", detail, "Auction Guidelines 3.6.4", kind="conflict")
