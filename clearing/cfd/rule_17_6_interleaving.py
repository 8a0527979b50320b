"""Rule 17.6: a failed bid's next flexible bid, and the other bids that lie on the way to it.

Everything is provisional until the last awaited flexible bid succeeds. Each step below returns the rule by
which the whole process fails, or None to go on.
"""

from collections.abc import Sequence

from clearing.cfd.auction import Auction
from clearing.cfd.budget_notice import Limit
from clearing.cfd.constraints import BudgetPosition
from clearing.cfd.corrections import SOFT_MAXIMUM_FOR_TIED_FLEXIBLE_BID
from clearing.cfd.entry import Entry
from clearing.cfd.rule_19_best_combination import break_tie
from clearing.cfd.wording import say


def interleave(auction: Auction, failed: Sequence[Entry], tiebreak_rule: str | None = None) -> None:
    """One bid fails under Rule 17.5. Several can under Rules 19.6 and 19.7(e), and all must then succeed."""
    awaited = {bid for entry in failed if (bid := auction.stack.next_flexible_bid(entry))}
    if len(awaited) < len(failed):
        auction.close(tiebreak_rule or "Rule 17.6(m)", say("no_further_flexible_bid"))
        return
    if failure := _reach(auction, awaited):
        auction.undo(tiebreak_rule or failure)
        auction.close(tiebreak_rule or failure, say("interleaving_failed"))
        return
    # Every bid up to here has won or been removed, so the stack goes on from where it is (Rule 17.6(l)).
    auction.confirm("Rule 17.6(f)")
    if auction.book.constraints.position(auction.book.ledger).cap_reached:
        auction.close(tiebreak_rule or "Rule 17.6(l)", say("cap_reached"))


def _reach(auction: Auction, awaited: set[Entry]) -> str | None:
    """Rule 17.6(a)."""
    one_of_each = {entry.limit_id: entry for entry in awaited}
    while awaited:
        bids = auction.stack.pop()
        flexible = [entry for entry in bids if entry in awaited]
        if len(bids) > 1:
            failure = _bids_at_one_price(auction, bids, flexible)
        elif flexible:
            failure = _flexible_bid(auction, bids, auction.trial(bids))
        else:
            failure = _interleaving_bid(auction, bids, auction.trial(bids))
        if failure:
            return failure
        if flexible:
            awaited = awaited.difference(flexible)
            one_of_each = {entry.limit_id: entry for entry in awaited}
        if not all(map(auction.stack.is_live, one_of_each.values())):
            return "Rule 17.6(m)"  # Its maximum has closed, which leaves no flexible bid to reach.
        if flexible and awaited and auction.book.constraints.position(auction.book.ledger).cap_reached:
            return "Rule 17.6(l)"
    return None


def _interleaving_bid(auction: Auction, bids: list[Entry], trial: BudgetPosition) -> str | None:
    if trial.limits_exceeded:
        _interleaving_bid_beyond_maximum(auction, bids, trial)
        return None
    if trial.pot_exceeded:
        auction.reject(bids, trial, "Rule 17.6(e)")
        return "Rule 17.6(e)"
    if trial.cap_equalled:
        auction.reject(bids, trial, "Rule 17.6(c)", say("bid_fills_cap_early"))
        return "Rule 17.6(c)"
    auction.hold(bids, trial, "Rule 17.6(b)")
    auction.close_limits(trial.limits_equalled, "Rule 17.6(b)")
    return None


def _interleaving_bid_beyond_maximum(auction: Auction, bids: list[Entry], trial: BudgetPosition) -> None:
    if trial.hard_limit_exceeded:
        auction.reject(bids, trial, rule := "Rule 17.6(d)(i)")
    elif trial.pot_exceeded:
        auction.reject(bids, trial, rule := "Rule 17.6(d)(ii)(II)")
    elif trial.cap_equalled:
        auction.reject(bids, trial, rule := "Rule 17.6(d)(ii)(I)", say("bid_fills_cap_early"))
    else:
        auction.hold(bids, trial, rule := "Rule 17.6(d)(ii)(I)")
    auction.close_limits(trial.limits_exceeded, rule)


def _flexible_bid(auction: Auction, bids: list[Entry], trial: BudgetPosition) -> str | None:
    if trial.hard_limit_exceeded:
        auction.reject(bids, trial, "Rule 17.6(k)(i)")
        return "Rule 17.6(k)(i)"
    if trial.pot_broken:
        auction.reject(
            bids, trial, rule := "Rule 17.6(k)(ii)(IV)" if trial.limits_exceeded else "Rule 17.6(j)"
        )
        return rule
    if trial.limits_exceeded:
        rule = "Rule 17.6(k)(ii)(II)" if trial.soft_cap_exceeded else "Rule 17.6(k)(ii)(I)"
    else:
        rule = "Rule 17.6(i)" if trial.soft_cap_exceeded else "Rule 17.6(h)"
    auction.hold(bids, trial, rule)
    auction.close_limits(trial.limits_reached, rule)
    return None


def _bids_at_one_price(auction: Auction, bids: list[Entry], flexible: list[Entry]) -> str | None:
    """Rule 17.6(g): they stand or fall together, but for those that only overfill their own maximum."""
    together = auction.trial(bids)
    of_flexible = auction.limits_of(flexible)
    shared = [limit for limit in together.limits_exceeded if limit in of_flexible]
    if flexible and together.cap_exceeded:
        rule = "Rule 17.6(k)(ii)(III)" if any(limit.soft for limit in shared) else "Rule 17.6(g)"
        auction.reject(bids, together, rule)
        return rule

    overfilled = [limit for limit in together.limits_exceeded if limit not in shared]
    if flexible and SOFT_MAXIMUM_FOR_TIED_FLEXIBLE_BID.is_in(auction.book.revision):
        overfilled = _not_to_be_passed(auction, bids, overfilled)
    elif any(limit.soft and sum(auction.limit_of(entry) is limit for entry in bids) > 1 for limit in shared):
        auction.reject(bids, together, "Rule 17.6(g)")
        return "Rule 17.6(g)"

    contested = [entry for entry in bids if auction.limit_of(entry) in overfilled]
    others = [entry for entry in bids if auction.limit_of(entry) not in overfilled]
    step = _flexible_bid if flexible else _interleaving_bid
    if others and (failure := step(auction, others, auction.trial(others))):
        return failure
    if contested:
        break_tie(auction, contested, auction.trial(contested), "Rule 19.2", provisional=True)
        auction.close_limits(overfilled, "Rule 19.4(a)")
        if not flexible and auction.book.constraints.position(auction.book.ledger).cap_equalled:
            return "Rule 17.6(c)"
    return None


def _not_to_be_passed(auction: Auction, bids: list[Entry], overfilled: list[Limit]) -> list[Limit]:
    """Rule 14.1(d) hardens only the cap, so a soft maximum gives way if the budget allows.

    If it does not, the bids beyond that maximum fall without the flexible bid (Rule 17.6(d)(ii)(II)).
    """
    hard = [limit for limit in overfilled if not limit.soft]
    passing = [entry for entry in bids if auction.limit_of(entry) not in hard]
    return overfilled if auction.trial(passing).money_exceeded else hard
