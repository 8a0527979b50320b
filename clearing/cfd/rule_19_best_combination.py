"""Rules 19.2, 19.5 and 19.7, clauses (a) to (c): who wins a tiebreak. Every limit is hard (Rule 19.1)."""

from operator import sub
from typing import NamedTuple

from clearing.cfd.auction import Auction
from clearing.cfd.constraints import BudgetPosition
from clearing.cfd.corrections import TIEBREAK_FOR_EVERY_SEED
from clearing.cfd.entry import Entry
from clearing.cfd.ledger import Ledger
from clearing.cfd.prices import PriceKey
from clearing.cfd.tiebreak.effort import Effort, SearchLimitReached
from clearing.cfd.tiebreak.items import Candidate
from clearing.cfd.tiebreak.revision_1.lifts import best_with_lifts
from clearing.cfd.tiebreak.tie import Tie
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
# It shuffles the bids as a real seed would, but alike for every round.
_REHEARSAL_SEED = "rehearsal"


class _Problem(NamedTuple):
    candidates: list[Candidate]
    lifts: dict[PriceKey, tuple[int, ...]]
    rooms: list[int]
    target: int


class _Choice(NamedTuple):
    winners: set[Entry]
    # Whether another draw could have had other winners.
    by_lottery: bool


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

    drawn = _in_order_drawn(candidates, auction.book.lottery_seed)
    try:
        chosen, by_lottery = _choose(auction, candidates, drawn, fill_minimum)
    except SearchLimitReached:
        raise _too_large(auction, tied, rule) from None
    winners = [entry for entry in candidates if entry in chosen]
    left_out = [entry for entry in candidates if entry not in chosen]
    best = say("closest_to_minimum" if fill_minimum else "closest_to_budget")
    if by_lottery:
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


def _in_order_drawn(entries: list[Entry], seed: str) -> list[Entry]:
    return sorted(entries, key=lambda entry: lottery_number(seed, entry.id))


def _choose(auction: Auction, candidates: list[Entry], drawn: list[Entry], fill_minimum: bool) -> _Choice:
    book = auction.book
    if not candidates:
        return _Choice(set(), by_lottery=False)
    if not TIEBREAK_FOR_EVERY_SEED.is_in(book.revision) and book.search_limit.multiple == 1:
        return _choose_under_revision_1(auction, candidates, drawn, fill_minimum)
    rehearsed = _in_order_drawn(candidates, _REHEARSAL_SEED)
    tie = Tie(*_problem(auction, rehearsed, fill_minimum), Effort(book.search_limit))
    places = {entry: place for place, entry in enumerate(rehearsed)}
    winners = tie.winners([places[entry] for entry in drawn])
    return _Choice({rehearsed[place] for place in winners}, tie.lottery_decides)


def _choose_under_revision_1(
    auction: Auction, candidates: list[Entry], drawn: list[Entry], fill_minimum: bool
) -> _Choice:
    def favoured(order: list[Entry]) -> set[Entry]:
        places = best_with_lifts(*_problem(auction, order, fill_minimum), Effort(auction.book.search_limit))
        return {order[place] for place in places}

    winners = favoured(drawn)
    losers_first = sorted(candidates, key=lambda entry: entry in winners)
    try:
        return _Choice(winners, len(winners) < len(candidates) and favoured(losers_first) != winners)
    except SearchLimitReached:
        # The winners are proved already. The draw is shown, since it may have mattered.
        return _Choice(winners, by_lottery=True)


def _problem(auction: Auction, entries: list[Entry], fill_minimum: bool) -> _Problem:
    book, limits, empty = auction.book, auction.limits_of(entries), Ledger(auction.book.valuer)
    rooms, whole = book.constraints.headroom(book.ledger, limits), book.constraints.headroom(empty, limits)

    def taken(before: list[int], ledger: Ledger) -> tuple[int, ...]:
        return tuple(map(sub, before, book.constraints.headroom(ledger, limits)))

    pricing = auction.pricing
    candidates = [
        Candidate(taken(whole, empty.plus([entry], pricing)), entry.capacity_kw, pricing(entry).lifts)
        for entry in entries
    ]
    keys = sorted({key for candidate in candidates for key in candidate.lifts})
    lifts = {key: taken(rooms, book.ledger.lifted(key, entries[0].price_mills)) for key in keys}
    target = len(rooms) - 1 if fill_minimum else len(book.valuer.years) - 1
    return _Problem(candidates, lifts, rooms, target)


def _too_large(auction: Auction, tied: list[Entry], rule: str) -> Refusal:
    detail = say(
        "tiebreak_too_large", pot=auction.book.pot.id, bids=len(tied), price_mills=tied[0].price_mills
    )
    return Refusal("tiebreak_too_large", detail, rule, kind="too_large")
