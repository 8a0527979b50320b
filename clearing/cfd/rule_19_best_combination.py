"""Rules 19.2, 19.5 and 19.7, clauses (a) to (c): who wins a tiebreak. Every limit is hard (Rule 19.1)."""

from operator import sub

from clearing.cfd.auction import Auction
from clearing.cfd.constraints import BudgetPosition
from clearing.cfd.entry import Entry
from clearing.cfd.ledger import Ledger
from clearing.cfd.tiebreak.effort import Effort, SearchLimitReached
from clearing.cfd.tiebreak.lifts import Candidate, best_with_lifts
from clearing.cfd.wording import say
from clearing.lottery import lottery_number
from clearing.refusal import Refusal

# Each tiebreaker's clauses: on a bid that is too big by itself, on the best combination, on the lottery.
_CLAUSES = {
    "Rule 19.2": ("Rule 19.2(a)", "Rule 19.2(b)", "Rule 19.5(c)"),  # It has no lottery of its own.
    "Rule 19.5": ("Rule 19.5(a)", "Rule 19.5(b)", "Rule 19.5(c)"),
    "Rule 19.7": ("Rule 19.7(a)", "Rule 19.7(b)", "Rule 19.7(c)"),
    "Guidance 1.52": ("Guidance 1.52", "Guidance 1.52", "Guidance 1.54"),
    "Guidance 1.53": ("Guidance 1.53", "Guidance 1.53", "Guidance 1.54"),
}


def break_tie(
    auction: Auction,
    tied: list[Entry],
    together: BudgetPosition,
    rule: str,
    *,
    provisional: bool = False,
    fill_minimum: bool = False,
) -> list[Entry]:
    """Accepts the best combination, and rejects and returns the rest."""
    too_big_rule, deciding_rule, lottery_rule = _CLAUSES[rule]
    detail = say("bids_exceed_together", exceeded=auction.breaches(together))
    auction.log("tiebreak", tied, detail, rule, together)
    candidates = []
    for entry in tied:
        if (trial := auction.trial([entry])).all_within:
            candidates.append(entry)
        else:
            reason = say("tied_bid_exceeds", exceeded=auction.breaches(trial))
            auction.reject([entry], trial, too_big_rule, reason)

    drawn = sorted(candidates, key=lambda entry: lottery_number(auction.book.lottery_seed, entry.id))
    try:
        chosen = _best_combination(auction, drawn, fill_minimum)
    except SearchLimitReached:
        raise _too_large(auction, tied, rule) from None
    winners = [entry for entry in candidates if entry in chosen]
    left_out = [entry for entry in candidates if entry not in chosen]
    best = say("closest_to_minimum" if fill_minimum else "closest_to_budget")
    if left_out and _lottery_decides(auction, winners, left_out, fill_minimum):
        best = say("favoured_by_lottery", combination=best)
        deciding_rule = lottery_rule
        auction.log("lottery", drawn, say("lottery_drawn"), lottery_rule)
    if left_out:
        auction.reject(left_out, together, deciding_rule, say("not_in_combination", combination=best))
    if winners:
        if not (trial := auction.trial(winners)).all_within:
            raise AssertionError("a tiebreak's winners must fit within every limit")
        take = auction.hold if provisional else auction.accept
        take(winners, trial, deciding_rule, say("in_combination", combination=best))
    return [entry for entry in tied if entry not in chosen]


def _best_combination(auction: Auction, drawn: list[Entry], fill_minimum: bool) -> set[Entry]:
    if not drawn:
        return set()
    book, limits, empty = auction.book, auction.limits_of(drawn), Ledger(auction.book.valuer)
    rooms, whole = book.constraints.headroom(book.ledger, limits), book.constraints.headroom(empty, limits)

    def taken(before: list[int], ledger: Ledger) -> tuple[int, ...]:
        return tuple(map(sub, before, book.constraints.headroom(ledger, limits)))

    pricing = auction.pricing
    candidates = [
        Candidate(taken(whole, empty.plus([entry], pricing)), entry.capacity_kw, pricing(entry).lifts)
        for entry in drawn
    ]
    keys = sorted({key for candidate in candidates for key in candidate.lifts})
    lifts = {key: taken(rooms, book.ledger.lifted(key, drawn[0].price_mills)) for key in keys}
    target = len(rooms) - 1 if fill_minimum else len(book.valuer.years) - 1
    return {drawn[place] for place in best_with_lifts(candidates, lifts, rooms, target, Effort())}


def _lottery_decides(auction: Auction, winners: list[Entry], losers: list[Entry], fill_minimum: bool) -> bool:
    """Whether a draw that put the losers first would have changed the winners."""
    try:
        return _best_combination(auction, losers + winners, fill_minimum) != set(winners)
    except SearchLimitReached:
        return True  # The winners are proved already. The draw is shown, since it may have mattered.


def _too_large(auction: Auction, tied: list[Entry], rule: str) -> Refusal:
    detail = say(
        "tiebreak_too_large", pot=auction.book.pot.id, bids=len(tied), price_mills=tied[0].price_mills
    )
    return Refusal("tiebreak_too_large", detail, rule, kind="too_large")
