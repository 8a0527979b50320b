"""Rule 18: the auction for one maximum, in a pot that could afford every application."""

from collections.abc import Sequence

from clearing.cfd.auction import Auction
from clearing.cfd.budget_notice import Limit
from clearing.cfd.entry import Entry
from clearing.cfd.pot_book import PotBook
from clearing.cfd.prices import in_maximum_auction
from clearing.cfd.rule_19_tiebreakers import settle_tie
from clearing.cfd.wording import say


def run_maximum_only_auction(book: PotBook, maximum: Limit, entries: Sequence[Entry]) -> None:
    auction = Auction(book, "maximum", [maximum], in_maximum_auction(maximum), entries, "Rule 18.1")
    for entry in auction.stack.ranked:
        if (alone := auction.trial([entry], alone=True)).hard_limit_exceeded:
            auction.strike_out(entry, alone, "Rule 18.2")
    while bids := auction.next_bids():
        trial = auction.trial(bids)  # Rule 18.4(a)
        if len(bids) > 1 and not trial.all_within:
            settle_tie(auction, bids, trial)  # Rule 18.8
        elif trial.hard_limit_exceeded:
            auction.reject(bids, trial, "Rule 18.4(b)(iii)")
            auction.close("Rule 18.6", say("bid_beyond_maximum"))
        elif trial.pot_broken:
            # Rule 18 takes the pot to be safe, but Rule 12.2(b) lets a bid outgrow its application.
            auction.reject(bids, trial, "Rule 14.1(f)")
            auction.close("Rule 14.1(f)", say("bid_beyond_pot"))
        elif trial.limits_exceeded:
            auction.accept(bids, trial, "Rule 18.4(b)(ii)")
            auction.close("Rule 18.6", say("maximum_exceeded"))
        else:
            auction.accept(bids, trial, "Rule 18.4(b)(i)")
            if trial.limits_equalled:
                auction.close("Rule 18.7", say("maximum_reached"))
            elif trial.cap_exceeded:
                auction.close("Rule 14.1", say("cap_exceeded"))
    auction.close("Rule 18.6", say("no_bid_remains"))
