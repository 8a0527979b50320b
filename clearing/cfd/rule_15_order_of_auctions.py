"""Rule 15: wins without an auction come first, then the minima in the notice's order, then the rest."""

from collections.abc import Iterable, Sequence

from clearing.cfd.budget_notice import Limit
from clearing.cfd.entry import Entry
from clearing.cfd.guidance_2014_auction import run_2014_auction
from clearing.cfd.pot_book import PotBook, Win
from clearing.cfd.prices import without_auction
from clearing.cfd.result import PotNeed
from clearing.cfd.rule_16_minimum_auction import run_minimum_auction
from clearing.cfd.rule_17_general_auction import run_general_auction
from clearing.cfd.rule_18_maximum_only_auction import run_maximum_only_auction
from clearing.cfd.wording import say


def run_auctions(book: PotBook, need: PotNeed, applied: Sequence[Entry], bids: Sequence[Entry]) -> None:
    pot, framework = book.pot, book.valuer.framework
    if not need.general_auction:
        maxima = _named(pot.maxima, need.maximum_only_auctions)
        uncontested = [entry for entry in applied if entry.limit_id not in need.maximum_only_auctions]
        _award_outright(book, uncontested, need.rule)
        for maximum in maxima:  # Rule 18.10
            run_maximum_only_auction(book, maximum, _under(maximum, bids))
        return

    for minimum in _named(pot.minima, need.minima_without_auction):
        _award_outright(book, _under(minimum, applied), framework.cite("9.5(a)", "1.60"))
    minima = _named(pot.minima, need.minimum_auctions)
    if framework.rule_set == "2014":
        for minimum in minima:
            run_2014_auction(book, _under(minimum, bids), minimum)
        run_2014_auction(book, bids)  # Guidance 1.65
        return

    winners_before = len(book.wins)
    for minimum in minima:  # Rule 16.8
        run_minimum_auction(book, minimum, _under(minimum, bids))
    cap_filled = len(book.wins) > winners_before and book.constraints.position(book.ledger).cap_reached
    run_general_auction(book, bids, cap_filled_by_minimum=cap_filled)  # Rule 16.7


def _named(limits: Iterable[Limit], ids: Sequence[str]) -> list[Limit]:
    return [limit for limit in limits if limit.id in ids]


def _under(limit: Limit, entries: Iterable[Entry]) -> list[Entry]:
    return [entry for entry in entries if entry.limit_id == limit.id]


def _award_outright(book: PotBook, applied: Sequence[Entry], rule: str) -> None:
    if applied:
        book.ledger = book.ledger.plus(applied, without_auction)
        book.wins.update((entry.id, Win(entry, (), rule)) for entry in applied)
        book.log("valuation", None, "award", applied, say("awarded_outright"), rule)
