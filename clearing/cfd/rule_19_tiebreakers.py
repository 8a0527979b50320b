"""Rule 19: which tiebreaker applies to bids at one price that do not all fit, and what follows it."""

from clearing.cfd.auction import Auction
from clearing.cfd.constraints import BudgetPosition
from clearing.cfd.entry import Entry
from clearing.cfd.rule_17_6_interleaving import interleave
from clearing.cfd.rule_19_best_combination import break_tie
from clearing.cfd.wording import say


def settle_tie(auction: Auction, tied: list[Entry], together: BudgetPosition) -> None:
    if not together.pot_exceeded:
        _minimum_or_maximum_only(auction, tied, together)
    elif not together.limits_exceeded:
        _budget_only(auction, tied, together)
    else:
        _minimum_or_maximum_and_budget(auction, tied, together)


def _minimum_or_maximum_only(auction: Auction, tied: list[Entry], together: BudgetPosition) -> None:
    break_tie(auction, tied, together, "Rule 19.2")
    if auction.stage == "minimum":
        auction.close("Rule 19.3", say("tiebreak_held"))
    elif auction.stage == "maximum":
        auction.close("Rule 19.4(b)", say("tiebreak_held"))
    else:
        auction.close_limits(together.limits_exceeded, "Rule 19.4(a)")
        _close_what_is_full(auction, tied, "Rule 19.4(a)")


def _budget_only(auction: Auction, tied: list[Entry], together: BudgetPosition) -> None:
    losers = break_tie(auction, tied, together, "Rule 19.5")
    if auction.stage == "maximum":
        auction.close("Rule 18.8", say("tiebreak_held"))
        return
    _close_what_is_full(auction, tied, "Rule 19.6")
    if auction.is_open:  # Rule 19.6 names minimum auctions too.
        interleave(auction, losers, "Rule 19.6")


def _minimum_or_maximum_and_budget(auction: Auction, tied: list[Entry], together: BudgetPosition) -> None:
    losers = break_tie(auction, tied, together, "Rule 19.7")
    if auction.stage == "minimum":
        auction.close("Rule 19.7(d)(i)", say("tiebreak_held"))
    elif auction.stage == "maximum":
        auction.close("Rule 19.7(d)(ii)", say("tiebreak_held"))
    else:
        auction.close_limits(together.limits_exceeded, "Rule 19.7(d)")
        _close_what_is_full(auction, tied, "Rule 19.7(e)(i)")
        others = [entry for entry in losers if auction.limit_of(entry) not in together.limits_exceeded]
        if others and auction.is_open:
            interleave(auction, others, "Rule 19.7(e)")


def _close_what_is_full(auction: Auction, tied: list[Entry], rule: str) -> None:
    """A tiebreak's winners can equal a maximum or the cap, as any others can (Rule 17.4(e)(iii)(I))."""
    position = auction.book.constraints.position(auction.book.ledger, auction.limits_of(tied))
    auction.close_limits(position.limits_equalled, rule)
    if position.cap_reached:
        auction.close(rule, say("cap_reached"))
