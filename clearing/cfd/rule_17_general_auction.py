"""Rules 17.1 to 17.5 and 17.7: the auction for a pot, or for the overall budget."""

from collections.abc import Sequence

from clearing.cfd.auction import Auction
from clearing.cfd.constraints import BudgetPosition
from clearing.cfd.entry import Entry
from clearing.cfd.pot_book import PotBook
from clearing.cfd.prices import in_general_auction
from clearing.cfd.rule_17_2_strike_out import strike_out_oversized
from clearing.cfd.rule_17_6_interleaving import interleave
from clearing.cfd.rule_19_tiebreakers import settle_tie
from clearing.cfd.wording import say


def run_general_auction(book: PotBook, entries: Sequence[Entry], *, cap_filled_by_minimum: bool) -> None:
    maxima = book.pot.maxima
    auction = Auction(book, "general", maxima, in_general_auction(maxima), entries, "Rule 17.1")
    if cap_filled_by_minimum:
        auction.close("Rule 16.7", say("cap_reached_by_minimum"))
        return
    strike_out_oversized(auction, "Rule 17.2")
    while bids := auction.next_bids():
        trial = auction.trial(bids)  # Rule 17.4(a) to (d)
        if len(bids) > 1 and not trial.all_within:
            settle_tie(auction, bids, trial)  # Rule 17.4(e)(iv)
        elif trial.hard_limit_exceeded:
            _reject_with_its_maximum(auction, bids, trial, "Rule 17.4(e)(i)")
        elif trial.limits_exceeded:
            _beyond_soft_maximum(auction, bids, trial)
        else:
            _within_maximum(auction, bids, trial)
    auction.close("Rule 17.7", say("no_bid_remains"))


def _beyond_soft_maximum(auction: Auction, bids: list[Entry], trial: BudgetPosition) -> None:
    if trial.money_exceeded:
        _reject_with_its_maximum(auction, bids, trial, "Rule 17.4(e)(ii)(IV)")
    elif trial.hard_cap_exceeded:
        _reject_with_its_maximum(auction, bids, trial, "Rule 17.4(e)(ii)(III)")
    elif trial.soft_cap_exceeded:
        _accept(auction, bids, trial, "Rule 17.4(e)(ii)(II)")
    else:
        _accept(auction, bids, trial, "Rule 17.4(e)(ii)(I)")


def _within_maximum(auction: Auction, bids: list[Entry], trial: BudgetPosition) -> None:
    if trial.pot_broken:
        rule = "Rule 17.4(e)(iii)(IV)" if trial.money_exceeded else "Rule 17.4(e)(iii)(III)"
        auction.reject(bids, trial, rule)
        interleave(auction, bids)  # Rule 17.5
    elif trial.soft_cap_exceeded:
        _accept(auction, bids, trial, "Rule 17.4(e)(iii)(II)")
    else:
        _accept(auction, bids, trial, "Rule 17.4(e)(iii)(I)")


def _accept(auction: Auction, bids: list[Entry], trial: BudgetPosition, rule: str) -> None:
    auction.accept(bids, trial, rule)
    auction.close_limits(trial.limits_reached, rule)
    if trial.cap_reached:
        auction.close(rule, say("cap_reached"))


def _reject_with_its_maximum(auction: Auction, bids: list[Entry], trial: BudgetPosition, rule: str) -> None:
    """No flexible bid is tried, and the auction goes on for everyone else (Rule 17.5)."""
    auction.reject(bids, trial, rule)
    auction.close_limits(trial.limits_exceeded, rule)
