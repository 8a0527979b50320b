"""The 2014 rules (CfD Auction Guidance 1.33 to 1.65): each delivery year has its price, and closes alone."""

from collections.abc import Sequence

from clearing.cfd.auction import Auction
from clearing.cfd.budget_notice import Limit
from clearing.cfd.entry import Entry
from clearing.cfd.pot_book import PotBook
from clearing.cfd.prices import by_delivery_year
from clearing.cfd.rule_19_best_combination import break_tie
from clearing.cfd.wording import say


def run_2014_auction(book: PotBook, entries: Sequence[Entry], minimum: Limit | None = None) -> None:
    """The general auction, or a minimum's, which goes the same way (Guidance 1.61)."""
    if minimum:
        auction = Auction(book, "minimum", [minimum], by_delivery_year(minimum), entries, "Guidance 1.61")
    else:
        auction = Auction(book, "general", [], by_delivery_year(None), entries, "Guidance 1.36")
    while bids := auction.next_bids():
        trial = auction.trial(bids)  # Guidance 1.40
        if trial.all_within:
            auction.accept(bids, trial, "Guidance 1.62" if minimum else "Guidance 1.42")
        elif trial.limits_exceeded:
            if len(bids) > 1:
                break_tie(auction, bids, trial, "Guidance 1.53", fill_minimum=True)
            else:
                auction.reject(bids, trial, "Guidance 1.62")
            auction.close("Guidance 1.62", say("bid_beyond_minimum"))
        elif len(bids) > 1:
            _close_years(auction, break_tie(auction, bids, trial, "Guidance 1.52"))
        else:
            auction.reject(bids, trial, "Guidance 1.45")
            _close_years(auction, bids)
    auction.close("Guidance 1.42", say("no_bid_in_an_open_year"))


def _close_years(auction: Auction, rejected: Sequence[Entry]) -> None:
    """Guidance 1.46 to 1.51: a flexible bid for the same year gets its chance only if it is next, alone."""
    second_chances = {(entry.id, entry.delivery_year) for entry in rejected}
    while len(bids := auction.stack.peek()) == 1 and (bids[0].id, bids[0].delivery_year) in second_chances:
        trial = auction.trial(auction.stack.pop())
        if trial.all_within:
            auction.accept(bids, trial, "Guidance 1.47")
            auction.close_year(bids[0].delivery_year, "Guidance 1.47")
        else:
            auction.reject(bids, trial, "Guidance 1.48")
    for year in sorted({entry.delivery_year for entry in rejected}):
        auction.close_year(year, "Guidance 1.41")
