"""Rule 16: the auction for the applications under one minimum."""

from collections.abc import Sequence

from clearing.cfd.auction import Auction
from clearing.cfd.budget_notice import Limit
from clearing.cfd.constraints import BudgetPosition
from clearing.cfd.entry import Entry
from clearing.cfd.pot_book import PotBook
from clearing.cfd.prices import in_minimum_auction
from clearing.cfd.rule_17_2_strike_out import strike_out_oversized
from clearing.cfd.rule_19_tiebreakers import settle_tie
from clearing.cfd.wording import say


def run_minimum_auction(book: PotBook, minimum: Limit, entries: Sequence[Entry]) -> None:
    auction = Auction(book, "minimum", [minimum], in_minimum_auction(minimum), entries, "Rule 16.1")
    strike_out_oversized(auction, "Rule 16.2")
    while bids := auction.next_bids():
        trial = auction.trial(bids)  # Rule 16.4(a) to (c)
        if len(bids) > 1 and not trial.all_within:
            settle_tie(auction, bids, trial)  # Rule 16.4(e)
        elif not trial.limits_exceeded:
            _within_minimum(auction, bids, trial)
        elif minimum.soft:
            _beyond_soft_minimum(auction, bids, trial)
        else:
            _reject_and_close(auction, bids, trial, "Rule 16.4(d)(ii)")
    auction.close("Rule 16.6", say("no_bid_remains"))


def _within_minimum(auction: Auction, bids: list[Entry], trial: BudgetPosition) -> None:
    if trial.pot_broken:
        auction.reject(bids, trial, "Rule 16.4(d)(i)(IV)" if trial.money_exceeded else "Rule 16.4(d)(i)(III)")
        _try_flexible_bids(auction, bids[0])
    else:
        _accept(auction, bids, trial, "Rule 16.4(d)(i)(II)" if trial.cap_exceeded else "Rule 16.4(d)(i)(I)")


def _beyond_soft_minimum(auction: Auction, bids: list[Entry], trial: BudgetPosition) -> None:
    if trial.money_exceeded:
        _reject_and_close(auction, bids, trial, "Rule 16.4(d)(iii)(IV)")
    elif trial.hard_cap_exceeded:
        _reject_and_close(auction, bids, trial, "Rule 16.4(d)(iii)(III)")
    elif trial.soft_cap_exceeded:
        _accept(auction, bids, trial, "Rule 16.4(d)(iii)(II)")
    else:
        _accept(auction, bids, trial, "Rule 16.4(d)(iii)(I)")


def _try_flexible_bids(auction: Auction, failed: Entry) -> None:
    """Rule 16.5: each in turn, for as long as no other application has bid as low."""
    while [entry.id for entry in auction.stack.peek()] == [failed.id]:
        bids = auction.stack.pop()
        trial = auction.trial(bids)
        clause = "Rule 16.5(b)(ii)" if trial.limits_exceeded else "Rule 16.5(b)(i)"
        if trial.pot_broken or trial.hard_limit_exceeded:
            auction.reject(bids, trial, f"{clause}(III)")  # Rule 16.5(d) goes on to the next.
        else:
            _accept(auction, bids, trial, f"{clause}(II)" if trial.cap_exceeded else f"{clause}(I)")
            return  # Rule 16.5(e)
    auction.close("Rule 16.5", say("no_flexible_bid_fits"))


def _accept(auction: Auction, bids: list[Entry], trial: BudgetPosition, rule: str) -> None:
    auction.accept(bids, trial, rule)
    if trial.cap_reached:
        auction.close(rule, say("cap_reached"))
    elif trial.limits_reached:
        auction.close(rule, say("minimum_reached"))


def _reject_and_close(auction: Auction, bids: list[Entry], trial: BudgetPosition, rule: str) -> None:
    auction.reject(bids, trial, rule)
    auction.close(rule, say("bid_beyond_minimum"))
